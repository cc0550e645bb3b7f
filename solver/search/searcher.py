"""Drives the mending kernel over one problem."""

from functools import cached_property

import numpy as np

from solver.bounds import fewest_pairs
from solver.clock import Clock
from solver.compiled import Compiled
from solver.rows import Ints
from solver.search.mending import Aims, Best, Weights, mend
from solver.search.moves import place
from solver.search.state import COST, NOBODY, PAIRS, build_data, empty_state, stretches

ANY_COST = 2**62
SLICE = 200_000
PATIENCE_PER_UNIT = 3000
# Under `repair` a pair must weigh less than a move.
PAIR_WEIGHT = {"pairs": 1.0, "all": 1.0, "repair": 0.05}


class Searcher:
    """Holds a current plan in `state` and the best one so far in `best`."""

    def __init__(self, compiled: Compiled, seed: int) -> None:
        self.compiled = compiled
        self.random = np.random.default_rng([abs(seed), seed < 0])
        self.groups = compiled.old_groups if compiled.goal in PAIR_WEIGHT else []
        self.data = build_data(compiled, self.groups)
        self.goal = PAIRS if compiled.goal in ("pairs", "all") else COST
        self.restart()

    @cached_property
    def aims(self) -> Aims:
        compiled = self.compiled
        return Aims(
            np.array([1 / row.step for row in compiled.rows]),
            compiled.apart,
            compiled.least_cost.astype(np.int64),
            compiled.home,
            *stretches(self.groups),
            np.array(fewest_pairs(compiled) if self.groups else [], dtype=np.int64),
            np.zeros(len(compiled.units) if compiled.goal == "repair" else 0, dtype=np.int64),
        )

    @property
    def feasible(self) -> bool:
        return bool(self.best.rank[0] == 0)

    @property
    def value(self) -> int:
        """The best plan's pairs, or its cost, whichever the goal counts."""
        return int(self.best.rank[2 if self.goal == PAIRS else 1])

    def restart(self) -> None:
        """Deal each old company round the others, those with the fewest choices first."""
        self.state = empty_state(self.data, len(self.groups), self.random)
        olds = np.array([unit[0].company or 0 for unit in self.compiled.units])
        choices = self.data.open.sum(axis=1)
        shuffle = self.random.permutation(len(olds))
        order = np.lexsort((shuffle, olds, -self.data.sizes, choices, self.aims.home == NOBODY))
        self.start_from(self.aims.home, order.astype(np.int64))

    def start_from(self, where: Ints, order: Ints | None = None) -> None:
        """Take this plan as the current one, and forget the weights and the best."""
        if order is None:
            order = np.flatnonzero(where != self.state.where).astype(np.int64)
        place(self.data, self.state, where, order)
        self.best = Best(self.state.where.copy(), np.full(3, ANY_COST, dtype=np.int64))
        self.weights = Weights(
            rows=np.ones(self.data.low.shape),
            edges=np.ones(len(self.aims.edges)),
            units=np.ones(len(where)),
            groups=np.full(len(self.groups), PAIR_WEIGHT.get(self.compiled.goal, 0.0)),
            penalty=np.zeros(len(self.state.heads)),
            raises=np.zeros(1, dtype=np.int64),
        )
        self.step(ANY_COST, 0)

    def step(self, target: int, draws: int) -> bool:
        args = (self.data, self.aims, self.state, self.weights, self.best)
        return mend(*args, self.goal, target, draws)

    def run(self, target: int, effort: float, clock: Clock) -> bool:
        """Search until the target is met or progress ends; `effort` scales the wait for that."""
        patience = int(effort * PATIENCE_PER_UNIT * min(len(self.compiled.units), 3000))
        idle, draws = 0, min(SLICE, patience)
        while idle < patience and clock.left:
            before = self.best.rank.tolist()
            if self.step(target, draws):
                return True
            idle = idle + draws if self.best.rank.tolist() == before else 0
            if target != ANY_COST:
                clock.report("searching", self.value if self.feasible else None, target)
        return self.feasible and self.value <= target
