"""Recorded values in the words that staff read."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime
from functools import cache, partial
from typing import Any

from django.apps import apps
from django.db.models import DateTimeField, Field
from django.utils import dateformat, timezone

from scenarios.models.brigade import current_names
from scenarios.models.recorded import Row
from solver.wording import Names, number, sentence_case

_UNSHOWN = frozenset({"scenario", "version"})
_SHOWN_ONLY_IF_CHANGED = frozenset({"position"})
_OTHER_COLUMNS = "extra"
_OF_COMPANIES = frozenset(
    {"company", "companies", "former_companies", "not_in", "source", "target"}
)


@dataclass(frozen=True)
class FieldChange:
    field: str
    label: str
    before: object
    after: object
    before_text: str
    after_text: str


def field_change(
    kind: str, name: str, before: object, after: object, names: Names | None = None
) -> FieldChange:
    """`name` need not be a field of the model: it may be the header of a roster's column."""
    label, text = _wordings(kind).get(name) or (sentence_case(name), _text)
    if name in _wordings(kind) and name in {*_OF_COMPANIES, "battalion"}:
        names = names or current_names()
        text = partial(_named, names.battalion_name if name == "battalion" else names.name)
    return FieldChange(name, label, before, after, text(before), text(after))


def field_changes(kind: str, before: Row, after: Row) -> tuple[FieldChange, ...]:
    """In the order of the model's fields, which PostgreSQL's JSON does not keep.

    Each of a student's other columns counts as a field of its own.
    """
    altered, found = bool(before and after), []
    for name in sorted(before.keys() | after.keys(), key=_order(kind)):
        steps = [(name, before.get(name), after.get(name))]
        if name == _OTHER_COLUMNS:
            old, new = before.get(name, {}), after.get(name, {})
            steps = [(key, old.get(key, ""), new.get(key, "")) for key in sorted(old | new)]
        elif name in _UNSHOWN or (name in _SHOWN_ONLY_IF_CHANGED and not altered):
            continue
        for key, was, now in steps:
            if was != now and (altered or not _blank(was if before else now)):
                found.append(field_change(kind, key, was, now))
    return tuple(found)


def _blank(value: object) -> bool:
    return value is False or value in (None, "", [], {})


def _text(value: object) -> str:
    if isinstance(value, str):
        return value or "none"
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float):
        return number(value, 6)
    if isinstance(value, dict):
        value = [f"{key}: {_text(each)}" for key, each in value.items()]
    if isinstance(value, list):
        value = ", ".join(map(_text, value))
    return "none" if value in (None, "") else str(value)


def _named(name_of: Callable[[int], str], value: object) -> str:
    numbers = value if isinstance(value, list) else [value]
    return _text([name_of(each) for each in numbers if isinstance(each, int)])


def _wishes_text(value: object) -> str:
    def text(wish: dict[str, Any]) -> str:
        of = f" of {wish['of']}" if wish["of"] else ""
        return f"{wish['priority']}. {wish['kind'].replace('_', ' ')}{of}"

    return _text(list(map(text, value)) if isinstance(value, list) else value)


def _time_text(value: object) -> str:
    if not isinstance(value, str):
        return _text(value)
    return dateformat.format(timezone.localtime(datetime.fromisoformat(value)), "j M Y, H:i")


def _wording(field: "Field[Any, Any]") -> tuple[str, Callable[[object], str]]:
    label, choices = sentence_case(str(field.verbose_name)), dict(field.flatchoices)
    if field.name == "wishes":
        return label, _wishes_text
    if choices:
        return label, lambda value: _text(choices.get(str(value), value))
    return label, _time_text if isinstance(field, DateTimeField) else _text


@cache
def _wordings(kind: str) -> dict[str, tuple[str, Callable[[object], str]]]:
    """For each field of the model, its label and how to write its values."""
    fields = apps.get_model("scenarios", kind)._meta.concrete_fields
    return {field.name: _wording(field) for field in fields}


@cache
def _order(kind: str) -> Callable[[str], tuple[int, str]]:
    """A field that the model no longer has comes last."""
    places = {name: place for place, name in enumerate(_wordings(kind))}
    return lambda name: (places.get(name, len(places)), name)
