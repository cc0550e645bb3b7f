"""What an engine has established so far: the best plan, and a bound for each stage."""

import math
from collections.abc import Sequence

from solver.clock import Clock
from solver.compiled import Compiled
from solver.diagnosis.demands import Demand
from solver.evaluator.rules import find_breaches
from solver.goals import stages_of
from solver.options import Options, Phase
from solver.result import Finder, ModelReport, Proof
from solver.rows import Ints
from solver.stages import Stage
from solver.terms.base import PlanView, Term


class Attempt:
    """A plan gets in only through `offer`, which has the evaluator check it.

    The bound of a later stage may take for granted that the earlier ones cost no more than now.
    """

    def __init__(self, compiled: Compiled, options: Options, clock: Clock) -> None:
        self.compiled, self.options, self.clock = compiled, options, clock
        self.stages = stages_of(compiled.problem, options)
        self._term_bounds = {t: t.bound(compiled) for stage in self.stages for t in stage.terms}
        self.bounds = {s: s.cost([self._term_bounds[t] for t in s.terms]) for s in self.stages}
        self._proofs: dict[Stage, Proof] = dict.fromkeys(self.stages, "arithmetic")
        self.where: Ints | None = None
        self.view: PlanView | None = None
        self.costs = dict.fromkeys(self.stages, math.inf)
        self.found_by: Finder | None = None
        self.closest: Ints | None = None
        self.clash: list[Demand] | None = None
        self.impossible = False
        self.model: ModelReport | None = None
        self.warnings: list[str] = []

    @property
    def decisive(self) -> list[Stage]:
        return [stage for stage in self.stages if stage.decisive]

    @property
    def optimal(self) -> bool:
        return all(map(self.is_proven, self.decisive))

    @property
    def objective(self) -> float | None:
        """The cost of the first stage, as it is reported."""
        first = self.stages[0]
        return None if self.where is None else first.shown(self.costs[first])

    @property
    def bound(self) -> float:
        first = self.stages[0]
        return first.shown(self.costs[first] if self.is_proven(first) else self.bounds[first])

    @property
    def proof(self) -> Proof | None:
        return self._proofs[self.stages[0]] if self.is_proven(self.stages[0]) else None

    def is_proven(self, stage: Stage) -> bool:
        return not _is_less(self.bounds[stage], self.costs[stage])

    def is_served(self, stage: Stage) -> bool:
        return self.is_proven(stage) or self.costs[stage] <= stage.enough

    def term_bounds(self) -> dict[Term, float]:
        """A term that has a stage to itself takes the stage's bound."""
        bounds = dict(self._term_bounds)
        for stage in self.stages:
            if len(stage.terms) == 1 and self.view:
                ((term, weight),) = stage.weighted
                raised = term.sense * self.bounds[stage] / weight
                bounds[term] = round(raised) if term.whole else raised
                if self.is_proven(stage):
                    bounds[term] = term.value(self.view)
        return bounds

    def offer(self, where: Ints, found_by: Finder = "search") -> bool:
        """Keep the plan unless the best so far is better. Returns whether it keeps every rule."""
        if self.where is not None and (where == self.where).all():
            return True
        problem, plan = self.compiled.problem, self.compiled.plan(where)
        if find_breaches(problem, plan, self.options.goal):
            self.closest = where.copy()
            return False
        view = PlanView(problem, plan)
        costs = {s: s.cost([term.value(view) for term in s.terms]) for s in self.stages}
        new, old = ([max(each[s], s.enough) for s in self.stages] for each in (costs, self.costs))
        # Among equals, the search's later plan has the more even company sizes.
        if _precedes(new, old) or (found_by == "search" and not _precedes(old, new)):
            self.where, self.view, self.costs, self.found_by = where.copy(), view, costs, found_by
        return True

    def tighten(self, stage: Stage, bound: float, proof: Proof) -> None:
        if bound > self.bounds[stage]:
            self.bounds[stage], self._proofs[stage] = bound, proof

    def report(self, phase: Phase) -> None:
        self.clock.report(phase, self.objective, self.bound)


def _is_less(first: float, second: float) -> bool:
    return first < second and not math.isclose(first, second, rel_tol=1e-12)


def _precedes(first: Sequence[float], second: Sequence[float]) -> bool:
    differing = ((a, b) for a, b in zip(first, second, strict=True) if _is_less(*sorted((a, b))))
    return next((a < b for a, b in differing), False)
