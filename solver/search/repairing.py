"""Seeks the fewest moves, and among equally few the best plan for the later levels."""

import numpy as np

from solver.clock import Clock
from solver.rows import Ints
from solver.search.searcher import Searcher
from solver.search.tuning import TUNING

CLEAR_GAIN = 0.99  # a smaller gain at the last level does not renew the search's patience


def cut_moves(searcher: Searcher, clock: Clock, afresh: bool) -> None:
    """From the best plan, or `afresh` from the plan that is being mended."""
    best = searcher.best
    if afresh:
        searcher.restart()
        searcher.best.tally[: searcher.level] = best.tally[: searcher.level]
        searcher.run(0.2, clock)
    if searcher.feasible:
        _undo_and_mend(searcher, clock)
    searcher.consider(best.where)


def break_ties(searcher: Searcher, clock: Clock) -> None:
    if searcher.level + 1 < len(searcher.levels):
        searcher.work_on(searcher.level, searcher.target, searcher.best.where, TUNING.tie_break)
        _undo_and_mend(searcher, clock)


def _undo_and_mend(searcher: Searcher, clock: Clock) -> None:
    """Again and again, undo a few of the best plan's moves and mend what that breaks."""
    preferred, level, ranked = searcher.data.prices.preferred, searcher.level, searcher.ranked
    breaks_ties = ranked > level + 1
    best, idle, tries = searcher.best, 0, 0
    units = len(preferred)  # a small class has few moves to undo, and few swaps to draw
    patience = min(TUNING.idle_undos, TUNING.undos_per_unit * units)
    draws = min(TUNING.draws_per_undo[breaks_ties], TUNING.undo_draws_per_unit * units)
    while idle < patience and tries < TUNING.most_undos and clock.left:
        if best.tally[level] <= searcher.target and not breaks_ties:
            break
        if not len(undone := _some_moves(searcher, best.where)):
            break
        trial = best.where.copy()
        trial[undone] = preferred[undone]
        searcher.start_from(trial)
        searcher.best.tally[:level] = best.tally[:level]
        # Every other try settles for as many moves as before, and so finds other such plans.
        moves = max(searcher.target, best.tally[level] - (idle % 2 and not breaks_ties))
        searcher.step(draws, moves)
        found, record = (each.rank[:ranked].round(6).tolist() for each in (searcher.best, best))
        idle, tries = idle + 1, tries + 1
        if found <= record:
            if found[:-1] < record[:-1] or found[-1] < CLEAR_GAIN * record[-1]:
                idle = 0
            if found[: level + 1] < record[: level + 1]:
                idle = tries = 0
            best = searcher.best
        clock.tick()
    searcher.start_from(best.where)


def _some_moves(searcher: Searcher, where: Ints) -> Ints:
    """A few units that have moved. Moves that share a company depend on each other, so half of
    the time they come from such a cluster."""
    preferred, random = searcher.data.prices.preferred, searcher.random
    moved = random.permutation(np.flatnonzero(where != preferred))
    count = random.integers(1, TUNING.most_undone + 1)
    if len(moved) and random.random() < 0.5:
        companies = (where[moved[0]], preferred[moved[0]])
        near = np.isin(where[moved], companies) | np.isin(preferred[moved], companies)
        return moved[near][: 2 * count]
    return moved[:count]
