"""A plan as its class's roster: the columns that came in, and the new company beside them."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import solver
from scenarios.access import Permission, Reader, require
from scenarios.files.homes import DISTANCE_COLUMN
from scenarios.files.own_columns import CellKind, OwnColumn, OwnSheet, stored_text
from scenarios.files.own_workbook import own_workbook
from scenarios.files.schemas import EXTRA, FLAGS, IGNORE, ROSTER, SCORES, name_part
from scenarios.models import Plan, Student
from scenarios.queries.brigade import current_brigade
from scenarios.queries.columns import hidden_columns, layouts_of
from scenarios.queries.identities import assignments_today, snapshot_today
from solver.columns import Columns, fold
from solver.wording import NUMBERED

NOT_FROM_A_FILE = ("class_year", "former_companies")  # the portal fills these in by itself


def own_columns_file(reader: Reader, plan: Plan, ending: str) -> bytes:
    """Today's class, in the order of its import. Whoever came later has no new company."""
    require(reader, Permission.READ)
    year, brigade = plan.run.scenario.class_year_id, current_brigade()
    students, hidden = _students(plan, year), hidden_columns(reader)
    columns = [column for column in _columns(year, students) if column.key not in hidden]
    rows = [[column.cell(each, year, brigade.names) for column in columns] for each in students]
    planned = assignments_today(plan)
    companies = (planned.get(student.alpha) for student in students)
    sheet = OwnSheet(columns, rows).with_new_company(companies, brigade.names)
    if ending == "csv":
        return sheet.as_csv(for_excel=True)
    return own_workbook(sheet, f"Class of {year}, plan {plan.pk}")


def _students(plan: Plan, year: int) -> list[solver.Student]:
    """Each in the company that the plan takes them from, although they may have moved since."""
    before = {student.alpha: student.company for student in snapshot_today(plan.run).students}
    order = dict(Student.objects.filter(class_year=year).values_list("alpha", "pk"))
    students = sorted(current_brigade().students(year), key=lambda s: order.get(s.alpha, 0))
    return [replace(each, company=before.get(each.alpha, each.company)) for each in students]


def _columns(year: int, students: Sequence[solver.Student]) -> list[OwnColumn]:
    """The files' columns, then any that hold values from elsewhere."""
    in_use = {column.key: column for column in _columns_in_use(students)}
    stored = {fold(name) for student in students for name in student.values}
    found: dict[str, OwnColumn] = {}
    for layout in layouts_of(year):
        for column in layout:
            if column.target != IGNORE and (column.target != EXTRA or column.key in stored):
                found.setdefault(column.key, column)
    if found:
        joined = any(name_part(column.header) for column in found.values())
        for key in (*NOT_FROM_A_FILE, *["name"] * joined):
            in_use.pop(key, None)
    return [*found.values(), *(column for key, column in in_use.items() if key not in found)]


def _columns_in_use(students: Sequence[solver.Student]) -> Iterator[OwnColumn]:
    for field in ROSTER.fields:
        nothing = "no" if field in FLAGS else ""
        if any(stored_text(field, each, 1, NUMBERED) not in ("", nothing) for each in students):
            is_number = field in (*SCORES, "class_year", "company")
            yield OwnColumn(field, field, "number" if is_number else "text")
    columns = Columns(students)
    for name in columns.names:
        if fold(name) not in (*ROSTER.fields, DISTANCE_COLUMN):
            kind: CellKind = "number" if columns.kind(name) == "score" else "text"
            yield OwnColumn(name, EXTRA, kind)
