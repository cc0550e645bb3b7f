"""How much work each kind of search gets. It grows with the class and with the time limit."""

import math
from collections.abc import Iterator

from solver.search.balancing import unevenness
from solver.search.searcher import Searcher
from solver.search.tuning import TUNING


def rounds(searcher: Searcher, time_limit: float) -> Iterator[float]:
    """The draws of each round. A full class gains more from a longer round, and a small one from
    another start."""
    costs = searcher.levels[searcher.level]
    size = len(searcher.compiled.units) / TUNING.usual_units
    usual = TUNING.round_for_askers if costs.askers else TUNING.first_round[bool(costs.figures)]
    seconds = usual * min(size**0.6, size**1.5) * _part(searcher)
    longest = min(time_limit, TUNING.usual_limit * _effort(time_limit)) / TUNING.rounds_in_limit
    while True:
        seconds = min(seconds, longest)
        yield seconds * TUNING.draws_per_second
        seconds *= max(TUNING.growth[0], TUNING.growth[1] ** min(1, size))


def all_rounds(searcher: Searcher, time_limit: float) -> float:
    """It falls as the best plan's figures become even."""
    effort = _effort(time_limit)
    students = len(searcher.compiled.students)
    costs, part = searcher.levels[searcher.level], students / TUNING.usual_units
    asked = costs.has_requests or costs.prices
    seconds = TUNING.seconds_for_requests if asked else TUNING.seconds_for_counts
    if costs.askers:
        seconds = TUNING.seconds_for_askers
    elif costs.old_groups and searcher.is_tangled and not costs.figures:
        seconds = TUNING.seconds_when_tangled * min(1, part)
    elif costs.figures:
        searcher.go_to(searcher.best.where)
        uneven = unevenness(searcher)
        if uneven * max(effort, 1) <= TUNING.even_enough:
            return 0
        is_even = uneven <= TUNING.even and effort <= 1
        seconds = TUNING.seconds_when_even if is_even else TUNING.seconds_for_figures
    # A tiny class has few plans to try. A huge one takes long over a single round.
    size = min(part**0.55, part**0.3, (students / TUNING.tiny_class) ** 3 / 2)
    size = max(size, min(1, size * TUNING.times_when_tangled)) if searcher.is_tangled else size
    seconds *= size * _stretch(time_limit) * _part(searcher)
    return seconds * TUNING.draws_per_second


def deals(searcher: Searcher, time_limit: float) -> tuple[float, float]:
    """The work for dealing companies afresh, and the unevenness at which that is enough."""
    effort, size = _effort(time_limit), len(searcher.compiled.units) / TUNING.usual_units
    seconds = TUNING.seconds_for_deals * min(size, size**0.7) * _stretch(time_limit)
    return seconds * _part(searcher) * TUNING.work_per_second, TUNING.even_enough / max(effort, 1)


def windows(searcher: Searcher, time_limit: float) -> tuple[float, int]:
    """The draws for each try at a narrower range of totals, and how many may fail running."""
    size = len(searcher.compiled.students) / TUNING.window_students
    tries = TUNING.window_tries * min(1, 2 * size) * _stretch(time_limit)
    return TUNING.window_draws * min(size**2, size**0.3) * _part(searcher), math.ceil(tries)


def _effort(time_limit: float) -> float:
    return time_limit / TUNING.usual_limit if math.isfinite(time_limit) else 1


def _stretch(time_limit: float) -> float:
    """A longer limit adds work in proportion. A shorter one takes little away."""
    effort = _effort(time_limit)
    return max(effort, effort**0.2)


def _part(searcher: Searcher) -> float:
    after_figures = any(earlier.figures for earlier in searcher.levels[: searcher.level])
    return TUNING.part_after_figures if after_figures else 1
