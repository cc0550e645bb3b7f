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


class ExtraColumnSerializer(ReasonSerializer):
    name = CharField()
    confidential = BooleanField()
