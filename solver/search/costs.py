"""The shapes in which a term tells the search what a plan costs. Units are as in `Compiled`."""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from solver.compiled import UnitScore
from solver.rows import Row

PriceList = NDArray[np.int32]
"""(units, companies) what each unit costs in each company."""


@dataclass(frozen=True)
class Figure:
    """A score whose company averages, or else totals, should be equal.

    The cost is `weight` times the gaps between each two companies, or `by_range` the widest.
    """

    score: UnitScore
    weight: float
    averaged: bool = True
    by_range: bool = False


@dataclass
class Costs:
    """What one priority costs: the sum of all these."""

    constant: float = 0
    rows: list[Row] = field(default_factory=list)
    """Each costs its miss in steps, in each company."""
    convex_rows: list[Row] = field(default_factory=list)
    """The same, but a miss of m costs 1 + 2 + ... + m."""
    old_groups: list[list[int]] = field(default_factory=list)
    """A unit for each student of each old company. Each pair of them together costs 1."""
    fewest_pairs: list[int] = field(default_factory=list)
    """The least that each of those can cost."""
    prices: list[PriceList] = field(default_factory=list)
    links: list[tuple[int, int, float]] = field(default_factory=list)
    """Two units, and their cost while they are together."""
    askers: list[tuple[int, list[int]]] = field(default_factory=list)
    """A unit that costs 1 while it is with none of these others."""
    figures: list[Figure] = field(default_factory=list)
    anchored: bool = False
    """The prices count moves from a plan that is nearly right, so that few units should move."""
    homes: bool = False
    """The figures only stand in for the distances between home towns."""

    @property
    def has_counts(self) -> bool:
        """Whether anything but figures costs."""
        return any((self.rows, self.convex_rows, self.old_groups, self.has_requests, self.prices))

    @property
    def has_requests(self) -> bool:
        return bool(self.links or self.askers)

    @property
    def is_one_range(self) -> bool:
        totals = [figure.by_range and not figure.averaged for figure in self.figures]
        return totals == [True] and not self.has_counts
