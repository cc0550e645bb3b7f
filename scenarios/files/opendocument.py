"""Streams the sheets of an ods workbook.

The format says "repeat this row a million times" in a few bytes, and the libraries for it expand
such repeats before anything can be checked.
"""

from typing import IO
from xml.parsers import expat

from scenarios.files.errors import ReadError
from scenarios.files.grid import Budget, DateCell, Grid, MergedRange, number_cell, tidy
from scenarios.files.limits import MAX_CELL, MAX_COLUMNS, MAX_SHEETS

Attributes = dict[str, str]
CELLS = ("table:table-cell", "table:covered-table-cell")
FLOATING = ("draw:", "office:annotation")  # text boxes, pictures and comments on a cell
SPACES = {"text:s": " ", "text:tab": " ", "text:line-break": "\n"}


def ods_sheets(content: IO[bytes]) -> list[Grid]:
    reader = _Reader()
    parser = expat.ParserCreate()
    parser.buffer_text = True
    parser.StartElementHandler = reader.start
    parser.EndElementHandler = reader.end
    parser.CharacterDataHandler = reader.text
    parser.ParseFile(content)
    return reader.grids


class _Reader:
    def __init__(self) -> None:
        self.grids: list[Grid] = []
        self._budget = Budget()
        self._style = ""
        self._hidden_styles: set[str] = set()
        self._crossed_styles: set[str] = set()
        self._column_styles: list[str] = []
        self._grid: Grid | None = None
        self._row = self._row_repeats = self._column = 0
        self._cells: list[str] = []
        self._cell: Attributes = {}
        self._shown = ""
        self._in_paragraph = self._row_hidden = self._row_crossed = False
        self._floating_depth = 0

    def start(self, tag: str, attributes: Attributes) -> None:
        if self._floating_depth or tag.startswith(FLOATING):
            self._floating_depth += 1
        elif tag in CELLS:
            self._cell, self._shown = attributes, ""
        elif tag == "text:p":
            self._in_paragraph = True
            self.text("\n")
        elif tag in SPACES:
            self.text(SPACES[tag])
        elif tag == "table:table-row":
            self._row_repeats = int(attributes.get("table:number-rows-repeated", 1))
            self._cells, self._column = [], 0
            self._row_hidden, self._row_crossed = _is_hidden(attributes), False
        elif tag == "table:table-column" and self._grid is not None:
            self._start_column(self._grid, attributes)
        elif tag == "table:table":
            self._start_sheet(attributes)
        elif tag == "style:style":
            self._style = attributes.get("style:name", "")
        elif tag == "style:table-properties" and attributes.get("table:display") == "false":
            self._hidden_styles.add(self._style)
        elif attributes.get("style:text-line-through-style", "none") != "none":
            self._crossed_styles.add(self._style)

    def text(self, text: str) -> None:
        if self._in_paragraph and not self._floating_depth and len(self._shown) <= 2 * MAX_CELL:
            self._shown += text

    def end(self, tag: str) -> None:
        if self._floating_depth:
            self._floating_depth -= 1
        elif tag == "text:p":
            self._in_paragraph = False
        elif self._grid is not None and tag in CELLS:
            self._end_cell(self._grid)
        elif self._grid is not None and tag == "table:table-row":
            for repeat in range(self._row_repeats if self._cells else 0):
                self._grid.add(self._row + repeat + 1, self._cells)
                if self._row_hidden:
                    self._grid.hidden_rows.add(self._row + repeat + 1)
                if self._row_crossed:
                    self._grid.crossed_out_rows.add(self._row + repeat + 1)
            self._row += self._row_repeats

    def _start_sheet(self, attributes: Attributes) -> None:
        self._row, self._column, self._column_styles = 0, 0, []
        if len(self.grids) == MAX_SHEETS:
            raise ReadError(f"There are more than {MAX_SHEETS:,} sheets.", "Delete some.")
        hidden = attributes.get("table:style-name") in self._hidden_styles
        grid = Grid(attributes.get("table:name", ""), budget=self._budget, hidden=hidden)
        self.grids.append(grid)
        self._grid = None if hidden else grid

    def _start_column(self, grid: Grid, attributes: Attributes) -> None:
        first = self._column
        self._column += int(attributes.get("table:number-columns-repeated", 1))
        columns = range(first, min(self._column, MAX_COLUMNS))
        self._column_styles += [attributes.get("table:default-cell-style-name", "")] * len(columns)
        if _is_hidden(attributes):
            grid.hidden_columns.update(columns)

    def _end_cell(self, grid: Grid) -> None:
        repeats = max(1, int(self._cell.get("table:number-columns-repeated", 1)))
        value = _value(self._cell, self._shown.strip())
        if "table:formula" in self._cell:
            self._note_formula(grid, value)
        if value:
            if self._column + repeats > MAX_COLUMNS:
                raise grid.too_wide(self._row + 1)
            self._cells += [""] * (self._column - len(self._cells)) + [value] * repeats
            of_column = "".join(self._column_styles[self._column : self._column + 1])
            style = self._cell.get("table:style-name", of_column)
            self._row_crossed |= style in self._crossed_styles
            rows, columns = (
                int(self._cell.get(f"table:number-{each}-spanned", 1))
                for each in ("rows", "columns")
            )
            if rows > 1 or columns > 1:
                lefts = range(self._column, self._column + repeats)
                grid.merges += (MergedRange(self._row + 1, left, rows, columns) for left in lefts)
        self._column += repeats

    def _note_formula(self, grid: Grid, value: str) -> None:
        """LibreOffice gives a result its own type or, if it is empty text, a paragraph."""
        is_text = self._cell.get("office:value-type") == "string"
        if not (value or is_text or self._shown):
            grid.uncomputed_rows.add(self._row + 1)
        placeholder = value == "0" and "calcext:value-type" not in self._cell
        grid.note_formula(self._row + 1, self._column, placeholder)


def _is_hidden(attributes: Attributes) -> bool:
    return attributes.get("table:visibility", "visible") != "visible"


def _value(cell: Attributes, shown: str) -> str:
    kind = cell.get("office:value-type")
    if cell.get("calcext:value-type") == "error":
        return shown if shown.startswith("#") else "#VALUE!"
    if kind in ("float", "currency", "percentage") and "office:value" in cell:
        number = number_cell(float(cell["office:value"]), "%" if kind == "percentage" else "")
        digits = shown.replace("-", "")
        return digits if digits != number and digits.lstrip("0") == number else number
    if kind in ("date", "time"):
        return DateCell(cell.get(f"office:{kind}-value", shown))
    if kind == "boolean":
        return cell.get("office:boolean-value", shown)
    text = cell.get("office:string-value") or shown
    return text if tidy(text) else ""
