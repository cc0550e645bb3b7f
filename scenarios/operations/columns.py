"""Marking an extra column as confidential, and remembering how a file laid out its columns."""

from collections.abc import Iterable, Mapping
from dataclasses import asdict

from django.utils import timezone

from scenarios.access import Actor, Permission
from scenarios.files.errors import quoted, suggestion
from scenarios.files.own_columns import layout_of
from scenarios.files.roster import Roster
from scenarios.files.schemas import EXTRA, IGNORE, extra_name, name_part
from scenarios.models import ConfidentialColumn, RosterLayout, Student
from scenarios.models.recording import marked_columns
from scenarios.operations.errors import Invalid
from scenarios.queries.columns import extra_columns, signature_of
from solver.columns import fold


def mark_column(actor: Actor, name: str, confidential: bool, *, reason: str = "") -> None:
    """Any curator may hide a column. Only one who can see it may show it to everyone."""
    actor.require(Permission.CURATE)
    if not confidential:
        actor.require(Permission.CONFIDENTIAL)
    state = "confidential" if confidential else "not confidential"
    with actor.recording(reason=reason) as recording:
        known = [column.name for column in extra_columns()]
        key = _key_among(name, known, "name")
        recording.summary = recording.summary or f"Marked the column {key} as {state}"
        if confidential:
            ConfidentialColumn.objects.get_or_create(name=key)
        else:
            ConfidentialColumn.objects.filter(name=key).delete()


def keys_to_mark(roster: Roster | None, headers: Iterable[str]) -> set[str]:
    """The folded names of a file's columns that its uploader calls confidential."""
    columns = [*zip(roster.table.headers, roster.targets, strict=True)] if roster else []
    extras = [extra_name(header) for header, target in columns if target == EXTRA]
    extras = [name for name in extras if not name_part(name)]
    safe = {header for header, target in columns if target in (IGNORE, "race")}
    return {_key_among(each, extras, "confidential") for each in headers if each not in safe}


def _key_among(name: str, known: list[str], field: str) -> str:
    if (key := fold(extra_name(name))) not in map(fold, known):
        remedy = suggestion(name, known) if known else "There are none."
        message = f"{quoted(name)} is not an extra column that can be marked. {remedy}"
        raise Invalid(message, field=field)
    return key


def with_hidden_extras(actor: Actor, student: Student, extra: object) -> object:
    """Whoever cannot see a column can neither set it nor, by leaving it out, clear it."""
    hidden = () if actor.can(Permission.CONFIDENTIAL) else marked_columns()
    if not isinstance(extra, Mapping):
        return extra  # for validation to refuse
    if any(fold(str(name)) in hidden for name in extra):
        actor.require(Permission.CONFIDENTIAL)
    return {**extra, **{name: text for name, text in student.extra.items() if fold(name) in hidden}}


def remember_layout(roster: Roster, years: Iterable[int]) -> None:
    """Part of an import, whose transaction and permission it shares."""
    columns = [asdict(column) for column in layout_of(roster)]
    own_headers = roster.table.headers[: -1 if roster.numbered else None]
    for year in years:
        RosterLayout.objects.update_or_create(
            {"columns": columns, "imported_at": timezone.now()},
            class_year=year,
            signature=signature_of(own_headers),
        )
