"""Plans and other tables as CSV and as JSON rows. Nobody's race or pairs are ever in them."""

import csv
import io
import re
from collections.abc import Collection, Iterable, Sequence
from functools import cache
from itertools import chain
from typing import TypedDict

from scenarios.files.delimited import FORMULA_START
from solver.problem import Plan, Problem
from solver.wording import Names

PLAN_HEADER = ("alpha", "previous_company", "new_company", "name")
AS_THEY_ARE = frozenset({type(None), bool, int, float})
OTHER_SEPARATORS = re.compile(r"[;\t\r]")


class PlanRow(TypedDict):
    alpha: str
    previous_company: int | None
    new_company: int
    name: str
    previous_company_name: str | None
    new_company_name: str


def plan_rows(
    problem: Problem, plan: Plan, companies: Collection[int] | None = None
) -> list[PlanRow]:
    """Sorted by alpha. `companies` keeps only the students who go to those."""
    name = problem.names.name
    return [
        PlanRow(
            alpha=s.alpha,
            previous_company=s.company,
            new_company=plan[s.alpha],
            name=s.name,
            previous_company_name=None if s.company is None else name(s.company),
            new_company_name=name(plan[s.alpha]),
        )
        for s in sorted(problem.students, key=lambda student: student.alpha)
        if companies is None or plan[s.alpha] in companies
    ]


def plan_cells(row: PlanRow, names: Names) -> list[str | int | None]:
    """The values under `PLAN_HEADER`. A company without a name stays a number."""
    old, new = row["previous_company"], row["new_company"]
    return [row["alpha"], old and names.cell(old), names.cell(new), row["name"]]


def plan_csv(
    problem: Problem,
    plan: Plan,
    companies: Collection[int] | None = None,
    for_excel: bool = False,
    left: Collection[str] = (),
) -> bytes:
    """Once some students have `left`, a last column marks them."""
    named = any(student.name for student in problem.students)
    header = PLAN_HEADER if named else PLAN_HEADER[:-1]
    rows = (
        plan_cells(row, problem.names)[: len(header)] + left_cells(row, left)
        for row in plan_rows(problem, plan, companies)
    )
    return safe_csv((*header, "has_left") if left else header, rows, for_excel)


def left_cells(row: PlanRow, left: Collection[str]) -> list[str | int | None]:
    return ["yes" if row["alpha"] in left else "no"] if left else []


def safe_csv(
    header: Sequence[str], rows: Iterable[Sequence[object]], for_excel: bool = False
) -> bytes:
    """UTF-8 in which no text runs as a formula. Excel needs a byte-order mark for accents."""
    out = io.StringIO()
    plain = csv.writer(out, lineterminator="\n")
    # Excel may split at semicolons or tabs instead, and the csv module overlooks a lone CR.
    quoting = csv.writer(out, lineterminator="\n", quoting=csv.QUOTE_NONNUMERIC)
    as_text = cache(_as_text)  # long exports repeat most of their cells
    for row in chain([header], rows):
        cells = [cell if type(cell) in AS_THEY_ARE else as_text(str(cell)) for cell in row]
        risky = OTHER_SEPARATORS.search("".join([cell for cell in cells if type(cell) is str]))
        (quoting if risky else plain).writerow(cells)
    text = out.getvalue()
    return text.encode("utf-8-sig" if for_excel and not text.isascii() else "utf-8")


def _as_text(text: str) -> str:
    return f"'{text}" if FORMULA_START.match(text.lstrip(" \n")) else text
