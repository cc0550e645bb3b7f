"""Improves a plan by dealing two companies afresh at a time, on two cores."""

import math
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

import numpy as np

from solver.clock import Clock
from solver.rows import Floats, Ints
from solver.search.balancing import unevenness
from solver.search.kernels.arrays import Weights
from solver.search.kernels.beam_search import new_beam, redeal
from solver.search.kernels.equations import new_equations
from solver.search.kernels.swaps import new_swaps
from solver.search.searcher import Searcher
from solver.search.tuning import TUNING
from solver.search.weighting import figure_weights


class Dealer:
    """Works on a copy of the plan, so that two can run side by side."""

    def __init__(self, origin: Searcher, noise: float) -> None:
        self.own, data = origin.fork(), origin.data
        self.equations, self.beam = new_equations(data, noise), new_beam(TUNING.beam)
        self.swaps = new_swaps(data.sizes, np.zeros(0), origin.limits(math.inf))

    def deal(self, where: Ints, weights: Weights, duos: Ints, allowance: float) -> int:
        own = self.own
        own.go_to(where)
        # With no level let rise, neither dealer can use up room that the other counts on.
        held = own.level + 1 if weights.figures.size else 0
        self.swaps.limits[:] = math.inf
        self.swaps.limits[:held] = own.state.tally[:held]
        parts = (self.swaps, self.equations, self.beam)
        return redeal(own.data, own.state, weights, *parts, duos, allowance)


class Dealers:
    """They never share a company, so the plan does not depend on which is the quicker."""

    def __init__(self, searcher: Searcher, noise: float, pool: ThreadPoolExecutor) -> None:
        self.searcher, self.pool, self.work = searcher, pool, 0
        self.first, self.second = Dealer(searcher, noise), Dealer(searcher, noise)

    def widen(self) -> bool:
        """Double the beam. False if it is at its widest."""
        if (width := 2 * len(self.first.beam.kept)) > TUNING.widest_beam:
            return False
        self.first.beam, self.second.beam = new_beam(width), new_beam(width)
        return True

    def deal(self, promise: Floats, weights: Weights, allowance: float = 0.0) -> Ints:
        """Try the most promising duos of companies. Returns (a, b, changed) for each."""
        duos, where = _best_duos(promise), self.searcher.state.where
        mine, others = duos[::2].copy(), duos[1::2].copy()
        other = self.pool.submit(self.second.deal, where, weights, others, allowance)
        self.work += self.first.deal(where, weights, mine, allowance) + other.result()
        first, second = self.first.own.state.where, self.second.own.state.where
        self.searcher.consider(np.where(first != where, first, second))
        return np.concatenate([mine, others])


@contextmanager
def _dealers(searcher: Searcher, noise: float) -> Iterator[Dealers]:
    searcher.go_to(searcher.best.where)
    with ThreadPoolExecutor(1) as pool:
        yield Dealers(searcher, noise, pool)
    searcher.go_to(searcher.best.where)


def _best_duos(promise: Floats) -> Ints:
    """Greedily, with no company twice and none without promise."""
    companies = len(promise)
    partners = promise.argmax(axis=1)
    taken, duos = np.zeros(companies, dtype=bool), list[tuple[int, int, int]]()
    most = 2 * math.ceil(TUNING.dealt_at_once * companies / 4)
    for a in np.argsort(-promise[np.arange(companies), partners], kind="stable").tolist():
        if len(duos) < most and not taken[a]:
            b = int((left := np.where(taken, 0, promise[a])).argmax())
            if left[b] > 0:
                taken[[a, b]] = True
                duos.append((a, b, 0))
    return np.array(duos, dtype=np.int64).reshape(-1, 3)


def can_redeal(searcher: Searcher) -> bool:
    """A deal heeds no prices and no askers. It can keep figures and requests only as it evens."""
    levels = searcher.levels[1 : searcher.level + 1]
    if searcher.anchored or any(costs.prices or costs.askers for costs in levels):
        return False
    is_evening = bool(searcher.levels[searcher.level].figures)
    return is_evening or not any(costs.figures or costs.links for costs in levels)


def redeal_counts(searcher: Searcher, clock: Clock) -> None:
    """Seek a plan that misses no row and splits every old company evenly."""
    companies, weights = len(searcher.state.heads), searcher.weights
    record, idle = math.inf, 0
    with _dealers(searcher, TUNING.noise_for_counts) as dealers:
        while idle < TUNING.idle_deals * companies and clock.left and not searcher.meets_target:
            troubles = _troubles(searcher)
            if not troubles.any():
                break
            if troubles.sum() < record:
                record, idle = troubles.sum(), 0
            luck = searcher.random.random((companies, companies)) * (1 - np.eye(companies))
            promise = np.outer(troubles + 0.01, troubles + TUNING.bystander) * luck**2
            promise *= 1 + TUNING.complement * _complements(searcher)
            idle += len(dealers.deal(promise, weights)) or companies
            if idle >= TUNING.idle_deals * companies and record < companies and dealers.widen():
                idle //= 2
            clock.tick()


def _troubles(searcher: Searcher) -> Floats:
    """(C) about how many students each company is from what the levels up to this one ask."""
    state, data = searcher.state, searcher.data
    troubles = state.missed[:, : searcher.level + 1].sum(axis=1)
    if data.mates.level <= searcher.level:
        flow = state.flow[state.group_pairs > data.mates.fewest]
        troubles += (np.abs(flow - flow.mean(axis=1, keepdims=True)) >= 1).sum(axis=0) / 2
    at = state.where[data.links.ends[data.links.level <= searcher.level]]
    return troubles + np.bincount(at[at[:, 0] == at[:, 1], 0], minlength=len(troubles))


def _complements(searcher: Searcher) -> Floats:
    """(C, C) in how many rows the second company has room for what the first must pass on."""
    rows, used = searcher.data.rows, searcher.weights.rows_in_use
    sums, low, high = (each[:, :used] for each in (searcher.state.sums, rows.low, rows.high))
    needs = np.hstack([sums > high, sums < low]).astype(np.float64)
    return needs @ np.hstack([sums < high, sums > low]).astype(np.float64).T


def redeal_figures(searcher: Searcher, budget: float, enough: float, clock: Clock) -> None:
    """Even out the figures, until their `unevenness` is down to `enough` or the work is spent.

    A deal may lose about what one company costs, which keeps the search from running dry.
    """
    companies, allowance = len(searcher.state.heads), TUNING.allowance
    untried = 1 - np.eye(companies)
    with _dealers(searcher, TUNING.noise_for_figures) as dealers:
        while dealers.work < budget and clock.left and not searcher.meets_target:
            is_best = np.array_equal(searcher.state.where, searcher.best.where)
            if is_best and unevenness(searcher) <= enough:
                break
            stiffness = figure_weights(searcher.data, searcher.state, searcher.level + 1)
            points = stiffness**0.5 * searcher.state.excess[:, : stiffness.shape[1]]
            squares = (points**2).sum(axis=1)
            promise = untried * (squares[:, None] + squares - 2 * points @ points.T)
            cooling = min(1, (1 - dealers.work / budget) / TUNING.cooling_share)
            weights = searcher.weights._replace(figures=stiffness)
            dealt = dealers.deal(promise, weights, cooling * allowance * squares.mean())
            changed = dealt[dealt[:, 2] > 0, :2].ravel()
            untried[changed], untried[:, changed] = 1, 1
            untried[dealt[:, 0], dealt[:, 1]] = untried[dealt[:, 1], dealt[:, 0]] = 0
            np.fill_diagonal(untried, 0)
            if not len(dealt):
                if not dealers.widen():
                    break
                untried, allowance = 1 - np.eye(companies), allowance * TUNING.more_allowance
            clock.tick()
