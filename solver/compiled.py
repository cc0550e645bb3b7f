"""A problem as arrays: the one description of the rules that the search and the models read.

Students who must stay together form one *unit*; everyone else is a unit alone. Units are in
order of alpha and companies in order of number, so the order of a file's rows changes nothing.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from solver.choices import chains, closed_to, restricted_students, units_of
from solver.columns import Score
from solver.errors import InputError
from solver.options import Goal
from solver.problem import Problem, Rule
from solver.rows import Floats, Ints, Mask, Row, RowWriter
from solver.spreads import size_limits

MAX_COEFFICIENTS = 30_000_000


@dataclass(frozen=True)
class UnitScore:
    """A score by unit, in whole 1/`scale`s."""

    scale: int
    deviation: float  # among students; 1 where they are all equal
    totals: Floats
    known: Floats  # how many of each unit have the score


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
        """Those of the rules that must hold."""
        self.check_room(2 * len(self.problem.limits))
        return [row for limit in self.problem.limits for row in self.rows_of(limit.rule)]

    def rows_of(self, rule: Rule) -> list[Row]:
        rows = self._row_writer.rows(rule)
        return [replace(row, coefficients=self.by_unit(row.coefficients)) for row in rows]

    def check_room(self, rows: int) -> None:
        if len(self.students) * rows > MAX_COEFFICIENTS:
            raise InputError("There are too many rules for a class of this size. Use fewer rules.")

    @cached_property
    def _row_writer(self) -> RowWriter:
        return RowWriter(self.problem, [student.alpha for student in self.students], self.companies)

    def heads_of(self, alphas: Iterable[str]) -> Floats:
        """How many of these students each unit has."""
        units = [self.unit_of[alpha] for alpha in alphas]
        return np.bincount(units, minlength=len(self.units)).astype(float)

    @cached_property
    def size_limits(self) -> tuple[Ints, Ints]:
        """The fewest and the most students that each company can have, given the others."""
        low, high = np.array(list(size_limits(self.problem).values())).T
        everyone = len(self.students)
        return (
            np.maximum(low, everyone - (high.sum() - high)),
            np.minimum(high, everyone - (low.sum() - low)),
        )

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

    def heads_at(self, companies: Mapping[str, int | None]) -> NDArray[np.int32]:
        """(units, companies) how many of each unit this plan, whole or not, has in each company."""
        heads = np.zeros(self.open.shape, dtype=np.int32)
        for alpha, company in companies.items():
            if company in self.place_of and alpha in self.unit_of:
                heads[self.unit_of[alpha], self.place_of[company]] += 1
        return heads

    def least_of(self, prices: NDArray[np.int32]) -> Ints:
        """The price of each unit's cheapest open company."""
        return np.where(self.open, prices, prices.max()).min(axis=1).astype(np.int64)

    def cheapest_of(self, prices: NDArray[np.int32]) -> Ints:
        """Each unit's cheapest open company where just one is cheapest, and otherwise -1."""
        cheapest = self.open & (prices == self.least_of(prices)[:, None])
        return np.where(cheapest.sum(axis=1) == 1, cheapest.argmax(axis=1), -1).astype(np.int64)

    def unit_score(self, score: Score) -> UnitScore:
        totals = np.array([score.units.get(s.alpha, 0) for s in self.students], dtype=float)
        known = np.array([s.alpha in score.units for s in self.students], dtype=float)
        deviation = float(totals[known > 0].std()) or 1.0
        return UnitScore(score.scale, deviation, self.by_unit(totals), self.by_unit(known))

    def home_towns(self, unit: int) -> list[tuple[float, float]]:
        return [student.home for student in self.units[unit] if student.home]
