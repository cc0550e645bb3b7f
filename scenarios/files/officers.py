"""Reads a list of company officers, who are to get accounts."""

from collections.abc import Callable
from dataclasses import dataclass

from scenarios.files import cells
from scenarios.files.companies import CompanyDirectory
from scenarios.files.errors import ReadError, quoted
from scenarios.files.grid import SheetRow, places
from scenarios.files.limits import MAX_NAME
from scenarios.files.reading import Reading
from scenarios.files.schemas import TableSchema
from scenarios.files.tables import ReadOptions, read_table

OFFICERS = TableSchema(
    required=("username", "company"),
    synonyms={
        "username": "user, login, account, user id, email, e-mail, email address",
        "name": "full name, officer, company officer",
        "company": "co, company number, team, squadron, unit",
    },
    sheet_names=("officers",),
)
MAX_OFFICERS = 1_000


@dataclass(frozen=True)
class Officer:
    username: str
    name: str
    company: int


def read_officers(
    data: bytes,
    file: str,
    directory: CompanyDirectory,
    read_username: Callable[[str], str],
    warnings: list[str],
) -> list[Officer]:
    """`read_username` raises `ReadError` for a name that cannot be an officer's."""
    table = read_table(data, file, OFFICERS, ReadOptions())
    reading = Reading(table, OFFICERS, OFFICERS.targets(table))
    if not 1 <= len(table.rows) <= MAX_OFFICERS:
        reading.fault(None, f"It has {len(table.rows):,} rows.", f"List 1 to {MAX_OFFICERS:,}.")
        reading.finish()

    def company(cell: str) -> int:
        number = directory.find(cell)
        if number is None:
            raise ReadError("The company is blank.", "Give the company whose orders they read.")
        if number not in directory.numbers:
            raise ReadError(f"There is no company {quoted(cell)}.", "Import the roster first.")
        return number

    usernames, companies = (
        reading.field("username", read_username),
        reading.field("company", company),
    )
    names = reading.field("name", lambda cell: cells.text(cell, MAX_NAME))
    officers, first_rows = [], dict[str, SheetRow]()
    for row, username, name, number in zip(table.rows, usernames, names, companies, strict=True):
        if username and (first := first_rows.setdefault(username.casefold(), row)) is not row:
            cause = f"{quoted(username)} is also in {places([first])}."
            reading.fault(row, cause, "Keep one row for each.", reading.index["username"])
        elif username and number:
            officers.append(Officer(username, name or "", number))
    reading.finish()
    warnings += reading.remarks()
    return officers
