"""Finds the table in a CSV file or a workbook: its sheets, its header and its rows."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial

from scenarios.files.decoding import decode
from scenarios.files.delimited import read_delimited
from scenarios.files.errors import FileError, ReadError, quoted
from scenarios.files.grid import Grid, SheetRow, Table, places
from scenarios.files.headers import (
    HeadedSheet,
    Scorer,
    check_above,
    check_upright,
    in_order_of,
    with_header,
)
from scenarios.files.limits import MAX_FILE_BYTES
from scenarios.files.schemas import ROSTER, TableSchema
from scenarios.files.sheets import choose_sheets, holds_pairs, sheet_warnings
from scenarios.files.workbooks import is_markup, is_workbook, read_markup, read_workbook
from solver.wording import listing, sentence_case

COMPUTE = "Open the workbook in a spreadsheet, recalculate it (Ctrl+Shift+F9) and save it again."


@dataclass(frozen=True)
class ReadOptions:
    """What the user may say where the guess is wrong.

    `columns` holds (field, header) pairs, and `leave_out` (header, value) pairs. `fill_down` holds
    headers. `pairs_sheet` is the sheet of the roster's workbook that is read as the pairs.
    """

    columns: tuple[tuple[str, str], ...] = ()
    encoding: str | None = None
    sheet: str | None = None
    leave_out: tuple[tuple[str, str], ...] = ()
    fill_down: tuple[str, ...] = ()
    skip_hidden: bool = False
    number_rows: bool = False
    pairs_sheet: str | None = None


def read_table(data: bytes, name: str, schema: TableSchema, options: ReadOptions) -> Table:
    score = partial(schema.header_score, choices=options.columns)
    try:
        grids, warnings = _grids(data, score, options.encoding)
        sheets = [with_header(g, schema, score) for g in grids if g.rows and not g.hidden]
        if not sheets:
            raise _empty(grids, schema)
        if schema is ROSTER and options.pairs_sheet:
            paired = choose_sheets(sheets, schema, options.pairs_sheet)
        else:
            paired = [sheet for sheet in sheets if schema is ROSTER and holds_pairs(sheet)]
        others = [s for s in sheets if not options.pairs_sheet or s is not paired[0]] or sheets
        chosen = choose_sheets(others, schema, None if grids[0].separator else options.sheet)
    except ReadError as error:
        raise FileError([error.at(name)]) from None
    for sheet in chosen:
        _check(sheet, schema, f"{name}, sheet {quoted(sheet.grid.name)}" if chosen[1:] else name)
    of_pairs = next((s.grid.name for s in paired if all(s is not c for c in chosen)), None)
    warnings += sheet_warnings(grids, chosen, schema, of_pairs)
    return replace(_table(name, chosen, warnings), pairs_sheet=of_pairs)


def _grids(data: bytes, score: Scorer, encoding: str | None) -> tuple[list[Grid], list[str]]:
    if len(data) > MAX_FILE_BYTES:
        cause = f"The file is larger than the limit of {MAX_FILE_BYTES >> 20} MB."
        raise ReadError(cause, "Remove the rows, columns or sheets that you do not need.")
    if is_workbook(data):
        return read_workbook(data), []
    text, warnings = decode(data, encoding)
    return read_markup(text) if is_markup(text) else [read_delimited(text, score)], warnings


def _empty(grids: list[Grid], schema: TableSchema) -> ReadError:
    if hidden := [quoted(grid.name) for grid in grids if grid.hidden]:
        return ReadError("Every visible sheet is empty.", f"Unhide one of {listing(hidden)}.")
    return ReadError("The file is empty.", f"Start it with a header: {listing(schema.required)}.")


def _check(sheet: HeadedSheet, schema: TableSchema, file: str) -> None:
    try:
        check_above(sheet, schema)
        check_upright(sheet, schema)
        if row := sheet.grid.first_uncomputed(below=sheet.lines[-1].number):
            raise ReadError("A formula has no saved result.", COMPUTE, row)
    except ReadError as error:
        raise FileError([error.at(file)]) from None


def _table(name: str, sheets: list[HeadedSheet], warnings: list[str]) -> Table:
    first = sheets[0]
    width, separator = len(first.headers), first.grid.separator

    def located(sheet: HeadedSheet, row: SheetRow) -> SheetRow:
        cells = row.cells + ("",) * (width - len(row.cells))
        where = sheet.grid.name if sheets[1:] else ""
        hidden, crossed = sheet.grid.hidden_rows, sheet.grid.crossed_out_rows
        return SheetRow(row.number, cells, where, row.number in hidden, row.number in crossed)

    rows = tuple(located(sheet, row) for sheet in sheets for row in in_order_of(sheet, first))
    short = tuple(row.number for row in first.body if len(row.cells) < width and separator)
    if above := [located(sheet, row) for sheet in sheets for row in sheet.above]:
        warnings.append(f"Skipped above the header: {places(above)}.")
    if repeats := [located(sheet, row) for sheet in sheets for row in sheet.repeats]:
        warnings.append(f"Skipped, as the header over again: {places(repeats)}.")
    if across := [located(sheet, row) for sheet in sheets for row in _merged_across(sheet)]:
        warnings.append(
            f"A cell is merged over several columns in {places(across)}. Only the first of them "
            "has its value."
        )
    warnings += _layout_warnings(sheets)
    titles = frozenset(row.filled[0] for sheet in sheets for row in sheet.above)
    header_row = first.lines[-1].number
    return Table(name, header_row, first.headers, rows, separator, short, (*warnings,), titles)


def _merged_across(sheet: HeadedSheet) -> list[SheetRow]:
    merged = {
        merge.row
        for merge in sheet.grid.merges
        if any(sheet.headers[merge.column + 1 : merge.column + merge.columns])
    }
    return [row for row in sheet.body if row.number in merged and len(row.filled) > 2]


def _layout_warnings(sheets: list[HeadedSheet]) -> Iterator[str]:
    if len(lines := sheets[0].lines) > 1:
        yield sentence_case(f"{places(lines)} were read together as the header.")
    hidden = {
        quoted(header): None
        for sheet in sheets
        for index, header in enumerate(sheet.headers)
        if header and index in sheet.grid.hidden_columns
    }
    if hidden:
        yield f"Hidden columns were read like the others: {listing(hidden)}."
