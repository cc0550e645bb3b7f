"""A run's life in a worker's hands.

A claim is one attempt. Each later step is a conditional UPDATE that takes effect only while that
attempt still owns the run, so a task delivered twice or a worker thought dead changes nothing.
"""

from dataclasses import replace
from typing import Any

from django.db.models import F, QuerySet, TextField, Value
from django.db.models.functions import Concat
from django.utils import timezone

import solver
from scenarios.access import WORKER
from scenarios.models import Plan, Run, Snapshot
from scenarios.operations.edits import headline_figures
from scenarios.operations.studies import go_on_after
from scenarios.queries.run_labels import open_verdict
from scenarios.queries.runs import queued_runs
from scenarios.queries.snapshots import snapshot_problem
from solver import Progress, Result, stored

MAX_ATTEMPTS = 3


def claim_run(worker: str, among: QuerySet[Run] | None = None) -> Run | None:
    """Take the oldest queued run, or the first queued one of `among`."""
    candidates = queued_runs() if among is None else among.filter(state=Run.State.QUEUED)
    with WORKER.recording() as recording:
        pk, now = candidates.values_list("pk", flat=True).first(), timezone.now()
        if pk is None:
            return None
        claimed = Run.with_side_runs.filter(pk=pk, state=Run.State.QUEUED).update(
            state=Run.State.RUNNING,
            worker=worker,
            attempts=F("attempts") + 1,
            started_at=now,
            heartbeat_at=now,
        )
        recording.summary = f"Began solving run {pk}"
        return Run.with_side_runs.get(pk=pk) if claimed else None


def report_progress(run: Run, progress: Progress | None = None, log: str = "") -> bool:
    """Store progress as a heartbeat. False if the run is cancelled or another worker has it."""
    values: dict[str, Any] = {"heartbeat_at": timezone.now()}
    if progress:
        values |= {"phase": progress.phase, "seconds": progress.seconds}
        values |= {"objective": progress.best, "bound": progress.bound}
    if log:
        values["log"] = _log_with(log)
    return bool(_owned(run).filter(cancel_requested=False).update(**values))


def finish_run(run: Run, result: Result) -> bool:
    """Store the result and its plan, if this attempt still owns the run."""
    audit = None
    if result.plan is not None:
        audit = solver.audit(snapshot_problem(run), result.plan, run.options.goal)
        if not audit.keeps_every_rule:
            return fail_run(run, "The solver's plan broke a rule, so it was not kept.")
    warnings = (*result.warnings, *run.notices)
    outcome = open_verdict(result, run.options).label.lower()
    with WORKER.recording(f"Finished run {run.pk}: {outcome}"):
        ended = _end(
            run,
            Run.State.DONE,
            status=result.status,
            objective=result.objective,
            bound=result.bound,
            seconds=result.seconds,
            stored_result=stored.dumps(replace(result, plan=None, warnings=warnings)),
        )
        if ended and audit:
            Snapshot.objects.filter(run=run).update(assignments=result.plan)
            if run.study_id is None:
                Plan.objects.create(run=run, created_by=run.started_by, **headline_figures(audit))
        if ended and run.study_id:
            go_on_after(run)
    return ended


def fail_run(run: Run, reason: str) -> bool:
    """`reason` is shown to every reader, so it must name no student."""
    with WORKER.recording(f"Run {run.pk} failed"):
        return _end(run, Run.State.FAILED, failure=reason, log=_log_with(reason))


def requeue_run(run: Run, reason: str) -> bool:
    """Give the run back for another attempt, or end it if someone has cancelled it."""
    with WORKER.recording():
        if end_if_cancelled(run):
            return False
        with WORKER.recording(f"Put run {run.pk} back in the queue", reason):
            reset = {"worker": "", "phase": "", "objective": None, "bound": None, "seconds": None}
            log = _log_with(f"{reason} The run is back in the queue.")
            return bool(_owned(run).update(state=Run.State.QUEUED, log=log, **reset))


def retry_run(run: Run, reason: str) -> bool:
    """Queue a crashed run again, or fail it if it keeps crashing and would block the queue."""
    if run.attempts < MAX_ATTEMPTS:
        return requeue_run(run, reason)
    return fail_run(
        run, f"{reason} The run was tried {run.attempts} times; the server may be short of memory."
    )


def end_if_cancelled(run: Run) -> bool:
    with WORKER.recording() as recording:
        cancelled = _owned(run).filter(cancel_requested=True)
        if ended := cancelled.update(state=Run.State.CANCELLED, finished_at=timezone.now()):
            recording.summary = f"Stopped run {run.pk}, as asked"
    return bool(ended)


def _owned(run: Run) -> QuerySet[Run]:
    running = Run.with_side_runs.filter(state=Run.State.RUNNING)
    return running.filter(pk=run.pk, key=run.key, attempts=run.attempts)


def _log_with(line: str) -> Concat:
    return Concat("log", Value(f"{line}\n"), output_field=TextField())


def _end(run: Run, state: str, **values: Any) -> bool:
    if end_if_cancelled(run):
        return False
    return bool(_owned(run).update(state=state, finished_at=timezone.now(), **values))
