"""Reads Excel 2003's XML, which many systems export under the name of a workbook."""

from xml.parsers import expat

from scenarios.files.errors import ReadError
from scenarios.files.grid import Budget, DateCell, Grid, MergedRange, number_cell
from scenarios.files.limits import MAX_CELL, MAX_COLUMNS, MAX_SHEETS


def xml_sheets(text: str) -> list[Grid]:
    reader = _XmlReader()
    parser = expat.ParserCreate()
    parser.StartElementHandler = reader.start
    parser.EndElementHandler = reader.end
    parser.CharacterDataHandler = reader.text
    parser.Parse(text.lstrip(), True)
    return reader.grids


class _XmlReader:
    def __init__(self) -> None:
        self.grids: list[Grid] = []
        self._budget = Budget()
        self._path: list[str] = []
        self._formats: dict[str, str] = {}  # number formats by style
        self._style = self._kind = self._text = ""
        self._row = self._column = 0
        self._cells: list[str] = []
        self._cell: dict[str, str] = {}

    def start(self, tag: str, prefixed: dict[str, str]) -> None:
        self._path.append(tag := tag.rpartition(":")[2])
        given = {name.rpartition(":")[2]: value for name, value in prefixed.items()}
        if tag == "Style":
            self._style = given.get("ID", "")
        elif tag == "NumberFormat":
            self._formats[self._style] = given.get("Format", "").replace("Percent", "0%")
        elif tag == "Worksheet":
            if len(self.grids) == MAX_SHEETS:
                raise ReadError(f"There are more than {MAX_SHEETS:,} sheets.", "Delete some.")
            self.grids.append(Grid(given.get("Name", ""), budget=self._budget))
            self._row = 0
        elif tag == "Row":
            self._row, self._cells, self._column = int(given.get("Index", self._row + 1)), [], 0
            if given.get("Hidden") == "1":
                self.grids[-1].hidden_rows.add(self._row)
        elif tag == "Cell":
            self._cell, self._kind, self._text = given, "", ""
        elif self._path[-2:] == ["Cell", "Data"]:
            self._kind = given.get("Type", "String")

    def text(self, text: str) -> None:
        if self._path[-1] == "Visible" and "Hidden" in text:
            self.grids[-1].hidden = True
        elif "Data" in self._path and "Comment" not in self._path:
            self._text = (self._text + text)[: 2 * MAX_CELL]

    def end(self, tag: str) -> None:
        if (tag := self._path.pop()) == "Cell":
            self._end_cell(self.grids[-1])
        elif tag == "Row":
            self.grids[-1].add(self._row, self._cells)

    def _end_cell(self, grid: Grid) -> None:
        left = int(self._cell.get("Index", self._column + 1)) - 1
        down, across = (int(self._cell.get(name, 0)) for name in ("MergeDown", "MergeAcross"))
        self._column = left + across + 1
        if "Formula" in self._cell and not self._kind:
            grid.uncomputed_rows.add(self._row)
        if not self._text.strip():
            return
        if left >= MAX_COLUMNS:
            raise grid.too_wide(self._row)
        self._cells += [*[""] * (left - len(self._cells)), self._value()]
        if down or across:
            grid.merges.append(MergedRange(self._row, left, down + 1, across + 1))

    def _value(self) -> str:
        if self._kind == "Number":
            number_format = self._formats.get(self._cell.get("StyleID", ""), "")
            return number_cell(float(self._text), number_format)
        return DateCell(self._text[:10]) if self._kind == "DateTime" else self._text
