"""Fields and bases that the serializers share."""

from collections.abc import Callable, Mapping
from typing import Any, ClassVar

from django.core.exceptions import RequestDataTooBig
from django.db.models import Q, QuerySet
from rest_framework import serializers

from scenarios.files.errors import quoted, suggestion
from scenarios.files.limits import MAX_FILE_BYTES
from scenarios.models.validators import LARGEST_NUMBER
from scenarios.operations.imports import Source
from solver import InputError

MAX_REASON = 2_000


class Number(serializers.IntegerField):
    """An id, a year or a company, within what every database can hold."""

    def __init__(self, max_value: int = LARGEST_NUMBER, **options: Any) -> None:
        super().__init__(min_value=0, max_value=max_value, **options)


class Text(serializers.CharField):
    """Optional; null is the same as empty."""

    def __init__(self, **options: Any) -> None:
        super().__init__(required=False, allow_blank=True, **options)

    def validate_empty_values(self, data: Any) -> tuple[bool, Any]:
        return (True, "") if data is None else super().validate_empty_values(data)


class Choice(serializers.ChoiceField):
    """In any case."""

    def to_internal_value(self, data: Any) -> Any:
        word = str(data).strip().casefold()
        if word not in self.choices:
            known = map(str, self.choices)
            raise serializers.ValidationError(
                f"{quoted(data)} is unknown. {suggestion(word, known)}"
            )
        return word


class UploadField(serializers.FileField):
    def __init__(self, **options: Any) -> None:
        super().__init__(allow_empty_file=True, **options)

    def to_internal_value(self, data: Any) -> Any:
        file = super().to_internal_value(data)
        if file.size > MAX_FILE_BYTES:
            raise RequestDataTooBig
        return Source(str(file.name), file.read())


def parsed(parse: Callable[[object], Any], data: object) -> Any:
    """Reads a value with one of the rules file's own parsers."""
    try:
        return parse(data)
    except InputError as error:
        raise serializers.ValidationError(str(error)) from None


class Input(serializers.Serializer):
    """Refuses unknown keys, so that a misspelt one is never silently without effect.

    Read-only keys are let through, so that what was read can be sent back.
    """

    def to_internal_value(self, data: Any) -> Any:
        if not isinstance(data, Mapping):
            raise serializers.ValidationError({"": ["Send an object of keys and values."]})
        if unknown := [key for key in data if key not in self.fields][:20]:
            known = [name for name, field in self.fields.items() if not field.read_only]
            faults = [
                f"The key {quoted(key)} is unknown. {suggestion(key, known)}" for key in unknown
            ]
            raise serializers.ValidationError({"": faults})
        return super().to_internal_value(data)


class ReasonSerializer(Input):
    reason = Text(write_only=True, max_length=MAX_REASON, help_text="Why; kept in history.")


class VersionedSerializer(ReasonSerializer):
    version = Number(
        required=False,
        allow_null=True,
        write_only=True,
        help_text="The version last read, to refuse a stale save. If-Match does the same.",
    )


class Filters(serializers.Serializer):
    """A list's query parameters. Each field's `source` is a lookup on the list's model."""

    searched: ClassVar[tuple[str, ...]] = ()

    def narrow(self, rows: QuerySet[Any]) -> QuerySet[Any]:
        lookups = dict(self.validated_data)
        for word in lookups.pop("search", "").split():
            anywhere = {f"{name}__icontains": word for name in self.searched}
            rows = rows.filter(Q(_connector=Q.OR, **anywhere))
        if order := lookups.pop("ordering", None):
            rows = rows.order_by(order, "pk")
        return rows.filter(**lookups)


def ordering(*names: str) -> Choice:
    choices = [sign + name for name in names for sign in ("", "-")]
    return Choice(choices, required=False, help_text="A minus sign reverses the order.")


def search(help_text: str) -> Text:
    return Text(max_length=200, help_text=help_text)


def texts(**options: Any) -> serializers.ListField:
    return serializers.ListField(child=serializers.CharField(), **options)


def numbers(**options: Any) -> serializers.ListField:
    return serializers.ListField(child=Number(), **options)
