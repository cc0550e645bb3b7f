"""Raises the lowest company's average distance between home towns."""

import numpy as np

from solver.clock import Clock
from solver.geography import Point, average_distance, distances
from solver.rows import Floats, Ints
from solver.search.balancing import harmless_swaps
from solver.search.kernels.swaps import exchange, list_swaps
from solver.search.searcher import Searcher
from solver.search.tuning import TUNING


def spread_homes(searcher: Searcher, clock: Clock) -> None:
    """Improve the searcher's current plan by the best swap between two companies at a time."""
    mixer = _Mixer(searcher)
    companies = len(mixer.spread)
    record, idle = 0.0, 0
    while companies > 1 and idle < TUNING.idle_home_swaps + 2 * companies and clock.left:
        order = np.argsort(mixer.spread, kind="stable")
        a = int(order[0])
        b = int(order[-1 - int((companies - 1) * searcher.random.random() ** 2)])
        swapped = mixer.swap_best(a, b)
        if mixer.spread.min() > TUNING.home_progress * record:
            record, idle = mixer.spread.min(), 0
        else:
            idle += not swapped or record == 0 or searcher.random.random() < 0.25
        clock.tick()


class _Mixer:
    def __init__(self, searcher: Searcher) -> None:
        compiled = searcher.compiled
        self.data, self.state, self.weights = searcher.data, searcher.state, searcher.weights
        self.homes = [compiled.home_towns(unit) for unit in range(len(compiled.units))]
        kinds = compiled.sizes.astype(np.int64)
        self.swaps = harmless_swaps(searcher, kinds, with_averages=True)
        self.spread = np.array([self._spread_of(c) for c in range(len(compiled.companies))])

    def swap_best(self, a: int, b: int) -> bool:
        """Make the swap that most raises the lower of the two, if any does."""
        found = self.swaps.found[
            : list_swaps(self.data, self.state, self.weights, self.swaps, a, b)
        ]
        if not len(found):
            return False
        u, v = self.swaps.sides[0, found[:, 0]], self.swaps.sides[1, found[:, 1]]
        at_a, at_b = self._spreads_after(a, u, v), self._spreads_after(b, v, u)
        best = int(np.minimum(at_a, at_b).argmax())
        if min(at_a[best], at_b[best]) <= self.spread[[a, b]].min() + 1e-9:
            return False
        left, right = (1 << int(place) for place in found[best, :2])
        if made := exchange(self.data, self.state, self.swaps, left, right, a, b):
            self.spread[[a, b]] = at_a[best], at_b[best]
        return made

    def _members(self, company: int) -> Ints:
        return self.state.members[company, : self.state.member_count[company]].astype(np.int64)

    def _homes_of(self, units: Ints) -> list[Point]:
        return [home for unit in units.tolist() for home in self.homes[unit]]

    def _spread_of(self, company: int) -> float:
        return average_distance(self._homes_of(self._members(company))) or 0.0

    def _spreads_after(self, company: int, leavers: Ints, joiners: Ints) -> Floats:
        """Only the movers' distances are worked out, so a large company costs little more."""
        movers, places = np.unique([leavers, joiners], return_inverse=True)
        out, into = places.reshape(2, -1)
        counts = np.array([len(self.homes[unit]) for unit in movers], dtype=np.int64)
        owners = np.repeat(np.arange(len(movers)), counts)
        homes, present = self._homes_of(movers), self._homes_of(self._members(company))
        to_members = np.bincount(owners, distances(homes, present).sum(axis=1), len(movers))
        cells = (owners[:, None] * len(movers) + owners).ravel()
        between = np.bincount(cells, distances(homes, homes).ravel(), len(movers) ** 2)
        between = between.reshape(len(movers), -1)
        total = self.spread[company] * len(present) * (len(present) - 1)
        total += between[out, out] - 2 * to_members[out]
        total += between[into, into] + 2 * (to_members[into] - between[out, into])
        return _average(total, (len(present) - counts[out] + counts[into]).astype(float))


def _average(total: Floats, homes: Floats) -> Floats:
    """`total` counts each distance twice. Fewer than two homes make 0."""
    return np.where(homes > 1, total / np.maximum(homes * (homes - 1), 1), 0.0)
