"""Seeks the fewest moves, and among equally few the fewest pairs and the most even averages."""

import numpy as np

from solver.clock import Clock
from solver.rows import Ints
from solver.search.searcher import Searcher

IDLE_ROUNDS = 300
DRAWS_PER_ROUND = 50_000
MOST_UNDONE = 3


def refine_repair(searcher: Searcher, bound: int, clock: Clock) -> Ints:
    """Again and again, undo a few of the best plan's moves and mend what that breaks."""
    home, random = searcher.aims.home, searcher.random
    best, merit, idle = searcher.best.where, _merit(searcher), 0
    while idle < IDLE_ROUNDS and clock.left and len(moved := np.flatnonzero(best != home)):
        undone = random.permutation(moved)[: random.integers(1, MOST_UNDONE + 1)]
        trial = best.copy()
        trial[undone] = home[undone]
        searcher.start_from(trial)
        searcher.step(max(bound, merit[0] - (idle % 2)), DRAWS_PER_ROUND)
        idle += 1
        if searcher.feasible and (found := _merit(searcher)) <= merit:
            idle = 0 if found[:2] < merit[:2] or found[2] < 0.99 * merit[2] else idle
            best, merit = searcher.best.where, found
        clock.report("searching", merit[0], bound)
    return best


def _merit(searcher: Searcher) -> tuple[int, int, float]:
    where, companies = searcher.best.where, len(searcher.compiled.companies)
    gaps = 0.0
    for score in searcher.compiled.scores:
        known = np.bincount(where, score.known, companies)
        averages = np.sort(
            np.bincount(where, score.totals, companies)[known > 0] / known[known > 0]
        )
        ranks = 2 * np.arange(len(averages)) + 1 - len(averages)
        gaps += score.weight * float((averages * ranks).sum()) / score.scale
    _, moves, pairs = searcher.best.rank.tolist()
    return moves, pairs, gaps
