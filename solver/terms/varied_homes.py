"""BRP-HOMETOWN: the lowest company's average distance between home towns."""

from __future__ import annotations

from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from solver.columns import Score
from solver.compiled import Compiled
from solver.evaluator.figures import home_spread
from solver.geography import average_distance, distances, mean_distances
from solver.milp.linear import Expression, Variable
from solver.search.costs import Costs, Figure
from solver.terms.base import PlanView, Term
from solver.wording import number

if TYPE_CHECKING:
    from solver.milp.placement import Placement


class VariedHomes(Term):
    kind = "varied_homes"
    title = "Varied home towns"
    description = "Each company gets members from as far apart as possible."
    sense = -1
    whole = False

    @cached_property
    def homes(self) -> dict[str, tuple[float, float]]:
        return dict(sorted((each.alpha, each.home) for each in self.problem.students if each.home))

    @cached_property
    def class_average(self) -> float:
        return average_distance(list(self.homes.values())) or 0.0

    def lacks(self) -> str | None:
        needed = 2 * len(self.problem.companies)
        if len(self.homes) >= needed:
            return None
        return (
            f"Varied home towns need at least {needed} known ones, two for each company, and the "
            f"class has {len(self.homes)}. Add US ZIP codes in a home_zip column, or choose "
            "another goal."
        )

    def per_student(self) -> float:
        return len(self.homes) / (self.class_average or 1)

    def value(self, view: PlanView) -> float:
        return min(home_spread(self.problem, alphas) or 0 for alphas in view.members.values())

    def bound(self, compiled: Compiled) -> float:
        return self.span()

    def span(self) -> float:
        """No plan lifts every company above (n - 1) / (n - C) times the class-wide average."""
        spare = len(self.homes) - len(self.problem.companies)
        return self.class_average * (len(self.homes) - 1) / max(spare, 1)

    def objective(self, placement: Placement, name: str) -> Expression:
        program, most = placement.program, self.span()
        program.expect(sum(len(units) ** 2 for units in placement.candidates))
        counts = placement.compiled.heads_of(self.homes)
        lowest = program.variable("lowest", 0, most)
        for company in range(len(placement.x)):
            miles = _miles_within(placement, company)
            for n, chosen in placement.head_counts(f"homes_{company}", company, counts).items():
                average = [(each, 1 / (n * (n - 1))) for each in miles] if n > 1 else []
                row = [*average, (lowest, -1), (chosen, -most)]
                program.require(f"lowest_{company}_{n}", row, low=-most)
        return [(lowest, 1)]

    def add_costs(self, costs: Costs, compiled: Compiled, weight: float) -> None:
        """Companies whose members live equally far from the class are about equally varied."""
        costs.homes = True
        if self.homes:
            miles = map(round, mean_distances(list(self.homes.values())).tolist())
            score = compiled.unit_score(Score(dict(zip(self.homes, miles, strict=True)), 1))
            costs.figures.append(Figure(score, weight, by_range=True))

    def state(self, view: PlanView) -> str:
        return (
            f"In the least varied company, homes are {number(self.value(view), 0)} miles apart on "
            f"average; in the whole class, {number(self.class_average, 0)}."
        )


def _miles_within(placement: Placement, company: int) -> list[Variable]:
    """For each unit: at most its miles to the company's members, and 0 unless it is one."""
    program, x = placement.program, placement.x[company]
    units = [unit for unit in x if placement.compiled.home_towns(unit)]
    if not units:
        return []
    homes = [placement.compiled.home_towns(unit) for unit in units]
    starts, flat = np.cumsum([0, *map(len, homes[:-1])]), [home for each in homes for home in each]
    between = np.add.reduceat(np.add.reduceat(distances(flat, flat), starts, 0), starts, 1)
    variables = []
    for unit, row in zip(units, between.tolist(), strict=True):
        name = f"miles_{unit}_{company}"
        miles = program.variable(name)
        others = [(x[other], -far) for other, far in zip(units, row, strict=True) if far]
        program.require(f"{name}_to_members", [(miles, 1), *others], high=0)
        program.require(f"{name}_if_member", [(miles, 1), (x[unit], -sum(row))], high=0)
        variables.append(miles)
    return variables
