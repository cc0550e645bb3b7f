"""States what two companies need as limits on sums, and estimates who should cross over.

Each of their N units has an unknown x: 1 if it crosses to the other company, and else 0. Taken as
independent and normal, with mean 1/2, the x are conditioned on each limit in turn, as in a Kalman
filter. The result tells how likely any choice for some units is to have a completion.
"""

from typing import NamedTuple

import numpy as np

from solver.rows import Floats, Ints
from solver.search.kernels.arrays import Data, State, Weights
from solver.search.kernels.jit import inlined, routine
from solver.search.kernels.swaps import SIDE

MOST_UNITS = 2 * SIDE
TINY = 1e-300


class Equations(NamedTuple):
    """M limits on sums of x, followed by a target for each figure."""

    units: Ints  # (N) those of company a, then those of b
    joining: Floats  # (N) 1 where crossing means joining a, and else -1
    terms: Floats  # (M + K, N) what a unit adds to a's sum by crossing
    low: Floats  # (M + K) the least that a's sum may gain; for a figure, the best
    high: Floats  # (M) the most
    mean: Floats  # (N) of x
    covariance: Floats  # (N, N)
    scratch: Floats  # (N)
    noise: float  # the variance allowed to a sum that must be exact


def new_equations(data: Data, noise: float) -> Equations:
    parts = (data.rows.per_step, data.mates.fewest, data.links.level, data.figures.level)
    most = sum(map(len, parts)) + 1
    joining, mean, scratch = np.zeros((3, MOST_UNITS))
    low, high = np.zeros((2, most))
    terms, covariance = np.zeros((most, MOST_UNITS)), np.zeros((MOST_UNITS, MOST_UNITS))
    units = np.zeros(MOST_UNITS, dtype=np.int64)
    return Equations(units, joining, terms, low, high, mean, covariance, scratch, noise)


@routine
def _observe(equations: Equations, n: int, row: int, target: float, variance: float) -> None:
    terms, mean, gain = equations.terms[row], equations.mean, equations.scratch
    for i in range(n):
        gain[i] = 0
    for j in range(n):
        for i in range(n if terms[j] else 0):
            gain[i] += terms[j] * equations.covariance[j, i]
    for i in range(n):
        variance += terms[i] * gain[i]
        target -= terms[i] * mean[i]
    for j in range(n):
        share = gain[j] / (variance + TINY)
        mean[j] += share * target
        for i in range(n):
            equations.covariance[j, i] -= share * gain[i]


@routine
def _limit(equations: Equations, n: int, row: int, low: float, high: float) -> int:
    """Take up the row's terms, unless no choice could miss its limits. Returns the next row."""
    least = most = 0.0
    for i in range(n):
        least += min(equations.terms[row, i], 0.0)
        most += max(equations.terms[row, i], 0.0)
    if least == most or (low <= least and high >= most):
        return row
    equations.low[row], equations.high[row] = low, high
    low, high = min(max(low, least), most), max(min(high, most), least)
    evenly_drawn = (high - low) * (high - low + 2) / 12  # the variance of a whole number in there
    _observe(equations, n, row, (low + high) / 2, evenly_drawn + equations.noise)
    return row + 1


@inlined
def _limit_rows(
    data: Data, state: State, weights: Weights, equations: Equations, n: int, a: int, b: int
) -> int:
    """In students. Where the two cannot both keep a row, they miss it by no more than they must."""
    rows, sums, count = data.rows, state.sums, min(n, 0)
    for row in range(weights.rows_in_use):
        scale = rows.per_step[row]
        for i in range(n):
            adds = rows.coefficients[equations.units[i], row]
            equations.terms[count, i] = adds * scale * equations.joining[i]
        low = scale * max(rows.low[a, row] - sums[a, row], sums[b, row] - rows.high[b, row])
        high = scale * min(rows.high[a, row] - sums[a, row], sums[b, row] - rows.low[b, row])
        count = _limit(equations, n, count, min(low, high), max(low, high))
    return count


@routine
def state_limits(
    data: Data, state: State, weights: Weights, equations: Equations, n: int, a: int, b: int
) -> int:
    """Keep the rows, split each old company evenly, and respect the links. Returns M."""
    units, joining, terms = equations.units, equations.joining, equations.terms
    for j in range(n):
        equations.mean[j] = 0.5
        for i in range(n):
            equations.covariance[j, i] = 0.25 * (i == j)
    count, origins = _limit_rows(data, state, weights, equations, n, a, b), data.mates.origins
    for group in range(len(weights.groups)):
        here, both = state.flow[group, a], state.flow[group, a] + state.flow[group, b]
        if both > 1 and weights.groups[group]:
            for i in range(n):
                terms[count, i] = 0
                for each in range(origins.start[units[i]], origins.start[units[i] + 1]):
                    terms[count, i] += joining[i] * (origins.items[each] == group)
            fewer = float(both // 2 - here)
            count = _limit(equations, n, count, fewer, fewer + both % 2)
    for link in range(len(weights.links)):
        u, v = data.links.ends[link, 0], data.links.ends[link, 1]
        at_u, at_v, apart = state.where[u], state.where[v], data.links.cost[link] > 0
        inside = at_u in (a, b) and at_v in (a, b)
        # Friends who are together stay so: they cross alike.
        if inside and weights.links[link] and (apart or at_u == at_v):
            for i in range(n):
                terms[count, i] = joining[i] * ((units[i] == u) + (units[i] == v) * (2 * apart - 1))
            needed = (1.0 - (at_u == a) - (at_v == a)) * apart
            count = _limit(equations, n, count, needed, needed)
    return count


@routine
def state_targets(
    data: Data,
    state: State,
    weights: Weights,
    equations: Equations,
    n: int,
    first: int,
    a: int,
    b: int,
    allowance: float,
) -> float:
    """Aim at equal figures. Returns the weighted squares by which a new deal may miss that."""
    figures, allowed = weights.figures.shape[1], allowance
    for k in range(figures):
        at_a, at_b = weights.figures[a, k], weights.figures[b, k]
        best = (at_b * state.excess[b, k] - at_a * state.excess[a, k]) / (at_a + at_b + TINY)
        equations.low[first + k] = best
        allowed += (at_a + at_b) * best * best
    for k in range(figures):
        for i in range(n):
            value = data.figures.values[equations.units[i], k]
            equations.terms[first + k, i] = value * equations.joining[i]
        weight = weights.figures[a, k] + weights.figures[b, k]
        variance = max(allowed / (2 * figures * weight + TINY), 1e-8)
        _observe(equations, n, first + k, equations.low[first + k], variance)
    return allowed
