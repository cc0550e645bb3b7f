"""Deals the members of two companies between them afresh, by beam search.

Under many tight limits hardly any single swap is harmless, but some of the 2^74 ways to deal two
companies are. The search decides one unit after another, the surest first, and keeps the partial
deals that `equations` finds the likeliest. In radio receivers this is known as K-best decoding.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.rows import Ints
from solver.search.kernels.arrays import EPSILON, NEVER, Data, State, Weights
from solver.search.kernels.equations import MOST_UNITS, Equations, state_limits, state_targets
from solver.search.kernels.jit import draw, float32, inlined, int64, kernel, routine, uint64
from solver.search.kernels.swaps import Swaps, exchange, take_side

Singles = NDArray[np.float32]

BINS = 256  # of the histogram that finds the cheapest deals without sorting them
WINDOW = 60  # a deal that costs this much more than the cheapest is dropped
LANES = 8  # numbers that the processor adds at once
# Work is counted in the time that one deal takes to grow by a unit.
STEPS_OF_THE_FILTER, WORK_OF_A_START = 50, 500


class Beam(NamedTuple):
    """Up to W partial deals. Each step reads one of two buffers, and writes the other."""

    order: Ints  # (N) places in `Equations.units`; the last is decided first
    slopes: Singles  # (N, N) how the decision at each step shifts the estimates that remain
    estimates: Singles  # (2, W, N) of x for the units that remain, in `order`
    costs: Singles  # (2, W) squared distances from the estimates, in variances
    crossing: Ints  # (2, W, 2) the units that leave a and those that leave b, as bits
    options: Singles  # (2 * W) each deal's cost if the next unit stays, and if it crosses
    kept: Ints  # (W) places in `options`
    histogram: Ints  # (BINS + 1)


def new_beam(width: int) -> Beam:
    return Beam(
        np.zeros(MOST_UNITS, dtype=np.int64),
        np.zeros((MOST_UNITS, MOST_UNITS), dtype=np.float32),
        np.zeros((2, width, MOST_UNITS), dtype=np.float32),
        np.zeros((2, width), dtype=np.float32),
        np.zeros((2, width, 2), dtype=np.int64),
        np.zeros(2 * width, dtype=np.float32),
        np.zeros(width, dtype=np.int64),
        np.zeros(BINS + 1, dtype=np.int64),
    )


@routine
def _order_units(equations: Equations, beam: Beam, n: int) -> None:
    """A Cholesky factorisation that takes the least variance as its next pivot."""
    covariance, scaled, order = equations.covariance, equations.scratch, beam.order
    for i in range(n):
        order[i] = i
    for step in range(n - 1, -1, -1):
        for i in range(step):
            if covariance[order[i], order[i]] < covariance[order[step], order[step]]:
                order[i], order[step] = order[step], order[i]
        pivot = order[step]
        covariance[pivot, pivot] = max(covariance[pivot, pivot], 1e-12)
        for j in range(n):
            scaled[j] = covariance[pivot, j] / covariance[pivot, pivot]
        for i in range(step):
            row, shared = covariance[order[i]], covariance[pivot, order[i]]
            for j in range(n):
                row[j] -= shared * scaled[j]
    for step in range(n):
        pivot = order[step]
        beam.estimates[0, 0, step] = equations.mean[pivot]
        for i in range(MOST_UNITS):
            shared = covariance[pivot, order[i]] if i < step else 0.0
            beam.slopes[step, i] = shared / covariance[pivot, pivot]


@inlined
def _keep_cheapest(beam: Beam, options: int, least: float) -> int:
    costs, histogram, room = beam.options, beam.histogram, len(beam.kept) - 1
    for i in range(BINS + 1):
        histogram[i] = 0
    for i in range(uint64(options)):
        above = (costs[i] - least) * float32(BINS / WINDOW)
        histogram[uint64(above if above < BINS else float32(BINS))] += 1
    bins, count = 1, histogram[0]
    while bins < BINS and count + histogram[bins] <= room:
        bins, count = bins + 1, count + histogram[bins]
    most, kept = float32(bins * WINDOW / BINS), uint64(0)
    for i in range(uint64(options)):
        beam.kept[kept] = i
        kept += uint64((costs[i] - least < most) & (kept < uint64(room)))
    return int64(kept)


@routine
def _search(equations: Equations, beam: Beam, n: int, from_a: int) -> int:
    """Leaves whole deals in buffer n % 2, and returns their number."""
    beam.costs[0, 0] = beam.crossing[0, 0, 0] = beam.crossing[0, 0, 1] = 0
    count, one, two = 1, uint64(1), uint64(2)
    for step in range(n - 1, -1, -1):
        place, read, write = beam.order[step], (n - 1 - step) % 2, (n - step) % 2
        old, new, slopes = beam.estimates[read], beam.estimates[write], beam.slopes[step]
        weight, least = float32(1 / equations.covariance[place, place]), float32(np.inf)
        for deal in range(uint64(count)):
            x, cost = old[deal, uint64(step)], beam.costs[read, deal]
            stays, crosses = cost + weight * x * x, cost + weight * (float32(1) - x) ** 2
            beam.options[two * deal], beam.options[two * deal + one] = stays, crosses
            least = min(least, stays, crosses)
        count = _keep_cheapest(beam, 2 * count, least)
        left, right = (1 << place, 0) if place < from_a else (0, 1 << place - from_a)
        for deal in range(uint64(count)):
            option = uint64(beam.kept[deal])
            parent, does_cross = option >> one, int64(option & one)
            beam.costs[write, deal] = beam.options[option]
            beam.crossing[write, deal, 0] = beam.crossing[read, parent, 0] | left * does_cross
            beam.crossing[write, deal, 1] = beam.crossing[read, parent, 1] | right * does_cross
            surprise = float32(does_cross) - old[parent, uint64(step)]
            for i in range(uint64((step + LANES - 1) // LANES * LANES)):
                new[deal, i] = old[parent, i] + surprise * slopes[i]
    return count


@inlined
def _gained(equations: Equations, n: int, row: int) -> float:
    """By the deal whose x stand in `equations.scratch`."""
    total = 0.0
    for i in range(n):
        total += equations.terms[row, i] * equations.scratch[i]
    return total


@kernel
def redeal(
    data: Data,
    state: State,
    weights: Weights,
    swaps: Swaps,
    equations: Equations,
    beam: Beam,
    duos: Ints,
    allowance: float,
) -> int:
    """For each row (a, b, changed) of `duos`, make the best new deal that misses no more limits
    and is less even by at most `allowance`. Sets `changed`, and returns the work done."""
    work = 0
    for each in range(len(duos)):
        a, b = duos[each, 0], duos[each, 1]
        from_a = take_side(data, state, swaps.sides[0], a, b)
        n = from_a + take_side(data, state, swaps.sides[1], b, a)
        for i in range(n):
            equations.units[i] = swaps.sides[0, i] if i < from_a else swaps.sides[1, i - from_a]
            equations.joining[i] = -1 if i < from_a else 1
        limits = state_limits(data, state, weights, equations, n, a, b)
        best_squares = state_targets(data, state, weights, equations, n, limits, a, b, allowance)
        _order_units(equations, beam, n)
        deals = _search(equations, beam, n, from_a)
        work += n * (deals + n * (limits + n) // STEPS_OF_THE_FILTER) + WORK_OF_A_START
        best_miss, best_left, best_right, figures = 0.0, 0, 0, weights.figures.shape[1]
        for row in range(limits):
            best_miss += max(equations.low[row], -equations.high[row], 0.0)
        best_squares = best_squares if figures else NEVER
        for deal in range(deals):
            left, right = beam.crossing[n % 2, deal, 0], beam.crossing[n % 2, deal, 1]
            for i in range(n):
                equations.scratch[i] = (left >> i if i < from_a else right >> i - from_a) & 1
            squares, miss = 0.0 if figures else float(draw(state.seed, 1 << 20)), 0.0
            for k in range(figures):
                off = _gained(equations, n, limits + k) - equations.low[limits + k]
                squares += (weights.figures[a, k] + weights.figures[b, k]) * off * off
            if not left | right or (figures and squares >= best_squares):
                continue
            for row in range(limits):
                if miss <= best_miss + EPSILON:
                    gained = _gained(equations, n, row)
                    miss += max(equations.low[row] - gained, gained - equations.high[row], 0.0)
            if miss < best_miss + (EPSILON if squares < best_squares else -EPSILON):
                best_miss, best_squares, best_left, best_right = miss, squares, left, right
        found = best_left | best_right != 0
        duos[each, 2] = found and exchange(data, state, swaps, best_left, best_right, a, b)
    return work
