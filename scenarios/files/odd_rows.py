"""Rows that are placed, but may be no students: teachers, test accounts and misfits."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence

from scenarios.files.errors import quoted
from scenarios.files.grid import SheetRow, Table, places
from scenarios.files.non_students import shape_of
from scenarios.files.schemas import EXTRA, IGNORE
from solver.wording import listing

ROLE_HEADER = re.compile(r"role|type|status|position|title|enrol|category|state$", re.IGNORECASE)
NOT_PLACED = re.compile(
    r"(co-?|non-editing |assistant )?(teacher|instructor|professor|lecturer|faculty|staff|tutor"
    r"|coach|observer|designer|owner|manager|ta|teaching assistant)(s|enrollment)?"
    r"|withdr[ae]wn?|dropped|inactive|(dis|un)enroll?ed|resigned|separated|transferred out"
    r"|survey preview|spam",
    re.IGNORECASE,
)
NOBODY = re.compile(
    r"student, (test|example|sample)|(test|example|sample) student|.*_previewuser|.*\(teacher\)",
    re.IGNORECASE,
)
FEWEST_ROWS = 6
MOST = 0.75


def odd_rows(table: Table, targets: Sequence[str]) -> Iterator[str]:
    for index, target in enumerate(targets):
        if target in (EXTRA, IGNORE, "name"):
            yield from _by_value(table, index)
    if "alpha" not in targets or len(table.rows) < FEWEST_ROWS:
        return
    alpha = targets.index("alpha")
    if alpha in table.added:
        if sparse := _nearly_blank(table):
            yield f"Only one cell is filled in {places(sparse)}. Check that each is a student."
    elif unlike := _unlike(table.rows, alpha):
        shown = listing(quoted(row.cells[alpha]) for row in unlike)
        yield (
            f"The alpha is unlike the others in {places(unlike)} ({shown}). Check that each is a "
            "student."
        )


def _by_value(table: Table, index: int) -> Iterator[str]:
    header, values = table.headers[index], Counter(table.column(index))
    of_roles = ROLE_HEADER.search(header) or "student" in map(str.casefold, values)
    for value, count in values.items():
        other = NOBODY.fullmatch(value) or (of_roles and NOT_PLACED.fullmatch(value))
        if other and count < len(table.rows):
            rows = [row for row in table.rows if row.cells[index] == value]
            yield (
                f"{quoted(header)} is {quoted(value)} in {places(rows)}. They are placed like "
                "any student, unless you leave out rows by that value (--leave-out HEADER=VALUE)."
            )


def _nearly_blank(table: Table) -> list[SheetRow]:
    filled = [sum(map(bool, row.cells[: table.added[0]])) for row in table.rows]
    usually_full = sum(count > 1 for count in filled) >= MOST * len(filled)
    return [row for row, n in zip(table.rows, filled, strict=True) if n == 1 and usually_full]


def _unlike(rows: Sequence[SheetRow], alpha: int) -> list[SheetRow]:
    """Only where most alphas are codes of one shape and length. Counting up gives many lengths."""
    kinds = [(shape_of(row.cells[alpha]), len(row.cells[alpha])) for row in rows]
    (shape, length), count = Counter(kinds).most_common(1)[0]
    if "9" not in shape or count < MOST * len(rows):
        return []
    shortest = length
    while (shape, shortest - 1) in kinds:
        shortest -= 1
    return [
        row
        for row, (own_shape, own_length) in zip(rows, kinds, strict=True)
        if own_shape != shape or own_length < shortest
    ]
