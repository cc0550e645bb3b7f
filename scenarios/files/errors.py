"""What is wrong with a file, place by place."""

from collections.abc import Iterable
from dataclasses import dataclass
from difflib import get_close_matches

from solver.errors import InputError
from solver.wording import listing

SHOWN_AT_MOST = 20
QUOTED_AT_MOST = 40


@dataclass(frozen=True, slots=True)
class FileFault:
    """`row` counts as a spreadsheet does, from 1; it is None for the file as a whole."""

    file: str
    row: int | None
    column: str
    cause: str
    remedy: str

    def __str__(self) -> str:
        row = f", row {self.row}" if self.row else ""
        column = f", column {quoted(self.column)}" if self.column else ""
        return f"{self.file}{row}{column}: {self.cause} {self.remedy}".rstrip()


class FileError(InputError):
    """`faults` has every fault in row order; the message shows the first few."""

    def __init__(self, faults: Iterable[FileFault]) -> None:
        self.faults = tuple(sorted(faults, key=lambda fault: fault.row or 0))
        lines = [str(fault) for fault in self.faults[:SHOWN_AT_MOST]]
        if more := len(self.faults) - len(lines):
            lines.append(f"... and {more:,} more.")
        super().__init__("\n".join(lines))


class ReadError(InputError):
    """A fault found by code that does not know which file it is reading."""

    def __init__(self, cause: str, remedy: str, row: int | None = None) -> None:
        super().__init__(f"{cause} {remedy}".rstrip())
        self.cause, self.remedy, self.row = cause, remedy, row

    def at(self, file: str, row: int | None = None, column: str = "") -> FileFault:
        return FileFault(file, row or self.row, column, self.cause, self.remedy)


def quoted(value: object) -> str:
    """A user's text, short and safe to print on a terminal."""
    text = str(value)
    shown = "".join(c if c.isprintable() else "?" for c in text[:QUOTED_AT_MOST])
    return f'"{shown}{"..." if len(text) > QUOTED_AT_MOST else ""}"'


def suggestion(word: str, known: Iterable[str]) -> str:
    names = {name.casefold(): name for name in known}
    close = get_close_matches(word.casefold()[:QUOTED_AT_MOST], names, n=1)
    if close:
        return f"Did you mean {quoted(names[close[0]])}?"
    return f"The choices are {listing(map(quoted, names.values()))}."


def rows_text(rows: Iterable[int]) -> str:
    numbers = sorted(rows)
    return f"{'row' if len(numbers) == 1 else 'rows'} {listing(numbers)}"
