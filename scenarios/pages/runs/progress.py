"""A run while it is active, and where its user is sent once it ends."""

import time
from datetime import timedelta

from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils import timezone

from scenarios.access import Permission
from scenarios.models import Run
from scenarios.pages.responses import PageRequest, go_to, is_htmx, page
from scenarios.queries.runs import (
    queue_places,
    solver_plan,
)
from scenarios.queries.workers import any_alive
from solver.goals import GOALS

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
def progress(request: PageRequest, pk: int) -> HttpResponse:
    """Where Solve leads, and what the run's page polls. Once the run ends it sends the user on."""
    if not is_htmx(request) and any_alive():
        _wait_a_moment_for(pk)
    found = get_object_or_404(Run, pk=pk)
    if not found.is_active:
        return go_to(request, _destination(found))
    if is_htmx(request):
        return render(request, "runs/progress.html", progress_of(found))
    return redirect("run", pk)


def _wait_a_moment_for(pk: int) -> None:
    for _ in range(QUICK_LOOKS):
        if not Run.objects.filter(pk=pk, state__in=Run.ACTIVE).exists():
            return
        time.sleep(SECONDS_BETWEEN_LOOKS)


def _destination(ended: Run) -> str:
    """The audit, unless there is no plan or a repair's moves or a check's bound come first."""
    plan = solver_plan(ended)
    if plan is None or ended.from_plan_id or ended.engine == "full":
        return reverse("run", args=[ended.pk])
    return reverse("plan", args=[plan.pk])


def progress_of(active: Run) -> dict[str, object]:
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
