"""Lists the harmless swaps between two companies, and makes several at once."""

from typing import NamedTuple

import numpy as np

from solver.rows import Floats, Ints
from solver.search.kernels.arrays import EPSILON, NOBODY, Data, State, Weights
from solver.search.kernels.jit import draw, inlined, kernel, routine
from solver.search.kernels.moves import miss_of, swap
from solver.search.kernels.pricing import people_change

SIDE = 48  # the most units taken from each company; a set of them fits the bits of one integer
SLIGHT = 1e-6  # counts a missed row that is not strict; all of them together stay below 1


class Swaps(NamedTuple):
    kind: Ints  # (U) units trade only with units of their own kind
    strict: Floats  # (rows in use) 1 where each listed swap must keep the row, else 0
    limits: Floats  # (L) the most that each level's tally may be after an exchange
    sides: Ints  # (2, SIDE) the units taken from companies a and b
    found: Ints  # (SIDE * SIDE, 3) a place in each side, and 1 if that swap keeps every row


def new_swaps(kind: Ints, strict: Floats, limits: Floats) -> Swaps:
    sides = np.zeros((2, SIDE), dtype=np.int64)
    return Swaps(kind, strict, limits, sides, np.zeros((SIDE * SIDE, 3), dtype=np.int64))


@routine
def take_side(data: Data, state: State, side: Ints, source: int, target: int) -> int:
    members, taken = state.member_count[source], 0
    start = draw(state.seed, members)
    for i in range(members):
        unit = state.members[source, (start + i) % members]
        if taken < SIDE and data.open[unit, target]:
            side[taken] = unit
            taken += 1
    return taken


@inlined
def _rows_missed(data: Data, sums: Floats, strict: Floats, u: int, v: int, a: int, b: int) -> float:
    """0 if the swap misses no row that it changes, under 1 if no strict one, and otherwise more."""
    leaver, joiner = data.rows.coefficients[u], data.rows.coefficients[v]
    missed = 0.0
    for row in range(len(strict)):
        shift = joiner[row] - leaver[row]
        at_a = miss_of(data.rows, a, row, sums[a, row] + shift)
        at_b = miss_of(data.rows, b, row, sums[b, row] - shift)
        missed += strict[row] + SLIGHT if (shift != 0) & ((at_a > 0) | (at_b > 0)) else 0.0
    return missed


@kernel
def list_swaps(data: Data, state: State, weights: Weights, swaps: Swaps, a: int, b: int) -> int:
    """Fill `found`, in random order, with swaps that cost nothing. Returns their number."""
    from_a = take_side(data, state, swaps.sides[0], a, b)
    from_b = take_side(data, state, swaps.sides[1], b, a)
    found, count = swaps.found, 0
    for i in range(from_a):
        for j in range(from_b):
            u, v = swaps.sides[0, i], swaps.sides[1, j]
            if swaps.kind[u] != swaps.kind[v]:
                continue
            if people_change(data, state, weights, u, v, a, b) > EPSILON:
                continue
            missed = _rows_missed(data, state.sums, swaps.strict, u, v, a, b)
            if missed < 1:
                slot = draw(state.seed, count + 1)
                for column in range(3):
                    found[count, column] = found[slot, column]
                found[slot, 0], found[slot, 1], found[slot, 2] = i, j, missed == 0
                count += 1
    return count


@routine
def _trade(data: Data, state: State, sides: Ints, left: int, right: int, a: int, b: int) -> None:
    """Send the first side's chosen units from a to b, and the second side's from b to a."""
    i = j = 0
    while left >> i or right >> j:
        while left >> i and not left >> i & 1:
            i += 1
        while right >> j and not right >> j & 1:
            j += 1
        u, v = sides[0, i] if left >> i else NOBODY, sides[1, j] if right >> j else NOBODY
        swap(data, state, u, v, a, b)
        i, j = i + 1, j + 1


@kernel
def exchange(data: Data, state: State, swaps: Swaps, left: int, right: int, a: int, b: int) -> bool:
    """Trade the units whose bits are set, and take it back if a level passes its limit."""
    _trade(data, state, swaps.sides, left, right, a, b)
    for level in range(len(swaps.limits)):
        if state.tally[level] > swaps.limits[level] + EPSILON:
            _trade(data, state, swaps.sides, left, right, b, a)
            return False
    return True
