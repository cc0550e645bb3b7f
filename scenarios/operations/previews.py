"""What a move would do, as its planner may know it."""

from collections.abc import Mapping
from dataclasses import replace

from scenarios.access import Actor, Permission
from scenarios.models import Edit, Plan
from scenarios.operations.glimpses import check_glimpses, record_glimpse
from scenarios.queries.inference.checks import without_confidential_columns
from scenarios.queries.inference.moves import MAY_BREAK, Doubts, stand_in
from scenarios.queries.redaction import redact_preview, redact_swaps
from scenarios.queries.snapshots import assignments_of, snapshot_problem
from solver import Problem
from solver.evaluator import adjust
from solver.evaluator.adjust import Preview, Swap


def preview_for(actor: Actor, plan: Plan, edit: Edit) -> Preview:
    """Without the confidential permission, one that touches a pair is recorded."""
    preview = _preview(_problem_for(actor, plan), plan, edit)
    if actor.can(Permission.CONFIDENTIAL):
        return preview
    check_glimpses(actor)
    if _touches_a_pair(preview):
        record_glimpse(actor, f"tried moving {edit} in plan {plan.pk}", edit.alpha)
    preview = redact_preview(preview)
    if not any(b.redacted for b in preview.broken) and _is_doubtful(Doubts(plan), edit.moves, edit):
        return replace(preview, broken=(*preview.broken, stand_in(MAY_BREAK)))
    return preview


def swaps_for(actor: Actor, plan: Plan, move: Edit) -> list[Swap]:
    """Those that keep every rule, as far as the planner may know; the best first."""
    problem, goal = _problem_for(actor, plan), plan.run.options.goal
    where = assignments_of(plan)
    swaps = adjust.best_swaps(problem, where, move.alpha, move.target, goal, plan.students)
    if actor.can(Permission.CONFIDENTIAL):
        return swaps
    preview_for(actor, plan, move)
    if any(breach.kind == "pair" for breach in _preview(problem, plan, move).broken):
        return []  # the only swap that keeps the rule would be with the other half of the pair
    doubts = Doubts(plan)
    safe = [swap for swap in swaps if not _is_doubtful(doubts, swap.preview.changes, move)]
    return redact_swaps(safe, problem)


def bears_on_a_confidential_rule(plan: Plan, edit: Edit) -> bool:
    """Every reader sees that such a move's reason is withheld, so this must not tell either."""
    problem, doubts = without_confidential_columns(snapshot_problem(plan.run)), Doubts(plan)
    is_doubtful = _is_doubtful(doubts, {}, edit) or _is_doubtful(doubts, edit.moves, edit)
    return is_doubtful or _touches_a_pair(_preview(problem, plan, edit))


def _problem_for(actor: Actor, plan: Plan) -> Problem:
    problem = snapshot_problem(plan.run)
    return problem if actor.can(Permission.CONFIDENTIAL) else without_confidential_columns(problem)


def _preview(problem: Problem, plan: Plan, edit: Edit) -> Preview:
    return adjust.preview_change(problem, assignments_of(plan), edit.moves, plan.run.options.goal)


def _touches_a_pair(preview: Preview) -> bool:
    return any(breach.kind == "pair" for breach in (*preview.broken, *preview.mended))


def _is_doubtful(doubts: Doubts, changes: Mapping[str, int], edit: Edit) -> bool:
    return not doubts.companies(changes).isdisjoint((edit.source, edit.target))
