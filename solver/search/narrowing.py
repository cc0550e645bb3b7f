"""Narrows the range of a score's totals, which evening their squares does not quite do."""

from concurrent.futures import ThreadPoolExecutor

import numpy as np

from solver.clock import Clock
from solver.rows import Row
from solver.search.costs import Costs
from solver.search.searcher import Searcher
from solver.search.tuning import TUNING
from solver.search.walker import Walker


def narrow_range(searcher: Searcher, draws: float, patience: float, clock: Clock) -> None:
    """For a level whose one figure costs its range. Each try gets `draws`, until `patience`."""
    forks = [searcher.fork(), searcher.fork()]
    with ThreadPoolExecutor(1) as pool:
        other = pool.submit(_try_windows, forks[1], draws, patience, clock.silent())
        _try_windows(forks[0], draws, patience, clock)
        other.result()
    for each in forks:
        searcher.consider(each.best.where)


def _try_windows(searcher: Searcher, draws: float, patience: float, clock: Clock) -> None:
    """Again and again, ask for all totals to lie in a window that is one point too narrow."""
    compiled, level = searcher.compiled, searcher.level
    score, companies = searcher.levels[level].figures[0].score, len(compiled.companies)
    step, spent = TUNING.window_step * score.deviation, 0.0
    while spent < patience and clock.left and not searcher.meets_target:
        totals = np.bincount(searcher.best.where, score.totals, companies)
        width = np.ptp(totals) - 1
        reach = int(TUNING.window_shift * width)
        low = np.full(companies, totals.min() + searcher.random.integers(-reach, reach + 2))
        within = Costs(rows=[Row(score.totals, low, low + width, step, measure="average")])
        seed = int(searcher.random.integers(2**32))
        window = Searcher(compiled, [*searcher.levels[1:level], within], seed)
        window.work_on(level, 0, searcher.best.where)
        searcher.consider(Walker(window, TUNING.first_pulls[1]).round(draws, clock))
        spent += draws
