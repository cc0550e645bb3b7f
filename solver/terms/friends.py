"""Requests to be with a friend, or away from someone."""

from __future__ import annotations

from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from solver.compiled import Compiled
from solver.milp.linear import Expression, added
from solver.problem import Pair, Plan
from solver.search.costs import Costs
from solver.terms.base import PlanView, Term, counted
from solver.wording import number

if TYPE_CHECKING:
    from solver.milp.placement import Placement


def is_met(request: Pair, plan: Plan) -> bool:
    return (plan[request.alpha_1] == plan[request.alpha_2]) == (request.kind == "friend")


class Requests(Term):
    kind = "requests"
    title = "Requests met"
    description = "As many requests as possible are met, for a friend or to avoid someone."
    sense = -1

    def lacks(self) -> str | None:
        if self.problem.requests:
            return None
        return "Nobody in the class has made a request. Add pairs of the kind friend or avoid."

    def value(self, view: PlanView) -> float:
        return sum(is_met(request, view.plan) for request in self.problem.requests)

    def bound(self, compiled: Compiled) -> float:
        """Each two units are together or apart, whichever meets more and the rules allow."""
        gains: dict[tuple[int, int], int] = {}
        for u, v, gain in self._links(compiled):
            gains[u, v] = gains.get((u, v), 0) + gain
        meetings = Meetings(compiled)
        return self._avoids + sum(
            gain for (u, v), gain in gains.items() if u == v or (gain > 0 and meetings.allow(u, v))
        )

    def span(self) -> float:
        return len(self.problem.requests)

    def objective(self, placement: Placement, name: str) -> Expression:
        program, x = placement.program, placement.x
        met: list[Expression] = [[(program.one, self._avoids)]]
        for place, (u, v, gain) in enumerate(self._links(placement.compiled)):
            if u == v:
                met.append([(program.one, gain)])
                continue
            for company in np.flatnonzero(placement.choices[u] & placement.choices[v]).tolist():
                label = f"{name}_{place}_{company}"
                both, first, second = program.variable(label, 0, 1), x[company][u], x[company][v]
                if gain > 0:
                    program.require(f"{label}_first", [(both, 1), (first, -1)], high=0)
                    program.require(f"{label}_second", [(both, 1), (second, -1)], high=0)
                else:
                    program.require(f"{label}_both", [(both, 1), (first, -1), (second, -1)], low=-1)
                met.append([(both, gain)])
        return added(met)

    def add_costs(self, costs: Costs, compiled: Compiled, weight: float) -> None:
        costs.constant -= self._avoids
        costs.links += [(u, v, -gain) for u, v, gain in self._links(compiled)]

    def state(self, view: PlanView) -> str:
        made = counted(len(self.problem.requests), "request", "requests")
        return f"The plan meets {number(self.value(view))} of {made}."

    @property
    def _avoids(self) -> int:
        return sum(request.kind == "avoid" for request in self.problem.requests)

    def _links(self, compiled: Compiled) -> list[tuple[int, int, int]]:
        """The two units of each request, and what their being together gains."""
        links = []
        for request in self.problem.requests:
            u, v = sorted((compiled.unit_of[request.alpha_1], compiled.unit_of[request.alpha_2]))
            links.append((u, v, 1 if request.kind == "friend" else -1))
        return links


class AFriendEach(Term):
    kind = "a_friend_each"
    title = "A friend for everyone"
    description = "Everyone who asked for friends has at least one of them."

    @cached_property
    def friends(self) -> dict[str, list[str]]:
        found: dict[str, list[str]] = {}
        for request in self.problem.requests:
            if request.kind == "friend":
                found.setdefault(request.alpha_1, []).append(request.alpha_2)
        return found

    def lacks(self) -> str | None:
        if self.friends:
            return None
        return "Nobody in the class has asked for a friend. Add pairs of the kind friend."

    def value(self, view: PlanView) -> float:
        plan = view.plan
        return sum(all(plan[f] != plan[a] for f in friends) for a, friends in self.friends.items())

    def bound(self, compiled: Compiled) -> float:
        """Those whom the rules keep from every friend."""
        meetings = Meetings(compiled)
        return sum(not any(meetings.allow(u, v) for v in vs) for u, vs in self._askers(compiled))

    def span(self) -> float:
        return len(self.friends)

    def objective(self, placement: Placement, name: str) -> Expression:
        program, lonely = placement.program, []
        for place, (unit, friends) in enumerate(self._askers(placement.compiled)):
            lonely.append(program.variable(f"{name}_{place}", 0, 1))
            for company in np.flatnonzero(placement.choices[unit]).tolist():
                x = placement.x[company]
                there = [(x[friend], 1.0) for friend in friends if friend in x]
                row = [(lonely[-1], 1.0), (x[unit], -1.0), *there]
                program.require(f"{name}_{place}_{company}", row, low=0)
        return [(each, 1) for each in lonely]

    def add_costs(self, costs: Costs, compiled: Compiled, weight: float) -> None:
        costs.askers += self._askers(compiled)

    def state(self, view: PlanView) -> str:
        without = counted(self.value(view), "has", "have")
        return f"Of {number(len(self.friends))} who asked for friends, {without} none of them."

    def _askers(self, compiled: Compiled) -> list[tuple[int, list[int]]]:
        """The units of each asker and their friends, except where they must be together anyway."""
        unit_of = compiled.unit_of
        askers = ((unit_of[a], sorted({unit_of[f] for f in fs})) for a, fs in self.friends.items())
        return [(unit, friends) for unit, friends in askers if unit not in friends]


class Meetings:
    """Tells whether the rules let two units share a company, as far as they alone decide that."""

    def __init__(self, compiled: Compiled) -> None:
        caps = [row for row in compiled.rows if row.counts_heads]
        self._open, self._apart = compiled.open, set(map(tuple, compiled.apart.tolist()))
        self._heads = np.reshape([row.coefficients for row in caps], (-1, len(compiled.units))).T
        self._most = np.reshape([row.high for row in caps], (-1, len(compiled.companies))).T

    def allow(self, u: int, v: int) -> bool:
        fits = (self._heads[u] + self._heads[v] <= self._most).all(axis=1)
        apart = (min(u, v), max(u, v)) in self._apart
        return not apart and bool((self._open[u] & self._open[v] & fits).any())
