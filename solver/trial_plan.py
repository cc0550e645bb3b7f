"""A quick plan that keeps, or nearly keeps, some limits: the proof that suggested rules can be met.

The real search is better, but must be compiled and loaded, which a page cannot wait for.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from solver.choices import chains, closed_to, restricted_students, units_of
from solver.problem import Problem, Rule

PARTNERS_PER_STEP = 96
MEMBERS_PER_STEP = 24
MOVES_PER_STEP = 16
STEPS_PER_COMPANY = 60
PATIENCE = 60  # steps in a row that mend nothing
SIZE_WEIGHT = 10  # uneven sizes are the last thing to give way
MOST_TRIALS = 8  # a small class has few ways out of a dead end, so it starts again
STUDENTS_IN_ALL = 1_000
NEGLIGIBLE = 1e-9


def trial_plan(problem: Problem, rules: Sequence[Rule]) -> dict[str, int] | None:
    """Everyone leaves their company, and pins, pairs and ties hold. None if no way is found."""
    trials = []
    for seed in range(max(1, min(MOST_TRIALS, STUDENTS_IN_ALL // len(problem.students)))):
        trials.append(trial := _Trial(problem, rules, seed))
        trial.deal()
        trial.improve()
        if trial.faults() == (0, 0):
            break
    trial = min(trials, key=_Trial.faults)
    if trial.faults()[0]:
        return None
    companies = (problem.companies[place] for place in trial.place)
    return {alpha: c for unit, c in zip(trial.units, companies, strict=True) for alpha in unit}


def _rows(problem: Problem, rule: Rule, alphas: list[str]) -> Iterator[tuple[NDArray, float]]:
    """Each end of the rule as a number for each student, and the most that a company may sum to."""
    if rule.measure == "average":
        score = problem.columns.score(rule.of)
        counted = np.array([alpha in score.units for alpha in alphas], float)
        values = np.array([score.units.get(alpha, 0) / score.scale for alpha in alphas])
        scale = 1 / (values[counted > 0].std() or 1)
    else:
        group = problem.columns.group(rule.of)
        values = np.array([alpha in group for alpha in alphas], float)
        counted, scale = np.full(len(alphas), 0.01), SIZE_WEIGHT if rule.is_size else 1
    for sign, end in ((-scale, rule.min), (scale, rule.max)):
        if end is not None and rule.measure == "count":
            yield sign * values, sign * end
        elif end is not None:
            yield sign * (values - end * counted), 0


class _Trial:
    """A unit is a student, or students who must be together. Companies go by their place."""

    def __init__(self, problem: Problem, rules: Sequence[Rule], seed: int) -> None:
        self.random = np.random.default_rng(seed)
        self.units = units_of(problem.alphas, chains(problem))
        unit_of = {alpha: index for index, unit in enumerate(self.units) for alpha in unit}
        rows = [row for rule in rules for row in _rows(problem, rule, list(unit_of))]
        self.adds = np.zeros((len(self.units), len(rows)))  # unit by row
        np.add.at(self.adds, list(unit_of.values()), np.array([row for row, _ in rows]).T)
        # Company by row: above zero where a limit is broken.
        self.excess = -np.tile([float(most) for _, most in rows], (len(problem.companies), 1))
        self.barred = _closed(problem, unit_of)  # unit by company: how many things forbid it
        self.place = np.full(len(self.units), -1)
        self.apart: dict[int, list[int]] = defaultdict(list)
        for pair in sorted(problem.binding_pairs, key=repr):
            if pair.kind == "apart" and {pair.alpha_1, pair.alpha_2} <= problem.alphas:
                self.apart[unit_of[pair.alpha_1]].append(unit_of[pair.alpha_2])
                self.apart[unit_of[pair.alpha_2]].append(unit_of[pair.alpha_1])

    def deal(self) -> None:
        """Those with the least choice go first, and their partners straight after them."""
        sizes = np.zeros(len(self.excess))
        shuffled = self.random.permutation(len(self.units))
        waiting = list(shuffled[np.argsort((self.barred[shuffled] > 0).sum(1), kind="stable")])
        while waiting:
            if self.place[unit := waiting.pop()] < 0:
                company = np.argmin(sizes + self.barred[unit] * np.float64(2 * len(self.place)))
                sizes[company] += len(self.units[unit])
                self._put(unit, int(company))
                waiting += self.apart.get(unit, [])

    def improve(self) -> None:
        idle = 0
        for _ in range(STEPS_PER_COMPANY * len(self.excess)):
            broken = np.flatnonzero(_cost(self.excess) > 0)
            if not len(broken) or idle == PATIENCE:
                return
            idle = 0 if self._step(int(self.random.choice(broken))) else idle + 1

    def faults(self) -> tuple[int, float]:
        """How many units are where they may not be, and then how far the limits are missed."""
        misplaced = np.count_nonzero(self.barred[np.arange(len(self.place)), self.place])
        return int(misplaced), float(_cost(self.excess).sum())

    def _step(self, company: int) -> bool:
        """Makes the best of some swaps and moves that involve the company, unless it does harm."""
        mine = self._some(self.place == company, MEMBERS_PER_STEP)
        theirs = self._some(self.place != company, PARTNERS_PER_STEP)
        if not len(theirs):
            return False
        there = self.place[theirs]
        # The last member and the last few partners are nobody: a swap with them is a move.
        leaving = np.vstack([self.adds[mine], np.zeros(self.adds.shape[1])])
        coming = np.vstack([self.adds[theirs], np.zeros_like(self.adds[theirs[:MOVES_PER_STEP]])])
        there = np.concatenate([there, there[:MOVES_PER_STEP]])
        change = coming[None] - leaving[:, None]
        here, away = self.excess[company], self.excess[there]
        loss = _cost(here + change) + _cost(away - change) - _cost(here) - _cost(away)
        loss[:-1][self.barred[np.ix_(mine, there)] > 0] = np.inf
        loss[:, : len(theirs)][:, self.barred[theirs, company] > 0] = np.inf
        loss[-1, len(theirs) :] = np.inf
        member, partner = np.unravel_index(np.argmin(loss), loss.shape)
        if loss[member, partner] < NEGLIGIBLE:
            if member < len(mine):
                self._put(mine[member], there[partner])
            if partner < len(theirs):
                self._put(theirs[partner], company)
        return bool(loss[member, partner] < -NEGLIGIBLE)

    def _some(self, among: NDArray[np.bool_], most: int) -> NDArray[np.intp]:
        units = np.flatnonzero(among)
        return self.random.choice(units, min(most, len(units)), replace=False)

    def _put(self, unit: int, company: int) -> None:
        for where, sign in ((self.place[unit], -1), (company, 1)):
            if where >= 0:
                self.excess[where] += sign * self.adds[unit]
                for partner in self.apart.get(unit, ()):
                    self.barred[partner, where] += sign
        self.place[unit] = company


def _closed(problem: Problem, unit_of: dict[str, int]) -> NDArray[np.int16]:
    places = {company: place for place, company in enumerate(problem.companies)}
    closed = np.zeros((max(unit_of.values()) + 1, len(places)), np.int16)
    restricted = restricted_students(problem)
    for alpha, unit in unit_of.items():
        shut = closed_to(problem, problem.by_alpha[alpha], "all")
        if alpha in restricted:
            shut |= places.keys() - restricted[alpha]
        for company in shut & places.keys() if shut else ():
            closed[unit, places[company]] = 1
    return closed


def _cost(excess: NDArray) -> NDArray:
    return np.square(np.maximum(excess - NEGLIGIBLE, 0)).sum(axis=-1)
