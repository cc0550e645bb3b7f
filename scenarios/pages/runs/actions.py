"""Repairing, fixing, repeating and cancelling."""

from django.conf import settings
from django.contrib import messages
from django.db import transaction
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect

from scenarios.access import Permission
from scenarios.models import Plan, Run
from scenarios.models.scenario import OPTION_FIELDS
from scenarios.operations.errors import ConflictError
from scenarios.operations.rules import apply_fix
from scenarios.operations.runs import cancel_run, start_repair, start_run
from scenarios.operations.scenarios import update_scenario
from scenarios.pages.responses import POST, PageRequest, page
from scenarios.queries.repairs import moves_not_pinned

LONGER = 4


@page(Permission.PLAN, methods=POST)
def repair(request: PageRequest, pk: int) -> HttpResponse:
    plan, keep = get_object_or_404(Plan, pk=pk), request.POST.get("keep_moves") != "no"
    return redirect("run-progress", start_repair(request.actor, plan, keep_moves=keep).pk)


@page(Permission.PLAN, methods=POST)
def fix(request: PageRequest, pk: int, index: int) -> HttpResponse:
    run = get_object_or_404(Run, pk=pk)
    with transaction.atomic():  # a run that cannot start must not leave the rules loosened
        apply_fix(request.actor, run, index)
        return _repeat(request, run, run.time_limit)


@page(Permission.PLAN, methods=POST)
def again(request: PageRequest, pk: int) -> HttpResponse:
    run = get_object_or_404(Run, pk=pk)
    changes = {name: request.POST[name] for name in ("goal", "engine") if name in request.POST}
    if "goal" in changes:
        update_scenario(request.actor, run.scenario, {"goal": changes["goal"]})
    # A check with another engine is of this run's plan, so moves by hand do not concern it.
    if not run.from_plan_id and "engine" not in changes and moves_not_pinned(run.scenario):
        return redirect("scenario-solve", run.scenario_id)
    longer = max(LONGER * run.time_limit, run.scenario.time_limit)
    return _repeat(request, run, longer if "longer" in request.POST else run.time_limit, **changes)


@page(Permission.PLAN, methods=POST)
def cancel(request: PageRequest, pk: int) -> HttpResponse:
    try:
        cancel_run(request.actor, get_object_or_404(Run, pk=pk))
    except ConflictError as too_late:
        messages.info(request, str(too_late))
    return redirect("run", pk)


def _repeat(request: PageRequest, run: Run, seconds: float, **changes: object) -> HttpResponse:
    options = {name: getattr(run, name) for name in OPTION_FIELDS} | changes
    options["time_limit"] = min(seconds, settings.BRP_MAX_TIME_LIMIT)
    started = start_run(request.actor, run.scenario, options, from_plan=run.from_plan)
    return redirect("run-progress", started.pk)
