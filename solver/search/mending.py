"""The kernel that mends a plan: pick something broken, and make a good swap that eases it.

What no swap can ease at a profit gains weight, until it is worth breaking something lighter.
Once every rule holds, whatever keeps the goal from its bound counts as broken in the same way.
"""

from typing import NamedTuple

from solver.rows import Floats, Ints
from solver.search.jit import draw, inlined, kernel, routine
from solver.search.moves import couples_change, pairs_change, random_member, relocate
from solver.search.state import BROKEN_PAIRS, BROKEN_ROWS, COST, NOBODY, PAIRS, Data, State

ROW, COUPLE, UNIT, GROUP, NOTHING = range(5)

BREAKING = 0.5  # what a broken row costs on top of its shortfall, so that near misses matter
UNEVEN = 0.01  # just enough to keep company sizes even when nothing else decides
# Draws for one swap: enough once one of them gains, and the most. A repair must choose with care.
DRAWS, DRAWS_IN_REPAIR = (60, 1500), (1000, 4000)
FADE_EVERY = 200
FADE = 0.9


class Aims(NamedTuple):
    """What the goal wants. `home` is the one cheapest company of a unit that has one.

    `movers` is room to list the units that are away from home; only `repair` gives any.
    """

    per_step: Floats
    edges: Ints
    least_cost: Ints
    home: Ints
    group_start: Ints
    group_units: Ints
    fewest_pairs: Ints
    movers: Ints


class Weights(NamedTuple):
    rows: Floats
    edges: Floats
    units: Floats
    groups: Floats
    penalty: Floats
    raises: Ints


class Best(NamedTuple):
    """The best plan seen, by `rank`: fewest things broken, then least cost, then fewest pairs."""

    where: Ints
    rank: Ints


@inlined
def _penalty(
    data: Data, aims: Aims, sums: Floats, weights: Floats, company: int, out: int, into: int
) -> float:
    """The company's weighted shortfall, once unit `out` has left it and `into` has joined."""
    leaves, joins = 1.0 * (out != NOBODY), 1.0 * (into != NOBODY)
    leaver, joiner = data.coefficients[max(out, 0)], data.coefficients[max(into, 0)]
    low, high, now, weight = data.low[company], data.high[company], sums[company], weights[company]
    penalty = 0.0
    for row in range(len(low)):
        total = now[row] - leaves * leaver[row] + joins * joiner[row]
        below, above = low[row] - total, total - high[row]
        miss = below if below > above else above
        penalty += weight[row] * (miss * aims.per_step[row] + BREAKING) if miss > 0 else 0.0
    return penalty


@routine
def _reprice(data: Data, aims: Aims, state: State, weights: Weights, company: int) -> None:
    nobody = min(company, NOBODY)  # for a constant, numba would compile `_penalty` once more
    penalty = _penalty(data, aims, state.sums, weights.rows, company, nobody, nobody)
    weights.penalty[company] = penalty


@routine
def _pick_trouble(data: Data, aims: Aims, state: State, pairs_too: bool) -> tuple[int, int, int]:
    """Something broken, at random: its kind, its place among its kind, and its company."""
    rows, couples = state.tally[BROKEN_ROWS], state.tally[BROKEN_PAIRS]
    skip = draw(state.seed, rows + couples)
    if skip < rows:
        company = 0
        while skip >= state.broken[company]:
            skip -= state.broken[company]
            company += 1
        for row in range(data.low.shape[1]):
            if not data.low[company, row] <= state.sums[company, row] <= data.high[company, row]:
                skip -= 1
                if skip < 0:
                    return ROW, row, company
    for edge in range(len(aims.edges) if couples else 0):
        if state.where[aims.edges[edge, 0]] == state.where[aims.edges[edge, 1]]:
            skip -= 1
            if skip < rows:
                return COUPLE, edge, state.where[aims.edges[edge, 0]]
    kind, index, seen = NOTHING, NOBODY, 0
    for unit in range(len(state.where) if state.tally[COST] else 0):
        if data.cost[unit, state.where[unit]] > aims.least_cost[unit]:
            seen += 1
            if draw(state.seed, seen) == 0:
                kind, index = UNIT, unit
    for group in range(len(state.group_pairs) if pairs_too else 0):
        if state.group_pairs[group] > aims.fewest_pairs[group]:
            seen += 1
            if draw(state.seed, seen) == 0:
                kind, index = GROUP, group
    return kind, index, NOBODY


@inlined
def _group_member(aims: Aims, state: State, group: int) -> int:
    start = aims.group_start[group]
    return aims.group_units[start + draw(state.seed, aims.group_start[group + 1] - start)]


@routine
def _list_movers(aims: Aims, state: State) -> int:
    count = 0
    for unit in range(len(aims.movers)):
        if state.where[unit] != aims.home[unit]:
            aims.movers[count] = unit
            count += 1
    return count


@inlined
def _with_a_mover(
    aims: Aims, state: State, mover: int, u: int, v: int, a: int, b: int
) -> tuple[int, int, int]:
    """The swap (u, v, b) with a unit that has moved already, and so moves again for nothing."""
    if state.where[mover] != a:
        return u, mover, state.where[mover]
    home = aims.home[mover]
    if home != NOBODY and draw(state.seed, 2):
        return mover, NOBODY if v == NOBODY else random_member(state, home), home
    return mover, v, b


@inlined
def _propose(
    data: Data, aims: Aims, state: State, kind: int, index: int, a: int, movers: int
) -> tuple[int, int, int, int]:
    """A random swap (u, v, a, b) that eases the trouble; a equals b when the draw does not."""
    style, b = draw(state.seed, 8), draw(state.seed, len(state.heads))
    if kind == ROW:
        u = random_member(state, a) if style != 1 else NOBODY
    elif kind == COUPLE:
        u = aims.edges[index, draw(state.seed, 2)]
    else:
        u = index if kind == UNIT else _group_member(aims, state, index)
        a = state.where[u]
    if kind == UNIT and aims.home[u] != NOBODY:
        b = aims.home[u]
    if style > 5 and kind <= COUPLE and u != NOBODY and data.sole_origin[u] >= 0:
        v = _group_member(aims, state, data.sole_origin[u])  # leaves the pairs as they are
        b = state.where[v]
    else:
        v = random_member(state, b) if style != 0 else NOBODY
    if kind == ROW and movers and draw(state.seed, 4):
        u, v, b = _with_a_mover(aims, state, aims.movers[draw(state.seed, movers)], u, v, a, b)
    eases = True
    if kind == ROW:
        gain = data.coefficients[v, index] if v != NOBODY else 0.0
        gain -= data.coefficients[u, index] if u != NOBODY else 0.0
        eases = gain > 0 if state.sums[a, index] < data.low[a, index] else gain < 0
    elif kind == UNIT:
        eases = data.cost[u, b] < data.cost[u, a]
    elif kind == GROUP:
        eases = state.flow[index, a] - state.flow[index, b] > (draw(state.seed, 64) != 0)
    return u, v, a, b if eases else a


@inlined
def _placement_change(
    data: Data, state: State, weights: Weights, unit: int, other: int, source: int, target: int
) -> float:
    if unit == NOBODY:
        return 0.0
    if not data.open[unit, target]:
        return 1e300
    change = weights.units[unit] * (data.cost[unit, target] - data.cost[unit, source])
    return change + couples_change(data, state.where, weights.edges, unit, other, source, target)


@routine
def _best_swap(
    data: Data, aims: Aims, state: State, weights: Weights, kind: int, index: int, company: int
) -> tuple[float, int, int, int, int, int]:
    """The change in weighted penalty, the swap (u, v, a, b), and the number of draws."""
    best, best_u, best_v, best_a, best_b = 1e200, index, index, company, company
    draws, movers = 0, _list_movers(aims, state)
    enough, most = DRAWS_IN_REPAIR if len(aims.movers) else DRAWS
    while draws < (enough if best < -1e-9 else most):
        draws += 1
        u, v, a, b = _propose(data, aims, state, kind, index, company, movers)
        if a == b:
            continue
        change = pairs_change(data, state.flow, weights.groups, u, v, a, b)
        change += _placement_change(data, state, weights, u, v, a, b)
        change += _placement_change(data, state, weights, v, u, b, a)
        moved = (data.sizes[u] if u != NOBODY else 0) - (data.sizes[v] if v != NOBODY else 0)
        change += UNEVEN * moved * (state.heads[b] - state.heads[a] + moved)
        change -= weights.penalty[a] + weights.penalty[b]
        if change < best:
            change += _penalty(data, aims, state.sums, weights.rows, a, u, v)
        if change < best:
            change += _penalty(data, aims, state.sums, weights.rows, b, v, u)
        if change < best:
            best, best_u, best_v, best_a, best_b = change, u, v, a, b
    return best, best_u, best_v, best_a, best_b, draws


@routine
def _fade(weights: Floats) -> None:
    for i in range(len(weights)):
        weights[i] = min(weights[i], 1 + (weights[i] - 1) * FADE)


@routine
def _raise_weight(
    data: Data, aims: Aims, state: State, weights: Weights, kind: int, index: int, company: int
) -> None:
    if kind == ROW:
        weights.rows[company, index] += 1
        _reprice(data, aims, state, weights, company)
    elif kind == COUPLE:
        weights.edges[index] += 1
    elif kind == UNIT:
        weights.units[index] += 1
    else:
        weights.groups[index] += 1
    weights.raises[0] += 1
    if weights.raises[0] % FADE_EVERY == 0:
        _fade(weights.edges)
        _fade(weights.units)
        _fade(weights.groups)
        for each in range(len(state.heads)):
            _fade(weights.rows[each])
            _reprice(data, aims, state, weights, each)


@routine
def _keep_if_best(state: State, best: Best) -> None:
    broken = state.tally[BROKEN_ROWS] + state.tally[BROKEN_PAIRS]
    rank = (broken, state.tally[COST], state.tally[PAIRS])
    if rank < (best.rank[0], best.rank[1], best.rank[2]):
        best.rank[0], best.rank[1], best.rank[2] = rank
        for unit in range(len(state.where)):
            best.where[unit] = state.where[unit]


@kernel
def mend(
    data: Data,
    aims: Aims,
    state: State,
    weights: Weights,
    best: Best,
    goal: int,
    target: int,
    draws: int,
) -> bool:
    """Search until every rule holds with tally[goal] at most `target`, or the draws are spent."""
    for company in range(len(state.heads)):
        _reprice(data, aims, state, weights, company)
    while True:
        _keep_if_best(state, best)
        feasible = state.tally[BROKEN_ROWS] + state.tally[BROKEN_PAIRS] == 0
        if feasible and state.tally[goal] <= target:
            return True
        kind, index, company = _pick_trouble(data, aims, state, goal == PAIRS)
        if draws <= 0 or kind == NOTHING:
            return False
        change, u, v, a, b, spent = _best_swap(data, aims, state, weights, kind, index, company)
        draws -= spent
        if change > -1e-9:
            _raise_weight(data, aims, state, weights, kind, index, company)
        if change < 1e-9:
            if u != NOBODY:
                relocate(data, state, u, b)
            if v != NOBODY:
                relocate(data, state, v, a)
            _reprice(data, aims, state, weights, a)
            _reprice(data, aims, state, weights, b)
