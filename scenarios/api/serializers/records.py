"""Students, pairs, sports, companies, battalions and classes."""

from typing import Any, get_args

from django.db.models import Q, QuerySet
from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers
from rest_framework.serializers import BooleanField, CharField

from scenarios.access import Permission, require, sees_confidential
from scenarios.api.serializers.companies import CompanyField, WithCompanyNames
from scenarios.api.serializers.fields import (
    Choice,
    Filters,
    Number,
    Text,
    VersionedSerializer,
    ordering,
    search,
)
from scenarios.files import limits
from scenarios.files.schemas import FLAGS
from scenarios.models import Student
from scenarios.queries.columns import visible_extras
from solver.problem import CONFIDENTIAL_COLUMNS, PairKind
from solver.validation import MAX_COMPANIES

PAIR_KINDS = get_args(PairKind)


@extend_schema_field({"type": ["number", "null"], "description": "Null: unknown."})
class ScoreField(Text):
    def to_representation(self, value: str) -> Any:
        if not value:
            return None
        return float(value) if "." in value else int(value)


class SportsField(serializers.ListField):
    child = CharField(max_length=limits.MAX_CATEGORY)

    def to_representation(self, data: Any) -> list[Any]:
        return [sport.name for sport in data.all()]


class AlphaField(CharField):
    """A student, by alpha."""

    def run_validation(self, data: Any = serializers.empty) -> Any:
        alpha = super().run_validation(data)
        if student := Student.objects.filter(alpha=alpha).first():
            return student
        raise serializers.ValidationError(f"Nobody has the alpha {alpha}. Correct it.")

    def to_representation(self, value: Any) -> str:
        return str(value.alpha)


class WithFlags(serializers.Serializer):
    def get_fields(self) -> dict[str, serializers.Field]:
        flags = {flag: BooleanField(required=False) for flag in (*FLAGS, "has_left")}
        return super().get_fields() | flags


class StudentSerializer(WithCompanyNames, WithFlags, VersionedSerializer):
    alpha = CharField()
    name = Text()
    class_year = Number(source="class_year_id")
    company = CompanyField(source="company_id", required=False, allow_null=True)
    gender = Text()
    race = Text(help_text="Only with the confidential permission.")
    aom = ScoreField()
    mom = ScoreField()
    prt = ScoreField()
    sports = SportsField(required=False, max_length=limits.MAX_COLUMNS)
    home_zip = Text()
    extra = serializers.DictField(
        child=Text(max_length=limits.MAX_CELL),
        required=False,
        help_text="The roster's other columns. Sending it replaces all that you may see.",
    )
    former_companies = serializers.ListField(
        child=CompanyField(), required=False, max_length=MAX_COMPANIES
    )

    def to_representation(self, instance: Student) -> dict[str, Any]:
        reader = self.context["request"].user
        shown = super().to_representation(instance) | {"extra": visible_extras(reader, instance)}
        hidden = () if sees_confidential(reader) else CONFIDENTIAL_COLUMNS
        return {name: value for name, value in shown.items() if name not in hidden}


class StudentFilters(WithFlags, Filters):
    searched = ("alpha", "name")

    search = search("Words in the alpha or the name.")
    class_year = Number(required=False)
    company = CompanyField(required=False)
    battalion = Number(source="company__battalion", required=False)
    gender = Text(source="gender__iexact")
    race = Text(source="race__iexact", help_text="Needs the confidential permission.")
    sport = Text(source="sports__name__iexact")
    ordering = ordering("alpha", "name", "class_year", "company")

    def validate_race(self, race: str) -> str:
        require(self.context["request"].user, Permission.CONFIDENTIAL)
        return race


class PairSerializer(VersionedSerializer):
    id = Number(read_only=True)
    alpha_1 = AlphaField(source="student_1")
    alpha_2 = AlphaField(source="student_2")
    kind = Choice(PAIR_KINDS, required=False)


class PairFilters(Filters):
    alpha = Text(help_text="Either of the two.")
    kind = Choice(PAIR_KINDS, required=False)

    def narrow(self, rows: QuerySet[Any]) -> QuerySet[Any]:
        if alpha := self.validated_data.pop("alpha", ""):
            rows = rows.filter(Q(student_1__alpha=alpha) | Q(student_2__alpha=alpha))
        return super().narrow(rows)


class SportSerializer(VersionedSerializer):
    id = Number(read_only=True)
    name = CharField()


class SportFilters(Filters):
    searched = ("name",)

    search = search("Words in the name.")


class CompanySerializer(VersionedSerializer):
    number = serializers.IntegerField(min_value=1, max_value=limits.MAX_COMPANY_NUMBER)
    name = Text()
    battalion = Number(source="battalion_id")
    active = BooleanField(required=False, help_text="Plans fill only active companies.")


class CompanyFilters(Filters):
    battalion = Number(required=False)
    active = BooleanField(required=False)


class BattalionSerializer(VersionedSerializer):
    number = Number()
    name = Text()


class ClassSerializer(VersionedSerializer):
    year = serializers.IntegerField(
        min_value=limits.CLASS_YEARS[0], max_value=limits.CLASS_YEARS[-1]
    )
    graduated = BooleanField(required=False)


class ClassFilters(Filters):
    graduated = BooleanField(required=False)
