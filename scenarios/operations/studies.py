"""Asking what a run's rules cost, drawing a trade-off, and opening one of its points as a plan."""

from collections.abc import Mapping
from typing import Any

from django.db import transaction
from django.utils import timezone

import solver
from scenarios.access import Actor, Permission
from scenarios.models import Plan, Run, Snapshot, Study
from scenarios.models.scenario import OPTION_FIELDS
from scenarios.operations.checks import fresh
from scenarios.operations.edits import headline_figures
from scenarios.operations.errors import ConflictError, Invalid, TooManyRuns
from scenarios.operations.runs import check_what_it_would_tell, open_scenario, wake_a_worker
from scenarios.queries.inference.runs import run_refusal
from scenarios.queries.snapshots import snapshot_problem, solver_assignments
from scenarios.queries.studies import costs, trade_offs
from scenarios.queries.studies.comparing import has_no_room
from scenarios.queries.studies.parts import seconds_each, side_runs
from scenarios.queries.studies.questions import counted_bounds
from solver import Problem, stored
from solver.wording import listing

MOST_STUDIES_AT_ONCE = 2


def ask_costs(actor: Actor, run: Run) -> Study:
    """Solve the run again without each rule and wish. Asking again solves what is still open."""
    inquiry = _inquiry(actor, run)
    details, problems = {}, {}
    for question in inquiry.questions:  # before the write lock is taken: it takes a moment
        bounds = counted_bounds(question, run.options)
        is_guarded = bool(run_refusal(question.without, run.options.goal, run.from_plan))
        details[question.key] = {"bounds": bounds, "guarded": is_guarded}
        may_solve = inquiry.confidential or not is_guarded
        if may_solve and not has_no_room(question.parts, inquiry.kept, bounds):
            problems[question.key] = question.without
    with actor.recording(f"Asked what the rules and wishes of run {run.pk} cost"):
        study = costs.costs_study(run) or _new_study(actor, run, Study.Kind.COSTS, {})
        study.stopped = False
        for key, known in details.items():  # a colleague may have had more parts to ask about
            known["bounds"] |= study.details.get(key, {}).get("bounds", {})
        study.details |= details
        study.save()
        done = _answered(study)
        keys = [key for key in problems if key not in done][: costs.MOST_QUESTIONS]
        repeats = costs.REPEAT_KEYS if problems and inquiry.needs_repeats else ()
        todo = {key: inquiry.problem for key in repeats if key not in done}
        if todo := todo | {key: problems[key] for key in keys}:
            _check_queue(actor, study)
            _queue(study, todo, run.goal, actor.name)
    return study


def ask_trade_off(actor: Actor, run: Run, first: str, second: str) -> Study:
    """Solve the run with two wishes in both orders. The points between follow by themselves."""
    inquiry = _inquiry(actor, run)
    _check_wishes(inquiry, first=first, second=second)
    orders = zip(trade_offs.ENDS, ((first, second), (second, first)), strict=True)
    ends = {end: trade_offs.reordered(inquiry.problem, run.options, *keys) for end, keys in orders}
    refusal = next(filter(None, (run_refusal(each, "wishes") for each in ends.values())), None)
    if refusal and not inquiry.confidential:
        raise ConflictError(refusal)
    with actor.recording(f"Asked for a trade-off between two wishes of run {run.pk}"):
        for drawn in trade_offs.trade_offs_of(inquiry):
            is_same = {part.key for part in drawn.parts} == {first, second}
            if is_same and (drawn.waiting or drawn.complete):
                return Study.objects.get(pk=drawn.id)
        details = {"first": first, "second": second, "guarded": bool(refusal)}
        study = _new_study(actor, run, Study.Kind.TRADE_OFF, details)
        _check_queue(actor, study)
        _queue(study, ends, "wishes", actor.name)
    return study


def go_on_after(side: Run) -> None:
    """For the worker, in the transaction in which it stores a side run's result."""
    study = Study.objects.select_related("run").get(pk=side.study_id or 0)
    if study.kind == Study.Kind.COSTS:
        Snapshot.objects.filter(run=side).delete()  # a plan that breaks a rule is of no use
    elif not study.stopped:
        between = trade_offs.problems_between(study, snapshot_problem(study.run))
        _queue(study, between, "wishes", study.asked_by)


def stop_studies(actor: Actor, run: Run) -> None:
    """What has been solved stays."""
    actor.require(Permission.PLAN)
    with actor.recording(f"Stopped the side runs of run {run.pk}"):
        active = Run.with_side_runs.filter(study__run=run, state__in=Run.ACTIVE)
        run.studies.filter(pk__in=active.values("study")).update(stopped=True)
        active.update(cancel_requested=True)
        queued = active.filter(state=Run.State.QUEUED)
        Snapshot.objects.filter(run__in=queued).delete()
        queued.update(state=Run.State.CANCELLED, finished_at=timezone.now())


def open_point(actor: Actor, run: Run, trade_off: int, point: str) -> Plan:
    """The point becomes a run like any other, with a plan. It is as current as `run` is."""
    inquiry = _inquiry(actor, run)
    with actor.recording() as recording:
        drawn = (each for each in trade_offs.trade_offs_of(inquiry) if each.id == trade_off)
        found = [(each, p) for each in drawn for p in each.points if p.key == point]
        if not found:
            raise Invalid("This run has no such point. Draw the trade-off again.", field="point")
        (curve, chosen), study = found[0], Study.objects.get(pk=trade_off)
        if chosen.plan:
            return Plan.objects.get(pk=chosen.plan)
        amounts = (part.amount(n) for part, n in zip(curve.parts, chosen.values, strict=True))
        is_open = not any(part.term.confidential for part in curve.parts)
        name = f"{run.scenario.name}, {listing(amounts) if is_open else 'a trade-off'}"
        plan = _plan_of(actor, run, side_runs(study)[point], name[:200])
        study.details.setdefault("opened", {})[point] = plan.pk
        study.save()
        recording.summary = f"Opened a point of a trade-off of run {run.pk} as plan {plan.pk}"
    return plan


def _inquiry(actor: Actor, run: Run) -> costs.Inquiry:
    actor.require(Permission.PLAN)
    open_scenario(run.scenario)
    inquiry = costs.Inquiry(fresh(run), actor.can(Permission.CONFIDENTIAL))
    if inquiry.refusal:
        raise ConflictError(inquiry.refusal)
    check_what_it_would_tell(actor, run, inquiry.problem)
    return inquiry


def _check_wishes(inquiry: costs.Inquiry, **chosen: str) -> None:
    keys = [part.key for part in trade_offs.tradable_parts(inquiry)]
    if not keys:
        raise ConflictError("This run has no two wishes to weigh. Add wishes, and solve again.")
    for field, key in chosen.items():
        if key not in keys:
            raise Invalid(f"This run has no such wish. Use one of {', '.join(keys)}.", field=field)
    if len(set(chosen.values())) < len(chosen):
        raise Invalid("Choose two different wishes.", field="second")


def _new_study(actor: Actor, run: Run, kind: str, details: dict[str, Any]) -> Study:
    return Study.objects.create(run=run, kind=kind, asked_by=actor.name, details=details)


def _answered(study: Study) -> set[str]:
    lost = (Run.State.FAILED, Run.State.CANCELLED)
    runs = side_runs(study).items()
    return {key for key, run in runs if run.state not in lost and not run.cancel_requested}


def _check_queue(actor: Actor, study: Study) -> None:
    active = Run.with_side_runs.filter(started_by=actor.name, state__in=Run.ACTIVE)
    others = set(active.values_list("study", flat=True)) - {None, study.pk}
    if actor.user and len(others) >= MOST_STUDIES_AT_ONCE:
        raise TooManyRuns(
            f"{len(others)} of your questions about costs are still being solved. "
            "Wait for one to finish, or stop it."
        )


def _queue(study: Study, problems: Mapping[str, Problem], goal: str, started_by: str) -> None:
    run = study.run
    for question, problem in problems.items():
        repeat = costs.REPEAT_KEYS.index(question) + 1 if question in costs.REPEAT_KEYS else 0
        side = Run.with_side_runs.create(
            study=study,
            question=question,
            scenario_id=run.scenario_id,
            started_by=started_by,
            versions=run.versions,
            goal=str(goal),
            balance=run.balance,
            time_limit=seconds_each(run),
            seed=run.seed ^ repeat,
        )
        Snapshot.objects.create(run=side, problem=stored.dumps(problem))
    if problems:
        transaction.on_commit(wake_a_worker, robust=True)


def _plan_of(actor: Actor, run: Run, side: Run, name: str) -> Plan:
    outcome = ("state", "status", "objective", "bound", "seconds", "stored_result", "log")
    copied = (*OPTION_FIELDS, *outcome, "scenario_id", "versions", "started_at", "finished_at")
    opened = Run.objects.create(
        **{field: getattr(side, field) for field in copied},
        started_by=actor.name,
        created_at=run.created_at,
        fingerprint=run.fingerprint,
    )
    Snapshot.objects.create(
        run=opened,
        problem=side.snapshot.problem,
        assignments=side.snapshot.assignments,
        students=run.snapshot.students,
    )
    audit = solver.audit(snapshot_problem(opened), solver_assignments(opened), opened.options.goal)
    figures = headline_figures(audit)
    return Plan.objects.create(run=opened, name=name, created_by=actor.name, **figures)
