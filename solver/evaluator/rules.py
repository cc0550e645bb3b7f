"""One function for each kind of rule, each yielding what a plan breaks."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass
from fractions import Fraction
from typing import Literal

from solver.evaluator.figures import Members, figures, members_under
from solver.options import Goal
from solver.problem import Limit, Plan, Problem, Rule
from solver.result import Message
from solver.wording import figure_name, figure_text, limits_text, sentence_case

BreachKind = Literal["limit", "pair", "pin", "battalion", "stay", "return"]
Alphas = Collection[str] | None
"""The only students to judge, or None for all."""


@dataclass(frozen=True, kw_only=True)
class Breach(Message):
    """A broken rule. Where `redacted` is set, `alphas` and `company` are confidential too."""

    kind: BreachKind
    company: int
    alphas: tuple[str, ...] = ()
    limit: Limit | None = None


@dataclass(frozen=True)
class Cell:
    """A company's figure, and its distance to the nearer limit: below zero when broken."""

    value: float | None
    slack: float | None
    kept: bool


@dataclass(frozen=True)
class LimitCheck:
    """One limit, in the companies that it applies to."""

    limit: Limit
    cells: dict[int, Cell]

    @property
    def kept(self) -> bool:
        return all(cell.kept for cell in self.cells.values())


def exact(limit: float) -> Fraction | int:
    """The limit as it was typed: 64.9, not the nearest binary fraction."""
    return int(limit) if limit == int(limit) else Fraction(str(limit))


def check_limit(problem: Problem, limit: Limit, members: Members) -> LimitCheck:
    rule = limit.rule
    if rule.companies is not None:
        members = {c: members[c] for c in sorted(rule.companies) if c in members}
    sides = [(sign, exact(end)) for sign, end in ((1, rule.min), (-1, rule.max)) if end is not None]
    cells = {}
    for company, value in figures(problem, rule, members).items():
        if value is None:
            cells[company] = Cell(None, None, True)
        else:
            slacks = [sign * (value - end) for sign, end in sides]
            slacks += [-1] if rule.never_alone and value == 1 else []
            slack = min(slacks, default=0)
            cells[company] = Cell(float(value), float(slack), slack >= 0)
    return LimitCheck(limit, cells)


def check_limits(problem: Problem, members: Members) -> list[LimitCheck]:
    return [check_limit(problem, limit, members) for limit in problem.limits]


def broken_limits(problem: Problem, checks: list[LimitCheck]) -> Iterator[Breach]:
    for check in checks:
        for company, cell in check.cells.items():
            if not cell.kept and cell.value is not None:
                rule = check.limit.rule
                yield Breach(
                    text=_limit_breach_text(rule, problem.names.company(company), cell.value),
                    redacted="A confidential rule is broken."
                    if problem.is_confidential(rule.of)
                    else None,
                    kind="limit",
                    company=company,
                    limit=check.limit,
                )


def _limit_breach_text(rule: Rule, company: str, value: float) -> str:
    # A figure must not be rounded onto the very limit that it misses.
    decimals = 6 if round(value, 2) in (rule.min, rule.max) else 2
    return sentence_case(
        f"{company}: the {figure_name(rule)} is {figure_text(rule, value, decimals)}; "
        f"it must be {limits_text(rule)}."
    )


def broken_pairs(problem: Problem, plan: Plan, only: Alphas = None) -> Iterator[Breach]:
    for pair in problem.binding_pairs:
        if only is not None and pair.alpha_1 not in only and pair.alpha_2 not in only:
            continue
        alphas = (pair.alpha_1, pair.alpha_2)
        first, second = (plan.get(a, problem.by_alpha[a].company or 0) for a in alphas)
        if (first == second) != (pair.kind == "together"):
            yield Breach(
                text=f"{pair.alpha_1} and {pair.alpha_2} must be {pair.kind}, "
                f"but are in {problem.names.companies({first, second})}.",
                redacted="A confidential rule is broken.",
                kind="pair",
                company=first,
                alphas=alphas,
            )


def broken_pins(problem: Problem, plan: Plan, only: Alphas = None) -> Iterator[Breach]:
    for pin in (pin for pin in problem.pins if only is None or pin.alpha in only):
        new = plan[pin.alpha]
        if pin.company is not None and pin.company != new:
            demand = f"is pinned to {problem.names.company(pin.company)}"
            yield _misplaced(problem, "pin", pin.alpha, new, demand)
        elif new in pin.not_in:
            demand = f"must avoid {problem.names.companies(pin.not_in)}"
            yield _misplaced(problem, "pin", pin.alpha, new, demand)


def broken_battalion_ties(problem: Problem, plan: Plan, only: Alphas = None) -> Iterator[Breach]:
    for alpha, old in (tie for tie in problem.tied.items() if only is None or tie[0] in only):
        new, battalion = plan[alpha], problem.battalion_of(old)
        if new == old or problem.battalion_of(new) != battalion:
            demand = f"must go to another company of {problem.names.battalion(battalion)}"
            yield _misplaced(problem, "battalion", alpha, new, demand)


def broken_moves(
    problem: Problem, plan: Plan, goal: Goal | None, only: Alphas = None
) -> Iterator[Breach]:
    for student in problem.students if only is None else map(problem.by_alpha.__getitem__, only):
        new = plan[student.alpha]
        has_been_there = new == student.company or new in student.former_companies
        if not has_been_there or problem.pinned.get(student.alpha) == new:
            continue
        if new == student.company:
            if problem.must_leave(goal) and student.alpha not in problem.tied:
                yield _misplaced(problem, "stay", student.alpha, new, "must leave their company")
        elif problem.no_return:
            demand = "must not return to a former company"
            yield _misplaced(problem, "return", student.alpha, new, demand)


def _misplaced(problem: Problem, kind: BreachKind, alpha: str, company: int, demand: str) -> Breach:
    text = f"{alpha} {demand}, but is in {problem.names.company(company)}."
    return Breach(text=text, kind=kind, company=company, alphas=(alpha,))


def broken_placements(
    problem: Problem, plan: Plan, goal: Goal | None, only: Alphas = None
) -> list[Breach]:
    return [
        *broken_pairs(problem, plan, only),
        *broken_pins(problem, plan, only),
        *broken_battalion_ties(problem, plan, only),
        *broken_moves(problem, plan, goal, only),
    ]


def find_breaches(problem: Problem, plan: Plan, goal: Goal | None = None) -> list[Breach]:
    """Everything the plan breaks. Staying put counts only when a goal forbids it."""
    checks = check_limits(problem, members_under(problem, plan))
    return [*broken_limits(problem, checks), *broken_placements(problem, plan, goal)]
