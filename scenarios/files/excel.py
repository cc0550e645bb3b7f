"""Reads the sheets of xlsx and xls workbooks, with their errors and number formats."""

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
from scenarios.files.grid import Budget, DateCell, Grid, MergedRange, number_cell
from scenarios.files.limits import MAX_ROWS
from scenarios.files.xlsx_layout import read_layout

# "Strict Open XML" is the same format under other namespaces, which openpyxl does not know.
STRICT = re.compile(rb"http://purl\.oclc\.org/ooxml/(spreadsheetml|drawingml|officeDocument)/")
USUAL = rb"http://schemas.openxmlformats.org/\1/2006/"
NEVER_OPENED = re.compile(rb"""fullCalcOnLoad=["'](1|true)""")
XLWT_SIGNATURE = b"\x5c\x00\x70\x00None  "  # the record of who saved it, as xlwt writes that
# A blank cell that only has a format costs little, but not nothing.
BLANKS_PER_CELL = 4


def xlsx_sheets(data: bytes, archive: ZipFile) -> list[Grid]:
    budget = Budget()
    settings = b"".join(archive.read(n) for n in archive.namelist() if n.endswith("/workbook.xml"))
    if STRICT.search(settings):
        data = _in_usual_namespaces(archive)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # about features that would be lost on saving
        book = openpyxl.load_workbook(
            io.BytesIO(data), read_only=True, data_only=True, keep_links=False
        )
        never_opened = bool(NEVER_OPENED.search(settings))
        return [_xlsx_sheet(sheet, budget, never_opened) for sheet in book.worksheets]


def _in_usual_namespaces(archive: ZipFile) -> bytes:
    out = io.BytesIO()
    with ZipFile(out, "w") as copy:
        for name in dict.fromkeys(archive.namelist()):
            copy.writestr(name, STRICT.sub(USUAL, archive.read(name)))
    return out.getvalue()


def _xlsx_sheet(sheet: Any, budget: Budget, never_opened: bool) -> Grid:
    grid = Grid(sheet.title, budget=budget, hidden=sheet.sheet_state != "visible")
    if grid.hidden:
        return grid
    sheet.reset_dimensions()  # the stated extent may be wrong, or huge
    any_crossed = any(font.strike for font in sheet.parent._fonts)  # looking at each cell is slow
    for number, cells in enumerate(sheet.iter_rows(), 1):
        if number > SPREADSHEET_ROWS:
            raise ReadError(f"A sheet has more than {MAX_ROWS:,} rows.", "Delete the stray rows.")
        if cells:
            budget.spend(len(cells) // BLANKS_PER_CELL)
            grid.add(number, _without_blank_end([_xlsx_cell(cell) for cell in cells]))
            if any_crossed and any(cell.value is not None and cell.font.strike for cell in cells):
                grid.crossed_out_rows.add(number)
    with sheet._get_source() as source:
        read_layout(source.read(), grid, never_opened)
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


def xls_sheets(data: bytes) -> list[Grid]:
    book = xlrd.open_workbook(
        file_contents=data,
        logfile=io.StringIO(),
        formatting_info=True,
        on_demand=True,
        ragged_rows=True,
    )
    return list(_xls_sheets(book, Budget(), XLWT_SIGNATURE in data))


def _xls_sheets(book: Any, budget: Budget, by_xlwt: bool) -> Iterator[Grid]:
    for index in range(book.nsheets):
        sheet = book.sheet_by_index(index)
        budget.spend(sum(map(sheet.row_len, range(sheet.nrows))) // BLANKS_PER_CELL)
        grid = Grid(sheet.name, budget=budget, hidden=bool(sheet.visibility))
        if not grid.hidden:
            _read_xls_sheet(book, sheet, grid, by_xlwt)
        yield grid
        book.unload_sheet(index)


def _read_xls_sheet(book: Any, sheet: Any, grid: Grid, by_xlwt: bool) -> None:
    crossed = {n for n, xf in enumerate(book.xf_list) if book.font_list[xf.font_index].struck_out}
    # xlrd shows no formulas, but only a formula gives text of no length. That is the result that
    # xlwt saves for every one.
    for row in range(sheet.nrows):
        cells = sheet.row(row)
        grid.add(row + 1, _without_blank_end([_xls_cell(book, cell) for cell in cells]))
        if by_xlwt and any(cell.ctype == xlrd.XL_CELL_TEXT and not cell.value for cell in cells):
            grid.uncomputed_rows.add(row + 1)
        if crossed and any(cell.value != "" and cell.xf_index in crossed for cell in cells):
            grid.crossed_out_rows.add(row + 1)
    grid.hidden_rows = {row + 1 for row, info in sheet.rowinfo_map.items() if info.hidden}
    grid.hidden_columns = {column for column, info in sheet.colinfo_map.items() if info.hidden}
    grid.merges = [
        MergedRange(top + 1, left, below - top, beside - left)
        for top, below, left, beside in sheet.merged_cells
    ]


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
