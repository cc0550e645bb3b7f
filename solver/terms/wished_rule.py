"""A rule with a priority. Its value is by how many students the companies miss it, in all.

A miss of an average counts a student for each standard deviation that the company's total is out.
"""

from __future__ import annotations

import math
import statistics
from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING

from solver.compiled import Compiled
from solver.evaluator.figures import current_members, figures
from solver.evaluator.rules import exact
from solver.milp.linear import Expression
from solver.problem import Problem, Rule
from solver.rows import Row
from solver.search.costs import Costs
from solver.terms.base import PlanView, Term, counted
from solver.wording import rule_text

if TYPE_CHECKING:
    from solver.milp.placement import Placement


class WishedRule(Term):
    kind = "rule"
    title = "A rule, as far as it can hold"
    description = "The companies miss the rule by as few students as possible."

    def __init__(self, problem: Problem, index: int) -> None:
        self.index, self.rule = index, problem.rules[index]
        super().__init__(problem, self.rule.of)
        self.whole = self.rule.measure == "count"

    @property
    def label(self) -> str:
        return rule_text(self.rule, self.problem.names)

    def value(self, view: PlanView) -> float:
        total = math.fsum(miss for _, miss in self._misses(view))
        return round(total) if self.whole else total

    def bound(self, compiled: Compiled) -> float:
        """What the whole class has too few or too many of, for all the companies' limits."""
        total = 0.0
        for row in self._rows(compiled):
            whole = row.coefficients.sum()
            least = row.low.clip(min=0) if row.measure == "count" else row.low
            total += max(0, least.sum() - whole, whole - row.high.sum()) / row.step
            total += row.barred is not None and whole == 1 and bool((row.barred == 1).all())
        return round(total) if self.whole else total

    def span(self) -> float:
        ends = [abs(end) for end in (self.rule.min, self.rule.max) if end is not None]
        everyone, companies = len(self.problem.by_alpha), len(self.problem.companies)
        if self.rule.measure == "average":
            score = self.problem.columns.score(self.rule.of)
            largest = max(map(abs, score.units.values()), default=0) / score.scale
            return everyone * (largest + max(ends)) / self._deviation
        return len(self._limits) * (everyone + companies * (1 + (self.rule.min or 0) * self.whole))

    def objective(self, placement: Placement, name: str) -> Expression:
        misses = []
        for place, row in enumerate(self._rows(placement.compiled)):
            for company in range(len(placement.x)):
                if row.applies_to(company):
                    label = f"{name}_{place}_{company}"
                    misses.append(placement.program.variable(f"{label}_miss"))
                    placement.keep_row(label, row, company, misses[-1])
        return [(miss, 1) for miss in misses]

    def add_costs(self, costs: Costs, compiled: Compiled, weight: float) -> None:
        costs.rows += self._rows(compiled)

    def state(self, view: PlanView) -> str:
        missed = {company for company, miss in self._misses(view) if miss > 0}
        if not missed:
            return "It holds in every company."
        by = counted(self.value(view), "student", "students")
        about = "" if self.whole else "the worth of "
        return f"It is missed in {self.problem.names.companies(missed)}, by {about}{by} in all."

    @cached_property
    def _limits(self) -> list[Rule]:
        return [replace(self.rule, of=of) for of in self.problem.columns.expand(self.rule.of)]

    @cached_property
    def _deviation(self) -> float:
        score = self.problem.columns.score(self.rule.of)
        return statistics.pstdev(list(score.units.values()) or [0]) / score.scale or 1.0

    def _misses(self, view: PlanView) -> Iterator[tuple[int, float]]:
        members = {c: view.members[c] for c in self.rule.companies or view.members}
        others = current_members(self.problem.others) if self.rule.brigade else {}
        for rule in self._limits:
            low, high = self._ends(rule)
            for company, figure in figures(self.problem, rule, members).items():
                if figure is not None:
                    miss = max(low - figure, figure - high, 0)
                    everyone = [*members[company], *others.get(company, ())]
                    alone = rule.never_alone and figure == 1
                    yield company, float(miss) * self._students_per_point(everyone) + alone

    def _ends(self, rule: Rule) -> tuple[float, float]:
        down, up = (math.floor, math.ceil) if self.whole else (exact, exact)
        low = -math.inf if rule.min is None else up(rule.min)
        return low, math.inf if rule.max is None else down(rule.max)  # type: ignore[return-value]

    def _students_per_point(self, alphas: list[str]) -> float:
        if self.rule.measure == "average":
            known = self.problem.columns.score(self.rule.of).units
            return sum(alpha in known for alpha in alphas) / self._deviation
        return 1 if self.whole else len(alphas) / 100

    def _rows(self, compiled: Compiled) -> list[Row]:
        compiled.check_room(2 * len(self._limits))
        student = self._deviation if self.rule.measure == "average" else 1
        rows = (row for rule in self._limits for row in compiled.rows_of(rule))
        return [replace(row, step=row.unit * student) for row in rows]
