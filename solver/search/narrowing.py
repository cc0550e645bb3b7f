"""Narrows the range of a score's totals, which evening their squares does not quite do."""

from concurrent.futures import ThreadPoolExecutor

import numpy as np

from solver.clock import Clock
from solver.rows import Row
from solver.search.costs import Costs
from solver.search.searcher import Searcher
from solver.search.tuning import TUNING
from solver.search.walker import Walker


def narrow_range(searcher: Searcher, draws: float, tries: int, clock: Clock) -> None:
    """For a level whose one figure costs its range. Two windows are tried at a time, each for so
    many `draws`, until that has failed `tries` times running."""
    idle, cut = 0, 1
    with ThreadPoolExecutor(1) as pool:
        for _ in range(TUNING.most_windows * tries):
            if idle == tries or searcher.meets_target or not clock.left:
                return
            before, mine, others = searcher.value, _window(searcher, cut), _window(searcher, cut)
            other = pool.submit(others.round, draws, clock.silent())
            for found in (mine.round(draws, clock), other.result()):
                searcher.consider(found)
            idle, cut = (0, 2 * cut) if searcher.value < before else (idle + 1, max(1, cut // 4))


def _window(searcher: Searcher, cut: int) -> Walker:
    """One that asks for all totals to lie in a window that is `cut` points too narrow."""
    compiled, level, random = searcher.compiled, searcher.level, searcher.random
    score, companies = searcher.levels[level].figures[0].score, len(compiled.companies)
    totals = np.bincount(searcher.best.where, score.totals, companies)
    width = max(float(np.ptp(totals)) - cut, 0.0)
    # Mostly one end stays where it is, since a single company often holds it there.
    reach = int(TUNING.window_shift * width) + 1
    shift = random.choice([0, cut, int(random.integers(-reach, reach + cut + 1))])
    low = np.full(companies, totals.min() + shift)
    step = TUNING.window_step * score.deviation
    within = Costs(rows=[Row(score.totals, low, low + width, step, measure="average")])
    window = Searcher(compiled, [*searcher.levels[1:level], within], int(random.integers(2**32)))
    window.work_on(level, 0, searcher.best.where)
    return Walker(window, TUNING.first_pulls[1])
