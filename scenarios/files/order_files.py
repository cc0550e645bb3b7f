"""Orders as a workbook."""

import io
from collections.abc import Mapping, Sequence

from xlsxwriter import Workbook

from scenarios.files.plan_workbook import NAVY, ONLY_AS_TYPED

Lines = Sequence[Sequence[str | int | None]]
"""A header, then the rows."""


def orders_workbook(title: str, sheets: Mapping[str, Lines]) -> bytes:
    """Each header is in the first row, where programs look for it; the title is printed above."""
    out = io.BytesIO()
    with Workbook(out, ONLY_AS_TYPED) as book:
        book.set_properties({"title": title})
        heading = book.add_format({"bold": True, "font_color": "white", "bg_color": NAVY})
        left = book.add_format({"align": "left"})
        for name, (header, *rows) in sheets.items():
            sheet = book.add_worksheet(name)
            sheet.set_header(f"&L{title.replace('&', '&&')[:200]}&R&A")
            sheet.write_row(0, 0, header, heading)
            for line, row in enumerate(rows, 1):
                for column, cell in enumerate(row):
                    if isinstance(cell, int):
                        sheet.write_number(line, column, cell, left)
                    elif cell:
                        sheet.write_string(line, column, cell)
            sheet.autofilter(0, 0, len(rows), len(header) - 1)
            sheet.autofit()
            sheet.freeze_panes(1, 0)
            sheet.repeat_rows(0)
            sheet.fit_to_pages(1, 0)
            sheet.ignore_errors({"number_stored_as_text": "A:A"})
    return out.getvalue()
