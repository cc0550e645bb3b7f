"""Everything there is to say about a plan."""

from collections.abc import Collection
from dataclasses import dataclass, field, replace
from typing import Literal

from solver.columns import fold
from solver.evaluator import figures
from solver.evaluator.evenness import Evenness, measure_evenness
from solver.evaluator.figures import ScoreBalance
from solver.evaluator.metrics import Metric, measure_all
from solver.evaluator.rules import (
    Breach,
    LimitCheck,
    broken_limits,
    broken_placements,
    check_limits,
)
from solver.options import Goal
from solver.problem import Plan, Problem
from solver.wording import NUMBERED, Names


@dataclass(frozen=True)
class Audit:
    """`flows` counts students by (old company, new company).

    A copy for a reader who may not see every group lacks some `evenness`. `withheld` then says how
    those groups compare with today, or `unknown` where even that would tell too much.
    """

    breaches: tuple[Breach, ...]
    checks: tuple[LimitCheck, ...]
    metrics: tuple[Metric, ...]
    students: int
    stayers: int
    pairs: int
    pairs_before: int
    students_with_mate: int
    flows: dict[tuple[int, int], int]
    balance: dict[str, ScoreBalance]
    balance_before: dict[str, ScoreBalance]
    names: Names = field(default=NUMBERED, compare=False)
    evenness: tuple[Evenness, ...] = ()
    withheld: Literal["as even", "less even", "unknown"] | None = None

    @property
    def keeps_every_rule(self) -> bool:
        return not self.breaches

    @property
    def groups(self) -> list[Evenness]:
        """The groups and the fifths of scores, without size and averages."""
        return [each for each in self.evenness if each.kind in ("group", "fifth")]

    @property
    def less_even(self) -> list[Evenness]:
        return [each for each in self.evenness if each.less_even_than_today]

    def withholding(self, may_compare: bool, also: Collection[str] = ()) -> "Audit":
        """A copy without the evenness of confidential columns, nor of those in `also`."""
        hidden = [each for each in self.evenness if each.confidential or fold(each.column) in also]
        if not hidden:
            return self
        shown = tuple(each for each in self.evenness if each not in hidden)
        if not may_compare:
            return replace(self, evenness=shown, withheld="unknown")
        worse = any(each.less_even_than_today for each in hidden)
        return replace(self, evenness=shown, withheld="less even" if worse else "as even")


def audit(problem: Problem, plan: Plan, goal: Goal | None = None) -> Audit:
    """Score any plan without solving. Staying put is a breach only when `goal` forbids it.

    Blind columns are not measured either.
    """
    problem = problem.blinded()
    members = figures.members_under(problem, plan)
    before = figures.current_members(problem.students)
    checks = check_limits(problem, members)
    flows = figures.flows(problem, plan)
    return Audit(
        breaches=(*broken_limits(problem, checks), *broken_placements(problem, plan, goal)),
        checks=tuple(checks),
        metrics=tuple(measure_all(problem, members)),
        students=len(plan),
        stayers=figures.stayers_in(flows),
        pairs=figures.pairs_among(flows.values()),
        pairs_before=figures.pairs_among(map(len, before.values())),
        students_with_mate=sum(count for count in flows.values() if count > 1),
        flows=dict(flows),
        balance=figures.balance(problem, members),
        balance_before=figures.balance(problem, before) if before else {},
        names=problem.names,
        evenness=tuple(measure_evenness(problem, members)),
    )
