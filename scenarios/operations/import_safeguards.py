"""What keeps an old or mistaken file from undoing a move, or from emptying a class."""

from collections import Counter
from collections.abc import Collection, Iterable

from scenarios.models import Change, Publication, Student
from scenarios.queries.identities import assignments_today
from scenarios.queries.publications import current_publications
from solver.wording import listing

MANY_LEFT = 0.05
"""The share of a class above which so many leaving at once is more likely a mistake."""


class Placements:
    """Tells the changes of company that would undo a published plan."""

    def __init__(self, years: Collection[int]) -> None:
        in_effect = list(Publication.objects.exclude(effective_at=None))
        self._moved = {each.class_year_id for each in in_effect}
        # Whoever has been turned back since is in a class that may not have moved.
        self._placed = {step.student_id for each in in_effect for step in each.effect}
        self._ordered = {
            each.class_year_id: assignments_today(each.plan)
            for each in current_publications().filter(class_year__in=years, effective_at=None)
        }

    def protects(self, student: Student, company: int | None) -> bool:
        """Whether the student keeps their company against a file that gives them this one."""
        ordered = self._ordered.get(student.class_year_id, {}).get(student.alpha)
        if student.company_id in (None, company) or (company and company == ordered):
            return False
        has_moved = student.class_year_id in self._moved or student.pk in self._placed
        return has_moved or student.company_id == ordered


def corrected_alphas(unlisted: Iterable[Student]) -> dict[str, Student]:
    """These students by any alpha that they had before a correction."""
    students = {student.pk: student for student in unlisted}
    if not students:
        return {}
    changes = Change.objects.filter(kind="student", action="changed", before__has_key="alpha")
    rows = changes.values_list("object_id", "before")
    return {before["alpha"]: students[pk] for pk, before in rows if pk in students}


def companies_kept(alphas: Collection[str]) -> str:
    return (
        f"The file gives other companies for students whom a published plan has placed "
        f"({len(alphas):,}): {listing(alphas)}. It may be from before the move, so they stay where "
        "they are. To move them, ask for their companies to be overwritten (overwrite_companies)."
    )


def own_classes(years: Iterable[int], listed: Counter[int], sizes: Counter[int]) -> set[int]:
    """The classes that a file is the roster of: that of most rows, and any that it mostly lists.

    `years` has each row's class. `listed` counts the stored students of each class who are in the
    file, and `sizes` all of them.
    """
    rows = Counter(years)
    main = max(rows, key=lambda year: (rows[year], listed[year]), default=None)
    return {year for year in rows if year == main or 2 * listed[year] > sizes[year]}


def missing_warnings(
    missing: Iterable[Student], sizes: Counter[int], other_years: Iterable[int]
) -> list[str]:
    warnings = [
        f"The file has a few rows of the class of {year}, but is not its roster, so nobody of that "
        "class is marked as having left. Check the class year of those rows."
        for year in sorted(other_years)
        if sizes[year]
    ]
    return warnings + [
        f"This marks {count:,} of the {sizes[year]:,} students of the class of {year} as having "
        "left. Check that the file is whole. An import can be undone."
        for year, count in sorted(Counter(each.class_year_id for each in missing).items())
        if count > max(1, MANY_LEFT * sizes[year])
    ]
