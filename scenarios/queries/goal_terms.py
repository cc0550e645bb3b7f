"""How a plan does on each term of its goal, and on each wish."""

from functools import lru_cache
from uuid import UUID

from scenarios.models import Plan, Run
from scenarios.queries.snapshots import snapshot_problem, solver_assignments
from solver.judging import judge
from solver.result import WishResult


def plan_terms(plan: Plan) -> tuple[WishResult, ...]:
    """Confidential: readers get them through `redaction.redact_terms`."""
    run = plan.run
    stored = run.result.wishes if run.result else ()
    if stored and not plan.overrides:
        return stored
    return _judged(run, run.key, frozenset(plan.overrides.items()), stored)


# The key is in the signature because a restore can give an id to another run.
@lru_cache(maxsize=64)
def _judged(
    run: Run, key: UUID, overrides: frozenset[tuple[str, int]], stored: tuple[WishResult, ...]
) -> tuple[WishResult, ...]:
    assignments = solver_assignments(run) | dict(overrides)
    return judge(snapshot_problem(run), assignments, run.options, stored)
