"""The shape of `files.reports.audit_json`, and what the portal adds to it."""

from rest_framework.serializers import (
    BooleanField,
    CharField,
    DictField,
    FloatField,
    ListField,
    Serializer,
)

from scenarios.api.serializers.companies import CompanyEnds, CompanyField, WithCompanyNames
from scenarios.api.serializers.fields import Number, texts
from scenarios.api.serializers.orders import AssignmentSerializer
from scenarios.api.serializers.plans import PublicationSerializer


class BalanceSerializer(Serializer):
    sd_of_averages = FloatField()
    average_gaps = FloatField()
    total_gaps = FloatField()


class BreachSerializer(WithCompanyNames):
    text = CharField()
    kind = CharField(help_text="limit, pair, pin, battalion, stay, return or confidential.")
    company = CompanyField(allow_null=True)
    alphas = texts()


class CellSerializer(WithCompanyNames):
    company = CompanyField()
    value = FloatField(allow_null=True)
    slack = FloatField(allow_null=True, help_text="To the nearer limit; below zero when broken.")
    kept = BooleanField()


class RuleCheckSerializer(Serializer):
    text = CharField()
    measure = CharField()
    of = CharField()
    min = FloatField(allow_null=True)
    max = FloatField(allow_null=True)
    kept = BooleanField()
    companies = CellSerializer(many=True)


class SeriesSerializer(Serializer):
    minimum = FloatField()
    maximum = FloatField()
    average = FloatField()
    standard_deviation = FloatField()
    median = FloatField()
    companies = DictField(child=FloatField())


class MetricSerializer(Serializer):
    key = CharField()
    label = CharField()  # type: ignore[assignment]
    unit = CharField()
    before = SeriesSerializer(allow_null=True)
    after = SeriesSerializer(allow_null=True)


class FlowSerializer(WithCompanyNames, CompanyEnds):
    students = Number()


class EvennessSerializer(Serializer):
    """A group's head count or a score's average, in the lowest and in the highest company."""

    key = CharField()
    label = CharField()  # type: ignore[assignment]
    today = ListField(child=FloatField(), allow_null=True)
    plan = ListField(child=FloatField())
    best = ListField(child=FloatField(), help_text="By counting, rules aside.")
    even = BooleanField()
    less_even_than_today = BooleanField()
    unknown = Number(allow_null=True, help_text="For an average: the students without the score.")


class AuditSerializer(Serializer):
    plan = Number()
    status = CharField()
    stale = CharField(help_text="What has changed since the run; empty if nothing has.")
    publications = PublicationSerializer(many=True, help_text="Each with its override, if any.")
    keeps_every_rule = BooleanField()
    broken = BreachSerializer(many=True)
    students = Number()
    stayers = Number()
    pairs = Number()
    pairs_before = Number()
    students_with_mate = Number()
    balance = DictField(child=BalanceSerializer())
    balance_before = DictField(child=BalanceSerializer())
    rules = RuleCheckSerializer(many=True)
    metrics = MetricSerializer(many=True)
    flows = FlowSerializer(many=True)
    evenness = EvennessSerializer(many=True)
    comparison = CharField(help_text="How the plan compares with today's companies.")
    less_even = texts(help_text="Each group or average that is less even than today.")
    bearing = CharField(help_text="The columns that had a bearing on the plan.")
    advice = CharField(help_text="Empty unless the goal alike would do better.")


class AlphaQuery(Serializer):
    alpha = CharField()


class BindingSerializer(Serializer):
    text = CharField()
    kept = BooleanField()


class StudentReportSerializer(Serializer):
    assignment = AssignmentSerializer(source="placement")
    rules = BindingSerializer(many=True)
