"""A problem as a list of separate demands, any of which can be left out."""

from collections.abc import Collection
from dataclasses import dataclass, replace
from typing import Literal

from solver.options import Goal
from solver.problem import Limit, Pair, Pin, Problem, Rule, Waiver
from solver.student import Student


@dataclass(frozen=True)
class Tie:
    """A student must move within their battalion."""

    alpha: str


Blanket = Literal["leave", "no_return"]
Demand = Limit | Pair | Pin | Tie | Blanket

ANY_SIZE = Rule("count", "students", min=0)


@dataclass(frozen=True)
class Case:
    """A problem, and whether its students must leave their companies."""

    problem: Problem
    must_leave: bool

    @property
    def goal(self) -> Goal:
        """A goal with just these rules and no preferences that would slow the search."""
        return "dev" if self.must_leave else "min"

    def demands(self) -> list[Demand]:
        """People first: they give the plainest explanations, and earlier demands are preferred."""
        problem = self.problem
        blanket: list[Blanket] = ["leave"] if self.must_leave else []
        blanket += ["no_return"] if problem.no_return else []
        return [
            *sorted(set(problem.pins), key=repr),
            *map(Tie, sorted(problem.tied)),
            *sorted(set(problem.binding_pairs), key=repr),
            *problem.limits,
            *blanket,
        ]

    def only(self, demands: Collection[Demand]) -> "Case":
        """Every plan of this case is a plan of the result, which has just these demands."""
        problem = self.problem
        ties = {demand.alpha for demand in demands if isinstance(demand, Tie)}
        rules = tuple(demand.rule for demand in demands if isinstance(demand, Limit))
        return Case(
            problem.varied(
                students=tuple(self._excused(student, ties) for student in problem.students),
                rules=rules if any(rule.is_size for rule in rules) else (*rules, ANY_SIZE),
                pairs=tuple(demand for demand in demands if isinstance(demand, Pair)),
                pins=tuple(demand for demand in demands if isinstance(demand, Pin)),
                waivers=tuple(
                    map(Waiver, problem.columns.group("stay_in_battalion").difference(ties))
                ),
                no_return="no_return" in demands,
            ),
            "leave" in demands,
        )

    def changed(self, **changes: object) -> "Case":
        return Case(self.problem.varied(**changes), self.must_leave)

    def _excused(self, student: Student, ties: set[str]) -> Student:
        """A pin lets a student stay or return, and leaving the pin out must not take that away."""
        pinned = self.problem.pinned.get(student.alpha)
        if pinned is None:
            return student
        former = tuple(c for c in student.former_companies if c not in (pinned, student.company))
        stays = pinned == student.company and student.alpha not in ties
        return replace(student, company=None if stays else student.company, former_companies=former)
