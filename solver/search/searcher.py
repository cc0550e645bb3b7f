"""Holds a plan and the best one so far, and drives the local search from them."""

import copy
import math
from collections.abc import Sequence
from functools import cached_property

import numpy as np

from solver.clock import Clock
from solver.compiled import Compiled
from solver.rows import Floats, Ints
from solver.search.costs import Costs
from solver.search.kernels.arrays import EPSILON, NOBODY, RULES, Best
from solver.search.kernels.local_search import Aim, mend
from solver.search.kernels.moves import place
from solver.search.packing import empty_state, pack, rule_costs
from solver.search.tuning import TUNING
from solver.search.weighting import Emphasis, new_weights


class Searcher:
    """Level 0 is the rules, and `goal` gives the later ones.

    It works on one `level` at a time, down to a `target`. Earlier levels are held at the cost
    that they have in the best plan, and later ones at most break ties.
    """

    def __init__(self, compiled: Compiled, goal: Sequence[Costs], seed: int) -> None:
        self.compiled = compiled
        self.levels = [rule_costs(compiled), *goal]
        self.anchored = any(costs.anchored for costs in goal)
        self.data = pack(compiled, self.levels)
        self.random = np.random.default_rng([abs(seed), seed < 0])
        self.neighbours = np.zeros((len(compiled.units), 0), dtype=np.int32)
        self.state = empty_state(self.data, self.levels, self.random)
        self.level, self.target = RULES, 0.0
        self.floors = np.full(len(self.levels), -math.inf)

    @property
    def feasible(self) -> bool:
        return bool(self.best.rank[RULES] < EPSILON)

    @property
    def value(self) -> float:
        """What the level costs in the best plan."""
        return float(self.best.rank[self.level])

    @property
    def meets_target(self) -> bool:
        return self.feasible and self.value <= self.target + EPSILON

    @cached_property
    def is_tangled(self) -> bool:
        """Many units have several students, so that few swaps are harmless."""
        return bool((self.data.sizes > 1).mean() > TUNING.tangled)

    def work_on(
        self, level: int, target: float, where: Ints | None = None, tie_break: float = 0
    ) -> None:
        """Start on a level, from this plan or else from a fresh deal.

        Each later level weighs `tie_break` times the one before.
        """
        self.level, self.target = level, target
        self.ranked = len(self.levels) if tie_break else level + 1
        weights = tie_break ** np.maximum(np.arange(len(self.levels)) - level, 0).astype(float)
        self.weights = new_weights(self.data, Emphasis(weights, weights, weights))
        if where is None:
            self.restart()
        else:
            self.start_from(where)

    def restart(self) -> None:
        """Deal each old company round the others, those with the fewest choices first."""
        self.state = empty_state(self.data, self.levels, self.random)
        preferred = self.data.prices.preferred
        olds = np.array([unit[0].company or 0 for unit in self.compiled.units])
        choices = self.data.open.sum(axis=1)
        shuffle = self.random.permutation(len(olds))
        order = np.lexsort((shuffle, olds, -self.data.sizes, choices, preferred == NOBODY))
        self.start_from(preferred, order.astype(np.int64))

    def start_from(self, where: Ints, order: Ints | None = None) -> None:
        """Take this plan as the current one, and forget the weights' rises and the best."""
        self.go_to(where, order)
        unknown = np.full(len(self.levels), math.inf)
        self.best = Best(self.state.where.copy(), unknown, unknown.copy(), self.floors)
        self.weights.current[:] = self.weights.base
        self.note_plan()

    def go_to(self, where: Ints, order: Ints | None = None) -> None:
        if order is None:
            order = np.flatnonzero((where != self.state.where) | (where == NOBODY)).astype(np.int64)
        place(self.data, self.state, self.weights, where, order)

    def note_plan(self) -> None:
        """Keep the current plan if it is the best so far."""
        self.step(0)

    def consider(self, where: Ints) -> None:
        self.go_to(where)
        self.note_plan()

    def fork(self) -> "Searcher":
        """One that starts from the best plan, with random numbers of its own."""
        other = copy.copy(self)
        (other.random,) = self.random.spawn(1)
        other.state = empty_state(self.data, self.levels, other.random)
        other.work_on(self.level, self.target, self.best.where)
        return other

    def limits(self, target: float) -> Floats:
        """The most that each level's tally may be, with this much for the level in hand."""
        limits = np.full(len(self.levels), math.inf)
        limits[: self.level] = self.best.tally[: self.level]
        limits[self.level], limits[RULES] = target, 0
        return limits

    def aim(self, target: float) -> Aim:
        movers = np.zeros(len(self.compiled.units) * self.anchored, dtype=np.int64)
        draws = TUNING.careful_draws if self.anchored else TUNING.draws
        fading = (TUNING.fade_every[self.is_tangled], TUNING.fade)
        return Aim(self.limits(target), self.ranked, self.neighbours, movers, *draws, *fading)

    def step(self, draws: int, target: float | None = None) -> bool:
        aim = self.aim(self.target if target is None else target)
        return mend(self.data, self.state, self.weights, self.best, aim, draws)

    def run(self, effort: float, clock: Clock) -> bool:
        """Search until the target is met or progress ends; `effort` scales the wait for that."""
        units = min(len(self.compiled.units), TUNING.most_patient_units)
        patience = int(effort * TUNING.patience * units)
        idle, draws = 0, min(TUNING.slice, patience)
        while idle < patience and clock.left and not self.meets_target:
            before = self.best.rank[: self.level + 1].tolist()
            self.step(draws)
            idle = idle + draws if self.best.rank[: self.level + 1].tolist() == before else 0
            clock.tick()
        return self.meets_target
