"""Scenarios: their rules, their history, and the runs that start from them."""

from typing import Any

from django.db.models import QuerySet
from django.http import HttpResponseBase
from django.utils import timezone
from drf_spectacular.utils import extend_schema
from rest_framework.decorators import action
from rest_framework.exceptions import NotFound
from rest_framework.mixins import ListModelMixin
from rest_framework.request import Request
from rest_framework.response import Response

from scenarios.access import Permission, sees_confidential
from scenarios.api.schema import files
from scenarios.api.serializers import scenarios as serializers
from scenarios.api.serializers.fields import VersionedSerializer
from scenarios.api.serializers.history import ChangeSerializer, EntrySerializer
from scenarios.api.serializers.runs import (
    ComparisonSerializer,
    RunSerializer,
    StartSerializer,
    runs_json,
)
from scenarios.api.serializers.scenarios import ScenarioSerializer
from scenarios.api.views.base import MEDIA_TYPES, BaseViewSet, download, versioned
from scenarios.api.views.responses import (
    RUNS,
    paged_runs,
    scenario_response,
    scenarios_for,
    started,
)
from scenarios.history.log import scenario_timeline
from scenarios.history.versions import compare_versions, scenario_as_of
from scenarios.models import Plan, Scenario
from scenarios.operations import scenarios as operations
from scenarios.operations.errors import Invalid
from scenarios.operations.rules import apply_suggested_rules, replace_waivers
from scenarios.operations.rules_files import import_rules
from scenarios.operations.runs import start_comparison, start_run
from scenarios.queries.doubts import class_doubts
from scenarios.queries.inference.checks import shown_conflicts
from scenarios.queries.problems import check_problem, scenario_problem
from scenarios.queries.redaction import shown_texts
from scenarios.queries.rules_files import export_rules


class ScenarioViewSet(ListModelMixin, BaseViewSet):
    """A class, a goal, and the rules that its plans must keep."""

    serializer_class = ScenarioSerializer
    filters = serializers.ScenarioFilters
    writes = (Permission.PLAN,)

    def get_queryset(self) -> QuerySet[Scenario]:
        return scenarios_for(self.request.user)

    def create(self, request: Request) -> Response:
        """Without `rules`, the scenario starts from suggested ones."""
        values = self.body(ScenarioSerializer)
        arguments = _take(values, "rules", "pins", "tightness", "reason")
        waivers = _take(values, "waivers", "version").get("waivers")
        with self.actor.recording():
            scenario = operations.create_scenario(self.actor, values, **arguments)
            if waivers:
                replace_waivers(self.actor, scenario, waivers)
        return scenario_response(self, scenario, 201)

    def retrieve(self, request: Request, pk: str) -> Response:
        scenario = self.get_object()
        return versioned(self.shown(ScenarioSerializer, scenario), scenario.version)

    def partial_update(self, request: Request, pk: str) -> Response:
        """`rules`, `pins` and `waivers` each take the place of the whole list."""
        scenario, values = self.get_object(), self.body(ScenarioSerializer, partial=True)
        arguments = _take(values, "rules", "pins", "version", "reason")
        waivers, tightness = values.pop("waivers", None), values.pop("tightness", None)
        with self.actor.recording():
            operations.update_scenario(self.actor, scenario, values, **arguments)
            if tightness:
                apply_suggested_rules(self.actor, scenario, tightness)
            if waivers is not None:
                replace_waivers(self.actor, scenario, waivers)
        return scenario_response(self, scenario)

    def destroy(self, request: Request, pk: str) -> Response:
        """Only a scenario that has never been run. Archive the others."""
        with self.unless_stale() as scenario:
            operations.delete_scenario(self.actor, scenario)
        return Response(status=204)

    @extend_schema(request=serializers.CloneSerializer, responses={201: ScenarioSerializer})
    @action(detail=True, methods=["post"])
    def clone(self, request: Request, pk: str) -> Response:
        """Copy the scenario with its rules, pins and waivers."""
        source, given = self.get_object(), self.body(serializers.CloneSerializer)
        return scenario_response(self, operations.clone_scenario(self.actor, source, **given), 201)

    @extend_schema(request=VersionedSerializer, responses=ScenarioSerializer)
    @action(detail=True, methods=["post"])
    def archive(self, request: Request, pk: str) -> Response:
        """An archived scenario stays readable, but cannot be changed or run."""
        return self._archive(True)

    @extend_schema(request=VersionedSerializer, responses=ScenarioSerializer)
    @action(detail=True, methods=["post"])
    def reopen(self, request: Request, pk: str) -> Response:
        """Take the scenario out of the archive."""
        return self._archive(False)

    @extend_schema(
        parameters=[serializers.TightnessQuery], responses=serializers.SuggestionSerializer
    )
    @action(detail=True, url_path="suggested-rules")
    def suggested_rules(self, request: Request, pk: str) -> Response:
        """Rules derived from the roster. PATCH the scenario's `tightness` to adopt them."""
        rules = operations.suggested_rules(
            self.get_object(), **self.query(serializers.TightnessQuery)
        )
        return self.shown(serializers.SuggestionSerializer, {"rules": rules})

    @extend_schema(responses=serializers.CheckSerializer)
    @action(detail=True)
    def check(self, request: Request, pk: str) -> Response:
        """Count, without solving. A run may find clashes that counting misses."""
        scenario = self.get_object()
        problem = scenario_problem(scenario)
        doubts = class_doubts(scenario.class_year_id, sees_confidential(self.user))
        warnings = [*check_problem(scenario, problem), *doubts]
        conflicts = shown_conflicts(problem, scenario.options.goal, sees_confidential(self.user))
        texts = shown_texts(conflicts, sees_confidential(self.user))
        return Response({"conflicts": texts, "warnings": warnings})

    @extend_schema(responses=files(MEDIA_TYPES["toml"]))
    @action(detail=True, url_path="rules-file")
    def rules_file(self, request: Request, pk: str) -> HttpResponseBase:
        """The scenario as a rules file."""
        scenario = self.get_object()
        return download(export_rules(self.user, scenario), f"scenario-{scenario.pk}", "toml")

    @extend_schema(
        request=serializers.RulesFileSerializer, responses=serializers.RulesImportSerializer
    )
    @rules_file.mapping.post
    def import_rules_file(self, request: Request, pk: str) -> Response:
        """Put the file's rules, pins, waivers and weights in place of the scenario's."""
        scenario, given = self.get_object(), self.body(serializers.RulesFileSerializer)
        file, version = given["file"], given.get("version")
        with self.actor.recording(reason=given.get("reason", "")):
            warnings = import_rules(self.actor, scenario, file.data, file.name, version=version)
        result = {"scenario": self.get_object(), "warnings": warnings}
        return self.shown(serializers.RulesImportSerializer, result)

    @extend_schema(responses=EntrySerializer(many=True))
    @action(detail=True)
    def history(self, request: Request, pk: str) -> Response:
        """Its settings, rules, pins, runs, moves and publications, newest first."""
        timeline = scenario_timeline(self.user, self.get_object())
        return self.paged(EntrySerializer, timeline.events, timeline.entries)

    @extend_schema(parameters=[serializers.AsOfQuery], responses=serializers.TermsSerializer)
    @action(detail=True, url_path="as-of")
    def as_of(self, request: Request, pk: str) -> Response:
        """The scenario as it stood at a moment."""
        state = scenario_as_of(self.user, self.get_object(), **self.query(serializers.AsOfQuery))
        if state is None:
            raise NotFound("The scenario did not exist yet at that moment.")
        parts = {
            "rules": [each.entry for each in state.tolerances],
            "pins": state.pins,
            "waivers": state.waivers,
        }
        return self.shown(serializers.TermsSerializer, state.settings | parts)

    @extend_schema(parameters=[serializers.VersionsQuery], responses=ChangeSerializer(many=True))
    @action(detail=True)
    def compare(self, request: Request, pk: str) -> Response:
        """What changed between two moments; the second is now unless given."""
        moments = {"second": timezone.now()} | self.query(serializers.VersionsQuery)
        changes = compare_versions(self.user, self.get_object(), **moments)
        return self.paged(ChangeSerializer, changes)

    @extend_schema(request=serializers.RestoreSerializer, responses=ScenarioSerializer)
    @action(detail=True, methods=["post"])
    def restore(self, request: Request, pk: str) -> Response:
        """Make the scenario as it was at a moment, as a new change."""
        scenario, given = self.get_object(), self.body(serializers.RestoreSerializer)
        return scenario_response(self, operations.restore_scenario(self.actor, scenario, **given))

    @extend_schema(responses=RunSerializer(many=True))
    @action(detail=True)
    def runs(self, request: Request, pk: str) -> Response:
        """The scenario's runs, newest first."""
        return paged_runs(self, RUNS.filter(scenario=self.get_object()))

    @extend_schema(request=StartSerializer, responses={202: RunSerializer})
    @runs.mapping.post
    def start(self, request: Request, pk: str) -> Response:
        """Queue a run of the scenario as it is now. The body may be empty."""
        scenario, options = self.get_object(), self.body(StartSerializer)
        plan = _plan_to_repair(options) if "from_plan" in options else None
        keep = options.pop("keep_moves", None)
        run = start_run(self.actor, scenario, options, from_plan=plan, keep_moves=keep)
        return started(self, run)

    @extend_schema(request=serializers.OptionsSerializer, responses={202: ComparisonSerializer})
    @action(detail=True, methods=["post"])
    def comparisons(self, request: Request, pk: str) -> Response:
        """Queue a run for each of `min`, `dev`, `pairs` and `all`. See `plans/?batch=`."""
        runs = start_comparison(
            self.actor, self.get_object(), self.body(serializers.OptionsSerializer)
        )
        return Response({"batch": runs[0].batch, "runs": runs_json(self.user, runs)}, 202)

    def _archive(self, archived: bool) -> Response:
        with self.unless_stale() as scenario:
            operations.archive_scenario(self.actor, scenario, archived)
        return scenario_response(self, scenario)


def _take(values: dict[str, Any], *names: str) -> dict[str, Any]:
    return {name: values.pop(name) for name in names if name in values}


def _plan_to_repair(options: dict[str, Any]) -> Plan:
    if options.get("goal", "repair") != "repair":
        raise Invalid("Only the goal repair starts from a plan.", field="from_plan")
    plan = Plan.objects.filter(pk=options.pop("from_plan")).first()
    if plan is None:
        raise Invalid("There is no such plan.", field="from_plan")
    return plan
