"""Splits CSV text into cells, whichever separator it uses."""

import csv
import io
import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from itertools import islice

from scenarios.files.errors import ReadError
from scenarios.files.grid import Grid
from scenarios.files.limits import MAX_COLUMNS, MAX_ROWS

SEPARATORS = ",;\t|"
DECLARED = re.compile(r'"?sep=([,;\t|])"?[,;\t ]*\n', re.IGNORECASE)
FORMULA_START = re.compile(r"'*[=+\-@\t\r]")
TEXT_FORMULA = re.compile(r'="([^"]*)"')
SAMPLE_ROWS = 50
SAMPLE_CHARACTERS = 100_000
LONGEST_LINE = 250_000
# Spreadsheets can write a separator for every row or column they have, filled or not.
SPREADSHEET_ROWS = 2**20
CLOSE_QUOTE = "Close the quotation mark that opens in this row, or remove it."


def read_delimited(text: str, header_score: Callable[[Sequence[str]], int]) -> Grid:
    if re.match(r"\s*(%PDF|\{|\[\s*\{)", text):
        raise ReadError(
            "The file is JSON or PDF, not a table.",
            "Open it in a spreadsheet and save it as CSV or xlsx.",
        )
    if declared := DECLARED.match(text):
        separator, text = declared[1], text[declared.end() - 1 :]
    else:
        separator = max(SEPARATORS, key=lambda each: _fit(text, each, header_score))
    grid = Grid(separator=separator)
    for number, cells in _records(text, separator):
        if any(_swallows_rows(cell, separator, grid) for cell in cells if "\n" in cell):
            raise ReadError("A quoted value runs on into the next rows.", CLOSE_QUOTE, number)
        grid.add(number, map(_unprotected, cells))
    return grid


def _unprotected(cell: str) -> str:
    """Without the marks that keep a spreadsheet from computing it: '=x and ="007"."""
    if cell[:1] == "'" and FORMULA_START.match(cell):
        return cell[1:]
    if cell[:1] == "=" and (formula := TEXT_FORMULA.fullmatch(cell.rstrip())):
        return formula[1]
    return cell


def _fit(
    text: str, separator: str, header_score: Callable[[Sequence[str]], int]
) -> tuple[int, int, int]:
    """How well a separator explains the first rows: known headers, then rows of one width."""
    rows: list[list[str]] = []
    with suppress(ReadError):
        records = _records(text[:SAMPLE_CHARACTERS], separator)
        rows.extend(islice((cells for _, cells in records if any(cells)), SAMPLE_ROWS))
    widths = Counter(len(cells) for cells in rows if len(cells) > 1)
    width, count = widths.most_common(1)[0] if widths else (0, 0)
    return max((header_score(cells[:MAX_COLUMNS]) for cells in rows), default=0), count, width


def _records(text: str, separator: str) -> Iterator[tuple[int, list[str]]]:
    number = 0
    ended = False

    def lines() -> Iterator[str]:
        nonlocal ended
        length, row = 0, number
        for line in io.StringIO(text):
            length, row = len(line) + (length if row == number else 0), number
            if length > LONGEST_LINE:
                remedy = f"Keep to {MAX_COLUMNS} columns, and close every quotation mark."
                raise ReadError("The row is far too long.", remedy, number + 1)
            yield line
        ended = True

    try:
        for number, cells in enumerate(
            csv.reader(lines(), delimiter=separator, skipinitialspace=True), 1
        ):
            if ended:
                raise ReadError("A quoted value never ends.", CLOSE_QUOTE, number)
            if number > SPREADSHEET_ROWS:
                raise ReadError(f"The file has more than {MAX_ROWS:,} rows.", "Delete blank rows.")
            if any(cells):
                yield number, cells
    except csv.Error:
        raise ReadError("A value is far too long.", CLOSE_QUOTE, number + 1) from None


def _swallows_rows(cell: str, separator: str, grid: Grid) -> bool:
    """Two stray quotation marks make one cell of all that lies between them."""
    width = len(grid.rows[-1].cells) if grid.rows else 0
    return width > 2 and cell.count(separator) >= width - 1
