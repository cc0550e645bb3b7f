from typing import Any

from rest_framework import serializers
from rest_framework.serializers import BooleanField, CharField, Serializer

from scenarios.api.serializers.fields import (
    Choice,
    Number,
    ReasonSerializer,
    Text,
    UploadField,
    numbers,
    texts,
)
from scenarios.api.serializers.history import FieldChangeSerializer
from scenarios.files.limits import MAX_COLUMNS
from scenarios.operations.import_preview import ImportPreview
from solver.validation import MAX_COMPANIES


class ColumnChoiceField(CharField):
    def run_validation(self, data: Any = serializers.empty) -> Any:
        field, _, header = super().run_validation(data).partition("=")
        if not (field.strip() and header.strip()):
            raise serializers.ValidationError("Write FIELD=HEADER, as in alpha=Student ID.")
        return field.strip(), header.strip()


class ValueChoiceField(CharField):
    def run_validation(self, data: Any = serializers.empty) -> Any:
        header, equals, value = super().run_validation(data).partition("=")
        if not (header.strip() and equals):
            raise serializers.ValidationError("Write HEADER=VALUE, as in Role=Teacher.")
        return header.strip(), value.strip()


def _repeatable(child: CharField, meaning: str) -> serializers.ListField:
    return serializers.ListField(
        child=child, default=list, max_length=MAX_COLUMNS, help_text=meaning
    )


class ImportSerializer(ReasonSerializer):
    roster = UploadField(required=False, help_text="CSV or a workbook.")
    pairs = UploadField(required=False)
    dry_run = BooleanField(default=False, help_text="Only say what would happen.")
    class_year = Number(default=None, help_text="For new students whose row has none.")
    mark_missing = BooleanField(default=False, help_text="Whoever the file leaves out has left.")
    overwrite_companies = BooleanField(
        default=False, help_text="Move even those students whom a published plan has placed."
    )
    companies = Number(default=0, max_value=MAX_COMPANIES, help_text="Create companies 1 to this.")
    column = _repeatable(ColumnChoiceField(), "FIELD=HEADER, for a column guessed wrongly.")
    leave_out = _repeatable(ValueChoiceField(), "HEADER=VALUE: such rows are not imported.")
    fill_down = _repeatable(CharField(), "A header: its blank cells get the value above them.")
    confidential = _repeatable(CharField(), "The header of an extra column to mark confidential.")
    skip_hidden = BooleanField(default=False, help_text="Leave out rows that a workbook hides.")
    number_rows = BooleanField(default=False, help_text="Without ids, add every row as new.")
    pairs_sheet = Text(help_text="The sheet of the roster's workbook that lists the pairs.")
    encoding = Text(max_length=40)
    sheet = Text()


class ImportRowSerializer(Serializer):
    alpha = CharField()
    name = CharField()
    class_year = Number()
    row = Number(allow_null=True)
    changes = FieldChangeSerializer(many=True)


class ImportRowsSerializer(Serializer):
    new = ImportRowSerializer(many=True)
    changed = ImportRowSerializer(many=True)
    missing = ImportRowSerializer(many=True)


class PairCountsSerializer(Serializer):
    listed = Number()
    new = Number(allow_null=True, help_text="Null without the confidential permission.")
    changed = Number(allow_null=True)


class ImportResultSerializer(Serializer):
    id = Number(allow_null=True, help_text="To undo it by. Null for a dry run.")
    dry_run = serializers.SerializerMethodField()
    new = Number(source="counts.new")
    changed = Number(source="counts.changed")
    unchanged = Number(source="counts.unchanged")
    missing = Number(source="counts.missing", help_text="Stored, but not in the file.")
    class_years = numbers()
    new_classes = numbers()
    new_companies = numbers()
    new_company_names = serializers.SerializerMethodField()
    new_sports = texts()
    pairs = PairCountsSerializer(allow_null=True)
    warnings = texts()
    rows = ImportRowsSerializer(source="*")

    def get_new_company_names(self, preview: ImportPreview) -> list[str]:
        return list(map(preview.names.name, preview.new_companies))

    def get_dry_run(self, preview: object) -> bool:
        return bool(self.context["dry_run"])


class UndoneSerializer(Serializer):
    removed = Number(help_text="Students whom the import had added.")
    restored = Number(help_text="Students who have their earlier values again.")
    left = texts(help_text="What stays as it is, and why.")


class TemplateQuery(Serializer):
    format = Choice(("csv", "xlsx"), default="csv")
