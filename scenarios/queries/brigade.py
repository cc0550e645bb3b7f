"""Today's roster in the solver's terms, kept in memory until the roster changes."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable
from dataclasses import replace
from functools import cached_property, lru_cache
from typing import Any, TypeVar, cast

import solver
from scenarios.files.homes import DISTANCE_COLUMN
from scenarios.files.schemas import FLAGS
from scenarios.models import Athlete, ClassYear, Company, Pair, Publication, Student
from scenarios.models.brigade import current_names
from scenarios.models.recording import marked_columns, roster_stamp
from scenarios.models.students import VALUE_COLUMNS
from scenarios.queries.identities import assignments_today
from solver.columns import SPORT_COLUMNS, Columns, Subject, fold
from solver.problem import PairKind, Rule
from solver.wording import Names

T = TypeVar("T")


class Brigade:
    """Loads each part on first use. After writing to the roster, ask for a new one."""

    def __init__(self) -> None:
        self._kept: dict[Hashable, Any] = {}

    def keep(self, key: Hashable, make: Callable[[], T]) -> T:
        """Cache the result of `make` under this key until the roster changes."""
        if key not in self._kept:
            self._kept[key] = make()
        return self._kept[key]

    @cached_property
    def active_companies(self) -> tuple[int, ...]:
        return tuple(Company.objects.filter(active=True).values_list("number", flat=True))

    @cached_property
    def battalions(self) -> dict[int, int]:
        return dict(Company.objects.values_list("number", "battalion"))

    @cached_property
    def names(self) -> Names:
        return current_names()

    @cached_property
    def confidential(self) -> tuple[str, ...]:
        return marked_columns()

    @cached_property
    def years(self) -> tuple[int, ...]:
        """The classes that are still in the brigade."""
        return tuple(ClassYear.objects.filter(graduated=False).values_list("year", flat=True))

    def students(self, year: int) -> tuple[solver.Student, ...]:
        """The class by alpha, without those who have left."""
        return self.keep(("students", year), lambda: _load_students(year))

    def alphas(self, year: int) -> frozenset[str]:
        return self.keep(("alphas", year), lambda: frozenset(s.alpha for s in self.students(year)))

    def placed(self, year: int) -> tuple[solver.Student, ...]:
        """The class, each in the company of its published plan, or else their current one."""
        return self.keep(("placed", year), lambda: _as_published(year, self.students(year)))

    def pairs(self, year: int) -> tuple[solver.Pair, ...]:
        """The pairs with a member in this class, where both are still in the brigade."""
        years = {year, *self.years}
        return tuple(pair for pair, both in self._pairs if year in both and both <= years)

    def others(self, year: int, rules: Iterable[Rule]) -> tuple[solver.Student, ...]:
        """The students of other classes that these rules or a pair need, with only those values."""
        counted = frozenset((rule.measure, rule.of) for rule in rules if rule.brigade)
        return self.keep(("others", year, counted), lambda: self._find_others(year, counted))

    @cached_property
    def _pairs(self) -> list[tuple[solver.Pair, frozenset[int]]]:
        rows = Pair.objects.filter(
            student_1__has_left=False, student_2__has_left=False
        ).values_list(
            "student_1__alpha",
            "student_2__alpha",
            "kind",
            "student_1__class_year",
            "student_2__class_year",
        )
        return [
            (solver.Pair(first, second, cast(PairKind, kind)), frozenset(years))
            for first, second, kind, *years in sorted(rows)
        ]

    def _find_others(
        self, year: int, counted: frozenset[tuple[str, str]]
    ) -> tuple[solver.Student, ...]:
        linked = {other for _, both in self._pairs if year in both for other in both}
        years = [other for other in self.years if other != year and (counted or other in linked)]
        everyone = [student for other in years for student in self.placed(other)]
        columns = Columns((*self.students(year), *everyone)) if counted else Columns(())
        needed = {alpha for pair in self.pairs(year) for alpha in (pair.alpha_1, pair.alpha_2)}
        for measure, of in counted:
            needed |= _counted_by(columns, measure, of)
        kept = {Subject.parse(of).key for _, of in counted}
        return tuple(_pared(student, kept) for student in everyone if student.alpha in needed)


def current_brigade() -> Brigade:
    stamp = roster_stamp()
    return Brigade() if stamp is None else _brigade_at(stamp)


@lru_cache(maxsize=1)
def _brigade_at(stamp: object) -> Brigade:
    return Brigade()


def _load_students(year: int) -> tuple[solver.Student, ...]:
    sports = defaultdict(list)
    teams = Athlete.objects.filter(student__class_year=year).order_by()
    for student, sport in teams.values_list("student", "sport__name"):
        sports[student].append(sport)
    rows = Student.objects.filter(class_year=year, has_left=False).order_by().values()
    students = (_student(dict(row), sports[row["id"]]) for row in rows)
    return tuple(sorted(students, key=lambda student: student.alpha))


def _student(row: dict[str, Any], sports: list[str]) -> solver.Student:
    values = {column: row[column] for column in VALUE_COLUMNS}
    values.update({flag: "yes" if row[flag] else "no" for flag in FLAGS})
    if DISTANCE_COLUMN not in map(fold, row["extra"]):
        values[DISTANCE_COLUMN] = row["home_distance"]
    located = row["home_latitude"] is not None
    return solver.Student(
        alpha=row["alpha"],
        company=row["company_id"],
        values=values | row["extra"],
        sports=tuple(sorted(sports)),
        name=row["name"],
        former_companies=tuple(row["former_companies"]),
        home=(row["home_latitude"], row["home_longitude"]) if located else None,
    )


def _as_published(year: int, students: tuple[solver.Student, ...]) -> tuple[solver.Student, ...]:
    # Once a plan is in effect the current companies are the plan, with any later corrections.
    pending = Publication.objects.filter(class_year=year, superseded_at=None, effective_at=None)
    publication = pending.select_related("plan__run").first()
    if publication is None:
        return students
    plan = assignments_today(publication.plan)
    return tuple(replace(s, company=plan.get(s.alpha, s.company)) for s in students)


def _counted_by(columns: Columns, measure: str, of: str) -> frozenset[str]:
    if measure == "count":
        return frozenset().union(*map(columns.group, columns.expand(of)))
    if measure == "average" and columns.kind(of) != "category":
        return frozenset(columns.score(of).units)
    return columns.group("students")


def _pared(student: solver.Student, columns: set[str]) -> solver.Student:
    values = {name: text for name, text in student.values.items() if fold(name) in columns}
    sports = student.sports if columns & SPORT_COLUMNS else ()
    home = student.home if DISTANCE_COLUMN in columns else None
    return solver.Student(student.alpha, student.company, values, sports, home=home)
