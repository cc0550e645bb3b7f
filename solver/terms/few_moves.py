"""Students who do not end where they are, or where an earlier plan has them."""

from functools import cached_property

import numpy as np

from solver.compiled import Compiled
from solver.problem import Plan
from solver.search.costs import Costs, PriceList
from solver.terms.base import PlanView, PricedTerm, counted


class FewMoves(PricedTerm):
    kind = "few_moves"
    title = "Few moves"
    description = "As few students as possible leave their company."

    @cached_property
    def origin(self) -> Plan:
        return {s.alpha: s.company for s in self.problem.students if s.company is not None}

    def lacks(self) -> str | None:
        return None if self.origin else "Nobody has a company yet, so nobody can be kept in one."

    def value(self, view: PlanView) -> float:
        return sum(self.origin.get(alpha, new) != new for alpha, new in view.plan.items())

    def prices(self, compiled: Compiled) -> PriceList:
        listed = compiled.heads_of(self.problem.alphas.intersection(self.origin))
        return listed.astype(np.int32)[:, None] - compiled.heads_at(self.origin)

    def bound(self, compiled: Compiled) -> float:
        """Forced moves, and one for each of a set of couples who share a company but no partner."""
        preferred, parted = compiled.cheapest_of(self.prices(compiled)), set[int]()
        for u, v in compiled.apart.tolist():
            if preferred[u] == preferred[v] >= 0 and parted.isdisjoint((u, v)):
                parted.update((u, v))
        return super().bound(compiled) + len(parted) // 2

    def add_costs(self, costs: Costs, compiled: Compiled, weight: float) -> None:
        super().add_costs(costs, compiled, weight)
        costs.anchored = bool((compiled.cheapest_of(costs.prices[-1]) >= 0).any())

    def state(self, view: PlanView) -> str:
        return f"{counted(self.value(view), 'student moves', 'students move')}."


class FewChanges(FewMoves):
    """Moves from the plan that is being repaired."""

    kind = "few_changes"
    title = "Few changes to the earlier plan"

    @cached_property
    def origin(self) -> Plan:
        return self.problem.from_plan or {}
