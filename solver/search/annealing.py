"""Rounds of simulated annealing, for when local search and exact exchanges have run dry.

A round melts the best plan and lets it set again. Its figures are always pushed to be a little
more even than they are, which needs no knowledge of how even they can become.
"""

import math
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from solver.clock import Clock
from solver.search.balancing import exchange_scores
from solver.search.kernels.arrays import RULES, SEVERAL
from solver.search.kernels.metropolis import new_walk, sweep
from solver.search.neighbours import nearest_units
from solver.search.searcher import Searcher
from solver.search.tuning import TUNING
from solver.search.weighting import Emphasis, figure_weights, new_weights


def annealing_rounds(searcher: Searcher, clock: Clock) -> Iterator[float]:
    """Improve the searcher's best plan, round by round. Yields the draws spent so far."""
    searcher.neighbours = nearest_units(searcher.data, searcher.level + 1, searcher.random)
    draws, spent = float(TUNING.first_round * len(searcher.compiled.units)), 0.0
    draws *= min(1, len(searcher.compiled.units) / TUNING.usual_units) ** 0.5
    with ThreadPoolExecutor(TUNING.walkers - 1) as pool:
        while clock.left and not searcher.meets_target:
            first, *others = walkers = [searcher.fork() for _ in range(TUNING.walkers)]
            running = [pool.submit(_round, each, draws, clock.silent()) for each in others]
            _round(first, draws, clock)
            for each in running:
                each.result()
            for each in walkers:
                searcher.consider(each.best.where)
            spent += draws
            yield spent
            draws *= TUNING.growth


def _round(walker: Searcher, draws: float, clock: Clock) -> None:
    data, state, costs = walker.data, walker.state, walker.levels[walker.level]
    usual, plain = walker.weights, new_weights(data, _emphasis(walker))
    asked = any(
        each.prices or each.askers or each.links for each in walker.levels[1 : walker.ranked]
    )
    gain = TUNING.people_gain * (asked or bool((data.mates.sole_origin == SEVERAL).any()))
    cooling = TUNING.steps - TUNING.quench_steps
    work, stiffness = int(draws / TUNING.steps) + 1, 0.0
    for step in range(TUNING.steps):
        part = min(1, step / cooling)
        temperature = TUNING.hottest * (TUNING.coolest / TUNING.hottest) ** part
        shape = figure_weights(data, state, walker.level + 1)
        stiffness = _stiffness(walker, shape, temperature, part, stiffness)
        walker.weights = plain._replace(figures=stiffness * shape)
        if step >= cooling:
            temperature = TUNING.quench
        walk = new_walk(temperature, TUNING.far[asked], gain, TUNING.figures_gain)
        sweep(data, state, walker.weights, walker.best, walker.aim(math.inf), walk, work)
        plain.current[:] = plain.base + (plain.current - plain.base) * TUNING.fade
        if part >= TUNING.mend_from:
            walker.step(int(TUNING.mend_share * work), math.inf)
        clock.tick()
        if walker.meets_target or not clock.left:
            return
    if costs.figures and (state.tally <= walker.limits(math.inf)).all():
        walker.weights = usual
        exchange_scores(walker, clock)


def _emphasis(walker: Searcher) -> Emphasis:
    levels = np.arange(len(walker.levels))
    in_use = (levels <= walker.level).astype(float)
    held = (levels < walker.level) | (levels == RULES)
    return Emphasis(in_use, TUNING.mates * in_use, np.where(held, TUNING.held, in_use))


def _stiffness(
    walker: Searcher, shape: np.ndarray, temperature: float, part: float, last: float
) -> float:
    """At rest, each figure of each company holds half a temperature. Ask for more than that."""
    if not last:
        return temperature * TUNING.first_stiffness
    squares = float((shape * walker.state.excess[:, : shape.shape[1]] ** 2).sum())
    start, end = TUNING.pressure
    at_rest = shape[1:].size * temperature / (2 * squares) if squares else math.inf
    return min((start + (end - start) * part) * at_rest, TUNING.most_stiffening * last) or last
