"""Reads the tables of a web page, which many systems export under the name of a workbook."""

import re
from html.parser import HTMLParser

from scenarios.files.errors import ReadError
from scenarios.files.grid import Budget, Grid, MergedRange
from scenarios.files.limits import MAX_CELL, MAX_COLUMNS, MAX_ROWS, MAX_SHEETS

UNSEEN = re.compile(r"display\s*:\s*none", re.IGNORECASE)
NO_CONTENT = ("script", "style", "select", "button", "sup")
BREAKS = ("br", "p", "div", "li")


def web_tables(page: str) -> list[Grid]:
    reader = _PageReader()
    reader.feed(page)
    reader.close()
    if reader.open:
        raise ReadError("The web page ends in the middle of a table.", "Export it again.")
    return reader.grids


class _OpenTable:
    def __init__(self, grid: Grid) -> None:
        self.grid, self.row = grid, 0
        self.cells: list[str] = []
        self.current: int | None = None
        self._covered_until: dict[int, int] = {}  # by column, the last row of a cell from above

    def start_row(self, hidden: bool) -> None:
        self.end_row()
        self.row += 1
        if hidden:
            self.grid.hidden_rows.add(self.row)

    def end_row(self) -> None:
        self.grid.add(self.row, self.cells)
        self.cells, self.current = [], None

    def start_cell(self, rows: int, columns: int) -> None:
        self.row = self.row or 1
        while self._covered_until.get(len(self.cells), 0) >= self.row:
            self.cells.append("")
        self.current = left = len(self.cells)
        if left > 2 * MAX_COLUMNS:
            raise self.grid.too_wide(self.row)
        self.cells += [""] * columns
        self.grid.budget.spend(columns // 4)
        if rows > 1 or columns > 1:
            self.grid.merges.append(MergedRange(self.row, left, rows, columns))
            self._covered_until |= dict.fromkeys(range(left, left + columns), self.row + rows - 1)

    def write(self, text: str) -> None:
        if self.current is not None and len(self.cells[self.current]) <= 2 * MAX_CELL:
            self.cells[self.current] += text


class _PageReader(HTMLParser):
    """A table inside another is a table of its own. Rows and cells need not be closed."""

    def __init__(self) -> None:
        super().__init__()
        self.grids: list[Grid] = []
        self.open: list[_OpenTable] = []
        self._budget = Budget()
        self._skipping = ""

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        attributes = {name: value or "" for name, value in attrs}
        if tag == "table":
            if len(self.grids) == MAX_SHEETS:
                raise ReadError(f"There are more than {MAX_SHEETS:,} tables.", "Delete some.")
            self.grids.append(Grid(f"Table {len(self.grids) + 1}", budget=self._budget))
            self.open.append(_OpenTable(self.grids[-1]))
        elif tag in NO_CONTENT:
            self._skipping = tag
        elif self.open and tag == "tr":
            hidden = "hidden" in attributes or UNSEEN.search(attributes.get("style", ""))
            self.open[-1].start_row(bool(hidden))
        elif self.open and tag in ("td", "th"):
            rows = _span(attributes.get("rowspan", ""), MAX_ROWS)
            self.open[-1].start_cell(rows, _span(attributes.get("colspan", ""), MAX_COLUMNS))
            self._skipping = ""
        elif self.open and tag in BREAKS:
            self.open[-1].write("\n")

    def handle_endtag(self, tag: str) -> None:
        if tag == self._skipping:
            self._skipping = ""
        elif self.open and tag == "table":
            self.open.pop().end_row()
        elif self.open and tag in ("td", "th"):
            self.open[-1].current = None

    def handle_data(self, data: str) -> None:
        if self.open and not self._skipping:
            self.open[-1].write(re.sub(r"\s+", " ", data))


def _span(text: str, most: int) -> int:
    return min(max(int(text[:9]), 1), most) if text.isdecimal() else 1
