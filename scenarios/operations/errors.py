"""Why an operation was refused. Every text is safe to show to the user who asked."""

from collections.abc import Iterable
from dataclasses import dataclass

from scenarios.files.errors import FileError
from scenarios.history.entries import Entry


class Refused(Exception):
    """Nothing was changed. A lack of permission is `scenarios.access.Forbidden` instead."""


@dataclass(frozen=True)
class Fault:
    """`row` counts from 1: a rule's or a pin's place in its list, or a row of `file`."""

    message: str
    field: str = ""
    row: int | None = None
    file: str = ""


class Invalid(Refused):
    """The input cannot be used."""

    def __init__(self, message: str, faults: Iterable[Fault] = (), field: str = "") -> None:
        super().__init__(message)
        self.faults = list(faults) or [Fault(message, field)]


def invalid_file(*errors: FileError) -> Invalid:
    """Each fault's `field` is the file's own header for the column."""
    faults = [
        Fault(f"{fault.cause} {fault.remedy}".strip(), fault.column, fault.row, fault.file)
        for error in errors
        for fault in error.faults
    ]
    return Invalid("\n".join(map(str, errors)), faults)


class Conflict(Refused):
    """The request makes sense, but not as things stand."""


class Stale(Conflict):
    """The user had not seen a colleague's changes, which are in `entries`, newest first."""

    def __init__(self, message: str, entries: Iterable[Entry] = ()) -> None:
        super().__init__(message)
        self.entries = list(entries)


class NeedsOverride(Conflict):
    def __init__(self, objections: list[str]) -> None:
        super().__init__("This plan can be published only with an override and a reason.")
        self.objections = objections


class TooManyRuns(Conflict):
    """The user has as many runs waiting as one user may."""
