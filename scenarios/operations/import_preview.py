"""What an import does, as the person who uploads it may see it."""

from collections.abc import Collection
from dataclasses import dataclass, field, replace

from scenarios.history.fields import FieldChange, field_change
from scenarios.models import Student
from scenarios.models.recording import confidential_columns
from scenarios.operations.merging import Merge, Merged
from solver.columns import fold
from solver.wording import NUMBERED, Names


@dataclass(frozen=True)
class StudentRow:
    """`row` is the file's row, and None for a student who is missing from the file."""

    alpha: str
    name: str
    class_year: int
    company: int | None
    row: int | None = None
    changes: tuple[FieldChange, ...] = ()
    company_name: str = ""


@dataclass(frozen=True)
class PairCounts:
    """`new` and `changed` are None for whoever may not know which pairs are stored."""

    listed: int
    new: int | None = None
    changed: int | None = None
    kinds: dict[str, int] = field(default_factory=dict)


@dataclass(frozen=True)
class ImportPreview:
    """Without the confidential permission, a row with only confidential changes is `unchanged`."""

    new: list[StudentRow]
    changed: list[StudentRow]
    unchanged: list[StudentRow]
    missing: list[StudentRow]
    class_years: list[int]
    new_classes: list[int]
    new_companies: list[int]
    new_sports: list[str]
    pairs: PairCounts | None
    warnings: list[str]
    names: Names = NUMBERED
    companies_kept: int = 0
    id: int | None = field(default=None, compare=False)

    @property
    def counts(self) -> dict[str, int]:
        return {
            name: len(getattr(self, name)) for name in ("new", "changed", "unchanged", "missing")
        }


def sorted_rows(
    merge: Merge, confidential: bool, names: Names = NUMBERED
) -> dict[str, list[StudentRow]]:
    """The lists `new`, `changed`, `unchanged` and `missing`."""
    hidden = frozenset() if confidential else confidential_columns()
    found: dict[str, list[StudentRow]] = {"new": [], "changed": [], "unchanged": []}
    for merged in merge.rows:
        changes = () if merged.is_new else _changes(merged, hidden, names)
        found["new" if merged.is_new else "changed" if changes else "unchanged"].append(
            replace(_row(merged.student, names), row=merged.row, changes=changes)
        )
    missing = [_row(student, names) for student in merge.missing]
    return found | {"missing": missing}


def _row(student: Student, names: Names) -> StudentRow:
    company = student.company_id
    name = "" if company is None else names.name(company)
    return StudentRow(
        student.alpha, student.name, student.class_year_id, company, company_name=name
    )


def _changes(merged: Merged, hidden: Collection[str], names: Names) -> tuple[FieldChange, ...]:
    return tuple(
        field_change("student", name, merged.before[name], new, names)
        for name, new in merged.after.items()
        if fold(name) not in hidden
    )
