"""The log as CSV, written a piece at a time so that its length does not matter."""

import codecs
from collections.abc import Iterator
from itertools import chain, islice

from django.db.models import Q

from scenarios.files.exports import safe_csv
from scenarios.history.entries import Entry, changes_of, describe_all, entries
from scenarios.history.log import Timeline

ENTRY_COLUMNS = ("entry", "when", "who", "through", "summary", "reason", "rows")
ROW_COLUMNS = ("action", "what", "field", "before", "after")
ENTRIES_AT_A_TIME = 500
LINES_AT_A_TIME = 5_000

Line = tuple[object, ...]


def history_csv(timeline: Timeline, with_rows: bool) -> Iterator[bytes]:
    """A line for each entry or, `with_rows`, for each value that changed."""
    yield codecs.BOM_UTF8 + safe_csv(ENTRY_COLUMNS + ROW_COLUMNS * with_rows, [])
    found = chain.from_iterable(_batches(timeline, with_rows))
    lines = chain.from_iterable(
        _row_lines(timeline, entry) if with_rows else [_entry_line(entry)] for entry in found
    )
    while piece := list(islice(lines, LINES_AT_A_TIME)):
        yield safe_csv((), piece).removeprefix(b"\n")


def _batches(timeline: Timeline, with_rows: bool) -> Iterator[list[Entry]]:
    remaining = timeline.events
    while events := list(remaining[:ENTRIES_AT_A_TIME]):
        yield entries(timeline.reader, events, None if with_rows else Q(pk=None))
        remaining = timeline.events.filter(pk__lt=events[-1].pk)


def _entry_line(entry: Entry) -> Line:
    when = entry.at.isoformat(timespec="seconds")
    return entry.id, when, entry.who, entry.channel, entry.summary, entry.reason, entry.count


def _row_lines(timeline: Timeline, entry: Entry) -> Iterator[Line]:
    reader, start = timeline.reader, _entry_line(entry)
    changes = entry.changes or (c for _, c in describe_all(reader, changes_of(reader, entry.id)))
    for change in changes:
        values = [(each.label, each.before_text, each.after_text) for each in change.fields]
        for value in values or [("", "", "")]:
            yield *start, change.action, change.label, *value
