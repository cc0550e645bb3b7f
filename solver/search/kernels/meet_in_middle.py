"""The kernel that evens out scores exactly, by meeting in the middle.

Two companies would be even if a certain amount of each score passed between them. No single swap
passes just that, so small sets of swaps are hashed by what they pass, and each new set looks up
the one that would complete it. Ten thousand sets try fifty million exchanges.
"""

from math import floor, sqrt
from typing import NamedTuple

import numpy as np

from solver.rows import Floats, Ints
from solver.search.kernels.arrays import Data, State, Weights
from solver.search.kernels.jit import draw, inlined, kernel, routine
from solver.search.kernels.swaps import SIDE, Swaps, exchange, list_swaps

MOST_SETS = 12_000
TABLE_BITS = 15
MOST_REFUSALS = 60  # exchanges that looked right and passed a limit, before two companies are left
WORK_OF_A_REFUSAL, WORK_OF_A_START = 20, 50  # in the time that one set takes
GOOD_SINGLE = 0.4  # a lone swap that gains this share of what could be gained is taken


class Scores(NamedTuple):
    """The search lowers the sum over companies and scores of weight * excess squared."""

    values: Floats  # (U, K) each unit's total, in whole points
    excess: Floats  # (C, K) the company's total, less its target
    weight: Floats  # (C, K)
    finest: Floats  # (K) the least amount that hashing tells apart


class Sets(NamedTuple):
    """Sets of swaps between companies a and b, and the table in which they find each other."""

    left: Ints  # (MOST_SETS) the units that leave a, as bits of their places in its side
    right: Ints  # (MOST_SETS) those that leave b
    lowest: Ints  # (MOST_SETS) the set's first swap; it grows only by earlier ones
    passes: Floats  # (MOST_SETS, K) the points that go from a to b
    table: Ints  # (2 ** TABLE_BITS, 2) a hash of what a set passes, and that set
    aim: Floats  # (K) what would best pass
    per_cell: Floats  # (K) cells of the hash's grid in one point
    trial: Floats  # (K) room to add two sets


def new_sets(scores: int) -> Sets:
    left, right, lowest = np.zeros((3, MOST_SETS), dtype=np.int64)
    aim, per_cell, trial = np.zeros((3, scores))
    table = np.zeros((2**TABLE_BITS, 2), dtype=np.int64)
    return Sets(left, right, lowest, np.zeros((MOST_SETS, scores)), table, aim, per_cell, trial)


@inlined
def _gain(scores: Scores, passed: Floats, a: int, b: int) -> float:
    """How much more even the companies get when these amounts pass from a to b."""
    gain = 0.0
    for k in range(len(passed)):
        gain += scores.weight[a, k] * passed[k] * (2 * scores.excess[a, k] - passed[k])
        gain -= scores.weight[b, k] * passed[k] * (2 * scores.excess[b, k] + passed[k])
    return gain


@routine
def _take_aim(scores: Scores, state: State, aim: Floats, a: int, b: int) -> float:
    """Set the best whole amounts to pass, and return their gain."""
    for k in range(len(aim)):
        at_a, at_b = scores.weight[a, k], scores.weight[b, k]
        ideal = (at_a * scores.excess[a, k] - at_b * scores.excess[b, k]) / (at_a + at_b + 1e-300)
        # Halves go either way, which lets a last odd point wander to where it can be cancelled.
        aim[k] = np.floor(ideal + 0.499 + 0.002 * draw(state.seed, 2))
    return _gain(scores, aim, a, b)


@routine
def _pick_companies(scores: Scores, state: State, aim: Floats) -> tuple[int, int]:
    """An uneven company and a good partner, each the best of a random number of draws."""
    companies = len(state.heads)
    a, worst = companies, -1.0
    for _ in range(1 + draw(state.seed, companies)):
        company, unevenness = draw(state.seed, companies), 0.0
        for k in range(len(aim)):
            unevenness += scores.weight[company, k] * scores.excess[company, k] ** 2
        if unevenness > worst:
            a, worst = company, unevenness
    b, best = a, -1.0
    for _ in range(1 + draw(state.seed, min(companies, 1 << draw(state.seed, 9)))):
        company = (a + 1 + draw(state.seed, companies - 1)) % companies
        gain = _take_aim(scores, state, aim, a, company)
        if gain > best:
            b, best = company, gain
    return a, b


@routine
def _commit(
    data: Data,
    state: State,
    swaps: Swaps,
    scores: Scores,
    sets: Sets,
    x: int,
    y: int,
    a: int,
    b: int,
) -> bool:
    """Make the swaps of sets x and y together, unless that is less even or breaks a rule."""
    for k in range(len(sets.trial)):
        sets.trial[k] = sets.passes[x, k] + sets.passes[y, k]
    left, right = sets.left[x] | sets.left[y], sets.right[x] | sets.right[y]
    if _gain(scores, sets.trial, a, b) < 0 or not exchange(data, state, swaps, left, right, a, b):
        return False
    for k in range(len(sets.trial)):
        scores.excess[a, k] -= sets.trial[k]
        scores.excess[b, k] += sets.trial[k]
    return True


@inlined
def _cell(sets: Sets, salt: int, entry: int, completing: bool) -> int:
    """A hash of the grid cell of what the set passes, or of what would complete it."""
    key = salt
    for k in range(len(sets.aim)):
        amount = sets.aim[k] - sets.passes[entry, k] if completing else sets.passes[entry, k]
        key = (key + floor(amount * sets.per_cell[k] + 0.5)) * 0x5851F42D4C957F2D
        key ^= key >> 29
    return key


@routine
def _enter_singles(
    swaps: Swaps, scores: Scores, sets: Sets, singles: int, a: int, b: int
) -> tuple[int, float]:
    """Sets 1 onward are the lone swaps, and set 0 is empty. Returns the best and its gain."""
    best, best_gain = singles, -1.0
    for entry in range(1, singles + 1):
        i, j = swaps.found[entry - 1, 0], swaps.found[entry - 1, 1]
        sets.left[entry], sets.right[entry], sets.lowest[entry] = 1 << i, 1 << j, entry
        for k in range(len(sets.aim)):
            given, taken = scores.values[swaps.sides[0, i], k], scores.values[swaps.sides[1, j], k]
            sets.passes[entry, k] = given - taken
        gain = _gain(scores, sets.passes[entry], a, b)
        if swaps.found[entry - 1, 2] and gain > best_gain:
            best, best_gain = entry, gain
    return best, best_gain


@routine
def _grow(sets: Sets, parent: int, count: int) -> int:
    """Add each set that is the parent and one lower swap. Returns the new number of sets."""
    for single in range(1, sets.lowest[parent]):
        shared = sets.left[parent] & sets.left[single] | sets.right[parent] & sets.right[single]
        if count < MOST_SETS and not shared:
            sets.left[count] = sets.left[parent] | sets.left[single]
            sets.right[count] = sets.right[parent] | sets.right[single]
            sets.lowest[count] = single
            for k in range(len(sets.aim)):
                sets.passes[count, k] = sets.passes[parent, k] + sets.passes[single, k]
            count += 1
    return count


@routine
def _even_two(
    data: Data,
    state: State,
    weights: Weights,
    swaps: Swaps,
    scores: Scores,
    sets: Sets,
    a: int,
    b: int,
) -> int:
    """Try to make two companies more even. Returns the work done."""
    possible = _take_aim(scores, state, sets.aim, a, b)
    singles = list_swaps(data, state, weights, swaps, a, b)
    best, best_gain = _enter_singles(swaps, scores, sets, singles, a, b)
    for k in range(len(sets.aim)):
        reach = sqrt(max(possible, 0) / (scores.weight[a, k] + scores.weight[b, k] + 1e-300))
        sets.per_cell[k] = 1 / max(scores.finest[k], np.floor(reach / sqrt(len(sets.aim))))
    salt, count, parent, entry, refusals = draw(state.seed, 2**31) << 30, singles + 1, 1, 0, 0
    work = (
        min(state.member_count[a], SIDE) * min(state.member_count[b], SIDE) // 2 + WORK_OF_A_START
    )
    while best_gain <= GOOD_SINGLE * possible and refusals < MOST_REFUSALS:
        while entry == count and parent < count < MOST_SETS:
            count = _grow(sets, parent, count)
            parent += 1
        if entry == count:
            break
        key = _cell(sets, salt, entry, True)
        slot = key & (2**TABLE_BITS - 1)
        other = sets.table[slot, 1]
        shared = sets.left[entry] & sets.left[other] | sets.right[entry] & sets.right[other]
        if sets.table[slot, 0] == key and other < entry and not shared:
            if _commit(data, state, swaps, scores, sets, entry, other, a, b):
                return work + entry
            refusals += 1
        key = _cell(sets, salt, entry, False)
        sets.table[key & (2**TABLE_BITS - 1), 0] = key
        sets.table[key & (2**TABLE_BITS - 1), 1] = entry
        entry += 1
    if best_gain >= 0:
        empty_set = entry * 0  # for a constant, numba would compile `_commit` once more
        _commit(data, state, swaps, scores, sets, best, empty_set, a, b)
    return work + entry + WORK_OF_A_REFUSAL * refusals


@kernel
def even_out(
    data: Data, state: State, weights: Weights, swaps: Swaps, scores: Scores, sets: Sets, work: int
) -> None:
    while work > 0:
        a, b = _pick_companies(scores, state, sets.aim)
        work -= _even_two(data, state, weights, swaps, scores, sets, a, b)
