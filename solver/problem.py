"""What the solver is asked: students, companies and the rules that a plan must keep."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Literal

from solver.column_roles import default_weights
from solver.columns import ATHLETES, SPORT_COLUMNS, Columns, Subject, fold
from solver.options import Goal
from solver.student import Student
from solver.wording import Names

Measure = Literal["count", "share", "average"]
PairKind = Literal["apart", "together", "friend", "avoid"]
Plan = Mapping[str, int]
"""Each student's new company, by alpha."""

COMPANIES_PER_BATTALION = 5
REQUEST_KINDS = ("friend", "avoid")
# Columns of a roster that a student holds outside `values`: the attribute, and its empty value.
COLUMNS_HELD_APART = (
    ("sport", "sports", ()),
    ("home_zip", "home", None),
    ("choices", "choices", ()),
)
CONFIDENTIAL_COLUMNS = frozenset({"race"})


@dataclass(frozen=True)
class Rule:
    """Inclusive limits on one figure of each company. `brigade` counts other classes too.

    `never_alone` forbids a count of exactly one. With a `priority` the rule is a wish.
    """

    measure: Measure
    of: str
    min: float | None = None
    max: float | None = None
    companies: tuple[int, ...] | None = None
    brigade: bool = False
    never_alone: bool = False
    priority: int | None = None

    @property
    def subject(self) -> Subject:
        return Subject.parse(self.of)

    @property
    def column(self) -> str:
        return self.subject.key

    @property
    def is_size(self) -> bool:
        return self.measure == "count" and self.column == "students"


@dataclass(frozen=True)
class Wish:
    """Holds as far as it can. It never gives way to a wish with a larger `priority` number."""

    kind: str
    of: str | None = None
    priority: int = 1


@dataclass(frozen=True)
class Pair:
    """`apart` and `together` must hold. `friend` and `avoid` are requests made by `alpha_1`."""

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
    confidential: bool = False


class _WeightsLeftOut(dict[str, float]):
    """Stands in until the students are known, on whom the default depends."""


@dataclass(frozen=True)
class Problem:
    """One class to place.

    `others` are the students of other classes, each with the company they will be in.
    `battalions` maps companies to battalions; companies it leaves out go by fives.
    `no_return` closes each student's former companies. `from_plan` is what `repair` mends.
    Companies and battalions are numbers; messages call them by their names, where they have any.
    The solver never sees the `blind` columns. `may_stay` is explained in `must_leave`.
    `confidential` names the columns that are guarded as race is.
    A wish that has its priority to itself, and counts whole things, gives way to later ones as
    long as it reaches the value that `enough` has for that priority.
    """

    students: tuple[Student, ...]
    companies: tuple[int, ...]
    rules: tuple[Rule, ...] = ()
    pairs: tuple[Pair, ...] = ()
    pins: tuple[Pin, ...] = ()
    weights: dict[str, float] = field(default_factory=_WeightsLeftOut)
    battalions: dict[int, int] = field(default_factory=dict)
    others: tuple[Student, ...] = ()
    waivers: tuple[Waiver, ...] = ()
    no_return: bool = False
    from_plan: dict[str, int] | None = None
    company_names: dict[int, str] = field(default_factory=dict)
    battalion_names: dict[int, str] = field(default_factory=dict)
    wishes: tuple[Wish, ...] = ()
    blind: tuple[str, ...] = ()
    may_stay: bool = False
    confidential: tuple[str, ...] = ()
    enough: dict[int, float] = field(default_factory=dict)

    def __post_init__(self) -> None:
        if isinstance(self.weights, _WeightsLeftOut):
            object.__setattr__(self, "weights", self.usual_weights())

    def usual_weights(self) -> dict[str, float]:
        """What is balanced where nobody says: never a blind or a confidential score."""
        return default_weights(self.columns, self.is_off_limits)

    def is_off_limits(self, of: str) -> bool:
        """Whether nothing may use the column unless the user asks for that."""
        return self.is_blind_to(of) or Subject.parse(of).key in map(fold, self.confidential)

    @cached_property
    def confidential_columns(self) -> frozenset[str]:
        return CONFIDENTIAL_COLUMNS.union(map(fold, self.confidential))

    def is_confidential(self, of: str) -> bool:
        """`of` is a column, or a group of one."""
        return Subject.parse(of).key in self.confidential_columns

    @cached_property
    def names(self) -> Names:
        return Names(self.company_names, self.battalion_names)

    @cached_property
    def companies_in_order(self) -> list[int]:
        """As people expect to read them: A2 before A10."""
        return self.names.ordered(self.companies)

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
        """What must hold: a rule with a priority is left to the goal."""
        limits = [
            Limit(replace(rule, of=of), index, self.is_confidential(rule.of))
            for index, rule in enumerate(self.rules)
            if rule.priority is None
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
            if pair.kind not in REQUEST_KINDS
            and (both := frozenset((pair.alpha_1, pair.alpha_2))) not in waived
            and both <= placed
            and not both.isdisjoint(self.alphas)
        )

    @cached_property
    def requests(self) -> tuple[Pair, ...]:
        """The requests within the class, each once, in an order that a file's does not change."""
        asked = {
            pair
            for pair in self.pairs
            if pair.kind in REQUEST_KINDS and {pair.alpha_1, pair.alpha_2} <= self.alphas
        }
        return tuple(sorted(asked, key=repr))

    @cached_property
    def tied(self) -> dict[str, int]:
        """The current company of each student who must stay in their battalion."""
        waived = {waiver.alpha for waiver in self.waivers if waiver.partner is None}
        flagged = self.columns.group("stay_in_battalion") - waived
        if self.is_blind_to("stay_in_battalion"):
            return {}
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

    def must_leave(self, goal: Goal | None) -> bool:
        """Whether staying in one's company breaks a rule. Without a goal it does not."""
        if goal in ("wishes", "repair"):
            return not self.may_stay
        return goal not in (None, "min", "rebalance")

    def is_blind_to(self, of: str) -> bool:
        hidden = set(map(fold, self.blind))
        if not hidden.isdisjoint(SPORT_COLUMNS):
            hidden |= {*SPORT_COLUMNS, ATHLETES}
        return Subject.parse(of).key in hidden

    def blinded(self) -> "Problem":
        """A copy in which nobody has a value in any blind column."""
        if not self.blind:
            return self
        hidden = {name for name in self.columns.headers if self.is_blind_to(name)}
        erased: dict[str, Any] = {
            attribute: nothing
            for column, attribute, nothing in COLUMNS_HELD_APART
            if self.is_blind_to(column)
        }

        def seen(student: Student) -> Student:
            values = {name: text for name, text in student.values.items() if name not in hidden}
            return replace(student, values=values, **erased)

        students, others = (tuple(map(seen, each)) for each in (self.students, self.others))
        return replace(self, students=students, others=others)

    def varied(self, **changes: Any) -> "Problem":
        """A copy whose students have the same values, which are therefore not read again."""
        problem = replace(self, **changes)
        vars(problem)["columns"] = self.columns
        return problem

    def battalion_of(self, company: int) -> int:
        return self.battalions.get(company, (company - 1) // COMPANIES_PER_BATTALION + 1)
