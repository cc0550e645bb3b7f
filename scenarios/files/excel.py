"""Reads the visible sheets of xlsx and xls workbooks, with their errors and number formats."""

import io
import re
import warnings
from collections.abc import Iterator
from datetime import date, time, timedelta
from typing import Any
from zipfile import ZipFile

import openpyxl
import xlrd

from scenarios.files.delimited import SPREADSHEET_ROWS
from scenarios.files.errors import ReadError
from scenarios.files.grid import Budget, DateCell, Grid, number_cell
from scenarios.files.limits import MAX_ROWS

UNCOMPUTED = re.compile(rb'<c r="[A-Z]+(\d+)"(?: s="\d+")?><f>[^<]*</f>(?:<v ?/>|<v></v>)?</c>')
# A blank cell that only has a format costs little, but not nothing.
BLANKS_PER_CELL = 4


def xlsx_sheets(data: bytes, archive: ZipFile) -> list[Grid]:
    budget = Budget()
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # about features that would be lost on saving
        book = openpyxl.load_workbook(
            io.BytesIO(data), read_only=True, data_only=True, keep_links=False
        )
        sheets = [sheet for sheet in book.worksheets if sheet.sheet_state == "visible"]
        grids = [_xlsx_sheet(sheet, budget) for sheet in sheets]
    _check_formulas(archive)
    return grids


def _xlsx_sheet(sheet: Any, budget: Budget) -> Grid:
    grid = Grid(sheet.title, budget=budget)
    sheet.reset_dimensions()  # the stated extent may be wrong, or huge
    for number, cells in enumerate(sheet.iter_rows(), 1):
        if number > SPREADSHEET_ROWS:
            raise ReadError(f"A sheet has more than {MAX_ROWS:,} rows.", "Delete the stray rows.")
        if cells:
            budget.spend(len(cells) // BLANKS_PER_CELL)
            grid.add(number, _without_blank_end([_xlsx_cell(cell) for cell in cells]))
    return grid


def _xlsx_cell(cell: Any) -> str:
    value = cell.value
    if value is None:
        return ""
    if isinstance(value, date | time | timedelta):
        return DateCell(str(value).removesuffix(" 00:00:00"))
    if isinstance(value, bool | str):
        return str(value)
    return number_cell(value, cell.number_format or "")


def _check_formulas(archive: ZipFile) -> None:
    """A program can write a formula without its result, which would read as a blank."""
    for part in archive.namelist():
        if part.startswith("xl/worksheets/") and (found := UNCOMPUTED.search(archive.read(part))):
            remedy = "Open the workbook in a spreadsheet and save it again."
            raise ReadError("A formula has no saved result.", remedy, int(found[1]))


def xls_sheets(data: bytes) -> list[Grid]:
    book = xlrd.open_workbook(
        file_contents=data,
        logfile=io.StringIO(),
        formatting_info=True,
        on_demand=True,
        ragged_rows=True,
    )
    return list(_xls_sheets(book, Budget()))


def _xls_sheets(book: Any, budget: Budget) -> Iterator[Grid]:
    for index in range(book.nsheets):
        sheet = book.sheet_by_index(index)
        budget.spend(sum(map(sheet.row_len, range(sheet.nrows))) // BLANKS_PER_CELL)
        if not sheet.visibility:
            grid = Grid(sheet.name, budget=budget)
            for row in range(sheet.nrows):
                cells = [_xls_cell(book, cell) for cell in sheet.row(row)]
                grid.add(row + 1, _without_blank_end(cells))
            yield grid
        book.unload_sheet(index)


def _xls_cell(book: Any, cell: Any) -> str:
    if cell.ctype == xlrd.XL_CELL_NUMBER:
        number_format = book.format_map.get(book.xf_list[cell.xf_index].format_key)
        return number_cell(cell.value, getattr(number_format, "format_str", None) or "")
    if cell.ctype == xlrd.XL_CELL_DATE:
        return DateCell(str(xlrd.xldate_as_datetime(cell.value, book.datemode).date()))
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return xlrd.error_text_from_code.get(cell.value, "#VALUE!")
    return str(bool(cell.value)) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value


def _without_blank_end(cells: list[str]) -> list[str]:
    while cells and not cells[-1]:
        cells.pop()
    return cells
