"""Tells what a swap would cost, by the search's weights, without making it."""

from solver.rows import Floats, Ints
from solver.search.kernels.arrays import NEVER, NOBODY, SEVERAL, Data, Mates, State, Weights
from solver.search.kernels.jit import inlined, routine
from solver.search.kernels.moves import is_lonely, miss_of


@inlined
def _row_penalty(
    data: Data, state: State, weights: Weights, company: int, out: int, into: int
) -> float:
    """The company's weighted misses, once unit `out` has left it and `into` has joined."""
    rows = data.rows
    leaves, joins = 1.0 * (out != NOBODY), 1.0 * (into != NOBODY)
    leaver, joiner = rows.coefficients[max(out, 0)], rows.coefficients[max(into, 0)]
    now, weight = state.sums[company], weights.rows[company]
    penalty = 0.0
    for row in range(weights.rows_in_use):
        miss = miss_of(rows, company, row, now[row] - leaves * leaver[row] + joins * joiner[row])
        cost = weight[row] * (miss * (1 + rows.curve[row] * (miss - 1)) + weights.breaking)
        penalty += cost if miss > 0 else 0.0
    return penalty


@routine
def reprice(data: Data, state: State, weights: Weights, company: int) -> None:
    """Call it whenever the company's members or weights have changed."""
    nobody = min(company, NOBODY)  # for a constant, numba would compile the penalty once more
    weights.penalty[company] = _row_penalty(data, state, weights, company, nobody, nobody)


@routine
def _shift_flow(mates: Mates, flow: Ints, weights: Floats, unit: int, a: int, b: int) -> float:
    change = 0.0
    if unit != NOBODY:
        for i in range(mates.origins.start[unit], mates.origins.start[unit + 1]):
            group = mates.origins.items[i]
            flow[group, a] -= 1
            change += weights[group] * (flow[group, b] - flow[group, a])
            flow[group, b] += 1
    return change


@inlined
def _mates_change(
    mates: Mates, flow: Ints, weights: Floats, u: int, v: int, a: int, b: int
) -> float:
    g = NOBODY if u == NOBODY else mates.sole_origin[u]
    h = NOBODY if v == NOBODY else mates.sole_origin[v]
    if g == SEVERAL or h == SEVERAL:  # make the swap in `flow`, and take it back
        change = _shift_flow(mates, flow, weights, u, a, b)
        change += _shift_flow(mates, flow, weights, v, b, a)
        _shift_flow(mates, flow, weights, v, a, b)
        _shift_flow(mates, flow, weights, u, b, a)
        return change
    change = 0.0
    if g != h:
        if g != NOBODY:
            change += weights[g] * (flow[g, b] - flow[g, a] + 1)
        if h != NOBODY:
            change += weights[h] * (flow[h, a] - flow[h, b] + 1)
    return change


@inlined
def _own_change(
    data: Data, state: State, weights: Weights, unit: int, other: int, source: int, target: int
) -> float:
    """The change in the unit's prices and links, while `other` goes the opposite way."""
    if unit == NOBODY:
        return 0.0
    costs, links, change = data.prices.costs, data.links, 0.0
    for p in range(len(weights.prices)):
        dearer = costs[p, unit, target] - costs[p, unit, source]
        change += weights.units[unit] * weights.prices[p] * dearer
    for i in range(links.of_unit.start[unit], links.of_unit.start[unit + 1]):
        link = links.of_unit.items[i]
        partner = links.ends[link, 0] + links.ends[link, 1] - unit
        if partner != other:
            meets = (state.where[partner] == target) * 1.0 - (state.where[partner] == source)
            change += weights.links[link] * links.cost[link] * meets
    return change


@inlined
def _loneliness_change(
    data: Data, where: Ints, weights: Weights, u: int, v: int, a: int, b: int
) -> float:
    """Moves one unit and then the other in `where`, and puts both back."""
    askers, change = data.askers, 0.0
    for step in range(4):
        unit = v if step >= 2 else u
        if unit != NOBODY:
            has_moved = step % 2
            if has_moved:
                where[unit] = a if step >= 2 else b
            for i in range(askers.of_unit.start[unit], askers.of_unit.start[unit + 1]):
                asker = askers.of_unit.items[i]
                lonely = is_lonely(askers, where, asker)
                change += (2 * has_moved - 1) * weights.askers[asker] * lonely
    if u != NOBODY:
        where[u] = a
    if v != NOBODY:
        where[v] = b
    return change


@inlined
def people_change(
    data: Data, state: State, weights: Weights, u: int, v: int, a: int, b: int
) -> float:
    """The change in all that depends on who is with whom, and where: everything but sums."""
    change = _mates_change(data.mates, state.flow, weights.groups, u, v, a, b)
    change += _own_change(data, state, weights, u, v, a, b)
    change += _own_change(data, state, weights, v, u, b, a)
    if len(weights.askers):
        change += _loneliness_change(data, state.where, weights, u, v, a, b)
    return change


@inlined
def _figures_change(
    data: Data, state: State, weights: Weights, u: int, v: int, a: int, b: int
) -> float:
    values, change = data.figures.values, 0.0
    for k in range(weights.figures.shape[1]):
        gain = (values[v, k] if v != NOBODY else 0.0) - (values[u, k] if u != NOBODY else 0.0)
        change += weights.figures[a, k] * gain * (gain + 2 * state.excess[a, k])
        change += weights.figures[b, k] * gain * (gain - 2 * state.excess[b, k])
    return change


@inlined
def sure_misses(state: State, in_use: int, of_u: int, of_v: int, a: int, b: int) -> int:
    """How many flagged rows a swap of units with these flags must leave missed, up to three."""
    bits = of_v & ~of_u & (state.full[a] | state.empty[b])
    bits |= of_u & ~of_v & (state.empty[a] | state.full[b])
    bits &= in_use
    but_one = bits & (bits - 1)
    return (bits != 0) + (but_one != 0) + ((but_one & (but_one - 1)) != 0)


@inlined
def swap_cost(
    data: Data, state: State, weights: Weights, u: int, v: int, a: int, b: int, limit: float
) -> float:
    """The weighted change, or NEVER as soon as it is sure to reach `limit`. Rows come last,
    because they take the longest."""
    if (u != NOBODY and not data.open[u, b]) or (v != NOBODY and not data.open[v, a]):
        return NEVER
    moved = (data.sizes[u] if u != NOBODY else 0) - (data.sizes[v] if v != NOBODY else 0)
    change = weights.uneven * moved * (state.heads[b] - state.heads[a] + moved)
    change += _figures_change(data, state, weights, u, v, a, b)
    change += people_change(data, state, weights, u, v, a, b)
    change -= weights.penalty[a] + weights.penalty[b]
    of_u = data.rows.flags[u] if u != NOBODY else 0
    of_v = data.rows.flags[v] if v != NOBODY else 0
    misses = sure_misses(state, weights.flags_in_use, of_u, of_v, a, b)
    if change + weights.least_miss * misses >= limit:
        return NEVER
    change += _row_penalty(data, state, weights, a, u, v)
    if change >= limit:
        return NEVER
    return change + _row_penalty(data, state, weights, b, v, u)
