"""What the solver is asked: students, companies and the rules that a plan must keep."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Literal

from solver.columns import Columns, Subject
from solver.student import Student
from solver.wording import Names

Measure = Literal["count", "share", "average"]
PairKind = Literal["apart", "together"]
Plan = Mapping[str, int]
"""Each student's new company, by alpha."""

COMPANIES_PER_BATTALION = 5
DEFAULT_WEIGHTS = {"aom": 0.5, "mom": 0.5}
CONFIDENTIAL_COLUMNS = frozenset({"race"})


@dataclass(frozen=True)
class Rule:
    """Inclusive limits on one figure of each company. `brigade` counts other classes too."""

    measure: Measure
    of: str
    min: float | None = None
    max: float | None = None
    companies: tuple[int, ...] | None = None
    brigade: bool = False

    @property
    def subject(self) -> Subject:
        return Subject.parse(self.of)

    @property
    def column(self) -> str:
        return self.subject.key

    @property
    def confidential(self) -> bool:
        return self.column in CONFIDENTIAL_COLUMNS

    @property
    def is_size(self) -> bool:
        return self.measure == "count" and self.column == "students"


@dataclass(frozen=True)
class Pair:
    alpha_1: str
    alpha_2: str
    kind: PairKind = "apart"


@dataclass(frozen=True)
class Pin:
    """Send a student to `company`, or keep them out of the companies in `not_in`."""

    alpha: str
    company: int | None = None
    not_in: tuple[int, ...] = ()


@dataclass(frozen=True)
class Waiver:
    """Sets aside the student's pair with `partner` or, without one, their battalion tie."""

    alpha: str
    partner: str | None = None


@dataclass(frozen=True)
class Limit:
    """A rule about one group: `sport:*` gives a limit for each sport.

    `index` is the rule's place in `Problem.rules`, and None for the implied rule on size.
    """

    rule: Rule
    index: int | None


@dataclass(frozen=True)
class Problem:
    """One class to place.

    `others` are the students of other classes, each with the company they will be in.
    `battalions` maps companies to battalions; companies it leaves out go by fives.
    `no_return` closes each student's former companies. `from_plan` is what `repair` mends.
    Companies and battalions are numbers; messages call them by their names, where they have any.
    """

    students: tuple[Student, ...]
    companies: tuple[int, ...]
    rules: tuple[Rule, ...] = ()
    pairs: tuple[Pair, ...] = ()
    pins: tuple[Pin, ...] = ()
    weights: dict[str, float] = field(default_factory=DEFAULT_WEIGHTS.copy)
    battalions: dict[int, int] = field(default_factory=dict)
    others: tuple[Student, ...] = ()
    waivers: tuple[Waiver, ...] = ()
    no_return: bool = False
    from_plan: dict[str, int] | None = None
    company_names: dict[int, str] = field(default_factory=dict)
    battalion_names: dict[int, str] = field(default_factory=dict)

    @cached_property
    def names(self) -> Names:
        return Names(self.company_names, self.battalion_names)

    @cached_property
    def columns(self) -> Columns:
        return Columns((*self.students, *self.others))

    @cached_property
    def by_alpha(self) -> dict[str, Student]:
        """Everyone, other classes included."""
        return {student.alpha: student for student in (*self.others, *self.students)}

    @cached_property
    def alphas(self) -> frozenset[str]:
        """The students to place."""
        return frozenset(student.alpha for student in self.students)

    @cached_property
    def limits(self) -> tuple[Limit, ...]:
        limits = [
            Limit(replace(rule, of=of), index)
            for index, rule in enumerate(self.rules)
            for of in self.columns.expand(rule.of)
        ]
        if not any(rule.is_size for rule in self.rules):
            size, rest = divmod(len(self.students), len(self.companies))
            limits.insert(0, Limit(Rule("count", "students", size, size + bool(rest)), None))
        return tuple(limits)

    @cached_property
    def binding_pairs(self) -> tuple[Pair, ...]:
        """The pairs that are not waived and that this class's plan can affect."""
        waived = {frozenset((waiver.alpha, waiver.partner)) for waiver in self.waivers}
        placed = self.alphas | {other.alpha for other in self.others if other.company is not None}
        return tuple(
            pair
            for pair in self.pairs
            if (both := frozenset((pair.alpha_1, pair.alpha_2))) not in waived
            and both <= placed
            and not both.isdisjoint(self.alphas)
        )

    @cached_property
    def tied(self) -> dict[str, int]:
        """The current company of each student who must stay in their battalion."""
        waived = {waiver.alpha for waiver in self.waivers if waiver.partner is None}
        flagged = self.columns.group("stay_in_battalion") - waived
        return {
            student.alpha: student.company
            for student in self.students
            if student.alpha in flagged and student.company is not None
        }

    @cached_property
    def pinned(self) -> dict[str, int]:
        return {pin.alpha: pin.company for pin in self.pins if pin.company is not None}

    @cached_property
    def balanced_scores(self) -> dict[str, float]:
        """The weights of the scores that somebody in the class has."""
        return {
            score: weight
            for score, weight in sorted(self.weights.items())
            if weight > 0 and not self.alphas.isdisjoint(self.columns.score(score).units)
        }

    def varied(self, **changes: Any) -> "Problem":
        """A copy whose students have the same values, which are therefore not read again."""
        problem = replace(self, **changes)
        vars(problem)["columns"] = self.columns
        return problem

    def battalion_of(self, company: int) -> int:
        return self.battalions.get(company, (company - 1) // COMPANIES_PER_BATTALION + 1)
