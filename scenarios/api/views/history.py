from functools import partial

from django.http import HttpResponseBase
from drf_spectacular.utils import extend_schema
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from scenarios.api.schema import files
from scenarios.api.serializers.history import ChangeSerializer, EntrySerializer, LogFilters
from scenarios.api.views.base import MEDIA_TYPES, BaseViewSet, download, find
from scenarios.history.entries import changes_of, describe, entries, visible_events
from scenarios.history.export import history_csv
from scenarios.history.log import portal_log
from scenarios.models import Event


class HistoryViewSet(BaseViewSet):
    """The portal-wide log, newest first. Nobody can change it."""

    queryset = Event.objects.none()
    serializer_class = EntrySerializer

    def get_object(self) -> Event:
        return find(visible_events(self.user), self.kwargs["pk"])

    @extend_schema(
        parameters=[LogFilters],
        responses={(200, "application/json"): EntrySerializer, **files(MEDIA_TYPES["csv"])},
    )
    def list(self, request: Request) -> HttpResponseBase:
        query = self.query(LogFilters)
        ending, with_rows = query.pop("format"), query.pop("rows")
        timeline = portal_log(self.user, text=query.pop("search", ""), **query)
        if ending == "json":
            return self.paged(EntrySerializer, timeline.events, timeline.entries)
        return download(history_csv(timeline, with_rows), "history", ending)

    def retrieve(self, request: Request, pk: str) -> Response:
        return self.shown(EntrySerializer, entries(self.user, [self.get_object()])[0])

    @extend_schema(responses=ChangeSerializer(many=True))
    @action(detail=True)
    def changes(self, request: Request, pk: str) -> Response:
        """All of an entry's changes, such as the rows of an import."""
        changes = changes_of(self.user, self.get_object().pk)
        return self.paged(ChangeSerializer, changes, partial(map, partial(describe, self.user)))
