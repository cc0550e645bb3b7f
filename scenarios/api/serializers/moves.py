"""Moves by hand. A move is stored as an `Edit`."""

from rest_framework.serializers import (
    BooleanField,
    CharField,
    DateTimeField,
    DictField,
    IntegerField,
    Serializer,
)

from scenarios.api.serializers.audits import BalanceSerializer
from scenarios.api.serializers.companies import CompanyField, WithCompanyNames
from scenarios.api.serializers.fields import MAX_REASON, Input, Number, Text, VersionedSerializer
from scenarios.api.serializers.runs import MessageSerializer


class ProposalSerializer(Serializer):
    alpha = CharField()
    company = CompanyField(required=False, help_text="Where the student goes.")
    partner = Text(help_text="Or the alpha of the student to swap with.")


class NewMoveSerializer(ProposalSerializer, VersionedSerializer):
    reason = CharField(max_length=MAX_REASON)  # type: ignore[assignment]
    pin = BooleanField(default=False, help_text="Make later runs put the student there too.")


class MoveSerializer(WithCompanyNames):
    id = Number()
    plan = Number(source="plan_id", help_text="A move in a frozen plan makes a new one.")
    alpha = CharField()
    from_company = CompanyField(source="source")
    to_company = CompanyField(source="target")
    partner = CharField()
    reason = CharField()
    undone = BooleanField()
    made_by = CharField()
    made_at = DateTimeField()


class PreviewSerializer(Serializer):
    changes = DictField(child=Number(), help_text="The new company, by alpha.")
    broken = MessageSerializer(many=True)
    mended = MessageSerializer(many=True)
    pairs_before = Number()
    pairs_after = Number()
    balance_before = DictField(child=BalanceSerializer())
    balance_after = DictField(child=BalanceSerializer())


class SwapQuery(Serializer):
    alpha = CharField()
    company = CompanyField(help_text="Where the student must go.")
    most = IntegerField(min_value=1, max_value=100, default=5)


class SwapSerializer(Serializer):
    partner = CharField()
    preview = PreviewSerializer()


class UndoSerializer(VersionedSerializer):
    move = Number(required=False, help_text="Default: the latest that stands.")


class PinMoveSerializer(Input):
    move = Number()
    both = BooleanField(default=False, help_text="In a swap, pin the partner too.")
