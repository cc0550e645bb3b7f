from typing import Any

from rest_framework.serializers import BooleanField, CharField, FloatField, ListField, Serializer

from scenarios.access import Reader
from scenarios.api.serializers.fields import Choice, Input, Number, texts
from scenarios.models import Run
from scenarios.queries.studies.costs import BASES, ORDER, costs_of, costs_study, inquiry_for
from scenarios.queries.studies.trade_offs import tradable_parts, trade_offs_of


class GoalPartSerializer(Serializer):
    key = CharField()
    title = CharField(source="term.label")


class LossSerializer(Serializer):
    """The amount is in the units of that wish's `value` in the run."""

    wish = CharField(source="part.key")
    amount = FloatField()
    certainty = Choice(tuple(BASES))


class CostSerializer(Serializer):
    key = CharField()
    finding = Choice(ORDER)
    text = CharField()
    proven = BooleanField()
    basis = CharField()
    losses = LossSerializer(many=True)


class TradeOffPointSerializer(Serializer):
    key = CharField()
    values = ListField(child=FloatField(), help_text="One for each of the two wishes.")
    texts = texts()
    beaten = BooleanField(help_text="Another point is as good on both, and better on one.")
    plan = Number(allow_null=True, help_text="Null until the point is opened.")


class TradeOffSerializer(Serializer):
    id = Number()
    wishes = GoalPartSerializer(source="parts", many=True)
    text = CharField()
    waiting = BooleanField()
    points = TradeOffPointSerializer(many=True)


class StudiesSerializer(Serializer):
    """Poll until `waiting` is false."""

    waiting = BooleanField()
    costs = CostSerializer(many=True, help_text="Empty until they are asked for.")
    wishes = GoalPartSerializer(many=True, help_text="Those that a trade-off can be drawn for.")
    trade_offs = TradeOffSerializer(many=True)


class TwoWishesSerializer(Input):
    first = CharField(help_text="The `key` of one of the `wishes`.")
    second = CharField()


class PointChoiceSerializer(Input):
    trade_off = Number(help_text="Its `id`.")
    point = CharField(help_text="Its `key`.")


def studies_of(reader: Reader, run: Run) -> dict[str, Any]:
    inquiry, study = inquiry_for(reader, run), costs_study(run)
    costs, curves = costs_of(inquiry, study) if study else [], trade_offs_of(inquiry)
    waiting = any(cost.finding == "waiting" for cost in costs) or any(c.waiting for c in curves)
    wishes = tradable_parts(inquiry)
    return {"waiting": waiting, "costs": costs, "wishes": wishes, "trade_offs": curves}
