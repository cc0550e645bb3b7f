"""History as one reader may see it. Everything that shows history goes through this module."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import datetime

from django.db.models import Q, QuerySet

from scenarios.access import Permission, Reader, can, require, sees_confidential
from scenarios.history.fields import FieldChange, field_changes
from scenarios.models import Change, Channel, Event
from scenarios.models.brigade import current_names
from scenarios.models.recorded import Row, in_batches
from scenarios.models.recording import USER_KINDS, confidential_columns
from solver.columns import fold

LISTED_AT_MOST = 60
WITHHELD = "(withheld: it may be confidential)"
_DESCRIBED = ("kind", "object_id", "label", "action", "before", "after")


@dataclass(frozen=True)
class ObjectChange:
    """`kind` is a model's name in lower case; `action` is added, changed or deleted."""

    kind: str
    object_id: int
    label: str
    action: str
    fields: tuple[FieldChange, ...]

    @property
    def shown_fields(self) -> list[FieldChange]:
        """A run's status is "Proven best" even with nothing to prove. Its entry has the verdict."""
        return [each for each in self.fields if (self.kind, each.field) != ("run", "status")]

    @property
    def text(self) -> str:
        heading = f"{self.action.capitalize()} {self.label}"
        if self.action != Change.Action.CHANGED or not self.fields:
            return heading
        steps = (f"{f.label} from {f.before_text} to {f.after_text}" for f in self.fields)
        return f"{heading}: {'; '.join(steps)}"


@dataclass(frozen=True)
class Entry:
    """`changes` is left empty in a long entry, such as an import: page through `changes_of`."""

    id: int
    at: datetime
    username: str
    channel: str
    summary: str
    reason: str
    scenario_id: int | None
    count: int
    changes: tuple[ObjectChange, ...]

    @property
    def who(self) -> str:
        return self.username or ("the worker" if self.channel == Channel.WORKER else "the system")


def visible_events(reader: Reader) -> QuerySet[Event]:
    """The events that this reader may see, newest first. `entries` prepares them for display."""
    require(reader, Permission.READ)
    events = Event.objects.all()
    if not sees_confidential(reader):
        events = events.filter(open_count__gt=0)
    return events if can(reader, Permission.MANAGE_USERS) else events.filter(about_users=False)


def visible_changes(reader: Reader) -> QuerySet[Change]:
    require(reader, Permission.READ)
    changes = Change.objects.all()
    if not sees_confidential(reader):
        changes = changes.filter(confidential=False)
    return changes if can(reader, Permission.MANAGE_USERS) else changes.exclude(kind__in=USER_KINDS)


def readable_reasons(reader: Reader) -> Q:
    """The events whose reasons the reader may read, and so may search."""
    return Q() if sees_confidential(reader) else Q(confidential=False) | Q(user_id=reader.pk)


def changes_of(reader: Reader, event_id: int) -> QuerySet[Change]:
    """An entry's rows, to be paged and then shown with `describe`."""
    return visible_changes(reader).filter(event_id=event_id)


def entries(reader: Reader, events: Iterable[Event], scope: Q | None = None) -> list[Entry]:
    """Prepare a page of events for display in one query, with the changes matching `scope`."""
    events = list(events)
    listed = [e.pk for e in events if scope is not None or _count(reader, e) <= LISTED_AT_MOST]
    found: dict[int, list[ObjectChange]] = defaultdict(list)
    for some in in_batches(listed):
        changes = visible_changes(reader).filter(scope or Q(), event_id__in=some)
        for event_id, change in describe_all(reader, changes):
            found[event_id].append(change)
    return [
        Entry(
            event.pk,
            event.at,
            event.username,
            event.channel,
            event.summary,
            _reason(reader, event),
            event.scenario_id,
            _count(reader, event),
            tuple(found[event.pk]),
        )
        for event in events
    ]


def describe(reader: Reader, change: Change) -> ObjectChange:
    """One of `visible_changes`, without the fields that the reader may not see."""
    return _described(_hidden(reader), *(getattr(change, name) for name in _DESCRIBED))


def describe_all(reader: Reader, changes: QuerySet[Change]) -> Iterator[tuple[int, ObjectChange]]:
    """Each change's description with its event's id. It skips model instances, for speed."""
    hidden = _hidden(reader)
    for event_id, *values in changes.values_list("event_id", *_DESCRIBED).iterator():
        yield event_id, _described(hidden, *values)


def _described(
    hidden: frozenset[str], kind: str, key: int, label: str, action: str, before: Row, after: Row
) -> ObjectChange:
    fields = field_changes(kind, before, after)
    if kind in ("company", "battalion") and not (before and "name" in after):
        label = getattr(current_names(), kind)(key)
    if hidden and kind == "student":
        fields = tuple(field for field in fields if fold(field.field) not in hidden)
    return ObjectChange(kind, key, label, action, fields)


def _hidden(reader: Reader) -> frozenset[str]:
    return frozenset() if sees_confidential(reader) else confidential_columns()


def _count(reader: Reader, event: Event) -> int:
    return event.change_count if sees_confidential(reader) else event.open_count


def _reason(reader: Reader, event: Event) -> str:
    readable = sees_confidential(reader) or not event.confidential or event.user_id == reader.pk
    return event.reason if readable or not event.reason else WITHHELD
