"""Tables to and from a spreadsheet: the roster's own columns, and files of pins and plans."""

from django.http import HttpResponseBase
from drf_spectacular.utils import extend_schema
from rest_framework.exceptions import NotFound
from rest_framework.request import Request
from rest_framework.response import Response

from scenarios.access import Permission
from scenarios.api.schema import files
from scenarios.api.serializers import spreadsheets as serializers
from scenarios.api.views.base import MEDIA_TYPES, BaseViewSet, download, find
from scenarios.models import Plan, Scenario
from scenarios.operations.columns import mark_column
from scenarios.operations.pin_files import import_pins
from scenarios.operations.plan_files import upload_plan
from scenarios.queries.columns import extra_columns
from scenarios.queries.own_columns import own_columns_file
from scenarios.queries.plans import audit_for
from scenarios.queries.publications import current_publication

as_a_table = extend_schema(
    parameters=[serializers.OwnColumnsQuery],
    responses=files(MEDIA_TYPES["xlsx"], MEDIA_TYPES["csv"]),
)


class OwnColumnsViewSet(BaseViewSet):
    @as_a_table
    def of_plan(self, request: Request, id: str) -> HttpResponseBase:
        """The roster's own columns, under their own headers, with the plan's new company."""
        return self._file(find(Plan.objects.all(), id), f"roster-plan-{id}")

    @as_a_table
    def of_class(self, request: Request, year: str) -> HttpResponseBase:
        """The roster's own columns, with the published plan's new company."""
        if (publication := current_publication(int(year))) is None:
            raise NotFound(f"The class of {year} has no published plan.")
        return self._file(publication.plan, f"roster-{year}")

    def _file(self, plan: Plan, name: str) -> HttpResponseBase:
        ending = self.query(serializers.OwnColumnsQuery)["format"]
        return download(own_columns_file(self.user, plan, ending), name, ending)


class ScenarioFilesViewSet(BaseViewSet):
    writes = (Permission.PLAN,)

    @extend_schema(
        request=serializers.PinsFileSerializer, responses=serializers.PinsImportSerializer
    )
    def pins(self, request: Request, id: str) -> Response:
        """Add a table's pins, all or nothing. Each replaces its student's old pin."""
        scenario, given = (
            find(Scenario.objects.all(), id),
            self.body(serializers.PinsFileSerializer),
        )
        count, warnings = import_pins(self.actor, scenario, **given)
        return self.shown(serializers.PinsImportSerializer, {"pins": count, "warnings": warnings})

    @extend_schema(
        request=serializers.PlanFileSerializer, responses={201: serializers.PlanUploadSerializer}
    )
    def plan(self, request: Request, id: str) -> Response:
        """Store a plan from a file as a draft, judged by this scenario's rules."""
        scenario = find(Scenario.objects.all(), id)
        given = self.body(serializers.PlanFileSerializer)
        plan, warnings = upload_plan(self.actor, scenario, **given)
        keeps = audit_for(self.user, plan).keeps_every_rule
        answer = {"plan": plan.pk, "keeps_every_rule": keeps, "warnings": warnings}
        return self.shown(serializers.PlanUploadSerializer, answer, 201)


class ExtraColumnViewSet(BaseViewSet):
    """The rosters' extra columns, and which are confidential."""

    serializer_class = serializers.ExtraColumnSerializer
    writes = (Permission.CURATE,)

    def list(self, request: Request) -> Response:
        return self.paged(self.serializer_class, extra_columns())

    @extend_schema(responses={200: serializers.ExtraColumnSerializer})
    def create(self, request: Request) -> Response:
        """Mark a column as confidential or, with the confidential permission, as open."""
        given = self.body(self.serializer_class)
        mark_column(self.actor, **given)
        return self.shown(self.serializer_class, given)
