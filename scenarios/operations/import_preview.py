"""What an import does, as the person who uploads it may see it."""

from collections.abc import Collection
from dataclasses import dataclass

from scenarios.history.fields import FieldChange, field_change
from scenarios.operations.merging import Merge, Merged
from solver.problem import CONFIDENTIAL_COLUMNS


@dataclass(frozen=True)
class StudentRow:
    """`row` is the file's row, and None for a student who is missing from the file."""

    alpha: str
    name: str
    class_year: int
    company: int | None
    row: int | None = None
    changes: tuple[FieldChange, ...] = ()


@dataclass(frozen=True)
class PairCounts:
    """`new` and `changed` are None for whoever may not know which pairs are stored."""

    listed: int
    new: int | None = None
    changed: int | None = None


@dataclass(frozen=True)
class ImportPreview:
    """Without the confidential permission, a row whose only change is its race is `unchanged`."""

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

    @property
    def counts(self) -> dict[str, int]:
        return {
            name: len(getattr(self, name)) for name in ("new", "changed", "unchanged", "missing")
        }


def sorted_rows(merge: Merge, confidential: bool) -> dict[str, list[StudentRow]]:
    """The lists `new`, `changed`, `unchanged` and `missing`."""
    hidden = frozenset() if confidential else CONFIDENTIAL_COLUMNS
    found: dict[str, list[StudentRow]] = {"new": [], "changed": [], "unchanged": []}
    for merged in merge.rows:
        changes = () if merged.is_new else _changes(merged, hidden)
        student = merged.student
        found["new" if merged.is_new else "changed" if changes else "unchanged"].append(
            StudentRow(
                student.alpha,
                student.name,
                student.class_year_id,
                student.company_id,
                merged.row,
                changes,
            )
        )
    missing = [StudentRow(s.alpha, s.name, s.class_year_id, s.company_id) for s in merge.missing]
    return found | {"missing": missing}


def _changes(merged: Merged, hidden: Collection[str]) -> tuple[FieldChange, ...]:
    return tuple(
        field_change("student", name, merged.before[name], new)
        for name, new in merged.after.items()
        if name not in hidden
    )
