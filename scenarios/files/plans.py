"""Reads a plan: each student's new company."""

from collections.abc import Collection

from scenarios.files.alphas import KnownAlphas, read_alpha
from scenarios.files.companies import CompanyDirectory
from scenarios.files.company_columns import admit_column
from scenarios.files.errors import ReadError, quoted
from scenarios.files.reading import Reading
from scenarios.files.schemas import PLAN
from scenarios.files.tables import ReadOptions, read_table


def read_plan(
    data: bytes,
    name: str,
    alphas: Collection[str],
    encoding: str | None = None,
    exact: bool = True,
    directory: CompanyDirectory | None = None,
) -> dict[str, int]:
    """Unless `exact`, the plan may list students, and companies, that have since gone."""
    table = read_table(data, name, PLAN, ReadOptions(encoding=encoding))
    reading = Reading(table, PLAN, PLAN.targets(table))
    known, directory = KnownAlphas(alphas), directory or CompanyDirectory()
    if not exact or not directory.numbers:
        admit_column(reading, "new_company", directory)

    def student(cell: str) -> str:
        alpha = read_alpha(cell)
        if (found := known.find(alpha)) or not exact:
            return found or alpha
        cause = f"Nobody in the roster has the alpha {quoted(alpha)}."
        raise ReadError(cause, "Correct it, or delete the row.")

    def company(cell: str) -> int:
        if number := directory.find(cell):
            return number
        raise ReadError("The new company is missing.", "Fill it in.")

    students, companies = reading.field("alpha", student), reading.field("new_company", company)
    first_rows: dict[str, int] = {}
    for row, alpha in zip(table.rows, students, strict=True):
        if alpha and (first := first_rows.setdefault(alpha, row.number)) != row.number:
            cause = f"Alpha {quoted(alpha)} is repeated: it is also in row {first}."
            reading.fault(row.number, cause, "Keep one row for each.", reading.index["alpha"])
    if not table.rows:
        reading.fault(None, "There are no students below the header.", "Add a row for each.")
    reading.finish()
    return {a: new for a, new in zip(students, companies, strict=True) if a and new}
