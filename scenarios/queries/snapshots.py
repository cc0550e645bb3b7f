"""What a run solved and what its plans say. These never change, so they are cached."""

from functools import lru_cache
from uuid import UUID

import solver
from scenarios.models import Plan, Run, Snapshot
from scenarios.models.brigade import company_directory, current_names
from scenarios.models.recording import marked_columns
from solver import Audit, Problem, stored
from solver.options import Goal
from solver.wording import Names


def snapshot_problem(run: Run) -> Problem:
    """Confidential, and shared between callers: never show it whole, and never change it.

    Companies go by the names that they have today, and today's columns are the confidential ones.
    """
    return _as_today(run.pk, run.key, current_names(), marked_columns())


def marked_since(run: Run) -> frozenset[str]:
    """The columns that were not yet confidential when the run's messages were worded."""
    marked = marked_columns()
    return frozenset(marked and set(marked) - set(_problem(run.pk, run.key).confidential))


def assignments_of(plan: Plan) -> dict[str, int]:
    """Each student's new company, by alpha."""
    return _solved(plan.run_id, plan.run.key) | plan.overrides


def solver_assignments(run: Run) -> dict[str, int]:
    return dict(_solved(run.pk, run.key))


def full_audit(plan: Plan) -> Audit:
    """Confidential: readers get `plans.audit_for`."""
    run = plan.run
    return _audit(
        run.pk,
        run.key,
        run.options.goal,
        frozenset(plan.overrides.items()),
        current_names(),
        marked_columns(),
    )


# The key is in each signature because a restore can give an id to another run.
@lru_cache(maxsize=12)
def _problem(run_id: int, key: UUID) -> Problem:
    return stored.loads(Snapshot.objects.values_list("problem", flat=True).get(pk=run_id), Problem)


@lru_cache(maxsize=12)
def _as_today(run_id: int, key: UUID, names: Names, confidential: tuple[str, ...]) -> Problem:
    problem = _problem(run_id, key)
    if (problem.names, problem.confidential) == (names, confidential):
        return problem
    still_there = problem.company_names.keys() & company_directory().numbers
    gone = {n: name for n, name in problem.company_names.items() if n not in still_there}
    return problem.varied(
        company_names={**gone, **names.of_companies},
        battalion_names=dict(names.of_battalions),
        confidential=confidential,
    )


@lru_cache(maxsize=32)
def _solved(run_id: int, key: UUID) -> dict[str, int]:
    return Snapshot.objects.values_list("assignments", flat=True).get(pk=run_id) or {}


@lru_cache(maxsize=64)
def _audit(
    run_id: int,
    key: UUID,
    goal: Goal,
    overrides: frozenset[tuple[str, int]],
    names: Names,
    confidential: tuple[str, ...],
) -> Audit:
    problem = _as_today(run_id, key, names, confidential)
    return solver.audit(problem, _solved(run_id, key) | dict(overrides), goal)
