"""Faults and doubts that show only when a roster's rows are seen together."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence

from scenarios.files import cells
from scenarios.files.errors import quoted, rows_text
from scenarios.files.grid import NumberCell
from scenarios.files.reading import Reading
from scenarios.files.schemas import EXTRA, IGNORE, ROSTER
from scenarios.files.scores import is_number
from solver.columns import SPORT_COLUMNS, fold
from solver.validation import MAX_STUDENTS

FOOTER = re.compile(r"(grand |sub)?(totals?|sum|count|average|mean)\b", re.IGNORECASE)
RESERVED = frozenset({"students", *SPORT_COLUMNS, *ROSTER.fields})
NEARLY_ALL = 0.9
FEW_ROWS = 5


def check(reading: Reading, alphas: list[str | None], extras: dict[str, int]) -> None:
    table = reading.table
    if not table.rows:
        reading.fault(None, "There are no students below the header.", "Add a row for each.")
    if len(table.rows) > MAX_STUDENTS:
        reading.fault(None, f"There are more than {MAX_STUDENTS:,} students.", "Split the file.")
    for header, index in extras.items():
        if fold(header) in RESERVED:
            cause = "This name has a meaning of its own in rules."
            reading.fault(table.header_row, cause, "Rename the column or leave it out.", index)
    _check_alphas(reading, alphas)
    if len(table.short_rows) == 1 and len(table.rows) > FEW_ROWS:
        reading.fault(
            table.short_rows[0],
            "The row has fewer cells than all the others, so one is lost or the file is cut short.",
            "Complete the row, with a separator for each blank cell, or delete it.",
        )


def _check_alphas(reading: Reading, alphas: list[str | None]) -> None:
    index = reading.index["alpha"]
    first_rows: dict[str, int] = {}
    one_word = sum(" " not in alpha for alpha in alphas if alpha) > len(alphas) / 2
    numeric = sum(alpha.isdigit() for alpha in alphas if alpha) > len(alphas) / 2
    for row, alpha in zip(reading.table.rows, alphas, strict=True):
        if alpha is None:
            continue
        alone = len(reading.table.headers) > 2 and sum(map(bool, row.cells)) == 1
        unlike = (one_word and " " in alpha) or (numeric and not re.search("[0-9]", alpha))
        if unlike and (alone or FOOTER.match(alpha)):
            cause = f"{quoted(alpha)} looks like a note or a total, not a student."
            reading.fault(row.number, cause, "Delete the row.", index)
        elif (first := first_rows.setdefault(alpha, row.number)) != row.number:
            cause = f"Alpha {quoted(alpha)} is repeated: it is also in row {first}."
            reading.fault(row.number, cause, "Keep one row for each student.", index)


def doubts(reading: Reading, targets: Sequence[str]) -> Iterator[str]:
    table = reading.table
    if table.short_rows:
        yield f"Cells are missing at the end of {rows_text(table.short_rows)}; they count as blank."
    for index, (header, target) in enumerate(zip(table.headers, targets, strict=True)):
        if target == IGNORE and not header and any(reading.cells(index)):
            yield f"Column {index + 1} has no header, so it is left out."
        elif target == EXTRA:
            yield from _doubts_of_extra(reading, index)
    lengths = Counter(
        len(c) for c in reading.cells(reading.index["alpha"]) if type(c) is NumberCell
    )
    if len(lengths) > 1:
        yield (
            "The alphas are stored as numbers and differ in length. If some should start with 0, "
            "format the column as text and put the zeros back."
        )
    if "sports" in reading.index and any("," in c for c in reading.cells(reading.index["sports"])):
        yield 'Some sports have a comma. Where it stands between two sports, ";" is safer.'


def _doubts_of_extra(reading: Reading, index: int) -> Iterator[str]:
    header = reading.table.headers[index]
    if (field := ROSTER.field_of(header)) in reading.index:
        used = reading.table.headers[reading.index[field]]
        yield f"Column {quoted(used)} is used as {field}, and {quoted(header)} as an extra column."
    known = [row for row in reading.table.rows if row.cells[index].casefold() not in cells.UNKNOWN]
    words = {cell for cell in {row.cells[index] for row in known} if not is_number(cell)}
    odd = [row.number for row in known if row.cells[index] in words]
    if odd and len(odd) <= (1 - NEARLY_ALL) * len(known):
        yield f"Column {quoted(header)} has numbers except in {rows_text(odd)}, so it is no score."
