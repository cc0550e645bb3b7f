"""What a move by hand would do, and which swaps keep every rule."""

from collections.abc import Mapping
from dataclasses import dataclass

from solver.evaluator import figures
from solver.evaluator.figures import ScoreBalance
from solver.evaluator.rules import Breach, broken_limits, broken_placements, check_limits
from solver.options import Goal
from solver.problem import Plan, Problem


@dataclass(frozen=True)
class Preview:
    """`broken` are the rules that the change breaks or breaks further; `mended` hold again."""

    changes: dict[str, int]
    broken: tuple[Breach, ...]
    mended: tuple[Breach, ...]
    pairs_before: int
    pairs_after: int
    balance_before: dict[str, ScoreBalance]
    balance_after: dict[str, ScoreBalance]


@dataclass(frozen=True)
class Swap:
    partner: str
    preview: Preview


@dataclass(frozen=True)
class _Standing:
    """A plan's figures, and its breaches with how far each is from holding."""

    breaches: dict[object, tuple[Breach, float]]
    pairs: int
    balance: dict[str, ScoreBalance]


def preview_change(
    problem: Problem, plan: Plan, changes: Mapping[str, int], goal: Goal | None = None
) -> Preview:
    """The effect of sending each student in `changes` to the company given there."""
    touched = {*changes.values(), *(plan[alpha] for alpha in changes if alpha in plan)}
    after = _standing(problem, {**plan, **changes}, touched, goal)
    return _compare(changes, _standing(problem, plan, touched, goal), after)


def best_swaps(
    problem: Problem, plan: Plan, alpha: str, company: int, goal: Goal | None = None, most: int = 5
) -> list[Swap]:
    """Members of `company` to trade for `alpha` with no rule broken: fewest pairs, most even."""
    home = plan[alpha]
    if home == company:
        return []
    before = _standing(problem, plan, {home, company}, goal)
    swaps = []
    for partner in sorted(other for other, where in plan.items() if where == company):
        changes = {alpha: company, partner: home}
        after = _standing(problem, {**plan, **changes}, {home, company}, goal)
        if not (preview := _compare(changes, before, after)).broken:
            swaps.append(Swap(partner, preview))

    def merit(swap: Swap) -> tuple[int, int, float]:
        balance, weights = swap.preview.balance_after, problem.balanced_scores
        gaps = sum(weight * balance[score].average_gaps for score, weight in weights.items())
        return -len(swap.preview.mended), swap.preview.pairs_after, gaps

    return sorted(swaps, key=merit)[:most]


def _standing(problem: Problem, plan: Plan, touched: set[int], goal: Goal | None) -> _Standing:
    members = figures.members_under(problem, plan)
    breaches: dict[object, tuple[Breach, float]] = {
        (breach.kind, breach.alphas): (breach, 0.0)
        for breach in broken_placements(problem, plan, goal)
    }
    for check in check_limits(problem, {company: members[company] for company in sorted(touched)}):
        for breach in broken_limits([check]):
            shortfall = -(check.cells[breach.company].slack or 0.0)
            breaches[breach.limit, breach.company] = (breach, shortfall)
    pairs = figures.pairs_among(figures.flows(problem, plan).values())
    return _Standing(breaches, pairs, figures.balance(problem, members))


def _compare(changes: Mapping[str, int], before: _Standing, after: _Standing) -> Preview:
    broken = [
        breach
        for key, (breach, shortfall) in after.breaches.items()
        if key not in before.breaches or shortfall > before.breaches[key][1]
    ]
    mended = [breach for key, (breach, _) in before.breaches.items() if key not in after.breaches]
    return Preview(
        dict(changes),
        tuple(broken),
        tuple(mended),
        before.pairs,
        after.pairs,
        before.balance,
        after.balance,
    )
