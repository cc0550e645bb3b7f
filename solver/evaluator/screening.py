"""Which moves and swaps a plan allows. Running sums pick them out; exact checks confirm them."""

import copy
from collections import ChainMap
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from solver.evaluator.adjust import shortfalls
from solver.evaluator.figures import Members, members_under
from solver.evaluator.gauges import ROUNDING, Floats, Gauges, Ints, evenness_gauges, rule_gauges
from solver.options import Goal
from solver.problem import Plan, Problem

NOBODY = -1
Changes = dict[str, int]


@dataclass(frozen=True)
class Trials:
    """Each of `students` goes to a company in `targets`, and its partner, if any, the other way.

    `breaks` marks those that take some limit further from holding. After each, the plan is
    `off_limits` by so many students, and has so much `harm`: see `Screen`.
    """

    students: Ints
    targets: Ints
    partners: Ints
    breaks: NDArray[np.bool_]
    off_limits: Floats
    harm: Floats
    added_pairs: Ints


class Screen:
    """A plan's *harm* is how much less even it is than the `yardstick`, in about a number of
    students, plus its further pairs of old company-mates if those `count_pairs`."""

    def __init__(
        self, problem: Problem, yardstick: Plan, goal: Goal | None, count_pairs: bool
    ) -> None:
        self.problem, self.goal = problem, goal
        self.alphas = [student.alpha for student in problem.students]
        self.place_of = {alpha: place for place, alpha in enumerate(self.alphas)}
        self._rules = Gauges(problem, list(rule_gauges(problem)))
        members = members_under(problem, yardstick)
        self._evenness = Gauges(problem, list(evenness_gauges(problem, members)))
        olds = [student.company if count_pairs else None for student in problem.students]
        groups = {old: place for place, old in enumerate(set(olds) - {None})}
        self._old = np.array([*(groups.get(old, NOBODY) for old in olds), NOBODY])
        self._take(yardstick)
        self._fair_pairs = self._pairs

    def under(self, plan: Plan) -> "Screen":
        other = copy.copy(self)
        other._take(plan)
        return other

    def _take(self, plan: Plan) -> None:
        self.plan, self.members = plan, members_under(self.problem, plan)
        places = {company: place for place, company in enumerate(self.problem.companies)}
        self.where = np.array([places[plan[alpha]] for alpha in self.alphas])
        self._sums = [gauges.sums(self.where) for gauges in (self._rules, self._evenness)]
        every, nobody = np.arange(len(places)), np.full(len(places), NOBODY)
        self._missed, self._uneven = self._misses(every, nobody, nobody)
        self._flow = np.zeros((self._old.max() + 2, len(places)), dtype=np.int64)
        np.add.at(self._flow, (self._old[:-1], self.where), 1)
        self._flow[NOBODY] = 0
        self._pairs = (self._flow * (self._flow - 1) // 2).sum(axis=0)

    @property
    def off_limits(self) -> Floats:
        """By company."""
        return self._missed.sum(axis=1)

    @property
    def harm(self) -> Floats:
        """By company. Further pairs are shared out among the companies that have gained some."""
        gained = np.maximum(self._pairs - self._fair_pairs, 0)
        further = max(0, (self._pairs - self._fair_pairs).sum())
        return self._uneven + further * gained / max(gained.sum(), 1)

    def trials(self, students: Ints, targets: Ints, partners: Ints) -> Trials:
        sources, breaks = self.where[students], np.zeros(len(students), dtype=bool)
        off_limits, uneven = self._missed.sum(), self._uneven.sum()
        pairs = np.zeros(len(students), dtype=np.int64)
        for at, leaving, arriving in ((sources, students, partners), (targets, partners, students)):
            missed, uneven_there = self._misses(at, leaving, arriving)
            change = missed - self._missed[at]
            breaks |= (change > ROUNDING).any(axis=1)
            off_limits, uneven = (
                off_limits + change.sum(axis=1),
                uneven + uneven_there - self._uneven[at],
            )
            gone, come = self._old[leaving], self._old[arriving]
            joined = self._flow[come, at] - np.maximum(self._flow[gone, at] - 1, 0)
            pairs = pairs + joined * (gone != come)
        harm = uneven + np.maximum(pairs + (self._pairs - self._fair_pairs).sum(), 0)
        return Trials(students, targets, partners, breaks, off_limits, harm, pairs)

    def trials_of(self, alpha: str) -> Trials:
        """The student's move to each other company, and their swap with each of its members."""
        student = self.place_of[alpha]
        companies = np.delete(np.arange(len(self.problem.companies)), self.where[student])
        partners = np.flatnonzero(self.where != self.where[student])
        return self.trials(
            np.full(len(companies) + len(partners), student),
            np.concatenate([companies, self.where[partners]]),
            np.concatenate([np.full(len(companies), NOBODY), partners]),
        )

    def changes(self, trials: Trials, at: int) -> Changes:
        """The student first, and then any partner."""
        alpha, partner = self.alphas[trials.students[at]], trials.partners[at]
        found = {alpha: self.problem.companies[trials.targets[at]]}
        return found if partner == NOBODY else found | {self.alphas[partner]: self.plan[alpha]}

    def ways_into(
        self, trials: Trials, company: int, at_no_cost: bool = False
    ) -> Iterator[Changes]:
        """The trials that may break no limit, plain moves first. `allows` has the last word."""
        there = trials.targets == self.problem.companies.index(company)
        fit = there & ~trials.breaks
        if at_no_cost:
            fit &= (trials.harm <= self.harm.sum() + ROUNDING) & (trials.added_pairs <= 0)
        return (self.changes(trials, at) for at in np.flatnonzero(fit).tolist())

    def allows(self, changes: Mapping[str, int]) -> bool:
        """Whether, by the exact checks, no rule breaks or breaks further."""
        after = ChainMap(dict(changes), self.plan)  # type: ignore[arg-type]
        touched = {*changes.values(), *map(self.plan.__getitem__, changes)}
        members = {
            company: [
                *(alpha for alpha in self.members[company] if alpha not in changes),
                *(alpha for alpha, target in changes.items() if target == company),
            ]
            for company in touched
        }
        before = {company: self.members[company] for company in touched}
        return not any(
            self._worsens(after, new, old, changes) for new, old in (({}, {}), (members, before))
        )

    def _worsens(
        self, plan: Plan, members: Members, before: Members, moved: Collection[str]
    ) -> bool:
        now = shortfalls(self.problem, plan, members, self.goal, moved)
        then = now and shortfalls(self.problem, self.plan, before, self.goal, moved)
        return any(key not in then or miss > then[key][1] for key, (_, miss) in now.items())

    def _misses(self, companies: Ints, leaving: Ints, arriving: Ints) -> tuple[Floats, Floats]:
        """Of each limit, and of evenness in all."""
        limits, evenness = (
            gauges.misses(sums, companies, leaving, arriving)
            for gauges, sums in zip((self._rules, self._evenness), self._sums, strict=True)
        )
        return limits, evenness.sum(axis=1)
