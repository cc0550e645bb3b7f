"""Sweeps of simulated annealing at one temperature.

Few swaps keep many tight limits, and nearly all of those are between like units. So each unit is
mostly tried against its nearest neighbours, and only now and then against a whole company.
"""

from math import log
from typing import NamedTuple

import numpy as np
from numpy import uint64

from solver.rows import Floats, Ints
from solver.search.kernels.arrays import NOBODY, Best, Data, SmallInts, State, Weights
from solver.search.kernels.jit import draw, inlined, kernel
from solver.search.kernels.local_search import Aim
from solver.search.kernels.moves import keep_if_best, random_item, swap
from solver.search.kernels.pricing import figures_change, reprice, sure_misses, swap_cost

RESOLUTION = 1 << 30  # of a random fraction
MOST_PARTNERS = 64
# In the time that a look at one partner takes
WORK_OF_A_VISIT, WORK_OF_PRICING, WORK_OF_A_SWAP = 8, 15, 300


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

    Nearly every swap fails on a head count, on pairs or on the figures. The first loop looks at
    the first two without a branch, which makes it several times quicker than pricing.
    """
    where, flow, origins, flags = state.where, state.flow, data.mates.sole_origin, data.rows.flags
    a, g, of_u, has_mates = where[u], origins[u], flags[u], len(flow) > 0
    limit += weights.penalty[a] + walk.gain
    count = 0
    for partner in partners:
        v = uint64(partner)  # unsigned, so that numba need not allow for counting from the end
        b, h = uint64(where[v]), origins[v]
        cost = weights.least_miss * sure_misses(state, weights.flags_in_use, of_u, flags[v], a, b)
        if has_mates:
            own, other = uint64(max(g, 0)), uint64(max(h, 0))
            pairs = (g >= 0) * weights.groups[own] * (flow[own, b] - flow[own, a] + 1)
            pairs += (h >= 0) * weights.groups[other] * (flow[other, a] - flow[other, b] + 1)
            cost += (g != h) * pairs
        cost -= weights.penalty[b]
        walk.shortlist[uint64(count)], walk.costs[uint64(count)] = partner, cost
        count += (cost < limit + walk.figures_gain) & (where[v] != a)
    kept = 0
    for i in range(count):
        v = walk.shortlist[i]
        cost = walk.costs[i] + figures_change(data, state, weights, u, v, a, where[v])
        walk.shortlist[kept] = v
        kept += cost < limit
    return kept


@kernel
def sweep(
    data: Data, state: State, weights: Weights, best: Best, aim: Aim, walk: Walk, work: int
) -> None:
    """Visit every unit, again and again, until `work` swaps have been looked at."""
    for company in range(len(state.heads)):
        reprice(data, state, weights, company)
    while work > 0:
        for u in range(len(state.where)):
            limit = -walk.temperature * log((draw(state.seed, RESOLUTION) + 1) / RESOLUTION)
            partners, company = _partners(data, state, aim.neighbours, u, walk.far)
            count = _shortlist(data, state, weights, walk, u, partners, limit)
            # With a company comes one more try: to join it without a partner.
            walk.shortlist[count], tries = NOBODY, count + (company != NOBODY)
            a, at = state.where[u], draw(state.seed, tries)
            work -= len(partners) + WORK_OF_A_VISIT
            for _ in range(tries):
                at = at + 1 if at + 1 < tries else 0
                v = walk.shortlist[at]
                b = company if v == NOBODY else state.where[v]
                work -= WORK_OF_PRICING
                if a != b and swap_cost(data, state, weights, u, v, a, b, limit) < limit:
                    swap(data, state, u, v, a, b)
                    reprice(data, state, weights, a)
                    reprice(data, state, weights, b)
                    work -= WORK_OF_A_SWAP
                    break
        keep_if_best(data, state, best, aim.ranked)
