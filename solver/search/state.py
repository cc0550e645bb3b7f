"""The arrays that the kernels work on."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.compiled import Compiled
from solver.rows import Floats, Ints, Mask

NOBODY = -1
SEVERAL = -2

# Places in `State.tally`.
BROKEN_ROWS, BROKEN_PAIRS, COST, PAIRS = range(4)


class Data(NamedTuple):
    """The problem. A `*_start` array marks off each item's stretch of the arrays after it."""

    coefficients: Floats
    low: Floats
    high: Floats
    open: Mask
    cost: NDArray[np.int32]
    sizes: Ints
    sole_origin: Ints
    origin_start: Ints
    origins: Ints
    partner_start: Ints
    partners: Ints
    partner_edges: Ints


class State(NamedTuple):
    """A plan, with the running sums that make a swap cost one pass over the rows."""

    where: Ints
    members: NDArray[np.int32]
    member_count: Ints
    seat: Ints
    heads: Ints
    sums: Floats
    broken: Ints
    flow: Ints
    group_pairs: Ints
    tally: Ints
    seed: NDArray[np.uint64]


def stretches(lists: list[list[int]]) -> tuple[Ints, Ints]:
    """Lists laid end to end, and where each starts."""
    starts = np.cumsum([0, *map(len, lists)], dtype=np.int64)
    return starts, np.array([item for items in lists for item in items], dtype=np.int64)


def _by_row(arrays: list[Floats]) -> Floats:
    return np.ascontiguousarray(np.stack(arrays, axis=1))


def build_data(compiled: Compiled, groups: list[list[int]]) -> Data:
    """`groups` are the old companies whose pairs count."""
    origins: list[list[int]] = [[] for _ in compiled.units]
    for group, units in enumerate(groups):
        for unit in units:
            origins[unit].append(group)
    partners: list[list[int]] = [[] for _ in compiled.units]
    edges: list[list[int]] = [[] for _ in compiled.units]
    for edge, (u, v) in enumerate(compiled.apart.tolist()):
        for unit, partner in ((u, v), (v, u)):
            partners[unit].append(partner)
            edges[unit].append(edge)
    sole = [each[0] if len(each) == 1 else SEVERAL if each else NOBODY for each in origins]
    return Data(
        _by_row([row.coefficients for row in compiled.rows]),
        _by_row([row.low for row in compiled.rows]),
        _by_row([row.high for row in compiled.rows]),
        compiled.open,
        compiled.cost,
        compiled.sizes.astype(np.int64),
        np.array(sole, dtype=np.int64),
        *stretches(origins),
        *stretches(partners),
        stretches(edges)[1],
    )


def empty_state(data: Data, groups: int, random: np.random.Generator) -> State:
    units, companies = data.open.shape
    broken = ((data.low > 0) | (data.high < 0)).sum(axis=1, dtype=np.int64)
    return State(
        where=np.full(units, NOBODY, dtype=np.int64),
        members=np.empty((companies, units), dtype=np.int32),
        member_count=np.zeros(companies, dtype=np.int64),
        seat=np.zeros(units, dtype=np.int64),
        heads=np.zeros(companies, dtype=np.int64),
        sums=np.zeros(data.low.shape),
        broken=broken,
        flow=np.zeros((groups, companies), dtype=np.int64),
        group_pairs=np.zeros(groups, dtype=np.int64),
        tally=np.array([broken.sum(), 0, 0, 0], dtype=np.int64),
        seed=random.integers(2**63, size=1, dtype=np.uint64),
    )
