"""Scenarios, runs and plans as answers: routes of one kind often answer with another."""

from django.db.models import Exists, OuterRef, Prefetch, QuerySet
from django.urls import reverse
from rest_framework.response import Response

from scenarios.access import Reader
from scenarios.api.serializers.plans import PlanSerializer
from scenarios.api.serializers.runs import runs_json
from scenarios.api.serializers.scenarios import ScenarioSerializer
from scenarios.api.views.base import BaseViewSet, find, versioned
from scenarios.models import Pin, Plan, Publication, Run, Scenario, Waiver

RUNS = Run.objects.prefetch_related("plans")
PLANS = Plan.objects.select_related("run__scenario").annotate(
    final=Exists(Publication.objects.filter(plan=OuterRef("pk"), superseded_at=None))
)


def scenarios_for(reader: Reader) -> QuerySet[Scenario]:
    waivers = Waiver.objects.visible_to(reader).select_related("student", "partner")
    return (
        Scenario.objects.prefetch_related("tolerances")
        .prefetch_related(Prefetch("pins", Pin.objects.select_related("student")))
        .prefetch_related(Prefetch("waivers", waivers))
    )


def scenario_response(view: BaseViewSet, scenario: Scenario, status: int = 200) -> Response:
    scenario = find(scenarios_for(view.user), scenario.pk)
    return versioned(view.shown(ScenarioSerializer, scenario, status), scenario.version)


def plan_response(view: BaseViewSet, plan: Plan) -> Response:
    plan = find(PLANS, plan.pk)
    return versioned(view.shown(PlanSerializer, plan), plan.version)


def run_response(view: BaseViewSet, run: Run, status: int = 200) -> Response:
    return Response(runs_json(view.user, [run])[0], status)


def started(view: BaseViewSet, run: Run) -> Response:
    response = run_response(view, run, 202)
    response["Location"] = reverse("api:run-detail", args=[run.pk])
    return response


def paged_runs(view: BaseViewSet, runs: QuerySet[Run]) -> Response:
    page = list(view.paginate_queryset(runs) or ())
    return view.get_paginated_response(runs_json(view.user, page))
