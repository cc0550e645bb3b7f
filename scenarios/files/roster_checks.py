"""Faults and doubts that show only when a roster's rows are seen together."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

from scenarios.files import cells
from scenarios.files.errors import quoted, rows_text
from scenarios.files.grid import NumberCell, Table, places
from scenarios.files.guessing import company_doubts, guess_notes
from scenarios.files.odd_rows import odd_rows
from scenarios.files.reading import Reading
from scenarios.files.roster_tables import DITTO
from scenarios.files.schemas import EXTRA, IGNORE, ROSTER, SCORES
from scenarios.files.scores import is_number
from solver.columns import SPORT_COLUMNS, fold
from solver.validation import MAX_STUDENTS

RESERVED = frozenset({"students", *SPORT_COLUMNS, *ROSTER.fields})
NEARLY_ALL = 0.9
FEW_ROWS = 5


def check(reading: Reading, extras: dict[str, int]) -> None:
    table = reading.table
    if not table.rows:
        reading.fault(None, "There are no students below the header.", "Add a row for each.")
    if len(table.rows) > MAX_STUDENTS:
        reading.fault(None, f"There are more than {MAX_STUDENTS:,} students.", "Split the file.")
    for header, index in extras.items():
        if fold(header) in RESERVED:
            cause = "This name has a meaning of its own in rules."
            reading.fault(table.header_row, cause, "Rename the column or leave it out.", index)
    if len(table.short_rows) == 1 and len(table.rows) > FEW_ROWS:
        reading.fault(
            table.short_rows[0],
            "The row has fewer cells than all the others, so one is lost or the file is cut short.",
            "Complete the row, with a separator for each blank cell, or delete it.",
        )


def doubts(table: Table, targets: Sequence[str]) -> Iterator[str]:
    if table.short_rows:
        yield f"Cells are missing at the end of {rows_text(table.short_rows)}; they count as blank."
    yield from guess_notes(table, targets)
    yield from company_doubts(table, targets)
    yield from odd_rows(table, targets)
    for index, target in enumerate(targets):
        column = table.column(index)
        if target == IGNORE:
            yield from _unused(table, index, targets)
        elif target == EXTRA:
            yield from _doubts_of_extra(table, index, targets)
        elif target == "alpha" and len({len(c) for c in column if type(c) is NumberCell}) > 1:
            yield (
                "The alphas are stored as numbers and differ in length. If some should start with "
                "0, format the column as text and put the zeros back."
            )
        elif target == "sports" and any("," in cell for cell in column):
            yield 'Some sports have a comma. Where it stands between two sports, ";" is safer.'
        in_a_workbook = target == EXTRA and not table.separator
        if (target in SCORES or in_a_workbook) and len(column) > 2 and {*column} == {"0"}:
            yield (
                f"Column {quoted(table.headers[index])} is 0 in every row. If it holds formulas, "
                "recalculate the workbook (Ctrl+Shift+F9) and save it again."
            )
        grouping = target in ("company", "class_year", "gender") or (target == EXTRA and index < 2)
        if grouping and heads_groups(column):
            yield (
                f"Column {quoted(table.headers[index])} is filled only in the first row of each "
                "group, as when merged cells are saved as CSV. To give the rows below the same "
                "value, choose to fill it down (--fill-down HEADER)."
            )


def _unused(table: Table, index: int, targets: Sequence[str]) -> Iterator[str]:
    header = table.headers[index]
    if index in table.added:
        if "company" not in targets:
            yield (
                f"If each {header.lower()} is a company, choose the column {quoted(header)} as "
                f"the current company (company={header} for --column)."
            )
    elif header:
        yield f"Column {quoted(header)} is left out."
    elif any(table.column(index)):
        yield f"Column {index + 1} has no header, so it is left out."


def _doubts_of_extra(table: Table, index: int, targets: Sequence[str]) -> Iterator[str]:
    header = table.headers[index]
    if (field := ROSTER.field_of(header)) and field in targets and any(table.column(index)):
        used = table.headers[targets.index(field)]
        yield f"Column {quoted(used)} is used as {field}, and {quoted(header)} as an extra column."
    known = [row for row in table.rows if row.cells[index].casefold() not in cells.UNKNOWN]
    words = {cell for cell in {row.cells[index] for row in known} if not is_number(cell)}
    odd = [row for row in known if row.cells[index] in words]
    if odd and len(odd) <= max(1 if len(known) > FEW_ROWS else 0, (1 - NEARLY_ALL) * len(known)):
        yield f"Column {quoted(header)} has numbers except in {places(odd)}, so it is no score."


def heads_groups(column: list[str]) -> bool:
    """The first row has a value, each value comes once, and blanks follow most of them."""
    if sum(cell in DITTO for cell in column) > 1:
        return True
    values = [cell for cell in column if cell]
    changes = [value for above, value in pairwise(["", *values]) if value != above]
    followed = sum(bool(cell and not below) for cell, below in pairwise(column))
    distinct = len(changes) == len(set(changes)) > 1
    return distinct and bool(column[0]) and followed > max(1, len(values) / 2)
