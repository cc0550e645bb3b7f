"""What every term provides. Importing terms is quick: they load neither numba nor PuLP."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections import Counter
from functools import cached_property
from typing import TYPE_CHECKING, ClassVar, Literal

from solver.compiled import Compiled
from solver.evaluator import figures
from solver.milp.linear import Expression
from solver.problem import Plan, Problem
from solver.search.costs import Costs, PriceList
from solver.wording import number

if TYPE_CHECKING:
    from solver.milp.placement import Placement


class PlanView:
    """A plan, with what several terms need of it worked out once."""

    def __init__(self, problem: Problem, plan: Plan) -> None:
        self.problem, self.plan = problem, plan
        self.members = figures.members_under(problem, plan)

    @cached_property
    def flows(self) -> Counter[tuple[int, int]]:
        return figures.flows(self.problem, self.plan)


class Term(ABC):
    """One thing to seek in one problem.

    `value` reads the plan as the evaluator does. `objective` and `add_costs` say the same again
    from the compiled arrays, for PuLP and for the search, so that each checks the others.
    """

    kind: ClassVar[str]
    title: ClassVar[str]
    description: ClassVar[str]
    takes: ClassVar[Literal["group", "score"] | None] = None
    """What its `of` names."""
    sense: ClassVar[int] = 1
    """1 where less is better, and -1 where more is."""
    whole: bool = True
    """Its values are whole numbers."""

    def __init__(self, problem: Problem, of: str | None = None) -> None:
        self.problem, self.of = problem, of

    @property
    def label(self) -> str:
        """The title, with what it is of."""
        return self.title

    @property
    def confidential(self) -> bool:
        return self.of is not None and self.problem.is_confidential(self.of)

    def lacks(self) -> str | None:
        """Why the class gives it nothing to work on, as a sentence, if that is so."""
        return None

    def per_student(self) -> float:
        """Turns its value into about a number of students, to be served beside other terms."""
        return 1

    @abstractmethod
    def value(self, view: PlanView) -> float: ...

    @abstractmethod
    def bound(self, compiled: Compiled) -> float:
        """No plan that keeps the rules has a better value. docs/models.md has the proofs."""

    @abstractmethod
    def span(self) -> float:
        """No two plans differ in value by more than this."""

    @abstractmethod
    def objective(self, placement: Placement, name: str) -> Expression:
        """At its best, it equals the value. The names of its variables start with `name`."""

    @abstractmethod
    def add_costs(self, costs: Costs, compiled: Compiled, weight: float) -> None:
        """Add `sense` times the value. Only figures take a `weight` other than 1."""

    @abstractmethod
    def state(self, view: PlanView) -> str:
        """How the plan does, as a sentence for staff."""

    def outlook(self, bound: float) -> str:
        """What the bound says of a plan that falls short of it, as a sentence."""
        return f"No plan can go {'below' if self.sense > 0 else 'above'} {number(bound)}."

    def best_for_sizes(self, view: PlanView) -> bool:
        """Whether no plan with these company sizes does better."""
        return False

    def is_well_scaled(self, weight: float) -> bool:
        """False where its numbers are too fine or too large to take a solver at its word."""
        return True


class PricedTerm(Term):
    """A term that has a price for each student in each company."""

    @abstractmethod
    def prices(self, compiled: Compiled) -> PriceList: ...

    def bound(self, compiled: Compiled) -> float:
        return int(compiled.least_of(self.prices(compiled)).sum())

    def span(self) -> float:
        return len(self.problem.students)

    def objective(self, placement: Placement, name: str) -> Expression:
        return placement.priced(self.prices(placement.compiled))

    def add_costs(self, costs: Costs, compiled: Compiled, weight: float) -> None:
        costs.prices.append(self.prices(compiled))


def counted(count: float, one: str, several: str) -> str:
    return f"{number(count)} {one if count == 1 else several}"
