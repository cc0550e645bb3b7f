"""Why an operation was refused. Every text is safe to show to the user who asked."""

from collections.abc import Iterable
from dataclasses import dataclass

from scenarios.files.errors import FileError
from scenarios.history.entries import Entry


class OperationError(Exception):
    """Nothing was changed. A lack of permission is `scenarios.access.Forbidden` instead."""


@dataclass(frozen=True)
class InputFault:
    """`row` counts from 1: a rule's or a pin's place in its list, or a row of `file`."""

    message: str
    field: str = ""
    row: int | None = None
    file: str = ""


class Invalid(OperationError):
    """The input cannot be used."""

    def __init__(self, message: str, faults: Iterable[InputFault] = (), field: str = "") -> None:
        super().__init__(message)
        self.faults = list(faults) or [InputFault(message, field)]


def invalid_file(*errors: FileError) -> Invalid:
    """Each fault's `field` is the file's own header for the column."""
    faults = [
        InputFault(f"{fault.cause} {fault.remedy}".strip(), fault.column, fault.row, fault.file)
        for error in errors
        for fault in error.faults
    ]
    return Invalid("\n".join(map(str, errors)), faults)


class ConflictError(OperationError):
    """The request makes sense, but not as things stand."""


class Stale(ConflictError):
    """The user had not seen a colleague's changes, which are in `entries`, newest first."""

    def __init__(self, message: str, entries: Iterable[Entry] = ()) -> None:
        super().__init__(message)
        self.entries = list(entries)


class NeedsOverride(ConflictError):
    def __init__(
        self,
        objections: list[str],
        message: str = "This plan can be published only with an override and a reason.",
    ) -> None:
        super().__init__(message)
        self.objections = objections


class TooManyRuns(ConflictError):
    """The user has as many runs waiting as one user may."""


class TooManyGlimpses(ConflictError):
    """The user's tries have touched confidential rules as often as one user's may."""
