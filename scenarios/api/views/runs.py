from pathlib import Path
from tempfile import TemporaryDirectory

from django.http import HttpResponseBase
from drf_spectacular.utils import extend_schema
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

import solver
from scenarios.access import Permission
from scenarios.api.schema import files
from scenarios.api.serializers.fields import ReasonSerializer
from scenarios.api.serializers.plans import PlanSerializer
from scenarios.api.serializers.runs import FixSerializer, ModelQuery, RunFilters, RunSerializer
from scenarios.api.serializers.scenarios import ScenarioSerializer
from scenarios.api.serializers.studies import (
    PointChoiceSerializer,
    StudiesSerializer,
    TwoWishesSerializer,
    studies_of,
)
from scenarios.api.views.base import MEDIA_TYPES, BaseViewSet, download
from scenarios.api.views.responses import (
    RUNS,
    paged_runs,
    plan_response,
    run_response,
    scenario_response,
)
from scenarios.operations import studies
from scenarios.operations.rules import apply_fix
from scenarios.operations.runs import cancel_run
from scenarios.queries.runs import model_problem


class RunViewSet(BaseViewSet):
    """Runs. Poll one until its `state` is done, failed or cancelled."""

    queryset = RUNS
    serializer_class = RunSerializer
    filters = RunFilters
    writes = (Permission.PLAN,)

    def list(self, request: Request) -> Response:
        return paged_runs(self, self.filter_queryset(self.get_queryset()))

    def retrieve(self, request: Request, pk: str) -> Response:
        return run_response(self, self.get_object())

    @extend_schema(request=ReasonSerializer, responses=RunSerializer)
    @action(detail=True, methods=["post"])
    def cancel(self, request: Request, pk: str) -> Response:
        """A queued run ends at once; a running one when its worker next looks."""
        run = self.get_object()
        with self.actor.recording(**self.body(ReasonSerializer)):
            run = cancel_run(self.actor, run)
        return run_response(self, run)

    @extend_schema(request=FixSerializer, responses=ScenarioSerializer)
    @action(detail=True, methods=["post"])
    def fix(self, request: Request, pk: str) -> Response:
        """Loosen the scenario as one of this run's `fixes` says. Then start a new run."""
        scenario = apply_fix(self.actor, self.get_object(), **self.body(FixSerializer))
        return scenario_response(self, scenario)

    @extend_schema(parameters=[ModelQuery], responses=files(MEDIA_TYPES["lp"]))
    @action(detail=True)
    def model(self, request: Request, pk: str) -> HttpResponseBase:
        """The PuLP model. With pairs or a rule on race it needs the confidential permission."""
        run, ending = self.get_object(), self.query(ModelQuery)["format"]
        problem = model_problem(self.user, run)
        with TemporaryDirectory() as folder:
            path = Path(folder, f"model.{ending}")
            solver.write_model(problem, run.options, path)
            return download(path.read_bytes(), f"run-{run.pk}", ending)

    @extend_schema(responses=StudiesSerializer)
    @action(detail=True)
    def costs(self, request: Request, pk: str) -> Response:
        """What each rule and wish costs, and the trade-offs that have been drawn."""
        return self._studies()

    @extend_schema(request=None, responses={202: StudiesSerializer})
    @costs.mapping.post
    def ask_costs(self, request: Request, pk: str) -> Response:
        """Solve the run again, in the background, without each rule and wish in turn."""
        studies.ask_costs(self.actor, self.get_object())
        return self._studies(202)

    @extend_schema(request=TwoWishesSerializer, responses={202: StudiesSerializer})
    @action(detail=True, methods=["post"], url_path="costs/trade-off")
    def trade_off(self, request: Request, pk: str) -> Response:
        """Solve the run again with two wishes in both orders, and at points between."""
        studies.ask_trade_off(self.actor, self.get_object(), **self.body(TwoWishesSerializer))
        return self._studies(202)

    @extend_schema(request=PointChoiceSerializer, responses=PlanSerializer)
    @action(detail=True, methods=["post"], url_path="costs/open")
    def open_point(self, request: Request, pk: str) -> Response:
        """Make a plan of a point of a trade-off. Opened again, it is the same plan."""
        plan = studies.open_point(self.actor, self.get_object(), **self.body(PointChoiceSerializer))
        return plan_response(self, plan)

    @extend_schema(request=None, responses=StudiesSerializer)
    @action(detail=True, methods=["post"], url_path="costs/stop")
    def stop_studies(self, request: Request, pk: str) -> Response:
        """Stop solving for costs and trade-offs. What has been answered stays."""
        studies.stop_studies(self.actor, self.get_object())
        return self._studies()

    def _studies(self, status: int = 200) -> Response:
        return self.shown(StudiesSerializer, studies_of(self.user, self.get_object()), status)
