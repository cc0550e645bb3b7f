"""The arrays that the kernels work on.

Shapes are in U units, C companies, R rows, L levels, G old companies, P price lists, E links,
S askers and K figures. Level 0 is the rules, and each later level is one priority of the goal.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solver.rows import Floats, Ints, Mask

SmallInts = NDArray[np.int32]

NOBODY = -1
SEVERAL = -2
RULES = 0  # the level
EPSILON = 1e-7  # costs closer than this are equal
NEVER = 1e300  # the cost of what may not be done


class Lists(NamedTuple):
    """Lists of numbers laid end to end: list i is `items[start[i] : start[i + 1]]`."""

    start: Ints
    items: Ints


class Rows(NamedTuple):
    """Limits on a sum over each company's members, in order of level."""

    coefficients: Floats  # (U, R) what a unit adds to the sum
    low: Floats  # (C, R)
    high: Floats  # (C, R)
    barred: Floats  # (C, R) one sum that misses by a student even within the limits, or infinity
    per_step: Floats  # (R) turns a miss into students
    curve: Floats  # (R) a miss of m costs m * (1 + curve * (m - 1))
    first_of_level: Ints  # (L + 1)
    flagged: Ints  # (at most 63) the rows that count heads and have a bit in `flags`
    flags: Ints  # (U) a bit for each flagged row that the unit adds to


class Mates(NamedTuple):
    """Old company-mates: n of one old company in one new company cost n(n - 1)/2."""

    level: int
    sole_origin: Ints  # (U) the unit's old company, NOBODY or SEVERAL
    origins: Lists  # (U) an old company for each of the unit's students
    units: Lists  # (G) the reverse
    fewest: Ints  # (G) the fewest pairs that the old company can form


class Prices(NamedTuple):
    """A cost for each unit in each company."""

    costs: SmallInts  # (P, U, C)
    least: Ints  # (P, U) over the companies open to the unit
    level: Ints  # (P)
    preferred: Ints  # (U) the company that the unit would rather not be moved from, or NOBODY


class Links(NamedTuple):
    """A cost for two units in one company: couples and requests."""

    ends: Ints  # (E, 2) the two units
    cost: Floats  # (E) while they are together; below 0 for friends
    level: Ints  # (E)
    of_unit: Lists  # (U) the unit's links


class Askers(NamedTuple):
    """Students who cost 1 while none of their friends is in their company."""

    level: int
    unit: Ints  # (S)
    friends: Lists  # (S) their units
    of_unit: Lists  # (U) the askers who are in the unit or ask for it


class Figures(NamedTuple):
    """Averages and totals that should be equal in all companies."""

    values: Floats  # (U, K) in standard deviations; for an average, less the mean
    known: Floats  # (U, K) how many of the unit an average is over; 0 for a total
    level: Ints  # (K)
    worth: Floats  # (K) the cost of a gap of one standard deviation
    by_range: Mask  # (K) only the widest gap costs, not the gap between each two companies


class Data(NamedTuple):
    """The problem, which no kernel changes."""

    open: Mask  # (U, C) whether the unit may go to the company
    sizes: Ints  # (U) students in the unit
    rows: Rows
    mates: Mates
    prices: Prices
    links: Links
    askers: Askers
    figures: Figures


class State(NamedTuple):
    """A plan, with the running sums that make a swap quick to price."""

    where: Ints  # (U) the unit's company, or NOBODY
    members: SmallInts  # (C, U) the company's units, in its first `member_count` places
    member_count: Ints  # (C)
    seat: Ints  # (U) the unit's place in `members`
    heads: Ints  # (C) students in the company
    sums: Floats  # (C, R)
    missed: Floats  # (C, L) what the company's rows cost; for the rules, how many are broken
    full: Ints  # (C) the flagged rows that are at or above their upper limit, as bits
    empty: Ints  # (C) those at or below their lower limit
    flow: Ints  # (G, C) students of the old company in the new one
    group_pairs: Ints  # (G)
    excess: Floats  # (C, K) the company's sum of a figure's values, less its even share
    counted: Floats  # (C, K) what divides that sum: those known, or 1 for a total
    tally: Floats  # (L) each level's cost, without its figures
    seed: NDArray[np.uint64]  # (1)


class Weights(NamedTuple):
    """What steers the search. The first five are views of `current`, and rise where it sticks."""

    rows: Floats  # (C, R)
    groups: Floats  # (G)
    units: Floats  # (U) multiplies the unit's prices
    links: Floats  # (E)
    askers: Floats  # (S)
    current: Floats
    base: Floats  # what `current` fades back to
    prices: Floats  # (P)
    figures: Floats  # (C, K) on the square of `State.excess`
    penalty: Floats  # (C) the weighted misses of the company's rows
    raises: Ints  # (1) how often a weight has been raised
    rows_in_use: int  # later rows have no weight
    flags_in_use: int  # the bits of the flagged rows whose miss costs at least `least_miss`
    least_miss: float
    breaking: float  # what a missed row costs on top of its miss, so that near misses matter
    uneven: float  # on the squares of the company sizes


class Best(NamedTuple):
    """The best plan seen: the one whose `rank` is least at the first level where two differ."""

    where: Ints  # (U)
    tally: Floats  # (L) as in `State`
    rank: Floats  # (L) the tally and the figures' gaps
    floors: Floats  # (L) a tally below its floor counts as the floor
