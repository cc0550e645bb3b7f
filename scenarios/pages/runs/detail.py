"""One run: its progress while it is active, and then how it ended."""

import time
from datetime import timedelta
from pathlib import Path
from tempfile import TemporaryDirectory

from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils import timezone

import solver
from scenarios.access import Permission
from scenarios.models import Goal, Run
from scenarios.pages.plumbing import PageRequest, download, go_to, is_htmx, page, paged
from scenarios.pages.runs.listing import run_rows
from scenarios.queries.runs import (
    may_download_model,
    model_problem,
    queue_places,
    result_for,
    solver_plan,
)
from scenarios.queries.snapshots import snapshot_problem
from scenarios.queries.workers import any_alive
from solver import InputError, Result
from solver.goals import GOALS, verdict
from solver.wording import rule_text

PHASES = {
    "counting": "Checking that the rules can be met",
    "searching": "Searching for a plan",
    "balancing": "Evening out the companies",
    "model": "Solving the mathematical model",
    "diagnosing": "Finding which rules clash",
    "checking": "Checking the plan against every rule",
}
# Most runs end within a second. Waiting that out beats loading a page only to leave it again.
QUICK_LOOKS, SECONDS_BETWEEN_LOOKS = 40, 0.02
POLL_DELAYS = ((4, 80), (15, 250))
"""Up to so many seconds of age, the page asks again after so many milliseconds."""
SLOWEST_POLL = 1000


@page(Permission.READ)
def run(request: PageRequest, pk: int) -> HttpResponse:
    found = get_object_or_404(Run.objects.select_related("scenario"), pk=pk)
    context = {"run": found, "goal": GOALS[found.options.goal], "scenario": found.scenario}
    if found.is_active:
        return render(request, "runs/active.html", context | _progress(found))
    context |= {
        "row": run_rows([found])[0],
        "model": may_download_model(request.user, found),
        "may_solve": request.actor.can(Permission.PLAN) and not found.scenario.archived,
    }
    if result := result_for(request.user, found):
        context |= _outcome(request, found, result)
    return render(request, "runs/ended.html", context)


@page(Permission.READ)
def progress(request: PageRequest, pk: int) -> HttpResponse:
    """Where Solve leads, and what the run's page polls. Once the run ends it sends the user on."""
    if not is_htmx(request) and any_alive():
        _wait_a_moment_for(pk)
    found = get_object_or_404(Run, pk=pk)
    if not found.is_active:
        return go_to(request, _destination(found))
    if is_htmx(request):
        return render(request, "runs/progress.html", _progress(found))
    return redirect("run", pk)


@page(Permission.READ)
def model_file(request: PageRequest, pk: int, suffix: str) -> HttpResponse:
    if suffix not in ("lp", "mps"):
        raise Http404
    found = get_object_or_404(Run, pk=pk)
    problem = model_problem(request.user, found)
    with TemporaryDirectory() as folder:
        path = Path(folder, f"run-{pk}.{suffix}")
        try:
            solver.write_model(problem, found.options, path)
        except InputError as error:
            messages.warning(request, f"The model cannot be downloaded. {error}")
            return redirect("run", pk)
        return download(path.read_bytes(), path.name, "text/plain; charset=utf-8")


def _wait_a_moment_for(pk: int) -> None:
    for _ in range(QUICK_LOOKS):
        if not Run.objects.filter(pk=pk, state__in=Run.ACTIVE).exists():
            return
        time.sleep(SECONDS_BETWEEN_LOOKS)


def _destination(ended: Run) -> str:
    """The audit, unless there is no plan or there are a repair's moves to read first."""
    plan = solver_plan(ended)
    if plan is None or ended.goal == Goal.REPAIR:
        return reverse("run", args=[ended.pk])
    return reverse("plan", args=[plan.pk])


def _progress(active: Run) -> dict[str, object]:
    now = timezone.now()
    since = active.started_at or active.created_at
    delays = (delay for age, delay in POLL_DELAYS if now - since < timedelta(seconds=age))
    return {
        "run": active,
        "goal": GOALS[active.options.goal],
        "phase": PHASES.get(active.phase, "Starting"),
        "place": queue_places().get(active.pk) if active.state == Run.State.QUEUED else None,
        "elapsed": (now - since).total_seconds(),
        "delay": next(delays, SLOWEST_POLL),
    }


def _outcome(request: PageRequest, ended: Run, result: Result) -> dict[str, object]:
    context: dict[str, object] = {"result": result, "verdict": verdict(result, ended.options)}
    if result.conflicts:
        rules = snapshot_problem(ended).rules
        context["conflicts"] = [
            (conflict.text, [rule_text(rules[index]) for index in conflict.rules])
            for conflict in result.conflicts
        ]
    if result.still_broken:
        context["page"] = paged(request, result.still_broken)
    if result.moves:
        earlier = snapshot_problem(ended.from_plan.run).students if ended.from_plan else ()
        names = {s.alpha: s.name for s in (*earlier, *snapshot_problem(ended).students)}
        context["page"] = paged(request, [(move, names.get(move.alpha)) for move in result.moves])
    return context
