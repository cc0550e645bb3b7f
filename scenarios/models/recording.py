"""Gathers the changes of one act and writes them as one event, in the act's transaction."""

from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from typing import Any, TypeVar

from django.apps import apps
from django.core.signals import request_finished, request_started
from django.db import connection, transaction

from scenarios.models.history import Change, Channel, Event
from solver.columns import fold
from solver.problem import CONFIDENTIAL_COLUMNS

SCENARIO_KINDS = frozenset({"scenario", "tolerance", "pin", "waiver"})
USER_KINDS = frozenset({"user", "apitoken"})
ROSTER_KINDS = frozenset(
    {"student", "athlete", "sport", "pair", "company", "battalion", "classyear", "publication"}
) | {"confidentialcolumn"}
WRITE_LOCK = int.from_bytes(b"BRP")
T = TypeVar("T")


@dataclass
class Recording:
    """The event in the making. Set `confidential` where the reason may tell of a pair or a race.

    Readers without the confidential permission see the summary, so keep such things out of it.
    """

    channel: str
    user_id: int | None = None
    username: str = ""
    summary: str = ""
    reason: str = ""
    confidential: bool = False
    changes: list[Change] = field(default_factory=list)
    on_written: list[Callable[[Event], object]] = field(default_factory=list)


_current: ContextVar[Recording | None] = ContextVar("recording", default=None)
_remembered: ContextVar[dict[object, Any] | None] = ContextVar("remembered", default=None)
request_started.connect(lambda **_: _remembered.set({}), weak=False)
request_finished.connect(lambda **_: _remembered.set(None), weak=False)


def once_per_request(read: Callable[[], T]) -> T:
    """What `read` returns, kept until the request ends or writes anything."""
    remembered = _remembered.get()
    if remembered is None:
        return read()
    if read not in remembered:
        remembered[read] = read()
    return remembered[read]


@contextmanager
def record(new: Recording | None = None) -> Iterator[Recording]:
    """Open a transaction whose changes become one event. A nested call joins the outer one."""
    outer = _current.get()
    recording = outer or new or Recording(Channel.COMMAND)
    if outer and new:
        outer.summary, outer.reason = outer.summary or new.summary, outer.reason or new.reason
    kept = len(recording.changes)
    token = _current.set(recording)
    try:
        with transaction.atomic():
            if outer is None:
                _take_write_lock()
                _forget()
            yield recording
            if outer is None and recording.changes:
                _write(recording)
    except BaseException:
        del recording.changes[kept:]
        raise
    finally:
        _current.reset(token)
        _forget()


def _forget() -> None:
    (_remembered.get() or {}).clear()


def confidential_columns() -> frozenset[str]:
    """Race and the extra columns that curators have marked, folded. Ask as often as you like."""
    return once_per_request(_read_confidential_columns)


def marked_columns() -> tuple[str, ...]:
    """Those other than race, as a `Problem` takes them."""
    return tuple(sorted(confidential_columns() - CONFIDENTIAL_COLUMNS))


def _read_confidential_columns() -> frozenset[str]:
    marks = apps.get_model("scenarios", "ConfidentialColumn").objects.order_by()
    return CONFIDENTIAL_COLUMNS.union(marks.values_list("name", flat=True))


def changed_columns(before: dict[str, Any], after: dict[str, Any]) -> set[str]:
    """The fields of a change, with each extra column that differs as a field of its own."""
    old, new = before.get("extra", {}), after.get("extra", {})
    extras = {fold(name) for name in old | new if old.get(name, "") != new.get(name, "")}
    return {*before, *after, *extras} - ({"extra"} if extras else set())


def roster_stamp() -> object | None:
    """A cache key that changes with the roster. None while a change to it is uncommitted."""
    recording = _current.get()
    if recording and any(change.kind in ROSTER_KINDS for change in recording.changes):
        return None
    # The time tells an id from the same id used again after a rollback or a restore.
    return Event.objects.filter(about_roster=True).values_list("id", "at").first()


def _take_write_lock() -> None:
    """Writers take turns, as SQLite's IMMEDIATE transactions already make them.

    So what an operation has checked stays true until it commits, a snapshot is of one moment,
    events are numbered in the order they took effect, and operations cannot deadlock.
    """
    if connection.vendor == "postgresql":
        with connection.cursor() as cursor:
            cursor.execute("SELECT pg_advisory_xact_lock(%s)", [WRITE_LOCK])


def _write(recording: Recording) -> None:
    changes = recording.changes
    in_the_open = [change for change in changes if not change.confidential]
    kinds = {change.kind for change in changes}
    scenarios = [change.scenario_id for change in changes if change.scenario_id]
    event = Event.objects.create(
        user_id=recording.user_id,
        username=recording.username,
        channel=recording.channel,
        summary=recording.summary or _summarise(in_the_open or changes),
        reason=recording.reason,
        scenario_id=scenarios[-1] if scenarios else None,
        change_count=len(changes),
        open_count=len(in_the_open),
        confidential=recording.confidential or _hold_confidential_data(changes),
        about_users=kinds <= USER_KINDS,
        about_roster=bool(kinds & ROSTER_KINDS),
    )
    for change in changes:
        change.event = event
    Change.objects.bulk_create(changes, batch_size=2000)
    for callback in recording.on_written:
        callback(event)
    if edited := {c.scenario_id for c in changes if c.scenario_id and c.kind in SCENARIO_KINDS}:
        scenario = apps.get_model("scenarios", "Scenario")
        scenario.objects.filter(pk__in=edited).update(version=event.pk, updated_at=event.at)


def _hold_confidential_data(changes: list[Change]) -> bool:
    students = [change for change in changes if change.kind == "student"]
    hidden = confidential_columns() if students else frozenset()
    return any(change.confidential for change in changes) or any(
        not hidden.isdisjoint(changed_columns(change.before, change.after)) for change in students
    )


def _summarise(changes: list[Change]) -> str:
    if len(changes) == 1:
        return f"{changes[0].action.capitalize()} {changes[0].label}"
    parts = []
    for (action, kind), count in Counter((each.action, each.kind) for each in changes).items():
        meta = apps.get_model("scenarios", kind)._meta
        name = meta.verbose_name if count == 1 else meta.verbose_name_plural
        parts.append(f"{action} {count:,} {name}")
    text = ", ".join(parts)
    return text[0].upper() + text[1:]
