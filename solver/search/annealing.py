"""Rounds of simulated annealing, for when local search and exact exchanges have run dry."""

from collections.abc import Callable, Generator, Iterable
from concurrent.futures import ThreadPoolExecutor
from functools import partial

from solver.clock import Clock
from solver.rows import Ints
from solver.search.searcher import Searcher
from solver.search.tuning import TUNING
from solver.search.walker import Walker


def annealing_rounds(
    searcher: Searcher, clock: Clock, lengths: Iterable[float]
) -> Generator[float, None, None]:
    """Improve the searcher's best plan, round by round. Yields the draws spent so far.

    Two searches run side by side and are compared only once both have ended, so that the plan
    does not depend on which is the quicker. `lengths` are the rounds' draws.
    """
    eager, gentle = (Walker(searcher, pull) for pull in TUNING.first_pulls)
    # For pairs and head counts, local search is as often the better way, so it takes a core.
    second: Callable[[float, Clock], Ints] = gentle.round
    if not any(costs.figures or costs.askers for costs in searcher.levels[: searcher.level + 1]):
        gentle.find_neighbours(0)
        second = partial(_search_on, gentle.own)
    spent = 0.0
    with ThreadPoolExecutor(1) as pool:
        for draws in lengths:
            if searcher.meets_target or not clock.left:
                return
            other = pool.submit(second, draws, clock.silent())
            for found in (eager.round(draws, clock), other.result()):
                searcher.consider(found)
            spent += draws
            yield spent


def _search_on(searcher: Searcher, draws: float, clock: Clock) -> Ints:
    """Local search that keeps its plan and its weights from round to round."""
    left = draws / TUNING.draw_of_local_search
    while left > 0 and clock.left and not searcher.meets_target:
        searcher.step(int(min(left, TUNING.slice)) + 1)
        left -= TUNING.slice
    return searcher.best.where
