"""Kernels that list the harmless swaps between two companies, and make several at once."""

from typing import NamedTuple

import numpy as np

from solver.rows import Floats, Ints
from solver.search.jit import draw, inlined, kernel, routine
from solver.search.moves import couples_change, pairs_change, relocate
from solver.search.state import BROKEN_PAIRS, BROKEN_ROWS, PAIRS, Data, State

SIDE = 48
"""The most units taken from each company; a set of them fits the bits of one integer."""


class Swaps(NamedTuple):
    """`found` holds rows (i, j, whole): places in the two `sides`, and 1 if every row holds.

    Units trade only with units of their own `kind`. The rows in `strict` hold after each swap.
    """

    kind: Ints
    strict: Floats
    ones: Floats
    sides: Ints
    found: Ints


def new_swaps(data: Data, state: State, kind: Ints, strict: Floats) -> Swaps:
    ones = np.ones(max(len(state.group_pairs), len(data.partners)))
    sides = np.zeros((2, SIDE), dtype=np.int64)
    return Swaps(kind, strict, ones, sides, np.zeros((SIDE * SIDE, 3), dtype=np.int64))


@routine
def _take_side(data: Data, state: State, side: Ints, source: int, target: int) -> int:
    members, taken = state.member_count[source], 0
    start = draw(state.seed, members)
    for i in range(members):
        unit = state.members[source, (start + i) % members]
        if taken < SIDE and data.open[unit, target]:
            side[taken] = unit
            taken += 1
    return taken


@inlined
def _rows_broken(data: Data, sums: Floats, strict: Floats, u: int, v: int, a: int, b: int) -> float:
    """0 if the swap keeps every row, under 1 if it keeps the strict ones, and otherwise more."""
    leaver, joiner = data.coefficients[u], data.coefficients[v]
    broken = 0.0
    for row in range(len(strict)):
        shift = joiner[row] - leaver[row]
        at_a, at_b = sums[a, row] + shift, sums[b, row] - shift
        miss_a = (at_a < data.low[a, row]) | (at_a > data.high[a, row])
        miss_b = (at_b < data.low[b, row]) | (at_b > data.high[b, row])
        broken += strict[row] + 1e-6 if miss_a | miss_b else 0.0
    return broken


@kernel
def list_swaps(data: Data, state: State, swaps: Swaps, a: int, b: int) -> int:
    """Fill `found`, in random order, with swaps that add no pair and join no couple."""
    from_a = _take_side(data, state, swaps.sides[0], a, b)
    from_b = _take_side(data, state, swaps.sides[1], b, a)
    found, count = swaps.found, 0
    for i in range(from_a):
        for j in range(from_b):
            u, v = swaps.sides[0, i], swaps.sides[1, j]
            if swaps.kind[u] != swaps.kind[v]:
                continue
            if pairs_change(data, state.flow, swaps.ones, u, v, a, b) > 0:
                continue
            joined = couples_change(data, state.where, swaps.ones, u, v, a, b)
            if joined + couples_change(data, state.where, swaps.ones, v, u, b, a) > 0:
                continue
            broken = _rows_broken(data, state.sums, swaps.strict, u, v, a, b)
            if broken < 1:
                slot = draw(state.seed, count + 1)
                for column in range(3):
                    found[count, column] = found[slot, column]
                found[slot, 0], found[slot, 1], found[slot, 2] = i, j, broken == 0
                count += 1
    return count


@routine
def _send(data: Data, state: State, side: Ints, chosen: int, target: int) -> None:
    for i in range(SIDE):
        if chosen >> i & 1:
            relocate(data, state, side[i], target)


@kernel
def exchange(data: Data, state: State, sides: Ints, left: int, right: int, a: int, b: int) -> bool:
    """Trade the units whose bits are set; take it back if a rule breaks or a pair is added."""
    pairs = state.tally[PAIRS]
    _send(data, state, sides[0], left, b)
    _send(data, state, sides[1], right, a)
    if state.tally[BROKEN_ROWS] + state.tally[BROKEN_PAIRS] == 0 and state.tally[PAIRS] <= pairs:
        return True
    _send(data, state, sides[0], left, a)
    _send(data, state, sides[1], right, b)
    return False
