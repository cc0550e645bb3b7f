"""Kernels that move units, and that tell what a swap would do without making it.

In a swap, unit u goes from company a to b, and v from b to a. Either may be `NOBODY`.
"""

from solver.rows import Floats, Ints
from solver.search.jit import draw, inlined, kernel, routine
from solver.search.state import (
    BROKEN_PAIRS,
    BROKEN_ROWS,
    COST,
    NOBODY,
    PAIRS,
    SEVERAL,
    Data,
    State,
)


@routine
def _account(data: Data, state: State, unit: int, company: int, sign: int) -> None:
    """Add the unit to the company's running sums, or with a sign of -1 take it out."""
    broken = 0
    for row in range(data.low.shape[1]):
        total = state.sums[company, row] + sign * data.coefficients[unit, row]
        state.sums[company, row] = total
        broken += (total < data.low[company, row]) | (total > data.high[company, row])
    state.tally[BROKEN_ROWS] += broken - state.broken[company]
    state.broken[company] = broken
    state.heads[company] += sign * data.sizes[unit]
    state.tally[COST] += sign * data.cost[unit, company]
    for i in range(data.origin_start[unit], data.origin_start[unit + 1]):
        group = data.origins[i]
        change = state.flow[group, company] if sign > 0 else 1 - state.flow[group, company]
        state.flow[group, company] += sign
        state.group_pairs[group] += change
        state.tally[PAIRS] += change
    for i in range(data.partner_start[unit], data.partner_start[unit + 1]):
        if state.where[data.partners[i]] == company:
            state.tally[BROKEN_PAIRS] += sign


@routine
def relocate(data: Data, state: State, unit: int, target: int) -> None:
    for joining in range(2):
        company = target if joining else state.where[unit]
        if company != NOBODY:
            _account(data, state, unit, company, 2 * joining - 1)
    source = state.where[unit]
    if source != NOBODY:
        state.member_count[source] -= 1
        last = state.members[source, state.member_count[source]]
        state.members[source, state.seat[unit]] = last
        state.seat[last] = state.seat[unit]
    state.where[unit] = target
    state.seat[unit] = state.member_count[target]
    state.members[target, state.seat[unit]] = unit
    state.member_count[target] += 1


@kernel
def place(data: Data, state: State, where: Ints, order: Ints) -> None:
    """Put units where `where` says. Deal the rest, in `order`, round the cheapest companies."""
    for unit in order:
        target = where[unit]
        if target == NOBODY:
            least = 1e300
            for company in range(len(state.heads)):
                if data.open[unit, company]:
                    mates = 0
                    for i in range(data.origin_start[unit], data.origin_start[unit + 1]):
                        mates += state.flow[data.origins[i], company]
                    price = (data.cost[unit, company] * 1e4 + mates) * 1e5 + state.heads[company]
                    price += draw(state.seed, len(state.heads)) / len(state.heads)
                    if price < least:
                        least, target = price, company
        if target != state.where[unit]:
            relocate(data, state, unit, target)


@inlined
def random_member(state: State, company: int) -> int:
    count = state.member_count[company]
    return state.members[company, draw(state.seed, count)] if count else NOBODY


@routine
def _shift_flow(data: Data, flow: Ints, weights: Floats, unit: int, a: int, b: int) -> float:
    change = 0.0
    if unit != NOBODY:
        for i in range(data.origin_start[unit], data.origin_start[unit + 1]):
            group = data.origins[i]
            flow[group, a] -= 1
            change += weights[group] * (flow[group, b] - flow[group, a])
            flow[group, b] += 1
    return change


@inlined
def pairs_change(data: Data, flow: Ints, weights: Floats, u: int, v: int, a: int, b: int) -> float:
    """The change in pairs of old company-mates, each old company having its weight."""
    g = NOBODY if u == NOBODY else data.sole_origin[u]
    h = NOBODY if v == NOBODY else data.sole_origin[v]
    if g == SEVERAL or h == SEVERAL:
        change = _shift_flow(data, flow, weights, u, a, b)
        change += _shift_flow(data, flow, weights, v, b, a)
        _shift_flow(data, flow, weights, v, a, b)
        _shift_flow(data, flow, weights, u, b, a)
        return change
    change = 0.0
    if g != h:
        if g != NOBODY:
            change += weights[g] * (flow[g, b] - flow[g, a] + 1)
        if h != NOBODY:
            change += weights[h] * (flow[h, a] - flow[h, b] + 1)
    return change


@inlined
def couples_change(
    data: Data, where: Ints, weights: Floats, unit: int, other: int, source: int, target: int
) -> float:
    """The change in the unit's broken keep-apart pairs, while `other` goes the opposite way."""
    change = 0.0
    for i in range(data.partner_start[unit], data.partner_start[unit + 1]):
        partner = data.partners[i]
        if partner != other:
            meets = (where[partner] == target) * 1.0 - (where[partner] == source)
            change += weights[data.partner_edges[i]] * meets
    return change
