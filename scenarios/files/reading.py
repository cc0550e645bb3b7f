"""Reads a table column by column, collecting every fault before giving up."""

from collections.abc import Callable, Sequence
from typing import TypeVar

from scenarios.files import cells
from scenarios.files.errors import FileError, FileFault, ReadError, quoted
from scenarios.files.grid import SheetRow, Table, crossed_out_warnings, places
from scenarios.files.limits import MAX_CATEGORY, MAX_FAULTS
from scenarios.files.schemas import EXTRA, IGNORE, ROSTER, TableSchema, extra_name
from solver.columns import fold
from solver.wording import listing

T = TypeVar("T")


class Reading:
    """`index` gives the column of each field that the table has."""

    def __init__(self, table: Table, schema: TableSchema, targets: Sequence[str]) -> None:
        self.table = table
        self.faults: list[FileFault] = []
        self.index = {target: i for i, target in enumerate(targets) if target in schema.fields}
        self._check_header(schema, targets)
        self.finish()
        self._check_widths()

    def cells(self, index: int) -> list[str]:
        return self.table.column(index)

    def column(self, index: int, read: Callable[[str], T]) -> list[T | None]:
        """Each row's value, or None where the cell is at fault."""
        values: list[T | None] = []
        known: dict[tuple[type, str], T] = {}
        for row in self.table.rows:
            cell = row.cells[index]
            try:
                if (key := (type(cell), cell)) not in known:
                    known[key] = read(cell)
                values.append(known[key])
            except ReadError as error:
                self.fault(row, error.cause, error.remedy, index)
                values.append(None)
        return values

    def field(self, field: str, read: Callable[[str], T]) -> list[T | None]:
        if field not in self.index:
            return [None] * len(self.table.rows)
        return self.column(self.index[field], read)

    def fault(
        self, row: SheetRow | int | None, cause: str, remedy: str, index: int | None = None
    ) -> None:
        file, header = self.table.file, "" if index is None else self.table.headers[index]
        if isinstance(row, SheetRow):
            file, row = file + (f", sheet {quoted(row.sheet)}" if row.sheet else ""), row.number
        self.faults.append(FileFault(file, row, header, cause, remedy))
        if len(self.faults) == MAX_FAULTS:
            self.fault(None, f"Reading stopped at {MAX_FAULTS:,} faults.", "Check the columns.")
            self.finish()

    def remarks(self) -> list[str]:
        """What was not used of a list that is no roster, or was used although hidden."""
        table, remarks = self.table, list(self.table.warnings)
        unused = [
            quoted(header or f"Column {index + 1}")
            for index, header in enumerate(table.headers)
            if index not in self.index.values() and any(table.column(index))
        ]
        if unused:
            remarks.append(f"Columns that are not used: {listing(unused)}.")
        if hidden := [row for row in table.rows if row.hidden]:
            remarks.append(f"Hidden, but read like the others: {places(hidden)}.")
        remarks += crossed_out_warnings(table.rows)
        return [f"{table.file}: {remark}" for remark in remarks]

    def finish(self) -> None:
        if self.faults:
            raise FileError(self.faults)

    def _check_header(self, schema: TableSchema, targets: Sequence[str]) -> None:
        row, headers = self.table.header_row, self.table.headers
        if len(targets) != len(headers) or set(targets) - {*schema.fields, EXTRA, IGNORE}:
            self.fault(row, "The chosen columns do not fit this file.", "Choose them again.")
            return
        for field in schema.required:
            if field not in self.index:
                cause = f'The file has no column "{field}".{_listed(schema, headers)}'
                remedy = f'Put the header "{field}" above that column'
                choice = (
                    f", or choose the column ({field}=HEADER for --column). If the file has a "
                    "header but no ids, have its rows numbered (number_rows over REST)"
                )
                self.fault(row, cause, f"{remedy}{choice if schema is ROSTER else ''}.")
        self._check_names(targets)

    def _check_names(self, targets: Sequence[str]) -> None:
        row, taken = self.table.header_row, set()
        for index, (header, target) in enumerate(zip(self.table.headers, targets, strict=True)):
            name = fold(extra_name(header) if target == EXTRA else target)
            try:
                if target != IGNORE:
                    cells.text(header, MAX_CATEGORY)
                if not name:
                    raise ReadError(
                        f"Column {index + 1} has no header.", "Name it or leave it out."
                    )
                if target != IGNORE and name in taken:
                    raise ReadError("Two columns have this name.", "Rename or remove one of them.")
            except ReadError as error:
                self.fault(row, error.cause, error.remedy, index)
            if target != IGNORE:
                taken.add(name)

    def _check_widths(self) -> None:
        width = len(self.table.headers)
        remedy = "Give its column a header, or clear it."
        if self.table.separator:
            remedy += " Put quotation marks round a value that contains the separator."
        for row in self.table.rows:
            if any(row.cells[width:]):
                self.fault(row, "The row has a value beyond the last header.", remedy)


def _listed(schema: TableSchema, headers: Sequence[str]) -> str:
    """In a file with no header these are the first student or pair, and must not be quoted."""
    wordy = schema is ROSTER and not any(letter.isdigit() for letter in "".join(headers))
    if wordy or any(map(schema.field_of, headers)):
        return f" It has {listing(map(quoted, filter(None, headers)))}."
    return ""
