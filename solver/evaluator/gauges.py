"""Figures of each company as running sums, so that thousands of moves can be sized up at once."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from solver.evaluator.evenness import NEGLIGIBLE, asked_subjects, is_score
from solver.evaluator.figures import Members, current_members, figures
from solver.problem import Problem, Rule
from solver.spreads import fair_numbers, fair_shares, spread_groups

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]

ROUNDING = 1e-9


@dataclass(frozen=True)
class Gauge:
    """A sum of `values` over a company's members or, with `over`, their average among those.

    `limits` has the companies that it applies to. `worth` turns a miss into about a number of
    students. The students in `others` count too, and never move.
    """

    values: Mapping[str, float]
    limits: Mapping[int, tuple[float, float]]
    over: Collection[str] | None = None
    worth: float = 1
    never_one: bool = False
    others: Members = field(default_factory=dict)


class Gauges:
    """Students and companies go by their places in the problem. The student -1 is nobody."""

    def __init__(self, problem: Problem, gauges: Sequence[Gauge]) -> None:
        alphas = [student.alpha for student in problem.students]
        people, companies = [*([alpha] for alpha in alphas), []], problem.companies
        self._adds = np.stack([_sums(gauge, people) for gauge in gauges], axis=-1)
        fixed = [_sums(gauge, [gauge.others.get(c, ()) for c in companies]) for gauge in gauges]
        self._fixed = np.stack(fixed, axis=-1)
        self._fixed[1][:, [gauge.over is None for gauge in gauges]] = 1
        limits = [[g.limits.get(c, (-np.inf, np.inf)) for g in gauges] for c in companies]
        self._low, self._high = np.moveaxis(np.array(limits, dtype=float), -1, 0)
        self._never_one = np.array(
            [[g.never_one and c in g.limits for g in gauges] for c in companies]
        )
        self._worth = np.array([gauge.worth for gauge in gauges])

    def sums(self, where: Ints) -> Floats:
        """(2, C, K) each company's totals, and what they are divided by."""
        seats = where == np.arange(len(self._low))[:, None]
        return self._fixed + np.einsum("cs,tsk->tck", seats, self._adds[:, :-1], optimize=True)

    def misses(self, sums: Floats, companies: Ints, leaving: Ints, arriving: Ints) -> Floats:
        """(M, K) by how much each company is off its limits, after one leaves and one arrives."""
        total, count = (
            own[companies] - adds[leaving] + adds[arriving]
            for own, adds in zip(sums, self._adds, strict=True)
        )
        figure = total / np.maximum(count, 1)
        off = np.maximum(self._low[companies] - figure, figure - self._high[companies])
        off *= self._worth
        off[(off < ROUNDING) | (count == 0)] = 0
        return off + (self._never_one[companies] & (figure == 1))


def _sums(gauge: Gauge, groups: Sequence[Collection[str]]) -> Floats:
    values, over = gauge.values, gauge.over or ()
    found = np.zeros((2, len(groups)))
    for place, alphas in enumerate(groups):
        for alpha in alphas:
            if alpha in values:
                found[0, place] += values[alpha]
            if alpha in over:
                found[1, place] += 1
    return found


def rule_gauges(problem: Problem) -> Iterator[Gauge]:
    others, size = current_members(problem.others), _size(problem)
    for rule in (limit.rule for limit in problem.limits):
        ends = (-np.inf if rule.min is None else rule.min, np.inf if rule.max is None else rule.max)
        limits = dict.fromkeys(
            problem.companies if rule.companies is None else rule.companies, ends
        )
        counted = others if rule.brigade else {}
        if rule.measure == "average":
            points, deviation = _points(problem, rule.of)
            yield Gauge(points, limits, points, size / deviation, others=counted)
        elif rule.measure == "share":
            group = dict.fromkeys(problem.columns.group(rule.of), 100)
            yield Gauge(group, limits, problem.by_alpha, size / 100, others=counted)
        else:
            group = dict.fromkeys(problem.columns.group(rule.of), 1)
            yield Gauge(group, limits, never_one=rule.never_alone, others=counted)


def evenness_gauges(problem: Problem, members: Members) -> Iterator[Gauge]:
    """Size, and what rules, weights and wishes name: each may be as uneven as in `members`."""
    shares = fair_shares(problem)
    for of in ("students", *asked_subjects(problem)):
        for group in spread_groups(problem, of):
            fair = fair_numbers(shares, len(group.alphas))
            counts = {c: len(group.alphas.intersection(members[c])) for c in fair}
            short = max(0, *(low - counts[c] for c, (low, _) in fair.items()))
            over = max(0, *(counts[c] - high for c, (_, high) in fair.items()))
            limits = {c: (low - short, high + over) for c, (low, high) in fair.items()}
            yield Gauge(dict.fromkeys(group.alphas, 1), limits)
        if of != "students" and is_score(problem, of):
            yield from _average_gauge(problem, of, members)


def _average_gauge(problem: Problem, of: str, members: Members) -> Iterator[Gauge]:
    found = figures(problem, Rule("average", of), members).values()
    if averages := [float(each) for each in found if each is not None]:
        points, deviation = _points(problem, of)
        room = NEGLIGIBLE * deviation / 2
        limits = dict.fromkeys(problem.companies, (min(averages) - room, max(averages) + room))
        yield Gauge(points, limits, points, _size(problem) / deviation)


def _points(problem: Problem, of: str) -> tuple[dict[str, float], float]:
    """Each known score, and their standard deviation."""
    score = problem.columns.score(of)
    points = {alpha: units / score.scale for alpha, units in score.units.items()}
    return points, float(np.std(list(points.values()) or [0])) or 1


def _size(problem: Problem) -> float:
    return len(problem.students) / len(problem.companies)
