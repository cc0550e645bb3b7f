from rest_framework.serializers import BooleanField, CharField, Serializer

from scenarios.api.serializers.fields import (
    Choice,
    Number,
    ReasonSerializer,
    UploadField,
    VersionedSerializer,
    texts,
)


class OwnColumnsQuery(Serializer):
    format = Choice(("xlsx", "csv"), default="xlsx")


class PinsFileSerializer(VersionedSerializer):
    file = UploadField(help_text="CSV or a workbook: alpha, and pin or not_in.")


class PinsImportSerializer(Serializer):
    pins = Number(help_text="How many students the file pinned.")
    warnings = texts()


class PlanFileSerializer(ReasonSerializer):
    file = UploadField(help_text="CSV or a workbook: alpha and new_company.")


class PlanUploadSerializer(Serializer):
    plan = Number(help_text="The new draft's id.")
    keeps_every_rule = BooleanField(help_text="As in the plan's audit.")
    warnings = texts()


class ExtraColumnSerializer(ReasonSerializer):
    name = CharField()
    confidential = BooleanField()
