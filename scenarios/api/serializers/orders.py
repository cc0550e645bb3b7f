"""Assignments, orders, and a plan's way through sign-off."""

from rest_framework.serializers import (
    BooleanField,
    CharField,
    DateTimeField,
    ModelSerializer,
    Serializer,
)

from scenarios.api.serializers.companies import CompanyEnds, CompanyField, WithCompanyNames
from scenarios.api.serializers.fields import MAX_REASON, Choice, Input, Text
from scenarios.models import Submission


class AssignmentSerializer(WithCompanyNames):
    alpha = CharField()
    previous_company = CompanyField(allow_null=True)
    new_company = CompanyField()
    name = CharField()


class PostingSerializer(AssignmentSerializer):
    has_left = BooleanField(help_text="They have left, changed class or graduated since the run.")


class AssignmentQuery(Serializer):
    format = Choice(("json", "csv", "xlsx"), default="json", help_text="Files are never paged.")
    company = CompanyField(
        source="new_company", required=False, help_text="Who goes to this company."
    )
    previous_company = CompanyField(required=False, help_text="Who comes from this company.")
    alpha = Text()


class OrderSerializer(WithCompanyNames, CompanyEnds):
    """`from` is the student's company today."""

    alpha = CharField()
    name = CharField()


class SubmissionSerializer(ModelSerializer):
    class Meta:
        model = Submission
        fields = read_only_fields = (
            *("plan", "state", "note", "submitted_by", "submitted_at"),
            *("comment", "decided_by", "decided_at"),
        )


class SubmitSerializer(Input):
    note = Text(max_length=MAX_REASON, help_text="For the approver.")


class ReturnSerializer(Input):
    comment = CharField(max_length=MAX_REASON, help_text="What the planner should change.")


class ReadStatusSerializer(WithCompanyNames):
    company = CompanyField(source="officer.company_id")
    officer = CharField(source="officer.username")
    read_at = DateTimeField(allow_null=True, help_text="Null while they have something to read.")
