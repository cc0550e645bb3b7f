"""Finds the table in a CSV file or a workbook: its sheet, its header and its rows."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

from scenarios.files.decoding import decode
from scenarios.files.delimited import read_delimited
from scenarios.files.errors import FileError, ReadError, quoted, suggestion
from scenarios.files.grid import Grid, SheetRow, Table
from scenarios.files.limits import MAX_FILE_BYTES
from scenarios.files.schemas import TableSchema, header_key
from scenarios.files.workbooks import is_workbook, read_workbook
from solver.wording import listing

HEADER_WITHIN = 50
Scorer = Callable[[Sequence[str]], int]


@dataclass(frozen=True)
class ReadOptions:
    """What the user may say where the guess is wrong. `columns` holds (field, header) pairs."""

    columns: tuple[tuple[str, str], ...] = ()
    encoding: str | None = None
    sheet: str | None = None


def read_table(data: bytes, name: str, schema: TableSchema, options: ReadOptions) -> Table:
    score = partial(schema.header_score, choices=options.columns)
    try:
        if len(data) > MAX_FILE_BYTES:
            cause = f"The file is larger than the limit of {MAX_FILE_BYTES >> 20} MB."
            raise ReadError(cause, "Remove the rows, columns or sheets that you do not need.")
        if is_workbook(data):
            grid, warnings = _choose_sheet(read_workbook(data), schema, score, options.sheet)
        else:
            text, warnings = decode(data, options.encoding)
            grid = read_delimited(text, score)
        if not grid.rows:
            raise ReadError(
                "The file is empty.", f"Start it with a header: {listing(schema.required)}."
            )
        _check_above(_header(grid, score), grid, schema)
    except ReadError as error:
        raise FileError([error.at(name)]) from None
    return _table(name, grid, score, warnings)


def _choose_sheet(
    grids: list[Grid], schema: TableSchema, score: Scorer, wanted: str | None
) -> tuple[Grid, list[str]]:
    if wanted:
        for grid in grids:
            if grid.name.strip().casefold() == wanted.strip().casefold():
                return grid, []
        remedy = suggestion(wanted, [grid.name for grid in grids])
        raise ReadError(f"There is no visible sheet {quoted(wanted)}.", remedy)
    scored = [(score(_header(grid, score).cells), grid) for grid in grids if grid.rows]
    # A sheet must name a second field, or it may be a cover that only explains the columns.
    fitting = [grid for points, grid in scored if points > len(schema.fields) + 1]
    if not fitting:
        best = max(scored, key=lambda each: (each[0], len(each[1].rows)), default=(0, Grid()))
        return best[1], []
    filled = [grid for grid in fitting if grid.rows[-1] is not _header(grid, score)] or fitting[:1]
    named = [grid for grid in filled if grid.name.strip().casefold() in schema.sheet_names]
    if len(named or filled) > 1:
        raise ReadError(
            f"Sheets {listing(quoted(grid.name) for grid in filled)} could each be the one.",
            "Name the sheet to read, hide the others, or put all the rows on one sheet.",
        )
    chosen = (named or filled)[0]
    return chosen, [f"Only the sheet {quoted(chosen.name)} was read."] if filled[1:] else []


def _header(grid: Grid, score: Scorer) -> SheetRow:
    """The row that names the most fields or, where none names any, the first of the widest."""
    rows = grid.rows[:HEADER_WITHIN]
    best = max(rows, key=lambda row: score(row.cells))
    if score(best.cells):
        return best
    widest = max(sum(map(bool, row.cells)) for row in rows)
    return next(row for row in rows if 2 * sum(map(bool, row.cells)) > widest)


def _check_above(header: SheetRow, grid: Grid, schema: TableSchema) -> None:
    """Sorting a sheet can put students above its header, where they would pass for a title."""
    ids = [i for i, cell in enumerate(header.cells) if schema.field_of(cell) == schema.required[0]]
    least = max(2, sum(map(bool, header.cells)) / 2)
    for row in grid.rows[: grid.rows.index(header)]:
        filled = [index for index, cell in enumerate(row.cells) if cell]
        if len(filled) >= least and any(row.cells[i].isdigit() for i in ids if i in filled):
            cause = f"This looks like data, but the header is further down, in row {header.number}."
            raise ReadError(cause, "Move the header above the data.", row.number)


def _table(name: str, grid: Grid, score: Scorer, warnings: list[str]) -> Table:
    header = _header(grid, score)
    width = max(index for index, cell in enumerate(header.cells) if cell) + 1
    headers = tuple(" ".join(cell.split()) for cell in header.cells[:width])
    body = [row for row in grid.rows if row.number > header.number and not _repeats(row, headers)]
    short = tuple(row.number for row in body if len(row.cells) < width and grid.separator)
    rows = tuple(SheetRow(row.number, row.cells + ("",) * (width - len(row.cells))) for row in body)
    return Table(name, header.number, headers, rows, grid.separator, short, tuple(warnings))


def _repeats(row: SheetRow, headers: tuple[str, ...]) -> bool:
    """Reports and joined files repeat their header on each page."""
    return len(row.cells) >= len(headers) and all(
        header_key(cell) == header_key(header)
        for cell, header in zip(row.cells, headers, strict=False)
    )
