"""A problem as arrays: the one description of the rules that the search and the models read.

Students who must stay together form one *unit*; everyone else is a unit alone. Units are in
order of alpha and companies in order of number, so the order of a file's rows changes nothing.
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from solver.choices import chains, closed_to, restricted_students, units_of
from solver.options import Goal
from solver.problem import Problem
from solver.rows import Floats, Ints, Mask, Row, compile_rows


@dataclass(frozen=True)
class UnitScore:
    """A balanced score: each unit's total in whole 1/`scale`s, and how many of it have one."""

    name: str
    weight: float
    scale: int
    totals: Floats
    known: Floats


class Compiled:
    """An array named `where` holds each unit's company, as a place in `companies`."""

    def __init__(self, problem: Problem, goal: Goal) -> None:
        self.problem = problem
        self.goal = goal
        self.companies = sorted(problem.companies)
        self.place_of = {company: place for place, company in enumerate(self.companies)}
        alphas_by_unit = units_of(problem.alphas, chains(problem))
        self.units = [[problem.by_alpha[alpha] for alpha in unit] for unit in alphas_by_unit]
        self.students = [student for unit in self.units for student in unit]
        self.unit_of = {alpha: u for u, unit in enumerate(alphas_by_unit) for alpha in unit}
        self.sizes = np.array([len(unit) for unit in self.units])
        self.first_student = np.concatenate([[0], np.cumsum(self.sizes)])

    def by_unit(self, by_student: Floats) -> Floats:
        return np.add.reduceat(by_student, self.first_student[:-1])

    def plan(self, where: Ints) -> dict[str, int]:
        places = where.tolist()
        return {a: self.companies[places[unit]] for a, unit in sorted(self.unit_of.items())}

    @cached_property
    def rows(self) -> list[Row]:
        rows = compile_rows(self.problem, [s.alpha for s in self.students], self.companies)
        return [replace(row, coefficients=self.by_unit(row.coefficients)) for row in rows]

    def measure_of(self, row: Row) -> str:
        return self.problem.limits[row.limit].rule.measure

    @cached_property
    def open(self) -> Mask:
        """Whether each unit may go to each company."""
        allowed = np.ones((len(self.units), len(self.companies)), dtype=bool)
        for student in self.students:
            for company in closed_to(self.problem, student, self.goal):
                if company in self.place_of:
                    allowed[self.unit_of[student.alpha], self.place_of[company]] = False
        for alpha, left in restricted_students(self.problem).items():
            own = np.zeros(len(self.companies), dtype=bool)
            own[[self.place_of[company] for company in left]] = True
            allowed[self.unit_of[alpha]] &= own
        return allowed

    @cached_property
    def apart(self) -> Ints:
        """Pairs of units that must not share a company."""
        edges = {
            tuple(sorted((self.unit_of[pair.alpha_1], self.unit_of[pair.alpha_2])))
            for pair in self.problem.binding_pairs
            if pair.kind == "apart" and {pair.alpha_1, pair.alpha_2} <= self.problem.alphas
        }
        return np.array(sorted(edges), dtype=np.int64).reshape(-1, 2)

    @cached_property
    def old_groups(self) -> list[list[int]]:
        """For each old company, the unit of each of its students."""
        groups: dict[int, list[int]] = {}
        for student in self.students:
            if student.company is not None:
                groups.setdefault(student.company, []).append(self.unit_of[student.alpha])
        return [groups[company] for company in sorted(groups)]

    @cached_property
    def cost(self) -> NDArray[np.int32]:
        """What each choice adds to the goal: stayers under `min`, moves under `repair`."""
        if self.goal == "min":
            return self._heads_at({s.alpha: s.company for s in self.students})
        if self.goal == "repair":
            planned = self.problem.from_plan or {}
            listed = [sum(student.alpha in planned for student in unit) for unit in self.units]
            return np.array(listed, dtype=np.int32)[:, None] - self._heads_at(planned)
        return self._heads_at({})

    def _heads_at(self, companies: Mapping[str, int | None]) -> NDArray[np.int32]:
        heads = np.zeros(self.open.shape, dtype=np.int32)
        for alpha, company in companies.items():
            if company in self.place_of and alpha in self.unit_of:
                heads[self.unit_of[alpha], self.place_of[company]] += 1
        return heads

    @cached_property
    def least_cost(self) -> Ints:
        """Each unit's cheapest open choice."""
        return np.where(self.open, self.cost, self.sizes[:, None]).min(axis=1)

    @cached_property
    def home(self) -> Ints:
        """Each unit's cheapest open company where just one is cheapest, and otherwise -1."""
        cheapest = self.open & (self.cost == self.least_cost[:, None])
        return np.where(cheapest.sum(axis=1) == 1, cheapest.argmax(axis=1), -1).astype(np.int64)

    @cached_property
    def scores(self) -> list[UnitScore]:
        return [
            self._unit_score(name, weight) for name, weight in self.problem.balanced_scores.items()
        ]

    def _unit_score(self, name: str, weight: float) -> UnitScore:
        score = self.problem.columns.score(name)
        totals = np.array([score.units.get(s.alpha, 0) for s in self.students], dtype=float)
        known = np.array([s.alpha in score.units for s in self.students], dtype=float)
        return UnitScore(name, weight, score.scale, self.by_unit(totals), self.by_unit(known))

    def home_towns(self, unit: int) -> list[tuple[float, float]]:
        return [student.home for student in self.units[unit] if student.home]
