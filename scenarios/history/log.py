"""The timelines of a scenario, a student and the whole portal."""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime

from django.core.exceptions import ObjectDoesNotExist
from django.db.models import Model, Q, QuerySet

from scenarios.access import Reader
from scenarios.history.entries import (
    Entry,
    entries,
    readable_reasons,
    visible_changes,
    visible_events,
)
from scenarios.models import Change, Event, Scenario, Student
from scenarios.models.recording import SCENARIO_KINDS


@dataclass(frozen=True)
class Timeline:
    """Page through `events`, newest first, and show each page with `entries`."""

    reader: Reader
    events: QuerySet[Event]
    scope: Q | None = None

    def entries(self, page: Iterable[Event] | None = None) -> list[Entry]:
        return entries(self.reader, self.events if page is None else page, self.scope)


def scenario_timeline(reader: Reader, scenario: Scenario) -> Timeline:
    """Its settings, rules, pins, runs, edits and publications."""
    return _timeline(reader, Q(scenario_id=scenario.pk))


def student_timeline(reader: Reader, student: Student) -> Timeline:
    """Their record, teams, pins, pairs and moves by hand, under any alpha that they have had."""
    own = Q(kind="student", object_id=student.pk)
    alphas = {student.alpha, *Change.objects.filter(own).values_list("alpha", flat=True)}
    return _timeline(reader, Q(alpha__in=alphas) | Q(partner__in=alphas))


def record_timeline(reader: Reader, record: Model) -> Timeline:
    """The history of one record and its child rows, which a stale save would overwrite."""
    scope = Q(kind=record._meta.model_name, object_id=record.pk)
    if isinstance(record, Scenario):
        scope = Q(scenario_id=record.pk, kind__in=SCENARIO_KINDS)
    elif isinstance(record, Student):
        scope |= Q(kind="athlete", alpha=record.alpha)
    return _timeline(reader, scope)


def version_of(reader: Reader, record: Model) -> int:
    """The record's version number. Forms send it back, so that a stale save can be refused."""
    if isinstance(record, Scenario):
        return record.version
    return record_timeline(reader, record).events.values_list("pk", flat=True).first() or 0


def open_for_editing(reader: Reader, record: Model) -> int:
    """The record's version, with the record read again after it.

    Values older than their version would let a save pass over a change that the user never saw.
    """
    version = version_of(reader, record)
    with suppress(ObjectDoesNotExist):  # a save will say that it has been deleted
        record.refresh_from_db()
    return version


def portal_log(
    reader: Reader,
    *,
    username: str = "",
    channel: str = "",
    kind: str = "",
    scenario: int | None = None,
    since: datetime | None = None,
    until: datetime | None = None,
    text: str = "",
) -> Timeline:
    """`kind` is a model's name in lower case. `text` finds summaries, reasons and objects."""
    events, changes = visible_events(reader), visible_changes(reader)
    wanted = {"username__iexact": username, "channel": channel, "at__gte": since, "at__lte": until}
    events = events.filter(**{lookup: value for lookup, value in wanted.items() if value})
    if kind:
        events = events.filter(pk__in=changes.filter(kind=kind).values("event_id"))
    if scenario:
        events = events.filter(pk__in=changes.filter(scenario_id=scenario).values("event_id"))
    if text := text.replace("\0", "").strip():
        named = changes.filter(Q(label__icontains=text) | Q(partner=text)).values("event_id")
        in_reason = Q(reason__icontains=text) & readable_reasons(reader)
        events = events.filter(Q(summary__icontains=text) | in_reason | Q(pk__in=named))
    return Timeline(reader, events)


def _timeline(reader: Reader, scope: Q) -> Timeline:
    changes = visible_changes(reader).filter(scope)
    return Timeline(reader, visible_events(reader).filter(pk__in=changes.values("event_id")), scope)
