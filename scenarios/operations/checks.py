"""Steps that most operations share: read afresh, refuse stale saves, assign and validate."""

from collections.abc import Collection, Mapping
from typing import Any, TypeVar

from django.core.exceptions import NON_FIELD_ERRORS, ValidationError
from django.db import models

from scenarios.access import Actor
from scenarios.history.log import record_timeline, version_of
from scenarios.models.validators import is_text
from scenarios.operations.errors import ConflictError, InputFault, Invalid, Stale

M = TypeVar("M", bound=models.Model)
Values = Mapping[str, Any]
"""New values by field name. A related object may be given as itself or as its key."""

STALE_ENTRIES_AT_MOST = 50


def fresh(record: M) -> M:
    """Read the record again from the database. An unsaved one is returned unchanged."""
    if record._state.adding:
        return record
    found = type(record)._base_manager.filter(pk=record.pk).first()
    if found is None:
        raise ConflictError(
            f"Someone has deleted this {record._meta.verbose_name} in the meantime."
        )
    return found


def check_version(actor: Actor, record: models.Model, version: int | None) -> None:
    """`version` is `version_of` the record as the user saw it; None skips the check."""
    if version is None or actor.user is None or version == version_of(actor.user, record):
        return
    timeline = record_timeline(actor.user, record)
    raise Stale(
        f"Someone has changed this {record._meta.verbose_name} since you opened it, so nothing "
        "was saved. Look at their changes, then make yours again.",
        timeline.entries(timeline.events.filter(pk__gt=version)[:STALE_ENTRIES_AT_MOST]),
    )


def assign(record: models.Model, values: Values, allowed: Collection[str] | None = None) -> None:
    """Set editable fields, or only the `allowed` ones."""
    fields = {f.name: f for f in record._meta.concrete_fields if f.editable and not f.auto_created}
    for name, value in values.items():
        field = fields.get(name)
        if field is None or (allowed is not None and name not in allowed):
            raise Invalid(f'"{name}" cannot be set here.', field=name)
        if field.primary_key and not record._state.adding and value != record.pk:
            raise Invalid(f"The {name} cannot be changed. Add a new one instead.", field=name)
        if isinstance(value, models.Model):
            value = value.pk
        elif isinstance(value, str):
            value = value.strip()
        elif isinstance(value, tuple):
            value = list(value)
        elif value is None and field.blank and not field.null:
            value = field.get_default()
        setattr(record, field.attname, value)


def faults_of(
    record: models.Model, row: int | None = None, exclude: Collection[str] = ()
) -> list[InputFault]:
    for field in record._meta.concrete_fields:
        value = getattr(record, field.attname)
        if isinstance(value, str) and not is_text(value):
            return [
                InputFault(
                    "This text holds a character that cannot be stored. Retype it.", field.name, row
                )
            ]
        # Django skips the validators of a blank field whose value is empty, of whatever type.
        if isinstance(field, models.JSONField) and field.blank and value in field.empty_values:
            setattr(record, field.attname, type(field.get_default())())
    try:
        record.clean_fields(exclude)  # first, because `clean` trusts the fields' types
        record.full_clean(exclude)
    except ValidationError as error:
        return [
            InputFault(message, "" if name == NON_FIELD_ERRORS else name, row)
            for name, messages in error.message_dict.items()
            for message in messages
        ]
    return []


def validate(record: models.Model) -> None:
    refuse(faults_of(record))


def refuse(faults: list[InputFault], noun: str = "Row") -> None:
    """Raise `Invalid` if there are faults, with the first of them as its message."""
    if not faults:
        return
    first = faults[0]
    place = f"{noun} {first.row}" if first.row else first.field.replace("_", " ").capitalize()
    more = f" ({len(faults) - 1:,} more to correct.)" if len(faults) > 1 else ""
    raise Invalid(f"{place}{': ' if place else ''}{first.message}{more}", faults)
