"""Reads a plan: each student's new company."""

from collections.abc import Collection, Mapping

from scenarios.files.alphas import KnownAlphas, read_alpha
from scenarios.files.companies import CompanyDirectory
from scenarios.files.company_columns import admit_column
from scenarios.files.errors import ReadError, quoted
from scenarios.files.grid import SheetRow, Table, places
from scenarios.files.non_students import without_non_students
from scenarios.files.reading import Reading
from scenarios.files.schemas import EXTRA, PLAN, header_key
from scenarios.files.tables import ReadOptions, read_table
from solver.columns import fold_value

PLAIN_HEADERS = ("company", "co", "team", "group", "squadron")


def read_plan(
    data: bytes,
    name: str,
    alphas: Collection[str],
    encoding: str | None = None,
    exact: bool = True,
    directory: CompanyDirectory | None = None,
    warnings: list[str] | None = None,
    names: Mapping[str, str] | None = None,
) -> dict[str, int]:
    """Unless `exact`, the plan may list students, and companies, that have since gone.

    Give the students' `names` where alphas are only row numbers, which shift with any edit.
    """
    known, directory = KnownAlphas(alphas), directory or CompanyDirectory()
    reading = _reading(read_table(data, name, PLAN, ReadOptions(encoding=encoding)), known)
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
    _check_students(reading, students, names or {})
    reading.finish()
    if warnings is not None:
        warnings += reading.remarks()
    return {a: new for a, new in zip(students, companies, strict=True) if a and new}


def _reading(table: Table, known: KnownAlphas) -> Reading:
    """A plan made elsewhere may call its alphas anything, and the new company just Company."""
    targets = list(PLAN.targets(table))
    holding = known.columns_in(table)
    if holding and "alpha" not in (targets[index] for index in holding):
        alpha = next((index for index in holding if targets[index] == EXTRA), None)
        if alpha is not None:
            targets = [EXTRA if target == "alpha" else target for target in targets]
            targets[alpha] = "alpha"
    plain = [i for i, header in enumerate(table.headers) if header_key(header) in PLAIN_HEADERS]
    if "new_company" not in targets and len(plain) == 1 and len(targets) <= 3:
        targets[plain[0]] = "new_company"
        table = table.warned(f"Column {quoted(table.headers[plain[0]])} is the new company.")
    if "alpha" in targets:
        table = without_non_students(table, targets.index("alpha"), add_column=False)
    return Reading(table, PLAN, targets)


def _check_students(reading: Reading, alphas: list[str | None], names: Mapping[str, str]) -> None:
    first_rows: dict[str, SheetRow] = {}
    for row, alpha, name in zip(
        reading.table.rows, alphas, reading.field("name", str), strict=True
    ):
        if alpha and (first := first_rows.setdefault(alpha, row)) is not row:
            cause = f"Alpha {quoted(alpha)} is repeated: it is also in {places([first])}."
            reading.fault(row, cause, "Keep one row for each.", reading.index["alpha"])
        elif name and alpha and alpha in names and fold_value(name) not in fold_value(names[alpha]):
            cause = f"In the roster, row number {alpha} is now {quoted(names[alpha])}."
            reading.fault(row, cause, "Give both files a column of ids.", reading.index["name"])
    if not reading.table.rows:
        reading.fault(None, "There are no students below the header.", "Add a row for each.")
