"""A run makes three entries: it is started, begun and finished. A list shows them as one."""

from collections import defaultdict
from collections.abc import Iterable

from django.db.models import Q, QuerySet

from scenarios.access import Reader
from scenarios.history.entries import Entry, entries, visible_changes, visible_events
from scenarios.models import Change, Channel, Event

FINISHED = "Finished run "
# A failure, a retry or a cancellation keeps a line of its own.
ROUTINE = Q(channel=Channel.WORKER) & (
    Q(summary__startswith="Began solving run ") | Q(summary__startswith=FINISHED)
)


def without_routine_steps(events: QuerySet[Event]) -> QuerySet[Event]:
    return events.exclude(ROUTINE)


def routine_steps(reader: Reader, listed: Iterable[Entry]) -> dict[int, list[Entry]]:
    """By the id of each listed entry that started runs: what the worker then did, oldest first."""
    starts = {
        change.object_id: entry.id
        for entry in listed
        for change in entry.changes
        if (change.kind, change.action) == ("run", Change.Action.ADDED)
    }
    changes = visible_changes(reader).filter(kind="run", object_id__in=starts)
    events = visible_events(reader).filter(ROUTINE, pk__in=changes.values("event_id"))
    steps = defaultdict(list)
    for step in entries(reader, events.order_by("pk")):
        run = next(change.object_id for change in step.changes if change.kind == "run")
        steps[starts[run]].append(step)
    return steps
