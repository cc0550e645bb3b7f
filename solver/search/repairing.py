"""Seeks the fewest moves, and among equally few the best plan for the later levels."""

import numpy as np

from solver.clock import Clock
from solver.search.searcher import Searcher
from solver.search.tuning import TUNING

CLEAR_GAIN = 0.99  # a smaller gain at the last level does not renew the search's patience


def refine_moves(searcher: Searcher, clock: Clock) -> None:
    """Again and again, undo a few of the best plan's moves and mend what that breaks."""
    preferred, random = searcher.data.prices.preferred, searcher.random
    best, idle = searcher.best, 0
    while idle < TUNING.idle_undos and clock.left:
        moved = np.flatnonzero(best.where != preferred)
        if not len(moved):
            break
        undone = random.permutation(moved)[: random.integers(1, TUNING.most_undone + 1)]
        trial = best.where.copy()
        trial[undone] = preferred[undone]
        searcher.start_from(trial)
        searcher.best.tally[: searcher.level] = best.tally[: searcher.level]
        # Every other try settles for as many moves as before, and so finds other such plans.
        moves = max(searcher.target, best.tally[searcher.level] - idle % 2)
        searcher.step(TUNING.draws_per_undo, moves)
        found, record = (each.rank.round(6).tolist() for each in (searcher.best, best))
        idle += 1
        if found <= record:
            if found[:-1] < record[:-1] or found[-1] < CLEAR_GAIN * record[-1]:
                idle = 0
            best = searcher.best
        clock.tick()
    searcher.start_from(best.where)
