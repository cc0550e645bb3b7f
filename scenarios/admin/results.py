"""Runs, plans, publications, workers and history, which the admin only shows."""

from dataclasses import replace
from typing import Any

from django.core.paginator import Paginator
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse

from scenarios.admin.base import PER_PAGE, ReadOnlyAdmin
from scenarios.history.entries import changes_of, describe, entries, visible_events
from scenarios.history.log import portal_log
from scenarios.models import Edit, Event, Run
from scenarios.models.brigade import current_names
from scenarios.models.scenario import OPTION_FIELDS
from scenarios.queries.run_labels import open_verdict


class RunAdmin(ReadOnlyAdmin):
    list_display = ["__str__", "scenario", "goal", "state", "outcome", "started_by", "created_at"]
    list_select_related = ["scenario"]
    list_filter = ["state", "goal"]
    fields = [
        *("scenario", "from_plan", "state", "outcome", "objective", "bound", "seconds", "failure"),
        *OPTION_FIELDS,
        *("started_by", "created_at", "started_at", "finished_at", "worker", "attempts"),
        *("software", "log"),
    ]

    def outcome(self, run: Run) -> str:
        return open_verdict(run.result, run.options).label if run.state == Run.State.DONE else ""

    def software(self, run: Run) -> str:
        return ", ".join(f"{name} {version}" for name, version in run.versions.items())


class PlanAdmin(ReadOnlyAdmin):
    list_display = ["__str__", "run", "parent", "pairs", "stayers", "broken_rules", "created_at"]
    fields = ["run", "parent", "students", "pairs", "stayers", "broken_rules", "created_by"]
    list_select_related = ["run", "parent"]


class EditAdmin(ReadOnlyAdmin):
    """The reason may be confidential, so it is left to the edit's history page."""

    fields = ["plan", "alpha", "move", "partner", "undone", "made_by", "made_at"]
    list_display = ["__str__", "plan", "undone", "made_by", "made_at"]
    list_select_related = ["plan"]
    search_fields = ["alpha", "partner"]

    def move(self, edit: Edit) -> str:
        return " to ".join(map(current_names().company, (edit.source, edit.target)))


class PublicationAdmin(ReadOnlyAdmin):
    fields = [
        "plan",
        "class_year",
        "published_by",
        "published_at",
        "overridden",
        "superseded_at",
        "effective_at",
    ]
    list_display = ["__str__", "published_at", "overridden", "superseded_at", "effective_at"]
    list_filter = ["class_year"]


class WorkerAdmin(ReadOnlyAdmin):
    fields = list_display = ("name", "started_at", "seen_at")


class EventAdmin(ReadOnlyAdmin):
    list_display = ["at", "username", "channel", "summary"]
    list_filter = ["channel", "username"]
    search_fields = ["summary"]

    def get_queryset(self, request: HttpRequest) -> QuerySet[Event]:
        return visible_events(request.user)

    def get_search_results(
        self, request: HttpRequest, queryset: QuerySet[Event], search_term: str
    ) -> tuple[QuerySet[Event], bool]:
        return queryset & portal_log(request.user, text=search_term).events, False

    def change_view(
        self, request: HttpRequest, object_id: str, *args: Any, **options: Any
    ) -> HttpResponse:
        event, reader = self.visible_object(request, object_id), request.user
        page = Paginator(changes_of(reader, event.pk), PER_PAGE).get_page(request.GET.get("p"))
        entry = replace(
            entries(reader, [event])[0], changes=tuple(describe(reader, c) for c in page)
        )
        context = {"title": str(event), "entries": [entry], "page": page}
        return self.render(request, "admin/timeline.html", event, context)
