from rest_framework.serializers import (
    BooleanField,
    CharField,
    DateTimeField,
    SerializerMethodField,
)

from scenarios.access import Permission, can
from scenarios.api.serializers.companies import CompanyField, WithCompanyNames
from scenarios.api.serializers.fields import Input, Number, Text, texts
from scenarios.models import User


class AccountSerializer(WithCompanyNames):
    username = CharField()
    full_name = CharField()
    roles = texts()
    company = CompanyField(source="company_id", allow_null=True)
    permissions = SerializerMethodField()

    def get_permissions(self, user: User) -> list[str]:
        return [permission.name.lower() for permission in Permission if can(user, permission)]


class TokenSerializer(Input):
    id = Number(read_only=True)
    name = Text()
    prefix = CharField(read_only=True, help_text="The secret's first characters.")
    created_at = DateTimeField(read_only=True)
    last_used_at = DateTimeField(read_only=True, allow_null=True, help_text="To within an hour.")
    revoked_at = DateTimeField(read_only=True, allow_null=True)
    expires_at = DateTimeField(
        required=False, allow_null=True, help_text="Never later than that of the token which asks."
    )
    read_only = BooleanField(required=False, help_text="It may only GET.")  # type: ignore[assignment]


class NewTokenSerializer(TokenSerializer):
    token = CharField(read_only=True, help_text="The secret. It is never shown again.")
