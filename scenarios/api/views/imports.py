from django.http import HttpResponseBase
from drf_spectacular.utils import extend_schema
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.serializers import BooleanField

from scenarios.access import Permission
from scenarios.api.schema import files
from scenarios.api.serializers.fields import ReasonSerializer
from scenarios.api.serializers.imports import (
    ImportResultSerializer,
    ImportSerializer,
    TemplateQuery,
    UndoneSerializer,
)
from scenarios.api.views.base import MEDIA_TYPES, BaseViewSet, download
from scenarios.files.tables import ReadOptions
from scenarios.files.templates import template_csv, template_xlsx
from scenarios.models import RosterImport
from scenarios.operations.imports import ImportJob, import_roster, preview_import
from scenarios.operations.undo_import import undo_import


class ImportViewSet(BaseViewSet):
    queryset = RosterImport.objects.all()
    writes = (Permission.CURATE,)

    @extend_schema(
        request=ImportSerializer, responses=dict.fromkeys((200, 201), ImportResultSerializer)
    )
    def create(self, request: Request) -> Response:
        """Merge a roster and its pairs by alpha, all or nothing. A dry run answers 200.

        It creates the classes, companies and sports that the roster names.
        """
        given = self.body(ImportSerializer)
        job = ImportJob(
            given.get("roster"),
            given.get("pairs"),
            ReadOptions(
                columns=tuple(given["column"]),
                encoding=given.get("encoding") or None,
                sheet=given.get("sheet") or None,
                leave_out=tuple(given["leave_out"]),
                fill_down=tuple(given["fill_down"]),
                skip_hidden=given["skip_hidden"],
                number_rows=given["number_rows"],
                pairs_sheet=given.get("pairs_sheet") or None,
            ),
            class_year=given["class_year"],
            confidential=given["confidential"],
            mark_missing=given["mark_missing"],
            overwrite_companies=given["overwrite_companies"],
            companies=range(1, given["companies"] + 1),
        )
        # A dry run asked for in the address must not turn into a real import.
        dry_run = given["dry_run"] or (
            request.query_params.get("dry_run", "no").casefold() not in BooleanField.FALSE_VALUES
        )
        if dry_run:
            preview = preview_import(self.actor, job)
        else:
            preview = import_roster(self.actor, job, reason=given.get("reason", ""))
        result = ImportResultSerializer(preview, context={"dry_run": dry_run})
        return Response(result.data, 200 if dry_run else 201)

    @extend_schema(request=ReasonSerializer, responses=UndoneSerializer)
    @action(detail=True, methods=["post"])
    def undo(self, request: Request, pk: str) -> Response:
        """Take back all that the import did. Whatever has changed since is left, and listed."""
        roster_import, given = self.get_object(), self.body(ReasonSerializer)
        return self.shown(UndoneSerializer, undo_import(self.actor, roster_import, **given))

    @extend_schema(
        parameters=[TemplateQuery], responses=files(MEDIA_TYPES["csv"], MEDIA_TYPES["xlsx"])
    )
    @action(detail=False)
    def template(self, request: Request) -> HttpResponseBase:
        """A roster to fill in."""
        ending = self.query(TemplateQuery)["format"]
        return download(template_csv() if ending == "csv" else template_xlsx(), "roster", ending)
