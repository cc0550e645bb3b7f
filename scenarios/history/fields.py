"""Recorded values in the words that staff read."""

from dataclasses import dataclass
from datetime import datetime
from functools import cache
from typing import Any

from django.apps import apps
from django.db.models import DateTimeField, Field
from django.utils import dateformat, timezone

from scenarios.models.recorded import Row
from solver.wording import number, sentence_case

_UNSHOWN = frozenset({"scenario", "version"})
_SHOWN_ONLY_IF_CHANGED = frozenset({"position"})


@dataclass(frozen=True)
class FieldChange:
    field: str
    label: str
    before: object
    after: object
    before_text: str
    after_text: str


def field_change(kind: str, name: str, before: object, after: object) -> FieldChange:
    """`name` need not be a field of the model: it may be the header of a roster's column."""
    field = _fields(kind).get(name)
    label = sentence_case(str(field.verbose_name) if field else name)
    return FieldChange(name, label, before, after, _text(before, field), _text(after, field))


def field_changes(kind: str, before: Row, after: Row) -> tuple[FieldChange, ...]:
    """In the order of the model's fields, which PostgreSQL's JSON does not keep."""
    return tuple(
        field_change(kind, name, before.get(name), after.get(name))
        for name in {**_fields(kind), **before, **after}
        if name not in _UNSHOWN and before.get(name) != after.get(name)
        if (before and after) or _worth_listing(name, (before or after).get(name))
    )


def _text(value: object, field: "Field[Any, Any] | None" = None) -> str:
    if isinstance(value, str) and isinstance(field, DateTimeField):
        return dateformat.format(timezone.localtime(datetime.fromisoformat(value)), "j M Y, H:i")
    if isinstance(value, str) and field and field.choices:
        value = dict(field.flatchoices).get(value, value)
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float):
        return number(value, 6)
    if isinstance(value, dict):
        value = [f"{key}: {_text(each)}" for key, each in value.items()]
    if isinstance(value, list):
        value = ", ".join(map(_text, value))
    return "none" if value in (None, "") else str(value)


def _worth_listing(name: str, value: object) -> bool:
    """Among the fields of something added or deleted."""
    blank = value is False or value in (None, "", [], {})
    return not blank and name not in _SHOWN_ONLY_IF_CHANGED


@cache
def _fields(kind: str) -> "dict[str, Field[Any, Any]]":
    return {field.name: field for field in apps.get_model("scenarios", kind)._meta.concrete_fields}
