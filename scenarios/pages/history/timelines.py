"""The history of one scenario or one student, and the rows of one entry."""

from collections.abc import Sequence
from dataclasses import dataclass

from django.db.models import Q
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.utils import timezone
from django.utils.text import Truncator

from scenarios.access import Permission
from scenarios.history.entries import (
    Entry,
    ObjectChange,
    changes_of,
    describe,
    entries,
    visible_events,
)
from scenarios.history.log import Timeline, record_timeline, scenario_timeline, student_timeline
from scenarios.history.run_steps import FINISHED, routine_steps, without_routine_steps
from scenarios.models import RosterImport, Scenario, Student
from scenarios.pages.responses import PageRequest, page, paged

ENTRIES_A_PAGE = 25
CHANGES_UNFOLDED = 4


@dataclass(frozen=True)
class ListedEntry:
    """Runs and plans have pages of their own, so they are `links` and not `changes`.

    `endings` tell how the runs that the entry started came out.
    """

    entry: Entry
    changes: list[ObjectChange]
    links: list[ObjectChange]
    folded: bool
    endings: list[Entry]

    @classmethod
    def of(cls, entry: Entry, steps: Sequence[Entry] = ()) -> "ListedEntry":
        links = [change for change in entry.changes if change.kind in ("run", "plan")]
        changes = [change for change in entry.changes if change not in links]
        folded = not entry.changes or len(changes) > CHANGES_UNFOLDED
        links += [change for step in steps for change in step.changes if change.kind == "plan"]
        endings = [step for step in steps if step.summary.startswith(FINISHED)]
        return cls(entry, [] if folded else changes, links, folded, endings)


def page_of(request: PageRequest, timeline: Timeline, fold: bool = True) -> dict[str, object]:
    events = without_routine_steps(timeline.events) if fold else timeline.events
    shown = paged(request, events, ENTRIES_A_PAGE)
    listed = timeline.entries(shown)
    steps = routine_steps(request.user, listed) if fold else {}
    return {"page": shown, "entries": [ListedEntry.of(e, steps.get(e.id, ())) for e in listed]}


@page(Permission.READ)
def scenario(request: PageRequest, pk: int) -> HttpResponse:
    found = get_object_or_404(Scenario, pk=pk)
    context = page_of(request, scenario_timeline(request.user, found))
    context |= {"scenario": found, "versions": _versions(record_timeline(request.user, found))}
    return render(request, "history/scenario.html", context)


@page(Permission.READ)
def student(request: PageRequest, pk: int) -> HttpResponse:
    found = get_object_or_404(Student, pk=pk)
    context = page_of(request, student_timeline(request.user, found))
    return render(request, "history/student.html", {"student": found, **context})


@page(Permission.READ)
def entry(request: PageRequest, pk: int) -> HttpResponse:
    event = get_object_or_404(visible_events(request.user), pk=pk)
    changes, text = changes_of(request.user, pk), request.GET.get("q", "").replace("\0", "").strip()
    rows = paged(request, changes.filter(label__icontains=text) if text else changes)
    context = {
        "entry": entries(request.user, [event], scope=Q(pk=None))[0],
        "scenario": Scenario.objects.filter(pk=event.scenario_id or 0).first(),
        "import": RosterImport.objects.filter(event=event).first(),
        "text": text,
        "page": rows,
        "changes": [describe(request.user, change) for change in rows],
    }
    return render(request, "history/entry.html", context)


def _versions(timeline: Timeline) -> list[tuple[int, str]]:
    """The entries that changed the scenario itself, as the choices of a list."""
    return [
        (pk, f"{timezone.localtime(at):%d %b %Y, %H:%M} · {Truncator(summary).chars(50)}")
        for pk, at, summary in timeline.events.values_list("pk", "at", "summary")
    ]
