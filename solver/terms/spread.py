"""Each group of a column in its fair number in every company.

A company that is m students outside its fair numbers costs 1 + 2 + ... + m, so the value is 0
exactly when every group is within one, and what cannot be even is shared out.
"""

from __future__ import annotations

from collections import Counter
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from solver.columns import Subject
from solver.compiled import Compiled
from solver.milp.linear import Expression
from solver.rows import Floats, Row
from solver.search.costs import Costs
from solver.spreads import Group, fair_numbers, fair_shares, spread_groups
from solver.terms.base import PlanView, Term
from solver.wording import listing, number, score_name, sentence_case

if TYPE_CHECKING:
    from solver.milp.placement import Placement


class Spread(Term):
    kind = "spread"
    title = "Even spread"
    description = "Each group, or each fifth of a score, is within one student in all companies."
    takes = "group"

    @cached_property
    def groups(self) -> list[Group]:
        return spread_groups(self.problem, self.of or "")

    @property
    def label(self) -> str:
        subject = Subject.parse(self.of or "")
        named = self.groups[0].label if len(self.groups) == 1 else score_name(subject.column)
        return f"{self.title} of {named}"

    def lacks(self) -> str | None:
        return None if self.groups else f'No student matches "{self.of}". Check the spelling.'

    def value(self, view: PlanView) -> float:
        return sum(self._cost(group, view) for group in self.groups)

    def bound(self, compiled: Compiled) -> float:
        return sum(_least_cost(compiled, row) for row in self._rows(compiled))

    def span(self) -> float:
        return sum(len(group.alphas) ** 2 for group in self.groups)

    def objective(self, placement: Placement, name: str) -> Expression:
        """The k-th student beyond a limit has a variable that costs k."""
        program, cost = placement.program, []
        largest = placement.compiled.size_limits[1].tolist()
        for place, row in enumerate(self._rows(placement.compiled)):
            for company, (low, high) in enumerate(zip(row.low, row.high, strict=True)):
                label = f"{name}_{place}_{company}"
                least, most = placement.reach(company, row.coefficients)
                short = range(1, int(low - least) + 1)
                over = range(1, int(min(most, largest[company]) - high) + 1)
                if short or over:
                    lacking = [program.variable(f"{label}_short_{k}", 0, 1) for k in short]
                    spare = [program.variable(f"{label}_over_{k}", 0, 1) for k in over]
                    slack = [(each, 1.0) for each in lacking] + [(each, -1.0) for each in spare]
                    heads = placement.sum_over(company, row.coefficients)
                    program.require(label, heads + slack, low, high)
                    cost += [*zip(lacking, short, strict=True), *zip(spare, over, strict=True)]
        return [(variable, float(k)) for variable, k in cost]

    def add_costs(self, costs: Costs, compiled: Compiled, weight: float) -> None:
        costs.convex_rows += self._rows(compiled)

    def state(self, view: PlanView) -> str:
        shares = self._shares
        fair = "within one student in all companies"
        if len(set(shares.values())) > 1:
            fair = "in proportion to the companies' sizes"
        uneven = [group for group in self.groups if self._cost(group, view)]
        if not uneven:
            return f"{'The number is' if len(self.groups) == 1 else 'Every group is'} {fair}."
        ranges = listing(f"{group.label} ({self._range(group, view)})" for group in uneven)
        return sentence_case(f"not {fair}: {ranges}.")

    def outlook(self, bound: float) -> str:
        return "It is the most even that the search found."

    @cached_property
    def _shares(self) -> dict[int, Fraction]:
        return fair_shares(self.problem)

    def _counts(self, group: Group, view: PlanView) -> Counter[int]:
        return Counter(map(view.plan.__getitem__, group.alphas))

    def _range(self, group: Group, view: PlanView) -> str:
        counts = [self._counts(group, view)[company] for company in view.members]
        return f"{number(min(counts))} to {number(max(counts))}"

    def _cost(self, group: Group, view: PlanView) -> int:
        counts, fair = self._counts(group, view), fair_numbers(self._shares, len(group.alphas))
        misses = (max(low - counts[c], counts[c] - high, 0) for c, (low, high) in fair.items())
        return sum(miss * (miss + 1) // 2 for miss in misses)

    def _rows(self, compiled: Compiled) -> list[Row]:
        compiled.check_room(len(self.groups))
        rows = []
        for group in self.groups:
            fair = fair_numbers(self._shares, len(group.alphas))
            low, high = np.array([fair[company] for company in compiled.companies], dtype=float).T
            rows.append(Row(compiled.heads_of(group.alphas), low, high))
        return rows


def _least_cost(compiled: Compiled, row: Row) -> int:
    """The least cost of any numbers that pins, and the rules on this very group, allow."""
    heads, members = row.coefficients, int(row.coefficients.sum())
    fixed = compiled.open.sum(axis=1) == 1
    fewest = heads[fixed] @ compiled.open[fixed]
    most = np.minimum(compiled.open[heads > 0].T @ heads[heads > 0], compiled.size_limits[1])
    barred: list[Floats] = []
    for rule in compiled.rows:
        if rule.measure == "count" and np.array_equal(rule.coefficients, heads):
            fewest, most = np.maximum(fewest, rule.low), np.minimum(most, rule.high)
            barred += [] if rule.barred is None else [rule.barred]
    low, high = np.maximum(fewest, row.low), np.minimum(most, row.high)
    is_barred = any(((low <= each) & (each <= high)).any() for each in barred)
    if (low <= high).all() and low.sum() <= members <= high.sum() and not is_barred:
        return 0
    # cheapest[n]: the least cost of seating n of the group in the companies so far.
    cheapest = np.concatenate([[0], np.full(members, np.inf)])
    for company in range(len(low)):
        before, cheapest = cheapest, np.full(members + 1, np.inf)
        for count in range(int(fewest[company]), int(most[company]) + 1):
            if all(count != each[company] for each in barred):
                miss = max(row.low[company] - count, count - row.high[company], 0)
                with_count = before[: members + 1 - count] + miss * (miss + 1) / 2
                np.minimum(cheapest[count:], with_count, out=cheapest[count:])
    return int(cheapest[-1]) if np.isfinite(cheapest[-1]) else 0
