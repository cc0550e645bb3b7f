"""A few further moves that make good what moves by hand have broken or made uneven."""

from collections.abc import Callable, Collection
from dataclasses import dataclass
from itertools import islice

import numpy as np

from solver.evaluator.gauges import Floats
from solver.evaluator.rules import Breach, broken_placements
from solver.evaluator.screening import NOBODY, Changes, Screen, Trials

MOST_STEPS = 3
MOST_SWAPS = 45_000  # tried for one step: every one, in a class of the usual size
MOST_CHECKED, MOST_COMPANIES = 300, 2
DECIMALS = 6
# In students: a step that only evens things must do this much, unless it leaves no harm at all.
WORTH_A_MOVE = 0.25

Accepts = Callable[[Screen, Changes], bool]


@dataclass(frozen=True)
class Mending:
    """Each step is a move or a swap. The rest tells how the plan stands after them all.

    `harm_left` is a part of the harm that there was, and 1 if it has not shrunk.
    """

    steps: tuple[Changes, ...]
    keeps_rules: bool
    harm_left: float

    @property
    def is_harmless(self) -> bool:
        return not self.harm_left

    @property
    def moves(self) -> int:
        return sum(map(len, self.steps))

    @property
    def is_fewest(self) -> bool:
        """Every single move was tried first, so two is the fewest where one will not do."""
        return self.keeps_rules and self.is_harmless and self.moves <= 2


def mend(screen: Screen, settled: Collection[str], accepts: Accepts) -> Mending:
    """Step by step, the best there is: rules first, then harm. `settled` students do not move."""
    steps: list[Changes] = []
    before = float(screen.harm.sum())
    while len(steps) < MOST_STEPS:
        step = _best_step(screen, {*settled, *(a for each in steps for a in each)}, accepts)
        if step is None:
            break
        steps.append(step)
        screen = screen.under({**screen.plan, **step})
    after = float(screen.harm.sum())
    return Mending(tuple(steps), keeps_rules(screen), after and after / max(before, after))


def keeps_rules(screen: Screen) -> bool:
    return not (screen.off_limits.any() or _misplaced(screen))


def _misplaced(screen: Screen) -> list[Breach]:
    return broken_placements(screen.problem, screen.plan, screen.goal)


def _best_step(screen: Screen, settled: set[str], accepts: Accepts) -> Changes | None:
    blame = np.zeros(len(screen.alphas) + 1)  # the last is nobody's
    for breach in _misplaced(screen):
        blame[[screen.place_of[a] for a in breach.alphas if a in screen.place_of]] += 1
    blame[[screen.place_of[alpha] for alpha in settled]] = 0
    broken = screen.off_limits + np.bincount(screen.where, blame[:-1], len(screen.harm))
    worst = np.lexsort((-screen.harm, -broken))[:MOST_COMPANIES]
    for company in worst[(broken + screen.harm)[worst] > 0]:
        trials = _trials_at(screen, company, settled)
        for at in islice(_gainful(screen, trials, blame), MOST_CHECKED):
            step = screen.changes(trials, at)
            after = {**screen.plan, **step}
            is_placed = not broken_placements(screen.problem, after, screen.goal, step)
            if is_placed and screen.allows(step) and accepts(screen, step):
                return step
    return None


def _trials_at(screen: Screen, company: int, settled: set[str]) -> Trials:
    """Every move out of the company and into it, and its members' swaps."""
    free = np.array([alpha not in settled for alpha in screen.alphas])
    inside, outside = (
        np.flatnonzero(free & side) for side in (screen.where == company, screen.where != company)
    )
    elsewhere = np.delete(np.arange(len(screen.problem.companies)), company)
    partners = outside[:: max(1, -(-len(inside) * len(outside) // MOST_SWAPS))]
    students = [np.repeat(inside, len(elsewhere)), outside, np.repeat(inside, len(partners))]
    swapped = np.tile(partners, len(inside))
    targets = [
        np.tile(elsewhere, len(inside)),
        np.full(len(outside), company),
        screen.where[swapped],
    ]
    alone = np.full(len(students[0]) + len(outside), NOBODY)
    return screen.trials(*map(np.concatenate, (students, targets, [alone, swapped])))


def _gainful(screen: Screen, trials: Trials, blame: Floats) -> list[int]:
    """The best first; among equals, a move before a swap."""
    mended = screen.off_limits.sum() - trials.off_limits
    mended = (mended + blame[trials.students] + blame[trials.partners]).round(DECIMALS)
    harm, before = trials.harm.round(DECIMALS), round(screen.harm.sum(), DECIMALS)
    evens = (harm <= before - WORTH_A_MOVE) | ((harm == 0) & (before > 0))
    evens &= trials.added_pairs <= 0  # goals put pairs before evenness
    order = np.lexsort((trials.partners != NOBODY, harm, -mended))
    return order[(~trials.breaks & ((mended > 0) | evens))[order]].tolist()
