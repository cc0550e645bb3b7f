"""A run's result, its place in the queue, and its model."""

from dataclasses import replace

from django.db.models import F, QuerySet

from scenarios.access import Permission, Reader, require, sees_confidential
from scenarios.models import Plan, Run
from scenarios.models.recording import confidential_columns
from scenarios.queries.inference.runs import result_as_shown
from scenarios.queries.redaction import all_confidential, redact_result, redact_terms
from scenarios.queries.snapshots import marked_since, snapshot_problem
from solver import Problem, Result

SIDE_RUNS_LAST = F("study").asc(nulls_first=True)


def result_for(reader: Reader, run: Run) -> Result | None:
    """Every `text` in it is safe for this reader. Its `plan` is always None: see `solver_plan`."""
    require(reader, Permission.READ)
    result = run.result
    if result is None or sees_confidential(reader):
        return result
    if result.conflicts or result.fixes or result.still_broken or result.moves:
        marked = marked_since(run)
        if marked and any(rule.column in marked for rule in snapshot_problem(run).rules):
            result = all_confidential(result)
    result = replace(result, wishes=redact_terms(result.wishes, confidential_columns()))
    return redact_result(result_as_shown(run, _without_confidential_objective(result)))


def _without_confidential_objective(result: Result) -> Result:
    """The objective is the sum of the terms that come first, so it would give a hidden one away."""
    first = min((term.priority for term in result.wishes if not term.idle), default=None)
    if not any(term.redacted and term.priority == first for term in result.wishes):
        return result
    return replace(result, objective=None, bound=None, model=None, proof=None, found_by=None)


def solver_plan(run: Run) -> Plan | None:
    """It needs no query where `plans` has been prefetched."""
    return next((plan for plan in run.plans.all() if not plan.is_edited), None)


def queue_places() -> dict[int, int]:
    """Each queued run's place by its id, from 1."""
    return {pk: place for place, pk in enumerate(queued_runs().values_list("pk", flat=True), 1)}


def queued_runs() -> QuerySet[Run]:
    return Run.with_side_runs.filter(state=Run.State.QUEUED).order_by(SIDE_RUNS_LAST, "pk")


def may_download_model(reader: Reader, run: Run) -> bool:
    """A model's rows spell out each pair, and the race of each student under a rule on race."""
    if sees_confidential(reader):
        return True
    problem = snapshot_problem(run)
    wished = (wish.of for wish in problem.wishes if wish.of)
    used = (*(rule.of for rule in problem.rules), *problem.balanced_scores, *wished)
    return not (problem.binding_pairs or any(map(problem.is_confidential, used)))


def model_problem(reader: Reader, run: Run) -> Problem:
    """The problem to give to `solver.write_model`, with `run.options`."""
    require(reader, Permission.READ)
    if not may_download_model(reader, run):
        require(reader, Permission.CONFIDENTIAL)
    return snapshot_problem(run)
