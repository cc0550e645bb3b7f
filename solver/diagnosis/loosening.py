"""The ways to loosen one demand just enough to undo a clash."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from fractions import Fraction

import numpy as np

from solver.clock import Clock
from solver.diagnosis.clash import search_plan
from solver.diagnosis.demands import Case, Demand, Tie
from solver.evaluator.rules import broken_moves
from solver.problem import Limit, Pair, Pin, Problem, Rule, Waiver

# Costs are in students: raising a cap by one costs 1. Staff would rather bend a number than
# undo a decision about a person, and would least like to put a couple together.
PIN_COST, STAY_COST, TIE_COST, PAIR_COST = 2.5, 2.5, 4.0, 5.0
MOST_OF_A_KIND = 2


@dataclass(frozen=True)
class Loosened:
    case: Case
    cost: float


def loosenings(case: Case, clash: list[Demand], clock: Clock) -> list[Loosened]:
    """Each undoes this clash, though the case may hold another. Cheapest first."""
    problem = case.problem
    found = [
        loosened
        for demand in clash
        if isinstance(demand, Limit)
        for loosened in _loosen_limit(case, clash, demand, clock)
    ]
    for pin in [each for each in clash if isinstance(each, Pin)][-MOST_OF_A_KIND:]:
        kept = tuple(each for each in problem.pins if each != pin)
        found.append(Loosened(case.changed(pins=kept), PIN_COST))
    ties = [(Waiver(each.alpha), TIE_COST) for each in clash if isinstance(each, Tie)]
    pairs = [
        (Waiver(each.alpha_1, each.alpha_2), PAIR_COST - (each.kind == "together") / 2)
        for each in clash
        if isinstance(each, Pair)
    ]
    for waiver, cost in ties[:1] + sorted(pairs, key=lambda each: each[1])[:MOST_OF_A_KIND]:
        found.append(Loosened(case.changed(waivers=(*problem.waivers, waiver)), cost))
    if "leave" in clash or "no_return" in clash:
        found += _let_some_stay(case, clash, clock)
    return sorted(found, key=lambda each: each.cost)


def _let_some_stay(case: Case, clash: list[Demand], clock: Clock) -> list[Loosened]:
    """Pin the students who stay or return in a plan made without that rule."""
    lifted = "leave" if "leave" in clash else "no_return"
    for demands in (case.demands(), clash):
        part = case.only([demand for demand in demands if demand != lifted])
        if plan := search_plan(part, clock, effort=1, cheap=True):
            breaches = [
                breach
                for breach in broken_moves(case.problem, plan, case.goal)
                if breach.alphas[0] not in case.problem.pinned
            ]
            pins = [Pin(breach.alphas[0], breach.company) for breach in breaches]
            changed = case.changed(pins=(*case.problem.pins, *pins))
            return [Loosened(changed, STAY_COST * len(pins))] if pins else []
    return []


@dataclass(frozen=True)
class _Scale:
    """The round steps in which a rule's limits move, and the widest that they need to go."""

    step: Fraction
    lowest: float
    highest: float
    students_per_point: float

    @classmethod
    def of(cls, problem: Problem, rule: Rule) -> "_Scale":
        size = len(problem.students) / len(problem.companies)
        if rule.measure == "count":
            return cls(Fraction(1), 0, len(problem.by_alpha), 1)
        if rule.measure == "share":
            return cls(Fraction(1, 10), 0, 100, size / 100)
        score = problem.columns.score(rule.of)
        values = np.array(sorted(score.units.values()), dtype=float) / score.scale
        spread = float(values.std()) or 1.0
        step = Fraction(10) ** math.floor(math.log10(spread / 50))
        return cls(step, values[0], values[-1], size / spread)

    def widen(self, rule: Rule, sides: tuple[bool, bool], steps: int) -> Rule:
        low, high = rule.min, rule.max
        if sides[0] and low is not None:
            stepped = math.ceil(Fraction(str(low)) / self.step) - steps
            low = min(low, self._round(max(stepped, math.floor(self.lowest / self.step))))
        if sides[1] and high is not None:
            stepped = math.floor(Fraction(str(high)) / self.step) + steps
            high = max(high, self._round(min(stepped, math.ceil(self.highest / self.step))))
        return replace(rule, min=low, max=high)

    def most_steps(self, rule: Rule) -> int:
        ends = [end for end in (rule.min, rule.max, self.lowest, self.highest) if end is not None]
        return math.ceil((max(ends) - min(ends)) / self.step) + 2

    def _round(self, steps: int) -> float:
        value = steps * self.step
        return int(value) if value.denominator == 1 else float(value)


def _loosen_limit(
    case: Case, clash: list[Demand], limit: Limit, clock: Clock
) -> Iterator[Loosened]:
    rule, scale = limit.rule, _Scale.of(case.problem, limit.rule)
    rest = [demand for demand in clash if demand != limit]

    def works(wider: Rule) -> bool:
        part = case.only([*rest, replace(limit, rule=wider)])
        return wider != rule and search_plan(part, clock, effort=0.3) is not None

    one_side_works = False
    for sides in ((True, False), (False, True), (True, True)):
        if all(sides) and one_side_works:
            return
        steps = _fewest(lambda n, s=sides: works(scale.widen(rule, s, n)), scale.most_steps(rule))  # type: ignore[misc]
        if steps is not None:
            one_side_works = True
            wider = scale.widen(rule, sides, steps)
            moved = (rule.min or 0) - (wider.min or 0) + (wider.max or 0) - (rule.max or 0)
            yield Loosened(_with_limits(case, limit, wider), moved * scale.students_per_point)


def _fewest(works: Callable[[int], bool], most: int) -> int | None:
    if not works(most):
        return None
    too_few, enough = 0, 1
    while enough < most and not works(enough):
        too_few, enough = enough, min(4 * enough, most)
    while enough - too_few > 1:
        middle = (too_few + enough) // 2
        too_few, enough = (too_few, middle) if works(middle) else (middle, enough)
    return enough


def _with_limits(case: Case, limit: Limit, wider: Rule) -> Case:
    rules = list(case.problem.rules)
    if limit.index is None:
        rules.append(wider)
    else:
        rules[limit.index] = replace(rules[limit.index], min=wider.min, max=wider.max)
    return case.changed(rules=tuple(rules))
