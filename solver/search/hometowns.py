"""Raises the lowest company's average distance between home towns."""

import numpy as np

from solver.clock import Clock
from solver.geography import distances
from solver.rows import Floats, Ints
from solver.search.searcher import Searcher
from solver.search.swaps import exchange, list_swaps, new_swaps

IDLE_TRIES = 150
PROGRESS = 1.0002


def spread_homes(searcher: Searcher, clock: Clock) -> None:
    """Improve the searcher's current plan by the best swap between two companies at a time."""
    mixer = _Mixer(searcher)
    companies = len(mixer.spread)
    record, idle = 0.0, 0
    while companies > 1 and idle < IDLE_TRIES + 2 * companies and clock.left:
        order = np.argsort(mixer.spread, kind="stable")
        a = int(order[0])
        b = int(order[-1 - int((companies - 1) * searcher.random.random() ** 2)])
        swapped = mixer.swap_best(a, b)
        if mixer.spread.min() > PROGRESS * record:
            record, idle = mixer.spread.min(), 0
        else:
            idle += not swapped or record == 0 or searcher.random.random() < 0.25
        clock.report("balancing", round(float(mixer.spread.min()), 1))


class _Mixer:
    def __init__(self, searcher: Searcher) -> None:
        compiled = searcher.compiled
        self.data, self.state = searcher.data, searcher.state
        self.homes = [compiled.home_towns(unit) for unit in range(len(compiled.units))]
        kinds = compiled.sizes.astype(np.int64)
        self.swaps = new_swaps(self.data, self.state, kinds, np.ones(len(compiled.rows)))
        self.spread = np.array([self._spread_of(c) for c in range(len(compiled.companies))])

    def swap_best(self, a: int, b: int) -> bool:
        """Make the swap that most raises the lower of the two, if any does."""
        found = self.swaps.found[: list_swaps(self.data, self.state, self.swaps, a, b)]
        if not len(found):
            return False
        u, v = self.swaps.sides[0, found[:, 0]], self.swaps.sides[1, found[:, 1]]
        at_a, at_b = self._spreads_after(a, u, v), self._spreads_after(b, v, u)
        best = int(np.minimum(at_a, at_b).argmax())
        if min(at_a[best], at_b[best]) <= self.spread[[a, b]].min() + 1e-9:
            return False
        left, right = (1 << int(place) for place in found[best, :2])
        self.spread[[a, b]] = at_a[best], at_b[best]
        return exchange(self.data, self.state, self.swaps.sides, left, right, a, b)

    def _members(self, company: int) -> Ints:
        return self.state.members[company, : self.state.member_count[company]].astype(np.int64)

    def _between(self, units: Ints) -> tuple[Floats, Floats]:
        """Summed distances between the homes of each two units, and each unit's count of homes."""
        counts = np.array([len(self.homes[unit]) for unit in units], dtype=np.int64)
        homes = [home for unit in units for home in self.homes[unit]]
        owners = np.repeat(np.arange(len(units)), counts)
        cells = (owners[:, None] * len(units) + owners).ravel()
        summed = np.bincount(cells, distances(homes, homes).ravel(), len(units) ** 2)
        return summed.astype(float).reshape(len(units), len(units)), counts.astype(float)

    def _spread_of(self, company: int) -> float:
        between, counts = self._between(self._members(company))
        return float(_average(between.sum(), counts.sum()))

    def _spreads_after(self, company: int, leavers: Ints, joiners: Ints) -> Floats:
        members = self._members(company)
        visitors, joiner = np.unique(joiners, return_inverse=True)
        between, counts = self._between(np.concatenate([members, visitors]))
        out, into = self.state.seat[leavers], len(members) + joiner
        to_members, within = between[:, : len(members)].sum(axis=1), between.diagonal()
        total = to_members[: len(members)].sum() - 2 * to_members[out] + within[out]
        total = total + 2 * (to_members[into] - between[out, into]) + within[into]
        return _average(total, counts[: len(members)].sum() - counts[out] + counts[into])


def _average(total: Floats, homes: Floats) -> Floats:
    """`total` counts each distance twice. Fewer than two homes make 0."""
    return np.where(homes > 1, total / np.maximum(homes * (homes - 1), 1), 0.0)
