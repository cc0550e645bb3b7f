"""What drf-spectacular cannot work out alone: tokens, errors, filters and files."""

from typing import Any

from drf_spectacular.extensions import OpenApiAuthenticationExtension
from drf_spectacular.openapi import AutoSchema
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiResponse
from rest_framework import serializers
from rest_framework.parsers import MultiPartParser


class FaultSerializer(serializers.Serializer):
    message = serializers.CharField()
    field = serializers.CharField(help_text="The key, or the file's column.")
    row = serializers.IntegerField(allow_null=True, help_text="In the list or file, from 1.")
    file = serializers.CharField()


class ErrorSerializer(serializers.Serializer):
    code = serializers.CharField()
    detail = serializers.CharField()
    errors = FaultSerializer(many=True)  # type: ignore[assignment]


class TokenScheme(OpenApiAuthenticationExtension):
    target_class = "scenarios.api.authentication.TokenAuthentication"
    name = "token"

    def get_security_definition(self, auto_schema: AutoSchema) -> dict[str, str]:
        description = "The word Token, a space, and the token."
        return {
            "type": "apiKey",
            "in": "header",
            "name": "Authorization",
            "description": description,
        }


class Schema(AutoSchema):
    def get_response_serializers(self) -> Any:
        usual = {"POST": 201, "DELETE": 204}.get(self.method, 200)
        return {usual: None if usual == 204 else super().get_response_serializers()}

    def get_override_parameters(self) -> list[Any]:
        listing = getattr(self.view, "action", "") == "list"
        filters = getattr(self.view, "filters", None)
        return [filters] if listing and filters and filters._declared_fields else []

    def map_parsers(self) -> list[Any]:
        fields = getattr(self.get_request_serializer(), "_declared_fields", {}).values()
        takes_files = any(isinstance(field, serializers.FileField) for field in fields)
        return [MultiPartParser.media_type] if takes_files else super().map_parsers()

    def _get_response_bodies(self, direction: Any = "response") -> Any:
        error = OpenApiResponse(ErrorSerializer, "Refused or failed. Nothing was changed.")
        errors = {"default": self._get_response_for_code(error, "default")}
        return super()._get_response_bodies(direction) | errors


def files(*media_types: str) -> dict[Any, Any]:
    """The `responses` of a route that gives a file."""
    return {(200, media_type.partition(";")[0]): OpenApiTypes.BINARY for media_type in media_types}
