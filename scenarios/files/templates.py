"""An empty roster to fill in."""

import io

from scenarios.files.exports import safe_csv
from scenarios.files.schemas import FLAGS

HINTS = {
    "alpha": "The student's id. It is the only column that you must fill in.",
    "name": "Any form.",
    "class_year": "The year of graduation, as in 2027.",
    "company": "The current company's number. Blank for someone who has none yet.",
    "gender": "M, F or any other value.",
    "race": "Any values. Only people with the confidential permission see them.",
    "aom": "Academic rank. Blank if unknown.",
    "mom": "Military rank. Blank if unknown.",
    "prt": "Fitness score. Blank if unknown.",
    "sports": "Names separated by semicolons, as in Track; Wrestling.",
    **dict.fromkeys(FLAGS, "yes or no. Blank means no."),
    "home_zip": "The US ZIP code of the home town.",
}
TEXT_COLUMNS = ("alpha", "home_zip")
LAST_ROW = 20_000


def template_csv() -> bytes:
    return safe_csv(list(HINTS), [])


def template_xlsx() -> bytes:
    from xlsxwriter import Workbook

    out = io.BytesIO()
    with Workbook(out, {"in_memory": True}) as book:
        bold, text = book.add_format({"bold": True}), book.add_format({"num_format": "@"})
        roster, guide = book.add_worksheet("Roster"), book.add_worksheet("How to fill it in")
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
