"""Finds something that makes a level cost more than it might, and proposes swaps that ease it."""

from solver.rows import Ints
from solver.search.kernels.arrays import NOBODY, Data, SmallInts, State
from solver.search.kernels.jit import draw, inlined, routine
from solver.search.kernels.moves import is_lonely, miss_of, random_item, random_member

# Kinds of trouble: a missed row, a link, a unit's price, an old company's pairs, a lonely asker.
ROW, LINK, UNIT, GROUP, ASKER, NOTHING = range(6)

# How a unit's partner in a swap is drawn. Each way has as many of the `WAYS` as its share.
LEAVE_ONLY, JOIN_ONLY = 0, 1
OLD_MATE = (6, 7)  # which leaves the pairs as they are
WAYS = 8
SIDEWAYS_ONE_IN = 64  # how seldom an old company's trouble is met by a swap that leaves it as is


@routine
def pick_trouble(data: Data, state: State, level: int) -> tuple[int, int, int]:
    """One of the level's troubles at random: its kind, its index, and the company of a row."""
    rows, links, prices, where = data.rows, data.links, data.prices, state.where
    kind, index, company, seen = NOTHING, NOBODY, NOBODY, 0
    for each in range(len(state.heads)):
        if state.missed[each, level] > 0:
            seen += 1
            if draw(state.seed, seen) == 0:
                kind, company = ROW, each
    for link in range(len(links.level)):
        together = where[links.ends[link, 0]] == where[links.ends[link, 1]]
        if links.level[link] == level and together == (links.cost[link] > 0):
            seen += 1
            if draw(state.seed, seen) == 0:
                kind, index = LINK, link
    for p in range(len(prices.level)):
        for unit in range(len(where) if prices.level[p] == level else 0):
            if prices.costs[p, unit, where[unit]] > prices.least[p, unit]:
                seen += 1
                if draw(state.seed, seen) == 0:
                    kind, index = UNIT, unit
    for group in range(len(state.group_pairs) if data.mates.level == level else 0):
        if state.group_pairs[group] > data.mates.fewest[group]:
            seen += 1
            if draw(state.seed, seen) == 0:
                kind, index = GROUP, group
    for asker in range(len(data.askers.unit) if data.askers.level == level else 0):
        if is_lonely(data.askers, where, asker):
            seen += 1
            if draw(state.seed, seen) == 0:
                kind, index = ASKER, asker
    if kind == ROW:
        seen = 0
        for row in range(rows.first_of_level[level], rows.first_of_level[level + 1]):
            if miss_of(rows, company, row, state.sums[company, row]) > 0:
                seen += 1
                if draw(state.seed, seen) == 0:
                    index = row
    return kind, index, company


@inlined
def _mover_and_target(
    data: Data, state: State, kind: int, index: int, company: int
) -> tuple[int, int]:
    """A unit at the heart of the trouble, and the company that it needs, or NOBODY for any."""
    if kind == ROW:
        return random_member(state, company), NOBODY
    if kind == UNIT:
        return index, data.prices.preferred[index]
    if kind == GROUP:
        return random_item(data.mates.units, state, index), NOBODY
    if kind == LINK:
        u, partner = data.links.ends[index, 0], data.links.ends[index, 1]
    else:
        u, partner = data.askers.unit[index], random_item(data.askers.friends, state, index)
    if draw(state.seed, 2):
        u, partner = partner, u
    return u, NOBODY if state.where[partner] == state.where[u] else state.where[partner]


@inlined
def _with_a_mover(
    data: Data, state: State, mover: int, u: int, v: int, a: int, b: int
) -> tuple[int, int, int]:
    """The swap (u, v, b) with a unit that has moved already, and so moves again for nothing."""
    if state.where[mover] != a:
        return u, mover, state.where[mover]
    preferred = data.prices.preferred[mover]
    if preferred != NOBODY and draw(state.seed, 2):
        return mover, NOBODY if v == NOBODY else random_member(state, preferred), preferred
    return mover, v, b


@inlined
def _eases(data: Data, state: State, kind: int, index: int, u: int, v: int, a: int, b: int) -> bool:
    if kind == ROW:
        rows, total = data.rows, state.sums[a, index]
        gain = rows.coefficients[v, index] if v != NOBODY else 0.0
        gain -= rows.coefficients[u, index] if u != NOBODY else 0.0
        if total == rows.barred[a, index]:
            return gain != 0
        return gain > 0 if total < rows.low[a, index] else gain < 0
    if kind == UNIT:
        cheaper = False
        for p in range(len(data.prices.level)):
            cheaper |= data.prices.costs[p, u, b] < data.prices.costs[p, u, a]
        return cheaper
    if kind == GROUP:
        sideways = draw(state.seed, SIDEWAYS_ONE_IN) == 0
        return state.flow[index, a] - state.flow[index, b] > (0 if sideways else 1)
    return True


@inlined
def propose(
    data: Data,
    state: State,
    neighbours: SmallInts,
    movers: Ints,
    kind: int,
    index: int,
    company: int,
) -> tuple[int, int, int, int]:
    """A random swap (u, v, a, b) that eases the trouble; a equals b when the draw does not."""
    way = draw(state.seed, WAYS)
    u, needed = _mover_and_target(data, state, kind, index, company)
    a = company if kind == ROW else state.where[u]
    b = draw(state.seed, len(state.heads)) if needed == NOBODY else needed
    v = NOBODY if way == LEAVE_ONLY else random_member(state, b)
    if kind == ROW and way == JOIN_ONLY:
        u = NOBODY
    elif u != NOBODY and needed == NOBODY and way != LEAVE_ONLY:
        if way in OLD_MATE and kind != GROUP and data.mates.sole_origin[u] >= 0:
            v = random_item(data.mates.units, state, data.mates.sole_origin[u])
            b = state.where[v]
        elif neighbours.shape[1] and draw(state.seed, 2):
            v = neighbours[u, draw(state.seed, neighbours.shape[1])]
            b = state.where[v]
    if kind == ROW and len(movers) and draw(state.seed, 4):
        u, v, b = _with_a_mover(data, state, movers[draw(state.seed, len(movers))], u, v, a, b)
    return u, v, a, b if _eases(data, state, kind, index, u, v, a, b) else a
