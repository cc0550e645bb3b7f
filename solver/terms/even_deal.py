"""The fewest pairs that an old company can form: its most even deal over the open companies."""

import heapq
from collections import Counter, defaultdict
from collections.abc import Iterator
from functools import reduce
from operator import or_

import numpy as np

from solver.compiled import Compiled
from solver.evaluator.figures import pairs_among


def fewest_pairs(compiled: Compiled, groups: list[list[int]]) -> list[int]:
    """For each group, which lists a unit for each of its students. A mask has a bit per company."""
    packed = np.packbits(compiled.open, axis=1, bitorder="little")
    masks = [int.from_bytes(row.tobytes(), "little") for row in packed]
    return [_fewest_in_group(group, masks) for group in groups]


def _fewest_in_group(units: list[int], masks: list[int]) -> int:
    anywhere = reduce(or_, (masks[unit] for unit in units))
    width = anywhere.bit_count()
    confined = [masks[unit] for unit in units if masks[unit] not in (0, anywhere)]
    linked = sorted((heads for heads in Counter(units).values() if heads > 1), reverse=True)
    starts = (_spread_confined(confined), linked[:width])
    return max(_fill_evenly(loads, width, len(units) - sum(loads)) for loads in starts)


def _fill_evenly(loads: list[int], width: int, free: int) -> int:
    """The pairs after `free` more students each join the emptiest of `width` companies."""
    if not width:
        return 0
    heap = sorted(loads + [0] * (width - len(loads)))
    for _ in range(free):
        heapq.heapreplace(heap, heap[0] + 1)
    return pairs_among(heap)


def _companies_in(mask: int) -> Iterator[int]:
    while mask:
        yield (mask & -mask).bit_length() - 1
        mask &= mask - 1


def _spread_confined(masks: list[int]) -> list[int]:
    """The most even loads: a min-cost flow, each student taking the cheapest augmenting path."""
    seated: dict[int, Counter[int]] = defaultdict(Counter)
    loads, emptiest = dict.fromkeys(_companies_in(reduce(or_, masks, 0)), 0), 0
    for mask in masks:
        if not emptiest:
            least = min(loads.values())
            emptiest = sum(1 << company for company, load in loads.items() if load == least)
        came_by = _reachable(mask, seated, emptiest)
        company = min(came_by, key=loads.__getitem__)
        loads[company] += 1
        emptiest &= ~(1 << company)
        while True:
            source, mover = came_by[company]
            seated[company][mover] += 1
            if source is None:
                break
            seated[source] -= Counter([mover])
            company = source
    return [load for load in loads.values() if load]


def _reachable(
    mask: int, seated: dict[int, Counter[int]], emptiest: int
) -> dict[int, tuple[int | None, int]]:
    """Companies that can take one more, with where the newcomer comes from and their mask.

    The search ends at the first of the `emptiest`, which no other can beat.
    """
    came_by: dict[int, tuple[int | None, int]] = {}
    movers: list[tuple[int | None, int]] = [(None, mask)]
    seen = 0
    for source, mover in movers:
        if mover & emptiest:
            return came_by | {next(_companies_in(mover & emptiest)): (source, mover)}
        for company in _companies_in(mover & ~seen):
            came_by[company] = (source, mover)
            movers += [(company, each) for each in seated[company]]
        seen |= mover
    return came_by
