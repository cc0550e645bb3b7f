"""Reads the columns of a table that hold companies."""

from dataclasses import dataclass

from scenarios.files.companies import NO_NAME, CompanyDirectory
from scenarios.files.company_lists import items_of
from scenarios.files.errors import ReadError, quoted
from scenarios.files.reading import Reading
from solver.wording import listing


@dataclass(frozen=True)
class CompanyColumns:
    """A value for each row of a roster."""

    current: list[int | None]
    former: list[tuple[int, ...] | None]
    warnings: list[str]


def admit_column(reading: Reading, field: str, directory: CompanyDirectory) -> list[str]:
    """Make the column's companies known, and return its cells."""
    column = reading.cells(reading.index[field]) if field in reading.index else []
    try:
        directory.admit(column)
    except ReadError as error:
        reading.fault(None, error.cause, error.remedy, reading.index[field])
        reading.finish()
    return column


def read_company_columns(reading: Reading, directory: CompanyDirectory) -> CompanyColumns:
    known, faults = set(directory.numbers), len(reading.faults)
    column = admit_column(reading, "company", directory)
    current = reading.field("company", directory.find)
    warnings = list(directory.doubts(column, known)) if len(reading.faults) == faults else []
    closed: dict[str, None] = {}

    def former(cell: str) -> tuple[int, ...]:
        numbers = []
        for item in items_of(cell, directory):
            try:
                numbers.append(directory.find(item))
            except ReadError:
                if NO_NAME.fullmatch(item) or not directory.names.of_companies:
                    raise
                closed[item] = None  # nobody can return to a company that is not there
        return tuple(dict.fromkeys(filter(None, numbers)))

    formers = reading.field("former_companies", former)
    if closed:
        warnings.append(f"Unknown former companies are left out: {listing(map(quoted, closed))}.")
    return CompanyColumns(current, formers, warnings)
