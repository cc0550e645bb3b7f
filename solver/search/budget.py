"""How many draws annealing gets. They grow with the class and with the time limit."""

import math

from solver.search.balancing import unevenness
from solver.search.searcher import Searcher
from solver.search.tuning import TUNING


def first_round(searcher: Searcher, time_limit: float) -> float:
    costs = searcher.levels[searcher.level]
    usual = TUNING.round_for_askers if costs.askers else TUNING.first_round[bool(costs.figures)]
    size = len(searcher.compiled.units) / TUNING.usual_units
    seconds = usual * min(size, size**1.5) * _part(searcher)
    return min(seconds, time_limit / TUNING.rounds_in_limit) * TUNING.draws_per_second


def all_rounds(searcher: Searcher, time_limit: float) -> float:
    """It falls as the best plan's figures become even."""
    effort = time_limit / TUNING.usual_limit if math.isfinite(time_limit) else 1
    costs = searcher.levels[searcher.level]
    asked = costs.has_requests or costs.prices
    seconds = TUNING.seconds_for_requests if asked else TUNING.seconds_for_counts
    if costs.askers:
        seconds = TUNING.seconds_for_askers
    elif costs.figures:
        searcher.go_to(searcher.best.where)
        uneven = unevenness(searcher)
        if uneven <= TUNING.even_enough and effort <= 1:
            return 0
        if uneven <= TUNING.even and effort <= 1:
            seconds = TUNING.seconds_when_even
        elif TUNING.even < uneven <= TUNING.nearly * TUNING.even:
            seconds = TUNING.seconds_when_nearly_even
        else:
            seconds = TUNING.seconds_for_figures
    students = len(searcher.compiled.students)
    # A tiny class has few plans to try. A huge one takes long over a single round.
    size = min((students / TUNING.usual_units) ** 0.4, (students / TUNING.tiny_class) ** 3 / 2)
    seconds *= size * max(effort, effort**0.2) * _part(searcher)
    return seconds * TUNING.draws_per_second


def _part(searcher: Searcher) -> float:
    after_figures = any(earlier.figures for earlier in searcher.levels[: searcher.level])
    return TUNING.part_after_figures if after_figures else 1
