"""pandas in and out: a problem from a DataFrame, and a plan and its audit as DataFrames."""

import math
from collections.abc import Iterable, Mapping
from decimal import Decimal
from typing import Any

import pandas as pd

from solver.columns import SPORT_COLUMNS, fold, fold_value
from solver.errors import InputError
from solver.evaluator.audit import Audit
from solver.evaluator.figures import members_under
from solver.evaluator.metrics import metric_key
from solver.problem import Plan, Problem
from solver.student import Student
from solver.wording import listing, natural_key

HELD_APART = {"alpha", "name", "company", "class_year", "former_companies", "latitude", "longitude"}
NOT_VALUES = HELD_APART | SPORT_COLUMNS
AUDIT_COLUMNS = ["figure", "label", "company", "before", "after", "min", "max", "kept"]
Record = dict[str, Any]


def problem_from_dataframe(
    roster: pd.DataFrame,
    companies: int | Iterable[int | str] | None = None,
    *,
    columns: Mapping[str, str] | None = None,
    **settings: Any,
) -> Problem:
    """One row for each student. `columns` gives the header of each field that has another.

    `companies` is a count, or their numbers or names; left out, they are the roster's.
    `settings` are any other fields of a `Problem`, such as `rules` and `weights`.
    """
    records = _records(roster, columns or {})
    wanted = range(1, companies + 1) if isinstance(companies, int) else companies
    chosen = [_text(company) for company in (() if wanted is None else wanted)]
    current = [_text(record.get("company")) for record in records]
    numbers, names = _numbered([*chosen, *filter(None, current)])
    if not numbers:
        raise InputError("Nobody has a company. Say how many there are, as in companies=30.")
    students = tuple(_student(record, numbers) for record in records)
    used = sorted({numbers[fold_value(company)] for company in chosen or current if company})
    settings.setdefault("company_names", names)
    return Problem(students, tuple(used), **settings)


def plan_dataframe(problem: Problem, plan: Plan | None) -> pd.DataFrame:
    """As a plan file: sorted by alpha, with companies under their names if they have any."""
    if plan is None:
        raise InputError("There is no plan. Look at the result's status and conflicts.")
    members_under(problem, plan)  # refuses a plan for other students
    students = sorted(problem.students, key=lambda student: student.alpha)
    return pd.DataFrame(
        {
            "alpha": [student.alpha for student in students],
            "previous_company": _company_column(problem, [s.company for s in students]),
            "new_company": _company_column(problem, [plan[s.alpha] for s in students]),
            "name": [student.name for student in students],
        }
    )


def audit_dataframe(audit: Audit) -> pd.DataFrame:
    """A row for each figure in each company. `min`, `max` and `kept` are those of its rules."""
    rows = []
    for metric in audit.metrics:
        checks = [check for check in audit.checks if metric_key(check.limit.rule) == metric.key]
        for company in audit.names.ordered(metric.before.values.keys() | metric.after.values):
            own = [check for check in checks if company in check.cells]
            rules = [check.limit.rule for check in own]
            low = max((rule.min for rule in rules if rule.min is not None), default=math.nan)
            high = min((rule.max for rule in rules if rule.max is not None), default=math.nan)
            before, after = (s.values.get(company, math.nan) for s in (metric.before, metric.after))
            kept = all(check.cells[company].kept for check in own)
            name = audit.names.cell(company)
            rows.append((metric.key, metric.label, name, before, after, low, high, kept))
    return pd.DataFrame(rows, columns=AUDIT_COLUMNS)


def _records(roster: pd.DataFrame, columns: Mapping[str, str]) -> list[Record]:
    fields = {header: fold(field) for field, header in columns.items()}
    if any(name is not None and name not in roster.columns for name in roster.index.names):
        roster = roster.reset_index()
    if missing := [header for header in fields if header not in roster.columns]:
        raise InputError(f"The DataFrame has no column {listing(missing)}. Correct `columns`.")
    headers = [fields.get(header) or _name(str(header)) for header in roster.columns]
    keys = list(map(fold, headers))
    if repeated := sorted({key for key in keys if keys.count(key) > 1}):
        raise InputError(f"Two columns are called {listing(repeated)}. Rename or drop one.")
    if "alpha" not in keys:
        raise InputError('No column is "alpha". Say which is, as in columns={"alpha": "ID"}.')
    records = [dict(zip(headers, row, strict=True)) for row in roster.itertuples(False, None)]
    if blank := [
        at for at, record in zip(roster.index, records, strict=True) if not _text(record["alpha"])
    ]:
        raise InputError(f"The alpha is missing at index {listing(blank)}. Fill it in.")
    if len(years := {_text(record.get("class_year")) for record in records} - {""}) > 1:
        raise InputError(f"The rows are of the classes of {listing(sorted(years))}. Select one.")
    return records


def _name(header: str) -> str:
    """In a rule, a colon ends the column's name."""
    return (
        fold(header) if fold(header) in NOT_VALUES else " ".join(header.replace(":", " ").split())
    )


def _text(value: Any) -> str:
    """A column with a gap holds floats, in which 7 is 7.0."""
    if value is None or pd.isna(value) is True:
        return ""
    if pd.api.types.is_bool(value):
        return "yes" if value else "no"
    if pd.api.types.is_float(value) and math.isfinite(value):
        return f"{Decimal(f'{value:.15g}').normalize():f}"
    return str(value).strip()


def _items(value: Any) -> list[str]:
    parts = value if pd.api.types.is_list_like(value) else _text(value).split(";")
    return [text for part in parts if (text := _text(part))]


def _numbered(companies: list[str]) -> tuple[dict[str, int], dict[int, str]]:
    """Each company's number by its folded text, and the names by number if they are names."""
    spelled = {fold_value(text): text for text in reversed(companies)}
    if all(text.isdecimal() and int(text) for text in spelled):
        return {text: int(text) for text in spelled}, {}
    names = dict(enumerate(sorted(spelled.values(), key=natural_key), 1))
    return {fold_value(name): number for number, name in names.items()}, names


def _student(record: Record, numbers: Mapping[str, int]) -> Student:
    home = [_text(record.get(name)) for name in ("latitude", "longitude")]
    former = (numbers.get(fold_value(text)) for text in _items(record.get("former_companies")))
    return Student(
        alpha=_text(record["alpha"]),
        company=numbers.get(fold_value(_text(record.get("company")))),
        values={name: _text(value) for name, value in record.items() if name not in NOT_VALUES},
        sports=tuple(sorted({*_items(record.get("sports")), *_items(record.get("sport"))})),
        name=_text(record.get("name")),
        former_companies=tuple(filter(None, former)),
        home=(float(home[0]), float(home[1])) if all(home) else None,
    )


def _company_column(problem: Problem, companies: list[int | None]) -> pd.Series:
    if not problem.company_names:
        return pd.Series(companies, dtype="Int64")
    return pd.Series([c and problem.names.name(c) for c in companies], dtype="string")
