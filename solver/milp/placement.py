"""What all the models share: the choices x and the paper's rows (1a) to (1o)."""

from collections.abc import Sequence

import numpy as np

from solver.compiled import Compiled
from solver.milp.linear import Expression, Variable, scaled
from solver.milp.program import Program, value
from solver.rows import Floats, Ints, Mask, Row
from solver.search.costs import PriceList


class Placement:
    """`choices` marks the (unit, company) pairs that the model may use.

    The published form keeps forbidden choices and bars them with rows; the compact one leaves
    them out and scales its rows. `copies` lets one unit stand for several that are alike.
    A relaxation keeps only some `rows`, or keeps the rules only in the `watched` companies.
    """

    def __init__(
        self,
        program: Program,
        compiled: Compiled,
        choices: Mask,
        published: bool = False,
        copies: Ints | None = None,
        rows: Sequence[Row] | None = None,
        watched: Mask | None = None,
    ) -> None:
        self.program, self.compiled, self.published = program, compiled, published
        self.copies = np.ones(len(compiled.units), dtype=np.int64) if copies is None else copies
        self.choices = (choices if published else choices & compiled.open) & (self.copies > 0)[
            :, None
        ]
        self.watched = np.ones(len(compiled.companies), dtype=bool) if watched is None else watched
        rows = compiled.rows if rows is None else rows
        per_unit = sum((row.coefficients != 0).astype(int) for row in rows) + 1
        program.expect(
            float(self.choices.sum(axis=1) @ (per_unit * self.copies.clip(0, 1))),
            self.choices.sum(),
        )
        self.x: list[dict[int, Variable]] = [{} for _ in compiled.companies]
        self.candidates = [np.flatnonzero(column) for column in self.choices.T]
        self._place_each_unit()
        self._keep_limits(rows)
        self._keep_apart()

    def sum_over(self, company: int, coefficients: Floats, divisor: float = 1) -> Expression:
        """The sum, over whoever goes to the company, of each unit's coefficient."""
        weights = (coefficients[self.candidates[company]] / divisor).tolist()
        return [pair for pair in zip(self.x[company].values(), weights, strict=True) if pair[1]]

    def priced(self, prices: PriceList) -> Expression:
        """The sum of what each choice costs."""
        by_company = enumerate(prices.T.astype(float))
        return [each for company, costs in by_company for each in self.sum_over(company, costs)]

    def reach(self, company: int, coefficients: Floats) -> tuple[float, float]:
        """The least and the most that such a sum can be."""
        units = self.candidates[company]
        weights, certain = coefficients[units] * self.copies[units], self._has_one_choice[units]
        fixed, free = weights[certain].sum(), weights[~certain]
        return float(fixed + free[free < 0].sum()), float(fixed + free[free > 0].sum())

    def head_counts(self, name: str, company: int, counts: Floats) -> dict[int, Variable]:
        """A yes/no variable for each number of these students that the company can get."""
        least, most = self.reach(company, counts)
        smallest, largest = self.compiled.size_limits
        least = max(least, smallest[company] - (self.compiled.sizes - counts).sum())
        most = min(most, largest[company])
        numbers = range(int(least), max(int(least), int(most)) + 1)
        if len(numbers) == 1:
            return {numbers[0]: self.program.one}
        chosen = {n: self.program.variable(f"{name}_is_{n}", 0, 1, whole=True) for n in numbers}
        self.program.require(f"{name}_is_one", [(each, 1) for each in chosen.values()], 1, 1)
        counted = self.sum_over(company, counts) + [(each, -n) for n, each in chosen.items() if n]
        self.program.require(name, counted, 0, 0)
        return chosen

    def keep_row(self, name: str, row: Row, company: int, miss: Variable | None = None) -> None:
        """The row holds in the company, or is missed by at most `miss` steps."""
        divisor = row.unit if self.published and miss is None else row.step
        total = self.sum_over(company, row.coefficients, divisor)
        low, high = float(row.low[company]) / divisor, float(row.high[company]) / divisor
        slack = [] if miss is None else [(miss, 1.0)]
        if row.barred is not None:
            barred, most = float(row.barred[company]), self.reach(company, row.coefficients)[1]
            above = self.program.variable(f"{name}_above", 0, 1, whole=True)
            ceiling = (above, barred - 1 - max(most, barred))
            self.program.require(f"{name}_fewer", [*total, ceiling], high=barred - 1)
            self.program.require(f"{name}_more", [*total, (above, -barred - 1), *slack], low=0)
        elif miss is None:
            self.program.require(name, total, low, high)
        else:
            self.program.require(name, total + slack, low=low)
            self.program.require(name, total + scaled(slack, -1), high=high)

    def start_at(self, where: Ints) -> Expression:
        """The value of each x in this plan."""
        places = where.tolist()
        return [(x, float(places[u] == c)) for c, xs in enumerate(self.x) for u, x in xs.items()]

    def solution(self) -> Ints:
        where = np.zeros(len(self.compiled.units), dtype=np.int64)
        for company, variables in enumerate(self.x):
            where[[unit for unit, x in variables.items() if value(x) > 0.5]] = company
        return where

    def _place_each_unit(self) -> None:
        """Rows (1a) and (1o); in the published form (1n) and (4a) too."""
        numbers, allowed = self.compiled.companies, self.compiled.open
        self._has_one_choice = self.choices.sum(axis=1) == 1
        by_unit: list[list[int]] = [[] for _ in self.compiled.units]
        for unit, company in np.argwhere(self.choices).tolist():
            by_unit[unit].append(company)
        for unit, copies in enumerate(self.copies.tolist()):
            for c in by_unit[unit]:
                self.x[c][unit] = self.program.variable(f"x_{unit}_{numbers[c]}", 0, copies, True)
            own = [(self.x[c][unit], 1.0) for c in by_unit[unit]]
            self.program.require(f"placed_{unit}", own, copies, copies)
            if self.published:
                barred = [(self.x[c][unit], 1.0) for c in by_unit[unit] if not allowed[unit, c]]
                self.program.require(f"barred_{unit}", barred, 0, 0)

    def _keep_limits(self, rows: Sequence[Row]) -> None:
        """Rows (1b) to (1j), (1l) and (1m)."""
        for place, row in enumerate(rows):
            for company, number in enumerate(self.compiled.companies):
                if self.watched[company] and row.applies_to(company):
                    self.keep_row(f"limit_{place}_{number}", row, company)

    def _keep_apart(self) -> None:
        """Row (1k)."""
        for edge, (u, v) in enumerate(self.compiled.apart.tolist()):
            for company in np.flatnonzero(
                self.choices[u] & self.choices[v] & self.watched
            ).tolist():
                x = self.x[company]
                both = [(x[u], 2.0)] if u == v else [(x[u], 1.0), (x[v], 1.0)]
                self.program.require(
                    f"apart_{edge}_{self.compiled.companies[company]}", both, high=1
                )
