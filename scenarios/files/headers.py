"""Finds a sheet's header, which may take two rows, and the rows under it."""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from scenarios.files.errors import ReadError
from scenarios.files.grid import Grid, SheetRow
from scenarios.files.schemas import TableSchema, header_key, name_part
from scenarios.files.scores import is_number

HEADER_WITHIN = 50
SAYS_NOTHING = ("", "response", "openendedresponse")  # what survey tools put under a question
Scorer = Callable[[Sequence[str]], int]


@dataclass(frozen=True)
class HeadedSheet:
    """`above` are the rows over the header, and `repeats` those that are the header again."""

    grid: Grid
    score: int
    lines: tuple[SheetRow, ...]
    headers: tuple[str, ...]
    above: list[SheetRow]
    body: list[SheetRow]
    repeats: list[SheetRow]

    @property
    def keys(self) -> list[str]:
        return [header_key(header) for header in self.headers]


def with_header(grid: Grid, schema: TableSchema, score: Scorer) -> HeadedSheet:
    main = _main_row(grid.rows[:HEADER_WITHIN], score)
    first = last = grid.rows.index(main)
    if grid.rows[last + 1 :] and _continues(main, grid.rows[last + 1], schema):
        last += 1
    elif first and _groups_columns(grid.rows[first - 1], main):
        first -= 1
    lines = tuple(grid.rows[first : last + 1])
    cells = _joined(lines[0], lines[1], schema) if lines[1:] else list(main.cells)
    width = max(index for index, cell in enumerate(cells) if cell) + 1
    headers = tuple(" ".join(cell.split()) for cell in cells[:width])
    body, repeats = list[SheetRow](), list[SheetRow]()
    for row in grid.rows[last + 1 :]:
        (repeats if any(_repeats(row, line) for line in lines) else body).append(row)
    return HeadedSheet(grid, score(headers), lines, headers, grid.rows[:first], body, repeats)


def _main_row(rows: list[SheetRow], score: Scorer) -> SheetRow:
    """The row that names the most fields or, where none names any, the first of the widest."""
    candidates = (row for place, row in enumerate(rows) if not _is_data(row, rows[:place], score))
    best = max(candidates, key=lambda row: score(row.cells))
    if score(best.cells):
        return best
    widest = max(len(row.filled) for row in rows)
    return next(row for row in rows if 2 * len(row.filled) > widest)


def _is_data(row: SheetRow, above: list[SheetRow], score: Scorer) -> bool:
    """One value can look like a header: the state ID or CO."""
    naming = [cell for cell in row.filled if score([cell])]
    if len(naming) != 1 or len(row.filled) < 2:
        return False
    as_wide = [other for other in above if len(other.filled) >= len(row.filled)]
    headed = any(score(other.cells) or any(map(name_part, other.filled)) for other in as_wide)
    return len(naming[0]) <= 2 and (headed or len(as_wide) > 2)


def _continues(header: SheetRow, row: SheetRow, schema: TableSchema) -> bool:
    """The row divides up a wider heading, as AOM and MOM under Ranks."""
    pairs = [(header.cell(index), cell) for index, cell in enumerate(row.cells)]
    ids = [(top, cell) for top, cell in pairs if schema.field_of(top) == schema.required[0]]
    if (not ids and row.cell(0)) or any(
        cell != top and header_key(cell) not in SAYS_NOTHING for top, cell in ids
    ):
        return False
    divided = any(top and cell and not header.cell(i + 1) and row.cell(i + 1)
                  for i, (top, cell) in enumerate(pairs))  # fmt: skip
    return divided and 2 * sum(map(is_number, row.filled)) < len(row.filled) + 1


def _groups_columns(row: SheetRow, header: SheetRow) -> bool:
    """The row above tells apart columns that would have one name, as Fall under Maths and Art."""
    counts = Counter(map(header_key, header.filled))
    repeated = [i for i, cell in enumerate(header.cells) if counts[header_key(cell)] > 1]
    upper = _spread(row, len(header.cells))
    return row.number + 1 == header.number and len({upper[index] for index in repeated}) > 1


def _spread(row: SheetRow, width: int) -> list[str]:
    """A heading also covers the blank cells to its right."""
    cells: list[str] = []
    for index in range(width):
        cells.append(row.cell(index) or (cells[-1] if cells else ""))
    return cells


def _joined(upper: SheetRow, lower: SheetRow, schema: TableSchema) -> list[str]:
    width, counts = max(len(upper.cells), len(lower.cells)), Counter(lower.filled)
    headers = []
    for index, top in enumerate(_spread(upper, width)):
        own = lower.cell(index)
        if own == top or header_key(own) in SAYS_NOTHING:
            headers.append(upper.cell(index))
        elif counts[own] == 1 and (schema.field_of(own) or name_part(own)):
            headers.append(own)
        else:
            headers.append(f"{top} {own}".strip())
    return headers


def _repeats(row: SheetRow, header: SheetRow) -> bool:
    """Reports and joined files repeat their header on each page."""
    return all(
        header_key(row.cell(index)) == header_key(cell) for index, cell in enumerate(header.cells)
    )


def check_above(sheet: HeadedSheet, schema: TableSchema) -> None:
    """Sorting a sheet can put students above its header, where they would pass for a title."""
    ids = [i for i, cell in enumerate(sheet.headers) if schema.field_of(cell) == schema.required[0]]
    least = max(2, sum(map(bool, sheet.headers)) / 2)
    usual = {_pattern(row.cell(i)) for row in sheet.body[:HEADER_WITHIN] for i in ids}
    for row in sheet.above:
        coded = (row.cell(i) for i in ids if re.search("[0-9@]", row.cell(i)))
        if len(row.filled) >= least and any(c.isdigit() or _pattern(c) in usual for c in coded):
            below = sheet.lines[0].number
            cause = f"This looks like data, but the header is further down, in row {below}."
            raise ReadError(cause, "Move the header above the data.", row.number)


def check_upright(sheet: HeadedSheet, schema: TableSchema) -> None:
    """With a column for each student, the names of the fields would be placed as students."""
    first = [sheet.headers[0], *(row.cell(0) for row in sheet.body[:HEADER_WITHIN])]
    down, across = ({*map(schema.field_of, cells)} - {None} for cells in (first, sheet.headers))
    if len(across) < 2 < len(down) and 2 * len(down) >= len(first):
        cause = "The headers run down the first column, so each student seems to have a column."
        remedy = "Give each student a row: copy the table, and paste it with Transpose."
        raise ReadError(cause, remedy, sheet.lines[0].number)


def _pattern(cell: str) -> str:
    return "@" if "@" in cell else re.sub("[0-9]", "9", cell)


def in_order_of(sheet: HeadedSheet, first: HeadedSheet) -> list[SheetRow]:
    """The sheet's rows, with their cells under the first sheet's headers."""
    if sheet.keys == first.keys:
        return sheet.body
    order = [sheet.keys.index(key) for key in first.keys]
    return [
        replace(row, cells=(*map(row.cell, order), *row.cells[len(order) :])) for row in sheet.body
    ]
