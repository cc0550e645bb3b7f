"""The roster's own columns as a workbook, each cell of the type that it came in."""

import io
import re
from contextlib import suppress
from datetime import datetime
from functools import cache

from xlsxwriter import Workbook

from scenarios.files.own_columns import CellKind, OwnSheet

NAVY = "#1F3556"
ONLY_AS_TYPED = {"in_memory": True, "strings_to_formulas": False, "strings_to_urls": False}
PLAIN_NUMBER = re.compile(r"-?(0|[1-9][0-9]*)(\.[0-9]+)?")
EXACT_DIGITS = 15  # a spreadsheet rounds anything longer
NARROWEST, WIDEST = 6, 40
PORTRAIT_WIDTH, PAGE_WIDTH = 95, 150  # characters across a page that are still easy to read
PRINTABLE_SAMPLE = 500


def own_workbook(own: OwnSheet, title: str) -> bytes:
    out = io.BytesIO()
    with Workbook(out, ONLY_AS_TYPED) as book:
        book.set_properties({"title": title})
        sheet, last = book.add_worksheet("Roster"), len(own.columns) - 1
        style = cache(
            lambda number_format: book.add_format({"num_format": number_format, "align": "left"})
        )
        heading = book.add_format({"bold": True, "font_color": "white", "bg_color": NAVY})
        widths = [_width(own, index) for index in range(last + 1)]
        for index, column in enumerate(own.columns):
            sheet.set_column(index, index, widths[index])
            sheet.write_string(0, index, column.header, heading)
            for line, row in enumerate(own.rows, 1):
                if row[index]:
                    value, number_format = _typed(row[index], column.kind)
                    write = sheet.write_string if isinstance(value, str) else sheet.write
                    write(line, index, value, style(number_format))
        sheet.freeze_panes(1, 0)
        sheet.autofilter(0, 0, len(own.rows), last)
        sheet.ignore_errors({"number_stored_as_text": "A1:XFD1048576"})
        sheet.set_margins(left=0.4, right=0.4)
        sheet.repeat_rows(0)
        sheet.repeat_columns(0)
        sheet.set_footer("&RPage &P of &N")
        if sum(widths) > PORTRAIT_WIDTH:
            sheet.set_landscape()
        sheet.fit_to_pages(-(-sum(widths) // PAGE_WIDTH), 0)
    return out.getvalue()


def _width(own: OwnSheet, index: int) -> int:
    """The header leaves room for the filter's button."""
    cells = (len(row[index]) for row in own.rows[:PRINTABLE_SAMPLE])
    return min(max(NARROWEST, len(own.columns[index].header) + 3, *cells) + 1, WIDEST)


def _typed(text: str, kind: CellKind) -> tuple[str | float | datetime, str]:
    """The value to store, and its number format. What would not survive as a number stays text."""
    if kind == "date":
        with suppress(ValueError):
            moment = datetime.fromisoformat(text).replace(tzinfo=None)
            if moment.year >= 1900:
                return moment, "yyyy-mm-dd" + " hh:mm" * bool(moment.hour or moment.minute)
    elif sum(map(str.isdigit, text)) <= EXACT_DIGITS:
        if kind == "padded" and text.isascii() and text.isdigit():
            return int(text), "0" * len(text)
        if kind == "number" and PLAIN_NUMBER.fullmatch(text):
            return float(text), "General" if "." in text else "0"
    return str(text), "@"
