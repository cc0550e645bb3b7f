"""What a move by hand would do, and which swaps keep every rule."""

from collections import Counter
from collections.abc import Collection, Mapping
from dataclasses import dataclass

from solver.evaluator import figures
from solver.evaluator.figures import ScoreBalance
from solver.evaluator.rules import Breach, broken_limits, broken_placements, check_limits
from solver.options import Goal
from solver.problem import Plan, Problem

Shortfalls = dict[object, tuple[Breach, float]]
"""Each breach, with how far it is from holding."""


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


def preview_change(
    problem: Problem, plan: Plan, changes: Mapping[str, int], goal: Goal | None = None
) -> Preview:
    """The effect of sending each student in `changes` to the company given there."""
    figures.members_under(problem, {**plan, **changes})  # refuses unknown students and companies
    touched = {*changes.values(), *(plan[alpha] for alpha in changes)}
    return _Baseline(problem, plan, touched, goal).preview(changes)


def best_swaps(
    problem: Problem, plan: Plan, alpha: str, company: int, goal: Goal | None = None, most: int = 5
) -> list[Swap]:
    """Members of `company` to trade for `alpha` with no rule broken: fewest pairs, most even."""
    home = plan[alpha]
    if home == company:
        return []
    baseline = _Baseline(problem, plan, {home, company}, goal)
    swaps = (
        Swap(partner, baseline.preview({alpha: company, partner: home}))
        for partner in sorted(baseline.members[company])
    )

    def merit(swap: Swap) -> tuple[int, int, float]:
        balance, weights = swap.preview.balance_after, problem.balanced_scores
        gaps = sum(weight * balance[score].average_gaps for score, weight in weights.items())
        return -len(swap.preview.mended), swap.preview.pairs_after, gaps

    return sorted((swap for swap in swaps if not swap.preview.broken), key=merit)[:most]


class _Baseline:
    """A plan, judged once, so that a change among the `touched` companies rejudges only those."""

    def __init__(self, problem: Problem, plan: Plan, touched: set[int], goal: Goal | None) -> None:
        self.problem, self.plan, self.goal = problem, plan, goal
        everyone = figures.members_under(problem, plan)
        self.members = {company: everyone[company] for company in sorted(touched)}
        self.breaches = self._breaches(plan, self.members)
        self.pairs = figures.pairs_among(figures.flows(problem, plan).values())
        self.sums = figures.score_sums(problem, everyone)
        self.balance = figures.balance_from(problem, self.sums)

    def preview(self, changes: Mapping[str, int]) -> Preview:
        plan = {**self.plan, **changes}
        alphas = [alpha for each in self.members.values() for alpha in each]
        members = {c: [alpha for alpha in alphas if plan[alpha] == c] for c in self.members}
        before, after = self.breaches, self._breaches(plan, members)
        sums = figures.score_sums(self.problem, members)
        return Preview(
            dict(changes),
            tuple(b for key, (b, miss) in after.items() if miss > before.get(key, (b, -1))[1]),
            tuple(breach for key, (breach, _) in before.items() if key not in after),
            self.pairs,
            self.pairs - self._pairs_in(self.members) + self._pairs_in(members),
            self.balance,
            figures.balance_from(self.problem, {s: self.sums[s] | sums[s] for s in sums}),
        )

    def _pairs_in(self, members: figures.Members) -> int:
        students = self.problem.by_alpha
        flows = Counter((students[a].company, c) for c, alphas in members.items() for a in alphas)
        return figures.pairs_among(n for (old, _), n in flows.items() if old is not None)

    def _breaches(self, plan: Plan, members: figures.Members) -> Shortfalls:
        alphas = [alpha for each in members.values() for alpha in each]
        return shortfalls(self.problem, plan, members, self.goal, sorted(alphas))


def shortfalls(
    problem: Problem, plan: Plan, members: figures.Members, goal: Goal | None, only: Collection[str]
) -> Shortfalls:
    """What is broken in the companies of `members`, and of the rules on the students in `only`."""
    found: Shortfalls = {
        (breach.kind, breach.alphas): (breach, 0.0)
        for breach in broken_placements(problem, plan, goal, only)
    }
    for check in check_limits(problem, members) if members else ():
        for breach in broken_limits(problem, [check]):
            shortfall = -(check.cells[breach.company].slack or 0.0)
            found[breach.limit, breach.company] = (breach, shortfall)
    return found
