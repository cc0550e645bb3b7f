"""Whether a run's outcome could depend on the confidential values of chosen students."""

from dataclasses import replace

from scenarios.models import Plan, Run
from scenarios.queries.inference import steering
from scenarios.queries.inference.checks import confidential_rules
from scenarios.queries.inference.moves import (
    Doubts,
    has_stricter_rules,
    has_unsettled_moves,
)
from scenarios.queries.snapshots import snapshot_problem
from solver import Problem, Result, Rule
from solver.diagnosis.statements import CONFIDENTIAL_CLASH, pin_text
from solver.evaluator.figures import current_members
from solver.evaluator.rules import check_limit
from solver.goals import GOALS, is_sought
from solver.options import Goal
from solver.result import Conflict
from solver.terms.few_moves import FewMoves

NEEDS_PERMISSION = (
    "Solving this needs the confidential permission: {reason}, so the result could tell of "
    "particular students. Ask a colleague who has it, or switch the confidential rules off."
)
REQUEST_WISHES = ("requests", "a_friend_each")
ELSEWHERE = 0

HeadCounts = dict[int, tuple[int, int]]
"""The fewest and the most, for each company."""


def run_refusal(problem: Problem, goal: Goal, from_plan: Plan | None = None) -> str | None:
    """Why a user without the permission may not solve this, if they may not."""
    reason = _why_it_could_tell(problem, goal) or _why_its_moves_could_tell(
        problem, goal, from_plan
    )
    return reason and NEEDS_PERMISSION.format(reason=reason)


def _why_it_could_tell(problem: Problem, goal: Goal) -> str | None:
    rules = confidential_rules(problem)
    is_spread = bool(rules) and GOALS[goal].spreads_what_rules_name
    is_wished = is_spread or _goal_is_confidential(problem)
    if not rules and not is_wished:
        return None
    if any(steering.is_local(problem, rule) for rule in rules):
        return "a confidential rule holds in some companies only"
    sizes, chosen = steering.company_sizes(problem), steering.chosen_places(problem)
    limits = (limit.rule for limit in problem.limits if limit.confidential)
    is_crowded = is_wished and any(chosen.values()) and steering.is_steered(problem)
    if is_crowded or not all(_has_room(problem, rule, sizes, chosen) for rule in limits):
        return "pins, or rules for some companies only, choose too many of a company's students"
    return None


def _goal_is_confidential(problem: Problem) -> bool:
    asks_for_requests = any(wish.kind in REQUEST_WISHES for wish in problem.wishes)
    return asks_for_requests or seeks_a_confidential_column(problem)


def seeks_a_confidential_column(problem: Problem) -> bool:
    sought = [*problem.balanced_scores, *(wish.of or "" for wish in problem.wishes)]
    sought += [rule.of for rule in problem.rules if rule.priority is not None]
    return any(map(problem.is_confidential, sought))


def _has_room(problem: Problem, rule: Rule, sizes: dict[int, int], chosen: steering.Places) -> bool:
    """Whether the rule can hold alike if all the chosen students are in its group, or none is."""
    if rule.measure == "average" or rule.brigade:
        return not any(chosen.values())
    members = len(problem.columns.group(rule.of) & problem.alphas)
    if rule.never_alone and 2 * sum(map(bool, chosen.values())) > members:
        return False
    inside = {c: steering.head_count_limits(rule, size) for c, size in sizes.items()}
    outside = {c: (sizes[c] - most, sizes[c] - least) for c, (least, most) in inside.items()}
    return _fits(chosen, inside, members) and _fits(
        chosen, outside, len(problem.students) - members
    )


def _fits(chosen: steering.Places, limits: HeadCounts, members: int) -> bool:
    """A company that gets more than its minimum takes them from what the others need."""
    if any(chosen[company] > max(most, 0) + 1e-9 for company, (_, most) in limits.items()):
        return False
    needed = sum(least for least, _ in limits.values())
    beyond = sum(max(0.0, chosen[company] - least) for company, (least, _) in limits.items())
    # Where too many are needed as it is, the rule fails whoever is chosen.
    return not needed or needed > members or needed + beyond <= members


def _why_its_moves_could_tell(problem: Problem, goal: Goal, from_plan: Plan | None) -> str | None:
    """Those who are moved for the sake of a confidential rule are the students that it counts."""
    for_its_sake = "students may have to move for the sake of a confidential rule"
    if not confidential_rules(problem) and not seeks_a_confidential_column(problem):
        return None
    if from_plan and has_stricter_rules(problem, from_plan):
        return "a confidential rule has changed since the plan was made"
    if from_plan and _chosen_moves_are_in_doubt(problem, from_plan):
        return "moves by hand or new pins may have broken a confidential rule"
    if from_plan or not is_sought(FewMoves, problem, goal):
        return None
    today = current_members(problem.students)
    limits = (limit for limit in problem.limits if limit.confidential)
    is_kept = all(check_limit(problem, limit, today).kept for limit in limits)
    is_safe = is_kept and not problem.pins and not seeks_a_confidential_column(problem)
    return None if is_safe else for_its_sake


def _chosen_moves_are_in_doubt(problem: Problem, plan: Plan) -> bool:
    """A curator's move is a late change like any other: the planner did not choose the student."""
    start = problem.from_plan or {}
    barred = {pin.alpha: ELSEWHERE for pin in problem.pins if start.get(pin.alpha) in pin.not_in}
    pinned = {a: to for a, to in problem.pinned.items() if start.get(a, to) != to}
    is_chosen = bool(barred or pinned) or has_unsettled_moves(plan)
    return is_chosen and bool(Doubts(plan).companies(start | barred | pinned))


def pins_on_pairs(problem: Problem) -> list[str]:
    """In words, the pins that bear on both students of a pair. A run may show that it is one."""
    pinned = {pin.alpha for pin in problem.pins}
    pairs = ({pair.alpha_1, pair.alpha_2} & problem.alphas for pair in problem.binding_pairs)
    touched = set().union(*(both for both in pairs if both <= pinned))
    pins = (pin for pin in problem.pins if pin.alpha in touched)
    return sorted(f"{pin.alpha} to {pin_text(pin, problem.names)}" for pin in pins)


def result_as_shown(run: Run, result: Result) -> Result:
    """Without its diagnosis, if the run is one that only a user with the permission could start."""
    if not (result.conflicts or result.fixes or result.still_broken):
        return result
    if not run_refusal(snapshot_problem(run), run.options.goal, run.from_plan):
        return result
    clash = Conflict(text=CONFIDENTIAL_CLASH, redacted=CONFIDENTIAL_CLASH)
    return replace(
        result,
        conflicts=(clash,) if result.conflicts else (),
        fixes=(),
        still_broken=(clash,) if result.still_broken else (),
        warnings=(),
    )
