"""An empty roster to fill in."""

import io

from scenarios.files.exports import safe_csv
from scenarios.files.schemas import FLAGS
from scenarios.files.sheets import GUIDE_SHEET
from scenarios.files.standard_fields import STANDARD_FIELDS

HINTS = {name: field.hint for name, field in STANDARD_FIELDS.items() if field.hint}
TEXT_COLUMNS = ("alpha", "home_zip")
LAST_ROW = 20_000


def template_csv() -> bytes:
    return safe_csv(list(HINTS), [])


def template_xlsx() -> bytes:
    from xlsxwriter import Workbook

    out = io.BytesIO()
    with Workbook(out, {"in_memory": True}) as book:
        bold, text = book.add_format({"bold": True}), book.add_format({"num_format": "@"})
        roster, guide = book.add_worksheet("Roster"), book.add_worksheet(GUIDE_SHEET)
        roster.freeze_panes(1, 1)
        for index, (column, hint) in enumerate(HINTS.items()):
            width = 28 if column in ("name", "sports") else max(10, len(column) + 3)
            roster.set_column(index, index, width, text if column in TEXT_COLUMNS else None)
            roster.write_string(0, index, column, bold)
            if column in FLAGS:
                choices = {"validate": "list", "source": ["yes", "no"]}
                roster.data_validation(1, index, LAST_ROW, index, choices)
            guide.write_string(index, 0, column, bold)
            guide.write_string(index, 1, hint)
        guide.write_string(len(HINTS) + 1, 1, "Add any other column to use it in rules.")
        guide.autofit()
    return out.getvalue()
