"""Scenarios. Rules, pins, waivers and weights are read and written as in the rules file."""

from collections.abc import Callable
from dataclasses import asdict
from typing import Any, ClassVar, get_args

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers
from rest_framework.serializers import BooleanField, CharField, DateTimeField, ListField, Serializer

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
from scenarios.files.table_values import company_list
from scenarios.models import Scenario, Tolerance
from scenarios.models.brigade import company_directory, current_names
from scenarios.operations import rule_sync
from scenarios.operations.scenarios import TIGHTNESSES
from solver.goals import GOALS
from solver.options import Balance, Engine, Formulation
from solver.validation import MAX_COMPANIES, MAX_RULES


class TableSerializer(Serializer):
    """Read and written by the rules file's own code. The fields only describe it."""

    parse: ClassVar[Callable[[object, CompanyDirectory], object]]

    def to_internal_value(self, data: Any) -> Any:
        return parsed(lambda table: type(self).parse(table, company_directory()), data)

    def to_representation(self, instance: Any) -> dict[str, Any]:
        return rule_tables.table_of(instance)


class RuleSerializer(TableSerializer, serializers.ModelSerializer):
    parse = rule_tables.parse_rule
    companies = numbers(required=False, help_text="Numbers or names. Left out: every company.")

    class Meta:
        model = Tolerance
        fields = rule_tables.RULE_KEYS


class PinSerializer(TableSerializer):
    parse = rule_tables.parse_pin
    alpha = CharField()
    company = Number(required=False, help_text="Its number or its name.")
    # Not `read_only`, which the schema takes to mean that every answer has it.
    company_name = CharField(required=False, help_text="If it has one. Ignored when sent.")
    not_in = numbers(required=False)

    def to_internal_value(self, data: Any) -> Any:
        if isinstance(data, dict):
            data = {key: value for key, value in data.items() if key != "company_name"}
        return super().to_internal_value(data)

    def to_representation(self, instance: Any) -> dict[str, Any]:
        name = current_names().of_companies.get(instance.company)
        return super().to_representation(instance) | ({"company_name": name} if name else {})


class WaiverSerializer(TableSerializer):
    parse = rule_tables.parse_waiver
    alpha = CharField()
    partner = CharField(required=False, help_text="Confidential. Left out: the battalion tie.")


class WishSerializer(TableSerializer):
    parse = rule_tables.parse_wish
    kind = CharField()
    of = CharField(
        required=False, allow_null=True, help_text="The column, for the kinds that take one."
    )
    priority = Number(required=False, help_text="1 comes first, and is the default.")

    def to_internal_value(self, data: Any) -> Any:
        return asdict(super().to_internal_value(data))

    def to_representation(self, instance: dict[str, Any]) -> dict[str, Any]:
        return {key: instance[key] for key in rule_tables.WISH_KEYS if instance[key] is not None}


class ColumnsField(ListField):
    child = CharField()

    def to_internal_value(self, data: Any) -> list[Any]:
        return list(parsed(rule_tables.parse_columns, data))


@extend_schema_field({"type": "object", "additionalProperties": {"type": "number"}})
class WeightsField(serializers.JSONField):
    def to_internal_value(self, data: Any) -> Any:
        return parsed(rule_tables.parse_weights, data)


@extend_schema_field({"type": ["array", "integer"], "items": {"type": "integer"}})
class Companies(ListField):
    child = Number()

    def to_internal_value(self, data: Any) -> list[Any]:
        if str(data).strip().isdecimal() and 0 < float(data) <= MAX_COMPANIES:
            return list(range(1, int(data) + 1))
        return (
            []
            if data == []
            else list(parsed(lambda d: company_list(d, "it", company_directory()), data))
        )


class OptionsSerializer(Input):
    goal = Choice(list(GOALS), required=False)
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
    companies = Companies(required=False, help_text="Numbers, names, or how many. Empty: all.")
    no_return = BooleanField(required=False, help_text="Forbid a return to a former company.")
    wishes = ListField(child=WishSerializer(), required=False)
    may_stay = BooleanField(required=False, help_text="Under the goal wishes, nobody has to move.")
    earlier_mates = BooleanField(required=False, help_text="Count mates of earlier years too.")
    blind = ColumnsField(required=False, help_text="Columns that the solver never sees.")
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
        parts = {
            "class_year": instance.class_year_id,
            "rules": [each.entry for each in instance.tolerances.all()],
            "pins": map(rule_sync.pin_of, instance.pins.all()),
            "waivers": map(rule_sync.waiver_of, instance.waivers.all()),
        }
        return {"id": instance.pk} | super().to_representation(vars(instance) | parts)


class ScenarioFilters(Filters):
    searched = ("name", "notes")

    search = search("Words in the name or the notes.")
    class_year = Number(required=False)
    goal = Choice(list(GOALS), required=False)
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
