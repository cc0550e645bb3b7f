"""A sheet's cells as trimmed text, collected within the limits."""

import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass, field
from decimal import Decimal

from scenarios.files.errors import ReadError, quoted
from scenarios.files.limits import MAX_CELL, MAX_CELLS, MAX_COLUMNS, MAX_ROWS

INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f\u2060\u00ad"))


class NumberCell(str):
    """A cell that a workbook stores as a number, so its point is surely a decimal point."""


class DateCell(str):
    """A cell that a workbook stores as a date or a time."""


@dataclass(frozen=True, slots=True)
class SheetRow:
    number: int
    cells: tuple[str, ...]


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
    if not cell.isascii():
        cell = unicodedata.normalize("NFC", cell.translate(INVISIBLE))
    return cell.strip()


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
        return text.zfill(pattern.count("0"))
    return NumberCell(text)


@dataclass(frozen=True)
class Table:
    """Each row has at least a cell for each header; `short_rows` had to be filled up."""

    file: str
    header_row: int
    headers: tuple[str, ...]
    rows: tuple[SheetRow, ...]
    separator: str
    short_rows: tuple[int, ...]
    warnings: tuple[str, ...]
