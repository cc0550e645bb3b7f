"""Plans, their assignments and their publication."""

from typing import Any

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers
from rest_framework.serializers import BooleanField, CharField, DateField, DateTimeField, Serializer

from scenarios.api.serializers.companies import (
    CompanyField,
    CompanyNameField,
    WithCompanyNames,
)
from scenarios.api.serializers.fields import (
    Choice,
    Filters,
    Input,
    Number,
    ReasonSerializer,
    numbers,
    ordering,
    texts,
)
from scenarios.api.serializers.orders import SubmissionSerializer
from scenarios.models import Publication
from scenarios.queries.columns import hidden_columns
from scenarios.queries.publications import override_for
from solver.columns import fold
from solver.goals import GOALS

MAX_COMPARED = 8


class DeviationsField(serializers.DictField):
    def to_representation(self, value: dict[Any, Any]) -> dict[Any, Any]:
        hidden = hidden_columns(self.context["request"].user) if value else ()
        return {score: each for score, each in value.items() if fold(score) not in hidden}


class PlanSerializer(Serializer):
    id = Number()
    name = CharField(source="title")
    run = Number(source="run_id")
    scenario = Number(source="run.scenario_id")
    class_year = Number(source="run.scenario.class_year_id")
    goal = Choice(list(GOALS), source="run.goal")
    status = Choice(("optimal", "feasible", "edited", "uploaded"))
    edited_from = Number(source="parent_id", allow_null=True)
    version = Number()
    final = BooleanField(help_text="Whether it is its class's published plan now.")
    students = Number()
    stayers = Number()
    pairs = Number()
    broken_rules = Number()
    deviations = DeviationsField(
        child=serializers.FloatField(), help_text="The standard deviation of company averages."
    )
    created_by = CharField()
    created_at = DateTimeField()


class PlanNameSerializer(Input):
    name = CharField(max_length=200, allow_blank=True, help_text="Blank: the scenario's name.")


class PlanFilters(Filters):
    run = Number(required=False)
    scenario = Number(source="run__scenario", required=False)
    class_year = Number(source="run__scenario__class_year", required=False)
    batch = serializers.UUIDField(source="run__batch", required=False)
    final = BooleanField(required=False)
    ordering = ordering("id", "pairs", "stayers")


@extend_schema_field(str)
class PlanIds(serializers.ListField):
    child = Number()

    def to_internal_value(self, data: Any) -> list[Any]:
        return super().to_internal_value(",".join(data).split(","))


class CompareQuery(Serializer):
    plans = PlanIds(min_length=2, max_length=MAX_COMPARED, help_text="Their ids, as in 3,4.")


class DifferenceSerializer(WithCompanyNames):
    alpha = CharField()
    name = CharField()
    previous_company = CompanyField(allow_null=True)
    companies = serializers.ListField(
        child=Number(allow_null=True), help_text="In each plan; null where they are not in it."
    )


class PlanComparisonSerializer(Serializer):
    plans = PlanSerializer(many=True)
    differences = DifferenceSerializer(many=True)


class OverrideSerializer(Serializer):
    reason = CharField()
    warnings = texts()


class PublicationSerializer(Serializer):
    id = Number()
    plan = Number(source="plan_id")
    class_year = Number(source="class_year_id")
    final = BooleanField(source="is_current")
    published_by = CharField()
    published_at = DateTimeField()
    superseded_at = DateTimeField(allow_null=True)
    in_effect = BooleanField()
    effective_at = DateTimeField(allow_null=True)
    override = serializers.SerializerMethodField()
    amendment = Number(help_text="0 for a round's original orders.")
    move_date = DateField(allow_null=True)
    withdrawn_at = DateTimeField(allow_null=True)

    @extend_schema_field(OverrideSerializer(allow_null=True))
    def get_override(self, publication: Publication) -> object:
        override = override_for(self.context["request"].user, publication)
        return override and OverrideSerializer(override).data


class PublicationFilters(Filters):
    class_year = Number(required=False)
    plan = Number(required=False)
    final = BooleanField(source="superseded_at__isnull", required=False)


class SignOffSerializer(Serializer):
    needs_override = BooleanField()
    objections = texts()
    changes = texts(help_text="What is different since the run.")
    warnings = texts()
    current = PublicationSerializer(allow_null=True)
    moves = DifferenceSerializer(many=True, help_text="From the plan now published to this one.")
    token = CharField()
    submission = SubmissionSerializer(allow_null=True, help_text="The plan's latest.")


class EffectSerializer(ReasonSerializer):
    override = BooleanField(default=False, help_text="In spite of objections; needs a reason.")


class PublishSerializer(EffectSerializer):
    move_date = DateField(required=False, help_text="The day on which the students move.")
    token = CharField(required=False, help_text="The sign-off's, to refuse if it is out of date.")


class BrigadeClassSerializer(Serializer):
    year = Number()
    source = CharField(help_text="Where its companies come from.")  # type: ignore[assignment]


class BrigadeCompanySerializer(Serializer):
    number = Number()
    name = CompanyNameField(source="number")
    battalion = Number()
    total = Number()
    sizes = numbers(help_text="In the order of `classes`.")
    counts = numbers(help_text="In the order of `groups`.")


class BrigadeSerializer(Serializer):
    classes = BrigadeClassSerializer(many=True)
    groups = texts()
    companies = BrigadeCompanySerializer(many=True)
