"""A stage is one priority of a goal: the terms that are served together."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from solver.compiled import Compiled
from solver.milp.linear import Expression, added, scaled
from solver.search.costs import Costs
from solver.terms.base import Term

if TYPE_CHECKING:
    from solver.milp.placement import Placement

Weighted = tuple[Term, float]


@dataclass(frozen=True, eq=False)
class Stage:
    """Its *cost* is the weighted sum of its terms' values, signed so that less is better.

    A stage that is not `decisive` only breaks ties: the status claims nothing about it.
    All costs up to `enough` count as equal, which leaves later stages the room.
    """

    weighted: tuple[Weighted, ...]
    priority: int = 1
    from_goal: bool = True
    decisive: bool = True
    enough: float = -math.inf

    @property
    def terms(self) -> list[Term]:
        return [term for term, _ in self.weighted]

    @property
    def whole(self) -> bool:
        return all(term.whole for term in self.terms)

    @property
    def span(self) -> float:
        return sum(weight * term.span() for term, weight in self.weighted)

    @property
    def is_well_scaled(self) -> bool:
        return all(term.is_well_scaled(weight) for term, weight in self.weighted)

    def cost(self, values: Sequence[float]) -> float:
        """Given each term's value."""
        pairs = zip(self.weighted, values, strict=True)
        return sum(weight * term.sense * value for (term, weight), value in pairs)

    def shown(self, cost: float) -> float:
        """A cost as it is reported. Where every term wants more, that is the larger the better.

        Beside terms that want less, one that wants more counts what it lacks of the most.
        """
        wanting_more = [(term, weight) for term, weight in self.weighted if term.sense < 0]
        if wanting_more and len(wanting_more) == len(self.weighted):
            return 0 - cost
        return cost + sum(weight * term.span() for term, weight in wanting_more)

    def objective(self, placement: Placement, name: str) -> Expression:
        return added(
            scaled(term.objective(placement, f"{name}_{term.kind}{place}"), weight * term.sense)
            for place, (term, weight) in enumerate(self.weighted)
        )

    def search_costs(self, compiled: Compiled) -> Costs:
        costs = Costs()
        for term, weight in self.weighted:
            term.add_costs(costs, compiled, weight)
        return costs


def together(terms: Sequence[Term]) -> list[Weighted]:
    """Terms that share a priority count in students' worth. One alone keeps its own units."""
    return [(term, term.per_student() if len(terms) > 1 else 1) for term in terms]
