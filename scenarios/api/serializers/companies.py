"""A company is a number in JSON, with its name beside it. A request may give either."""

from typing import Any

from rest_framework import serializers

from scenarios.api.serializers.fields import Number, parsed
from scenarios.models.brigade import company_directory, current_names


class CompanyField(Number):
    def to_internal_value(self, data: Any) -> Any:
        if isinstance(data, str):
            data = parsed(lambda _: company_directory().find(data), data) or data
        return super().to_internal_value(data)


class CompanyNameField(serializers.CharField):
    def to_representation(self, value: Any) -> str:
        return current_names().name(value)


class WithCompanyNames(serializers.Serializer):
    """Adds `…_name` beside each `CompanyField`."""

    def get_fields(self) -> dict[str, serializers.Field]:
        fields = super().get_fields()
        return fields | {
            f"{key}_name": CompanyNameField(
                source=field.source or key, read_only=True, allow_null=field.allow_null
            )
            for key, field in fields.items()
            if isinstance(field, CompanyField)
        }


class CompanyEnds(serializers.Serializer):
    """`from` cannot be declared as other fields are. List this after `WithCompanyNames`."""

    def get_fields(self) -> dict[str, serializers.Field]:
        return super().get_fields() | {end: CompanyField(allow_null=True) for end in ("from", "to")}
