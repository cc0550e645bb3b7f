"""Moves units, keeps the running sums true, and remembers the best plan."""

from solver.rows import Ints
from solver.search.kernels.arrays import (
    EPSILON,
    NEVER,
    NOBODY,
    RULES,
    Askers,
    Best,
    Data,
    Lists,
    Rows,
    State,
    Weights,
)
from solver.search.kernels.jit import draw, inlined, kernel, routine


@inlined
def random_item(lists: Lists, state: State, index: int) -> int:
    count = lists.start[index + 1] - lists.start[index]
    return lists.items[lists.start[index] + draw(state.seed, count)] if count else NOBODY


@inlined
def random_member(state: State, company: int) -> int:
    count = state.member_count[company]
    return state.members[company, draw(state.seed, count)] if count else NOBODY


@inlined
def miss_of(rows: Rows, company: int, row: int, total: float) -> float:
    """By how many students a sum misses the row's limits. It is 0 or less where they hold."""
    below, above = rows.low[company, row] - total, total - rows.high[company, row]
    miss = (below if below > above else above) * rows.per_step[row]
    return 1.0 if total == rows.barred[company, row] else miss


@inlined
def is_lonely(askers: Askers, where: Ints, asker: int) -> bool:
    own = where[askers.unit[asker]]
    found = False
    for i in range(askers.friends.start[asker], askers.friends.start[asker + 1]):
        found |= where[askers.friends.items[i]] == own
    return own == NOBODY or not found


@routine
def _count_misses(rows: Rows, state: State, company: int) -> None:
    for level in range(len(state.tally)):
        broken, cost = 0.0, 0.0
        for row in range(rows.first_of_level[level], rows.first_of_level[level + 1]):
            miss = miss_of(rows, company, row, state.sums[company, row])
            broken += miss > 0
            cost += miss * (1 + rows.curve[row] * (miss - 1)) if miss > 0 else 0.0
        missed = broken if level == RULES else cost
        state.tally[level] += missed - state.missed[company, level]
        state.missed[company, level] = missed
    full, empty = 0, 0
    for bit in range(len(rows.flagged)):
        row = rows.flagged[bit]
        full |= int(state.sums[company, row] >= rows.high[company, row]) << bit
        empty |= int(state.sums[company, row] <= rows.low[company, row]) << bit
    state.full[company], state.empty[company] = full, empty


@routine
def _account(data: Data, state: State, unit: int, company: int, sign: int) -> None:
    """Add the unit to the company's running sums, or with a sign of -1 take it out."""
    mates, links, prices = data.mates, data.links, data.prices
    state.heads[company] += sign * data.sizes[unit]
    for row in range(state.sums.shape[1]):
        state.sums[company, row] += sign * data.rows.coefficients[unit, row]
    for k in range(state.excess.shape[1]):
        state.excess[company, k] += sign * data.figures.values[unit, k]
        state.counted[company, k] += sign * data.figures.known[unit, k]
    for p in range(len(prices.level)):
        state.tally[prices.level[p]] += sign * prices.costs[p, unit, company]
    for i in range(mates.origins.start[unit], mates.origins.start[unit + 1]):
        group = mates.origins.items[i]
        change = state.flow[group, company] if sign > 0 else 1 - state.flow[group, company]
        state.flow[group, company] += sign
        state.group_pairs[group] += change
        state.tally[mates.level] += change
    for i in range(links.of_unit.start[unit], links.of_unit.start[unit + 1]):
        link = links.of_unit.items[i]
        if state.where[links.ends[link, 0] + links.ends[link, 1] - unit] == company:
            state.tally[links.level[link]] += sign * links.cost[link]


@routine
def _shift(data: Data, state: State, unit: int, target: int) -> None:
    """Move the unit, but leave the misses of its two companies to be counted."""
    source, askers = state.where[unit], data.askers
    for joining in range(2):
        company, sign = (target, 1) if joining else (source, -1)
        state.where[unit] = company
        if company != NOBODY:
            _account(data, state, unit, company, sign)
        for i in range(askers.of_unit.start[unit], askers.of_unit.start[unit + 1]):
            lonely = is_lonely(askers, state.where, askers.of_unit.items[i])
            state.tally[askers.level] += sign * lonely
    if source != NOBODY:
        state.member_count[source] -= 1
        last = state.members[source, state.member_count[source]]
        state.members[source, state.seat[unit]] = last
        state.seat[last] = state.seat[unit]
    state.seat[unit] = state.member_count[target]
    state.members[target, state.seat[unit]] = unit
    state.member_count[target] += 1


@routine
def swap(data: Data, state: State, u: int, v: int, a: int, b: int) -> None:
    for side in range(2):
        unit, target = (v, a) if side else (u, b)
        if unit != NOBODY:
            _shift(data, state, unit, target)
    for side in range(2):
        _count_misses(data.rows, state, b if side else a)


@routine
def _deal(data: Data, state: State, weights: Weights, unit: int) -> int:
    """The cheapest open company; then the one with the fewest old mates; then the smallest."""
    origins, least, target = data.mates.origins, NEVER, NOBODY
    for company in range(len(state.heads)):
        if data.open[unit, company]:
            price, mates = 0.0, 0
            for p in range(len(weights.prices)):
                price += weights.prices[p] * data.prices.costs[p, unit, company]
            for i in range(origins.start[unit], origins.start[unit + 1]):
                mates += state.flow[origins.items[i], company]
            order = (price * 1e4 + mates) * 1e5 + state.heads[company]
            order += draw(state.seed, len(state.heads)) / len(state.heads)
            if order < least:
                least, target = order, company
    return target


@kernel
def place(data: Data, state: State, weights: Weights, where: Ints, order: Ints) -> None:
    """Put the units in `order` where `where` says, and deal out those that it gives to NOBODY."""
    for unit in order:
        target = _deal(data, state, weights, unit) if where[unit] == NOBODY else where[unit]
        if target != state.where[unit]:
            _shift(data, state, unit, target)
    for company in range(len(state.heads)):
        _count_misses(data.rows, state, company)


@routine
def _rank(data: Data, state: State, level: int) -> float:
    rank, excess, counted = state.tally[level], state.excess, state.counted
    for k in range(excess.shape[1]):
        if data.figures.level[k] != level:
            continue
        gaps, widest = 0.0, 0.0
        for a in range(len(excess)):
            for b in range(a if counted[a, k] else 0):
                if counted[b, k]:
                    gap = abs(excess[a, k] / counted[a, k] - excess[b, k] / counted[b, k])
                    gaps, widest = gaps + gap, max(widest, gap)
        rank += data.figures.worth[k] * (widest if data.figures.by_range[k] else gaps)
    return rank


@routine
def keep_if_best(data: Data, state: State, best: Best, levels: int) -> None:
    """Only the first `levels` decide, since the gaps of figures take long to add up."""
    for level in range(levels):
        if state.tally[level] > best.rank[level] + EPSILON:
            return
        rank = max(_rank(data, state, level), best.floors[level])
        if rank > best.rank[level] + EPSILON:
            return
        if rank < best.rank[level] - EPSILON:
            for each in range(levels):
                best.tally[each] = max(state.tally[each], best.floors[each])
                best.rank[each] = max(_rank(data, state, each), best.floors[each])
            for unit in range(len(state.where)):
                best.where[unit] = state.where[unit]
            return
