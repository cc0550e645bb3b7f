"""Sweeps of simulated annealing at one temperature.

Few swaps keep many tight limits, and nearly all of those are between like units. So each unit is
mostly tried against its nearest neighbours, and only now and then against a whole company.
"""

from math import log
from typing import NamedTuple

import numpy as np

from solver.rows import Floats, Ints
from solver.search.kernels.arrays import NOBODY, Best, Data, SmallInts, State, Weights
from solver.search.kernels.jit import draw, inlined, int64, kernel, routine, uint64
from solver.search.kernels.local_search import Aim
from solver.search.kernels.moves import keep_if_best, random_item, swap
from solver.search.kernels.pricing import reprice, sure_misses, swap_cost

RESOLUTION = 1 << 30  # of a random fraction
MOST_PARTNERS = 64
# In the time that a look at one partner takes
WORK_OF_A_VISIT, WORK_OF_PRICING, WORK_OF_A_SWAP = 8, 25, 400


class Walk(NamedTuple):
    temperature: float
    far: float  # the share of visits that try a whole company
    gain: float  # the most that a swap is taken to gain in requests, prices and the like
    figures_gain: float  # and in its figures
    shortlist: Ints  # (MOST_PARTNERS + 1) room for the partners worth pricing
    costs: Floats  # (MOST_PARTNERS + 1) and for a first idea of their cost


def new_walk(temperature: float, far: float, gain: float, figures_gain: float) -> Walk:
    room = MOST_PARTNERS + 1
    return Walk(temperature, far, gain, figures_gain, np.zeros(room, np.int64), np.zeros(room))


@inlined
def _company_to_try(data: Data, state: State, unit: int) -> int:
    """Mostly that of someone whom the unit asks for or is asked for by, if there is anyone."""
    other, links, askers = NOBODY, data.links, data.askers
    link, asker = random_item(links.of_unit, state, unit), random_item(askers.of_unit, state, unit)
    if asker != NOBODY:
        asks = askers.unit[asker] == unit
        other = random_item(askers.friends, state, asker) if asks else askers.unit[asker]
    elif link != NOBODY:
        other = links.ends[link, 0] + links.ends[link, 1] - unit
    if other == NOBODY or state.where[other] == state.where[unit]:
        return draw(state.seed, len(state.heads))
    return state.where[other]


@inlined
def _partners(
    data: Data, state: State, neighbours: SmallInts, unit: int, far: float
) -> tuple[SmallInts, int]:
    """The units to try, and their company if they are its members."""
    if draw(state.seed, RESOLUTION) >= far * RESOLUTION:
        return neighbours[unit], NOBODY
    company = _company_to_try(data, state, unit)
    count = state.member_count[company]
    first = draw(state.seed, max(count - MOST_PARTNERS, 0) + 1)
    return state.members[company, first : min(count, first + MOST_PARTNERS)], company


@inlined
def _shortlist(
    data: Data,
    state: State,
    weights: Weights,
    walk: Walk,
    u: int,
    partners: SmallInts,
    limit: float,
) -> int:
    """Put the partners that may be worth pricing in `walk.shortlist`, and count them.

    Nearly every swap fails on a head count, on pairs or on the figures. Three short loops without
    a branch find that out many times sooner than pricing. Their indexes are unsigned, so that
    numba need not allow for counting from the end.
    """
    where, flow, origins, flags = state.where, state.flow, data.mates.sole_origin, data.rows.flags
    shortlist, costs, penalty = walk.shortlist, walk.costs, weights.penalty
    a, g, of_u = uint64(where[u]), origins[u], flags[u]
    limit += penalty[a] + walk.gain
    loosely, passed = limit + walk.figures_gain, uint64(0)
    for i in range(len(partners)):
        v = uint64(partners[i])
        b = uint64(where[v])
        misses = sure_misses(state, weights.flags_in_use, of_u, flags[v], a, b)
        cost = weights.least_miss * misses - penalty[b]
        shortlist[passed], costs[passed] = v, cost
        passed += uint64((cost < loosely) & (b != a))
    if g >= 0:
        count, passed, own = passed, uint64(0), uint64(g)
        for i in range(count):
            v = uint64(shortlist[i])
            b, h = uint64(where[v]), origins[v]
            other = uint64(max(h, 0))
            pairs = weights.groups[own] * (flow[own, b] - flow[own, a] + 1)
            pairs += (h >= 0) * weights.groups[other] * (flow[other, a] - flow[other, b] + 1)
            cost = costs[i] + (g != h) * pairs
            shortlist[passed], costs[passed] = v, cost
            passed += uint64(cost < loosely)
    count, passed = passed, uint64(0)
    values, excess, stiffness = data.figures.values, state.excess, weights.figures
    for i in range(count):
        v = uint64(shortlist[i])
        b, cost = uint64(where[v]), costs[i]
        for k in range(uint64(stiffness.shape[1])):
            gain = values[v, k] - values[uint64(u), k]
            at_a, at_b = gain + 2 * excess[a, k], gain - 2 * excess[b, k]
            cost += gain * (stiffness[a, k] * at_a + stiffness[b, k] * at_b)
        shortlist[passed] = v
        passed += uint64(cost < limit)
    return int64(passed)


@routine
def _next_hopeful(
    data: Data, state: State, weights: Weights, neighbours: SmallInts, walk: Walk, first: int
) -> tuple[int, float, int, int, int]:
    """Visit units from `first` until one has something to try. Returns that unit or NOBODY, the
    cost that it would accept, its tries in the shortlist, its far company, and the work done."""
    work = 0
    for u in range(first, len(state.where)):
        limit = -walk.temperature * log((draw(state.seed, RESOLUTION) + 1) / RESOLUTION)
        partners, company = _partners(data, state, neighbours, u, walk.far)
        tries = _shortlist(data, state, weights, walk, u, partners, limit)
        work += len(partners) + WORK_OF_A_VISIT
        if company != NOBODY:  # one more try: to join it without a partner
            walk.shortlist[tries] = NOBODY
            tries += 1
        if tries:
            return u, limit, tries, company, work
    return NOBODY, 0.0, 0, NOBODY, work


@kernel
def sweep(
    data: Data, state: State, weights: Weights, best: Best, aim: Aim, walk: Walk, work: int
) -> None:
    """Visit every unit, again and again, until `work` swaps have been looked at."""
    for company in range(len(state.heads)):
        reprice(data, state, weights, company)
    u = min(work, NOBODY)  # for a constant, numba would compile the next call once more
    while work > 0 or u != NOBODY:
        u, limit, tries, company, spent = _next_hopeful(
            data, state, weights, aim.neighbours, walk, u + 1
        )
        work -= spent + WORK_OF_A_VISIT
        at = draw(state.seed, tries)
        for _ in range(tries):
            at = at + 1 if at + 1 < tries else 0
            v = walk.shortlist[at]
            a, b = state.where[u], company if v == NOBODY else state.where[v]
            work -= WORK_OF_PRICING
            if a != b and swap_cost(data, state, weights, u, v, a, b, limit) < limit:
                swap(data, state, u, v, a, b)
                reprice(data, state, weights, a)
                reprice(data, state, weights, b)
                work -= WORK_OF_A_SWAP
                break
        if u == NOBODY:
            keep_if_best(data, state, best, aim.ranked)
