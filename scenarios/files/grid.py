"""A sheet's cells as trimmed text, collected within the limits."""

import html
import re
import unicodedata
from bisect import bisect_left
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from decimal import Decimal
from itertools import groupby

from scenarios.files.errors import ReadError, quoted, rows_text
from scenarios.files.limits import MAX_CELL, MAX_CELLS, MAX_COLUMNS, MAX_ROWS
from solver.wording import listing

INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f\u2060\u00ad"))
# Excel writes a carriage return as _x000D_, and web exports leave entities in. Both outlive a
# conversion to any other format.
EXCEL_ESCAPE = re.compile(r"_x([0-9A-Fa-f]{4})_")
ENTITY = re.compile(r"&(amp|nbsp|quot|apos|[lr]squo|[a-zA-Z](acute|grave|uml|tilde)|#x?\w{2,5});")


class NumberCell(str):
    """A cell that a workbook stores as a number, so its point is surely a decimal point."""


class PaddedCell(str):
    """A whole number that a workbook shows with a fixed count of digits, as in 007."""


class DateCell(str):
    """A cell that a workbook stores as a date or a time."""


@dataclass(frozen=True, slots=True)
class SheetRow:
    """`sheet` is empty unless the table comes from several."""

    number: int
    cells: tuple[str, ...]
    sheet: str = ""
    hidden: bool = False
    crossed_out: bool = False

    @property
    def filled(self) -> list[str]:
        return [cell for cell in self.cells if cell]

    def cell(self, index: int) -> str:
        return self.cells[index] if index < len(self.cells) else ""

    def with_cell(self, index: int, cell: str) -> "SheetRow":
        return replace(self, cells=(*map(self.cell, range(index)), cell, *self.cells[index + 1 :]))


def places(rows: Iterable[SheetRow]) -> str:
    """As in `rows 2 and 3`, with the sheet where there are several."""
    return listing(
        rows_text(row.number for row in some) + (f" of sheet {quoted(sheet)}" if sheet else "")
        for sheet, some in groupby(rows, lambda row: row.sheet)
    )


def crossed_out_warnings(rows: Iterable[SheetRow]) -> list[str]:
    """Staff cross out a student who has left, but also a value that they have replaced."""
    if not (crossed := [row for row in rows if row.crossed_out]):
        return []
    return [
        f"Crossed out in whole or in part, but read like the others: {places(crossed)}. Delete "
        "whatever no longer holds."
    ]


@dataclass(frozen=True, slots=True)
class MergedRange:
    """Merged cells, by their first row (from 1) and column (from 0)."""

    row: int
    column: int
    rows: int
    columns: int


@dataclass
class Budget:
    """Counts the cells of a whole file, so that many sheets cost no more than one."""

    cells: int = 0

    def spend(self, cells: int) -> None:
        self.cells += cells
        if self.cells > MAX_CELLS:
            raise ReadError(
                f"The file has more than {MAX_CELLS:,} cells.",
                "Copy the rows and columns that you need into a new file.",
            )


@dataclass
class Grid:
    """The rows that are not blank. `separator` is empty for a workbook's sheet."""

    name: str = ""
    separator: str = ""
    budget: Budget = field(default_factory=Budget)
    rows: list[SheetRow] = field(default_factory=list)
    hidden: bool = False
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)
    crossed_out_rows: set[int] = field(default_factory=set)
    merges: list[MergedRange] = field(default_factory=list)
    uncomputed_rows: set[int] = field(default_factory=set)
    _placeholders: dict[int, list[int]] = field(default_factory=dict)
    _computed_columns: set[int] = field(default_factory=set)

    def add(self, number: int, cells: Iterable[str]) -> None:
        texts = [tidy(cell) if cell else "" for cell in cells]
        if not any(texts):
            return
        if number > MAX_ROWS:
            raise ReadError(
                f"{self._subject} has a value below row {MAX_ROWS:,}, which is the limit.",
                "Delete the stray cell, or split the file.",
                number,
            )
        if any(texts[MAX_COLUMNS:]):
            raise self.too_wide(number)
        self.budget.spend(min(len(texts), MAX_COLUMNS))
        self.rows.append(SheetRow(number, tuple(texts[:MAX_COLUMNS])))

    def note_formula(self, row: int, column: int, placeholder: bool) -> None:
        """A program that cannot compute a formula may save 0, or no text, as its result."""
        if placeholder:
            self._placeholders.setdefault(column, []).append(row)
        else:
            self._computed_columns.add(column)

    def first_uncomputed(self, below: int) -> int | None:
        """A 0 is a true result where another formula of its column has one."""
        columns = self._placeholders.keys() - self._computed_columns
        rows = self.uncomputed_rows.union(*(self._placeholders[column] for column in columns))
        return min((row for row in rows if row > below), default=None)

    def fill_merged(self) -> None:
        """Gives each row under a merged cell its value. A row that has nothing else stays blank."""
        numbers = [row.number for row in self.rows]
        for merge in self.merges:
            top, end = (bisect_left(numbers, merge.row + rows) for rows in (0, merge.rows))
            if top < end and numbers[top] == merge.row:
                value = self.rows[top].cell(merge.column)
                for place in range(top + 1, end) if value else ():
                    self.budget.spend(1)
                    self.rows[place] = self.rows[place].with_cell(merge.column, value)

    def too_wide(self, row: int) -> ReadError:
        return ReadError(
            f"{self._subject} has a value beyond column {MAX_COLUMNS}, which is the limit.",
            "Delete the stray cell, or the columns that you do not need.",
            row,
        )

    @property
    def _subject(self) -> str:
        return f"Sheet {quoted(self.name)}" if self.name else "The file"


def tidy(cell: str) -> str:
    """The cell without stray spaces or invisible characters."""
    if type(cell) is not str:
        return cell
    if len(cell) > 2 * MAX_CELL:
        # Still too long to be accepted, but cheap to hold however often a workbook repeats it.
        return cell.strip()[: MAX_CELL + 1]
    if "_x" in cell:
        cell = EXCEL_ESCAPE.sub(_unescaped, cell)
    if "&" in cell:
        cell = ENTITY.sub(lambda entity: html.unescape(entity[0]), cell)
    if not cell.isascii():
        cell = unicodedata.normalize("NFC", cell.translate(INVISIBLE))
    return cell.strip()


def _unescaped(escape: re.Match[str]) -> str:
    character = chr(int(escape[1], 16))
    if character.isspace():
        return "\n" if character in "\r\n" else " "
    return character if character.isprintable() else ""


def number_cell(value: float, number_format: str = "") -> str:
    """A stored number as its owner sees it: `000000` keeps zeros, and 0.9 as a percentage is 90."""
    number = Decimal(value if isinstance(value, int) else f"{value:.15g}")
    if not number.is_finite() or abs(number.adjusted()) > MAX_CELL:
        return "#NUM!"
    pattern = re.sub(r'"[^"]*"|\\.|\[[^]]*]', "", number_format).partition(";")[0]
    if "%" in pattern:
        number = (number * 100).normalize()
    text = f"{number:f}"
    if text.isdigit() and re.fullmatch(r"0[0-]+", pattern):
        return PaddedCell(text.zfill(pattern.count("0")))
    return NumberCell(text)


@dataclass(frozen=True)
class Table:
    """Each row has at least a cell for each header; `short_rows` had to be filled up.

    `titles` are the texts above the header. The `added` columns are not the file's own, but made
    from its sheets' names, subheadings or row numbers. `pairs_sheet` names a sheet of couples.
    """

    file: str
    header_row: int
    headers: tuple[str, ...]
    rows: tuple[SheetRow, ...]
    separator: str
    short_rows: tuple[int, ...]
    warnings: tuple[str, ...]
    titles: frozenset[str] = frozenset()
    added: tuple[int, ...] = ()
    pairs_sheet: str | None = None

    def column(self, index: int) -> list[str]:
        return [row.cells[index] for row in self.rows]

    def warned(self, *warnings: str) -> "Table":
        return replace(self, warnings=(*self.warnings, *warnings))

    def with_rows(self, rows: Sequence[SheetRow]) -> "Table":
        kept = {row.number for row in rows}
        short_rows = tuple(number for number in self.short_rows if number in kept)
        return replace(self, rows=tuple(rows), short_rows=short_rows)

    def with_column(self, header: str, cells: Sequence[str]) -> "Table":
        width = len(self.headers)
        while header.casefold() in map(str.casefold, self.headers):
            header += " 2"
        rows = tuple(
            replace(row, cells=(*row.cells[:width], cell, *row.cells[width:]))
            for row, cell in zip(self.rows, cells, strict=True)
        )
        return replace(self, headers=(*self.headers, header), rows=rows, added=(*self.added, width))
