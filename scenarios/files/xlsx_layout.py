"""What openpyxl's streaming reader passes over: merges, hidden rows, formulas without a result."""

import re
from xml.parsers import expat

from openpyxl.utils import range_boundaries

from scenarios.files.grid import Grid, MergedRange
from scenarios.files.limits import MAX_COLUMNS

TRUE = ("1", "true")
WORTH_READING = re.compile(rb"mergeCell|hidden=.[1t]|ht=.0[^.]|<f[ >/]|:f[ >/]")


def read_layout(sheet: bytes, grid: Grid, never_opened: bool) -> None:
    """In a workbook that is `never_opened` in a spreadsheet, a result of 0 is a placeholder."""
    if not WORTH_READING.search(sheet):
        return
    reader = _LayoutReader(grid, never_opened)
    parser = expat.ParserCreate()
    parser.buffer_text = True
    parser.StartElementHandler = reader.start
    parser.EndElementHandler = reader.end
    parser.CharacterDataHandler = reader.text
    parser.Parse(sheet, True)


class _LayoutReader:
    def __init__(self, grid: Grid, never_opened: bool) -> None:
        self._grid, self._never_opened = grid, never_opened
        self._row = self._column = 0
        self._cell: dict[str, str] = {}
        self._has_formula = self._in_value = False
        self._value: str | None = None

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        tag = tag.rpartition(":")[2]
        if tag == "c":
            self._cell, self._has_formula, self._value = attributes, False, None
            self._column += 1
        elif tag == "f":
            self._has_formula = True
        elif tag in ("v", "is"):
            self._in_value, self._value = True, ""
        elif tag == "row":
            self._row, self._column = int(float(attributes.get("r", self._row + 1))), 0
            if attributes.get("hidden") in TRUE or attributes.get("ht") == "0":
                self._grid.hidden_rows.add(self._row)
        elif tag == "col" and attributes.get("hidden") in TRUE:
            last = min(int(attributes["max"]), MAX_COLUMNS)
            self._grid.hidden_columns.update(range(max(int(attributes["min"]) - 1, 0), last))
        elif tag == "mergeCell":
            left, top, right, bottom = range_boundaries(attributes["ref"])
            if left and top:
                self._grid.merges.append(
                    MergedRange(top, left - 1, bottom - top + 1, right - left + 1)
                )

    def text(self, text: str) -> None:
        if self._in_value and self._has_formula:
            self._value = text

    def end(self, tag: str) -> None:
        tag = tag.rpartition(":")[2]
        if tag in ("v", "is"):
            self._in_value = False
        elif tag == "c" and self._has_formula:
            column = range_boundaries(self._cell["r"])[0] if "r" in self._cell else self._column
            if self._value is None or (not self._value and self._cell.get("t", "n") == "n"):
                self._grid.uncomputed_rows.add(self._row)
            placeholder = self._never_opened and self._value in ("", "0", "0.0")
            self._grid.note_formula(self._row, column - 1, placeholder)
