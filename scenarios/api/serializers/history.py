"""History's entries, already redacted by `scenarios.history`."""

from typing import Any

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers
from rest_framework.serializers import CharField, DateTimeField, JSONField, Serializer

from scenarios.api.serializers.fields import Choice, Number, Text, search
from scenarios.history.versions import AsOf
from scenarios.models import Channel


@extend_schema_field({"type": ["string", "integer"]})
class AsOfQueryField(serializers.Field):
    def __init__(self, **options: Any) -> None:
        super().__init__(help_text="The id of a history entry, or a time in ISO 8601.", **options)

    def to_internal_value(self, data: Any) -> AsOf:
        return (Number() if str(data).isdecimal() else DateTimeField()).run_validation(data)


class FieldChangeSerializer(Serializer):
    field = CharField()
    before = JSONField()
    after = JSONField()


class ChangeSerializer(Serializer):
    kind = CharField(help_text="student, scenario, tolerance, pin, run, edit and so on.")
    object_id = Number()
    action = CharField(help_text="added, changed or deleted.")
    text = CharField()
    fields = FieldChangeSerializer(many=True)  # type: ignore[assignment]


class EntrySerializer(Serializer):
    id = Number()
    at = DateTimeField()
    user = CharField(source="username", help_text="Empty for the worker and for commands.")
    channel = Choice(Channel.values)
    summary = CharField()
    reason = CharField()
    scenario = Number(source="scenario_id", allow_null=True)
    change_count = Number(source="count")
    changes = ChangeSerializer(
        many=True, help_text="Empty in a long entry: page through `history/{id}/changes/`."
    )


class LogFilters(Serializer):
    user = Text(source="username")
    channel = Choice(Channel.values, required=False)
    kind = Text(help_text="The kind of object changed, such as student.")
    scenario = Number(required=False)
    since = DateTimeField(required=False)
    until = DateTimeField(required=False)
    search = search("Text in the summary, the reason or an object's name.")
    format = Choice(("json", "csv"), default="json")
    rows = serializers.BooleanField(default=False, help_text="In CSV, a line for each value.")
