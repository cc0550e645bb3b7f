"""Whether moves by hand may have broken a rule on a confidential column, whoever was moved."""

import math
from collections import Counter
from collections.abc import Mapping

from scenarios.models import Plan
from scenarios.queries.inference.checks import confidential_rules
from scenarios.queries.inference.steering import is_steered
from scenarios.queries.snapshots import snapshot_problem, solver_assignments
from solver import Problem, Rule
from solver.evaluator.figures import members_under
from solver.evaluator.rules import Breach, exact
from solver.goals import is_sought
from solver.result import Message
from solver.terms.few_moves import FewMoves

MAY_BREAK = (
    "A confidential rule might break. A colleague with the confidential permission can tell."
)


def is_about_a_column(message: Message) -> bool:
    """Whether it is the breach of a rule on a confidential column, rather than of a pair."""
    return isinstance(message, Breach) and message.kind == "limit" and message.redacted is not None


def stand_in(text: str) -> Breach:
    return Breach(text=text, redacted=text, kind="limit", company=0)


def largest_group(problem: Problem) -> frozenset[str] | None:
    """The one confidential group whose figures all readers may see, as in the paper's tables."""
    columns = problem.columns
    return max(map(columns.group, columns.expand("race:*")), key=len, default=None)


def solver_chose_freely(plan: Plan) -> bool:
    """If not, the plan may be a few chosen moves from another, and their figures would tell."""
    problem = snapshot_problem(plan.run)
    keeps_places = plan.run.from_plan_id or is_sought(FewMoves, problem, plan.run.options.goal)
    return not (keeps_places or plan.run.is_upload or is_steered(problem))


def figures_could_tell(plan: Plan) -> bool:
    """Whether even the largest group's figures must be hidden. 0% or 100% tells of everyone."""
    if plan.is_edited or not solver_chose_freely(plan):
        return True
    problem = snapshot_problem(plan.run)
    group = largest_group(problem) or frozenset()
    companies = filter(None, members_under(problem, solver_assignments(plan.run)).values())
    return bool(group) and any(group.issuperset(c) or group.isdisjoint(c) for c in companies)


def has_stricter_rules(now: Problem, plan: Plan) -> bool:
    """Whether `now` asks something of a confidential column that the plan's run did not."""
    kept = [rule for rule in snapshot_problem(plan.run).rules if rule.priority is None]
    musts = (rule for rule in confidential_rules(now) if rule.priority is None)
    return not all(any(_implies(old, rule) for old in kept) for rule in musts)


def counts_changed_classes(now: Problem, then: Problem) -> bool:
    """Whether a confidential rule counts the other classes, and those have changed."""
    counts_them = any(limit.confidential and limit.rule.brigade for limit in now.limits)
    return counts_them and now.others != then.others


def _implies(old: Rule, new: Rule) -> bool:
    (old_low, old_high), (low, high) = (
        (-math.inf if r.min is None else r.min, math.inf if r.max is None else r.max)
        for r in (old, new)
    )
    same = all(
        getattr(old, n) == getattr(new, n) for n in ("measure", "of", "companies", "brigade")
    )
    return same and low <= old_low and old_high <= high and new.never_alone <= old.never_alone


class Doubts:
    """Reckons from the solver's plan, which kept every rule, and from how many have moved."""

    def __init__(self, plan: Plan) -> None:
        self._problem = problem = snapshot_problem(plan.run)
        self._overrides, self._solved = plan.overrides, solver_assignments(plan.run)
        self._rules = [limit.rule for limit in problem.limits if limit.confidential]
        self._is_upload = plan.run.is_upload
        self._members = members_under(problem, self._solved) if self._rules else {}
        self._known = largest_group(problem) if self._rules and solver_chose_freely(plan) else None

    def companies(self, changes: Mapping[str, int] | None = None) -> set[int]:
        """Where a rule may be broken after these further changes. Every real breach is in it."""
        if self._is_upload:  # nothing says that it kept them to begin with
            return set(self._members)
        now = self._overrides | dict(changes or {})
        moved = [alpha for alpha, to in now.items() if self._solved.get(alpha, to) != to]
        arrived, left = Counter(now[a] for a in moved), Counter(self._solved[a] for a in moved)
        return {
            company
            for rule in self._rules
            for company in (arrived | left).keys() & set(rule.companies or self._members)
            if self._may_break(rule, company, arrived[company], left[company])
        }

    def _may_break(self, rule: Rule, company: int, arrived: int, left: int) -> bool:
        if rule.never_alone:
            return True
        is_count, known = rule.measure == "count", self._known
        is_counted = rule.measure != "average" and not rule.brigade
        if not is_counted or known is None or self._problem.columns.group(rule.of) != known:
            can_fall, can_rise = (left, arrived) if is_count else (True, True)
            return bool((rule.min is not None and can_fall) or (rule.max is not None and can_rise))
        members = self._members[company]
        count, size = len(known.intersection(members)), len(members) + arrived - left
        fewest, most = max(0, count - left), min(size, count + arrived)
        times, of = (1, 1) if is_count else (100, size)
        too_few = rule.min is not None and fewest * times < exact(rule.min) * of
        return too_few or (rule.max is not None and most * times > exact(rule.max) * of)


def is_in_doubt(plan: Plan) -> bool:
    return bool(plan.overrides or plan.run.is_upload) and bool(Doubts(plan).companies())


def has_unsettled_moves(plan: Plan) -> bool:
    """Publishing without an override has told everyone that the moves by hand broke nothing."""
    is_chosen = bool(plan.overrides or plan.run.is_upload)
    return is_chosen and not plan.publications.filter(overridden=False).exists()
