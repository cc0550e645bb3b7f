"""Reads a list of pins: for each student a company to go to, or companies to avoid."""

from collections.abc import Collection

from scenarios.files.alphas import KnownAlphas, read_alpha
from scenarios.files.companies import CompanyDirectory
from scenarios.files.company_lists import read_companies
from scenarios.files.errors import ReadError, quoted
from scenarios.files.grid import SheetRow, Table, places
from scenarios.files.reading import Reading
from scenarios.files.rule_tables import entered_pin_fault
from scenarios.files.schemas import EXTRA, PINS, ROSTER
from scenarios.files.tables import ReadOptions, read_table
from solver.problem import Pin
from solver.wording import sentence_case


def read_pins(
    data: bytes,
    name: str,
    alphas: Collection[str],
    companies: Collection[int],
    directory: CompanyDirectory,
    warnings: list[str],
    encoding: str | None = None,
) -> tuple[Pin, ...]:
    """A row that names no company pins nobody, so a whole roster with a few filled in will do."""
    table = read_table(data, name, PINS, ReadOptions(encoding=encoding))
    reading, known = Reading(table, PINS, _targets(table)), KnownAlphas(alphas)

    def student(cell: str) -> str:
        if alpha := known.find(read_alpha(cell)):
            return alpha
        cause = f"Nobody in the class has the alpha {quoted(cell)}."
        raise ReadError(cause, "Correct it, or delete the row.")

    def in_use(numbers: list[int]) -> tuple[int, ...]:
        if unknown := set(numbers).difference(companies):
            cause = f"The plan does not fill {directory.names.companies(unknown)}."
            raise ReadError(cause, "Name another company.")
        return tuple(numbers)

    students = reading.field("alpha", student)
    wanted = reading.field("pin", lambda cell: in_use([*filter(None, [directory.find(cell)])]))
    avoided = reading.field("not_in", lambda cell: in_use(read_companies(cell, directory)))
    pins: dict[str, tuple[Pin, SheetRow]] = {}
    for row, alpha, company, not_in in zip(table.rows, students, wanted, avoided, strict=True):
        if alpha and (company or not_in):
            pin = Pin(alpha, company[0] if company else None, not_in or ())
            if (first := pins.setdefault(alpha, (pin, row))[1]) is not row:
                cause = f"Alpha {quoted(alpha)} is repeated: it is also in {places([first])}."
                reading.fault(row, cause, "Keep one row for each.", reading.index["alpha"])
            elif fault := entered_pin_fault(pin):
                reading.fault(row, sentence_case(fault.text), "")
    if not (pins or reading.faults):
        reading.fault(None, "No row names a company.", 'Fill in a column "pin" or "not_in".')
    reading.finish()
    warnings += reading.remarks()
    if blank := len(table.rows) - len(pins):
        warnings.append(f"{name}: Rows that name no company ({blank:,}) pin nobody.")
    return tuple(pin for pin, _ in pins.values())


def _targets(table: Table) -> list[str]:
    """In a roster, Company is where each student is now, and pins nobody."""
    fields = [ROSTER.field_of(header) for header in table.headers]
    is_roster = bool(set(fields) - {None, "alpha", "name", "company"})
    return [
        EXTRA if is_roster and field == "company" else target
        for field, target in zip(fields, PINS.targets(table), strict=True)
    ]
