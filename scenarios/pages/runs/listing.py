"""Lists of runs."""

from collections.abc import Iterable
from dataclasses import dataclass

from django.db.models import QuerySet
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render

from scenarios.access import Permission
from scenarios.models import Plan, Run, Scenario
from scenarios.pages.responses import PageRequest, page, paged
from scenarios.queries.publications import current_publications
from scenarios.queries.runs import queue_places, solver_plan
from scenarios.queries.staleness import Staleness, staleness_by_run

PAGE_SIZE = 25


@dataclass(frozen=True)
class RunRow:
    run: Run
    plan: Plan | None
    edited: list[Plan]
    published: int | None  # the id of its plan that is published
    place: int | None
    staleness: Staleness


def listed_runs() -> QuerySet[Run]:
    runs = Run.objects.defer("log", "versions")
    return runs.select_related("scenario").prefetch_related("plans")


def run_rows(runs: Iterable[Run]) -> list[RunRow]:
    runs = list(runs)
    stale, places = staleness_by_run(runs), queue_places()
    published = dict(current_publications().values_list("plan__run", "plan"))
    return [
        RunRow(
            run,
            solver_plan(run),
            [plan for plan in run.plans.all() if plan.is_edited],
            published.get(run.pk),
            places.get(run.pk),
            stale[run.pk],
        )
        for run in runs
    ]


@page(Permission.READ)
def runs(request: PageRequest) -> HttpResponse:
    return render(request, "runs/runs.html", _listing(request, listed_runs()))


@page(Permission.READ)
def scenario_runs(request: PageRequest, pk: int) -> HttpResponse:
    scenario = get_object_or_404(Scenario, pk=pk)
    context = _listing(request, listed_runs().filter(scenario=scenario))
    return render(request, "scenario/runs.html", context | {"scenario": scenario})


def _listing(request: PageRequest, found: QuerySet[Run]) -> dict[str, object]:
    shown = paged(request, found, PAGE_SIZE)
    return {"page": shown, "rows": run_rows(shown), "live": any(run.is_active for run in shown)}
