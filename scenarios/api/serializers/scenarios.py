"""Scenarios. Rules, pins, waivers and weights are read and written as in the rules file."""

from typing import Any, get_args

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers
from rest_framework.serializers import BooleanField, CharField, DateTimeField, ListField, Serializer

import solver
from scenarios.access import sees_confidential
from scenarios.api.serializers.fields import (
    Choice,
    Filters,
    Input,
    Number,
    Text,
    UploadField,
    VersionedSerializer,
    numbers,
    ordering,
    parsed,
    search,
    texts,
)
from scenarios.api.serializers.history import AsOfQueryField
from scenarios.files import rule_tables
from scenarios.files.companies import CompanyDirectory
from scenarios.files.rule_tables import RuleEntry
from scenarios.models import Goal, Scenario, Tolerance
from scenarios.operations import rule_sync
from scenarios.operations.scenarios import TIGHTNESSES
from solver.options import Balance, Engine, Formulation
from solver.validation import MAX_COMPANIES, MAX_RULES


class RuleSerializer(Serializer):
    measure = Choice(tuple(rule_tables.MEASURES))
    of = CharField(help_text="students, a yes/no column, column:value, sport:Name or a score.")
    min = serializers.FloatField(required=False)
    max = serializers.FloatField(required=False)
    companies = numbers(required=False, help_text="Left out: every company.")
    brigade = BooleanField(required=False, help_text="Count the other classes too.")
    enabled = BooleanField(required=False)

    def to_internal_value(self, data: Any) -> Tolerance:
        entry = parsed(lambda d: rule_tables.parse_rule(d, CompanyDirectory()), data)
        tolerance = rule_sync.as_tolerance(entry.rule)
        tolerance.enabled = entry.enabled
        return tolerance

    def to_representation(self, instance: Tolerance) -> dict[str, Any]:
        return rule_tables.table_of(RuleEntry(instance.rule, instance.enabled))


class PinSerializer(Serializer):
    alpha = CharField()
    company = Number(required=False)
    not_in = numbers(required=False)

    def to_internal_value(self, data: Any) -> Any:
        return parsed(lambda d: rule_tables.parse_pin(d, CompanyDirectory()), data)

    def to_representation(self, instance: solver.Pin) -> dict[str, Any]:
        return rule_tables.table_of(instance)


class WaiverSerializer(Serializer):
    alpha = CharField()
    partner = CharField(required=False, help_text="Confidential. Left out: the battalion tie.")

    def to_internal_value(self, data: Any) -> Any:
        return parsed(lambda d: rule_tables.parse_waiver(d, CompanyDirectory()), data)

    def to_representation(self, instance: solver.Waiver) -> dict[str, Any]:
        return rule_tables.table_of(instance)


@extend_schema_field({"type": "object", "additionalProperties": {"type": "number"}})
class WeightsField(serializers.JSONField):
    def to_internal_value(self, data: Any) -> Any:
        return parsed(rule_tables.parse_weights, data)


@extend_schema_field({"type": ["array", "integer"], "items": {"type": "integer"}})
class Companies(ListField):
    child = Number()

    def to_internal_value(self, data: Any) -> list[Any]:
        if type(data) is int and 0 < data <= MAX_COMPANIES:
            return list(range(1, data + 1))
        return (
            []
            if data == []
            else list(parsed(lambda d: rule_tables.company_list(d, "it", CompanyDirectory()), data))
        )


class OptionsSerializer(Input):
    goal = Choice(Goal.values, required=False)
    balance = Choice(get_args(Balance), required=False)
    engine = Choice(get_args(Engine), required=False)
    formulation = Choice(get_args(Formulation), required=False)
    solver = CharField(required=False)
    time_limit = serializers.FloatField(required=False, help_text="In seconds.")
    seed = Number(required=False)


class TermsSerializer(OptionsSerializer):
    """What history can rebuild of a scenario."""

    name = CharField()
    class_year = Number()
    notes = Text(max_length=10_000)
    rules = ListField(child=RuleSerializer(), required=False, max_length=MAX_RULES)
    pins = ListField(child=PinSerializer(), required=False)
    waivers = ListField(child=WaiverSerializer(), required=False)
    weights = WeightsField(required=False)
    companies = Companies(required=False, help_text="Their numbers, or how many. Empty: all.")
    no_return = BooleanField(required=False, help_text="Forbid a return to a former company.")
    academy_zip = CharField(required=False)
    archived = BooleanField(required=False)


class ScenarioSerializer(TermsSerializer, VersionedSerializer):
    id = Number(read_only=True)
    version = Number(required=False, help_text="Send it back to have a stale save refused.")
    tightness = Choice(
        TIGHTNESSES, required=False, write_only=True, help_text="Use suggested rules, this tight."
    )
    created_by = CharField(read_only=True)
    created_at = DateTimeField(read_only=True)
    updated_at = DateTimeField(read_only=True)

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        if {"rules", "tightness"} <= attrs.keys():
            raise serializers.ValidationError("Give rules or a tightness, not both.")
        return attrs

    def to_representation(self, instance: Scenario) -> dict[str, Any]:
        confidential = sees_confidential(self.context["request"].user)
        waivers = map(rule_sync.waiver_of, instance.waivers.all())
        parts = {
            "class_year": instance.class_year_id,
            "rules": instance.tolerances.all(),
            "pins": map(rule_sync.pin_of, instance.pins.all()),
            "waivers": [waiver for waiver in waivers if confidential or waiver.partner is None],
        }
        return {"id": instance.pk} | super().to_representation(vars(instance) | parts)


class ScenarioFilters(Filters):
    searched = ("name", "notes")

    search = search("Words in the name or the notes.")
    class_year = Number(required=False)
    goal = Choice(Goal.values, required=False)
    archived = BooleanField(required=False)
    ordering = ordering("id", "name", "updated_at")


class CloneSerializer(Input):
    name = Text()


class TightnessQuery(Serializer):
    tightness = Choice(TIGHTNESSES, default="normal")


class SuggestionSerializer(Serializer):
    rules = ListField(child=RuleSerializer())


class CheckSerializer(Serializer):
    conflicts = texts(help_text="What counting alone shows to be impossible.")
    warnings = texts()


class RulesFileSerializer(VersionedSerializer):
    file = UploadField(help_text="TOML.")


class RulesImportSerializer(Serializer):
    scenario = ScenarioSerializer()
    warnings = texts()


class AsOfQuery(Serializer):
    moment = AsOfQueryField()


class VersionsQuery(Serializer):
    first = AsOfQueryField()
    second = AsOfQueryField(required=False)


class RestoreSerializer(AsOfQuery, VersionedSerializer):
    pass
