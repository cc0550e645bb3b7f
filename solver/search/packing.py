"""Packs the rules and the costs of each level into the kernels' arrays."""

from collections import Counter
from collections.abc import Sequence

import numpy as np

from solver.compiled import Compiled
from solver.rows import Floats, Ints
from solver.search.costs import Costs, Figure
from solver.search.kernels.arrays import (
    NOBODY,
    SEVERAL,
    Askers,
    Data,
    Figures,
    Links,
    Lists,
    Mates,
    Prices,
    Rows,
    State,
)

MOST_FLAGS = 63  # the bits of one integer


def rule_costs(compiled: Compiled) -> Costs:
    return Costs(rows=compiled.rows, links=[(u, v, 1) for u, v in compiled.apart.tolist()])


def pack(compiled: Compiled, levels: Sequence[Costs]) -> Data:
    units = len(compiled.units)
    return Data(
        compiled.open,
        compiled.sizes.astype(np.int64),
        _rows(compiled, levels),
        _mates(units, levels),
        _prices(compiled, levels),
        _links(units, levels),
        _askers(units, levels),
        _figures(units, levels),
    )


def empty_state(data: Data, levels: Sequence[Costs], random: np.random.Generator) -> State:
    """Nobody is placed yet. `place` counts the misses."""
    (units, companies), groups = data.open.shape, len(data.mates.fewest)
    is_total = ~data.figures.known.any(axis=0)
    return State(
        where=np.full(units, NOBODY, dtype=np.int64),
        members=np.empty((companies, units), dtype=np.int32),
        member_count=np.zeros(companies, dtype=np.int64),
        seat=np.zeros(units, dtype=np.int64),
        heads=np.zeros(companies, dtype=np.int64),
        sums=np.zeros(data.rows.low.shape),
        missed=np.zeros((companies, len(levels))),
        full=np.zeros(companies, dtype=np.int64),
        empty=np.zeros(companies, dtype=np.int64),
        flow=np.zeros((groups, companies), dtype=np.int64),
        group_pairs=np.zeros(groups, dtype=np.int64),
        excess=np.tile(-data.figures.values.sum(axis=0) / companies, (companies, 1)),
        counted=np.tile(is_total.astype(float), (companies, 1)),
        tally=np.array([_cost_before_placing(costs) for costs in levels], dtype=float),
        seed=random.integers(2**63, size=1, dtype=np.uint64),
    )


def _cost_before_placing(costs: Costs) -> float:
    inseparable = sum(cost for u, v, cost in costs.links if u == v)
    return costs.constant + inseparable + len(costs.askers)


def _ints(values: Sequence[object]) -> Ints:
    return np.array(values, dtype=np.int64)


def _lists(lists: Sequence[Sequence[int]]) -> Lists:
    starts = np.cumsum([0, *map(len, lists)], dtype=np.int64)
    return Lists(starts, _ints([item for items in lists for item in items]))


def _by_unit(units: int, lists: Sequence[Sequence[int]]) -> list[list[int]]:
    """For each unit, the places of the lists that it is in."""
    found: list[list[int]] = [[] for _ in range(units)]
    for place, members in enumerate(lists):
        for unit in members:
            found[unit].append(place)
    return found


def _columns(length: int, arrays: Sequence[Floats]) -> Floats:
    return np.ascontiguousarray(np.reshape(arrays, (len(arrays), length)).T, dtype=float)


def _rows(compiled: Compiled, levels: Sequence[Costs]) -> Rows:
    rows = [row for costs in levels for row in (*costs.rows, *costs.convex_rows)]
    curves = [c for costs in levels for c in [0] * len(costs.rows) + [0.5] * len(costs.convex_rows)]
    units, companies = compiled.open.shape
    coefficients = _columns(units, [row.coefficients for row in rows])
    # The narrowest limits rule out the most swaps.
    widths = {
        place: float(np.median(row.high - np.maximum(row.low, 0)))
        for place, row in enumerate(rows)
        if row.counts_heads
    }
    flagged = _ints(sorted(widths, key=widths.__getitem__)[:MOST_FLAGS])
    return Rows(
        coefficients,
        _columns(companies, [row.low for row in rows]),
        _columns(companies, [row.high for row in rows]),
        _columns(
            companies, [np.full(companies, np.inf) if r.barred is None else r.barred for r in rows]
        ),
        np.array([1 / row.step for row in rows]),
        np.array(curves, dtype=float),
        np.cumsum([0, *(len(c.rows) + len(c.convex_rows) for c in levels)], dtype=np.int64),
        flagged,
        ((coefficients[:, flagged] > 0).astype(np.int64) << np.arange(len(flagged))).sum(axis=1),
    )


def _mates(units: int, levels: Sequence[Costs]) -> Mates:
    level = next((level for level, costs in enumerate(levels) if costs.old_groups), 0)
    origins = _by_unit(units, levels[level].old_groups)
    sole = [each[0] if len(each) == 1 else SEVERAL if each else NOBODY for each in origins]
    groups, fewest = _lists(levels[level].old_groups), _ints(levels[level].fewest_pairs)
    return Mates(level, _ints(sole), _lists(origins), groups, fewest)


def _prices(compiled: Compiled, levels: Sequence[Costs]) -> Prices:
    listed = [(level, each) for level, costs in enumerate(levels) for each in costs.prices]
    costs = np.array([each for _, each in listed], dtype=np.int32).reshape(-1, *compiled.open.shape)
    least = _ints([compiled.least_of(each) for each in costs]).reshape(costs.shape[:2])
    anchors = [sum(each.prices) for each in levels if each.anchored]
    preferred = np.full(len(compiled.units), NOBODY, dtype=np.int64)
    if anchors:
        preferred = compiled.cheapest_of(np.asarray(anchors[0]))
    return Prices(costs, least, _ints([level for level, _ in listed]), preferred)


def _links(units: int, levels: Sequence[Costs]) -> Links:
    """Links between the same two units become one, since requests are often mutual."""
    merged: dict[tuple[int, int, int], float] = Counter()  # type: ignore[assignment]
    for level, costs in enumerate(levels):
        for u, v, cost in costs.links:
            merged[level, min(u, v), max(u, v)] += cost
    links = {key: cost for key, cost in merged.items() if cost and key[1] != key[2]}
    ends = [(u, v) for _, u, v in links]
    return Links(
        _ints(ends).reshape(-1, 2),
        np.array(list(links.values()), dtype=float),
        _ints([level for level, _, _ in links]),
        _lists(_by_unit(units, ends)),
    )


def _askers(units: int, levels: Sequence[Costs]) -> Askers:
    level = next((level for level, costs in enumerate(levels) if costs.askers), 0)
    askers = levels[level].askers
    return Askers(
        level,
        _ints([unit for unit, _ in askers]),
        _lists([friends for _, friends in askers]),
        _lists(_by_unit(units, [[unit, *friends] for unit, friends in askers])),
    )


def _figures(units: int, levels: Sequence[Costs]) -> Figures:
    listed = [(level, figure) for level, costs in enumerate(levels) for figure in costs.figures]
    figures = [figure for _, figure in listed]
    return Figures(
        _columns(units, [_standardised(figure) for figure in figures]),
        _columns(units, [figure.score.known * figure.averaged for figure in figures]),
        _ints([level for level, _ in listed]),
        np.array([f.weight * f.score.deviation / f.score.scale for f in figures], dtype=float),
        np.array([figure.by_range for figure in figures], dtype=bool),
    )


def _standardised(figure: Figure) -> Floats:
    score = figure.score
    mean = score.totals.sum() / score.known.sum() if figure.averaged else 0
    return (score.totals - mean * score.known) / score.deviation
