"""Tokens are the only way in. No cookie counts, so no other site can forge a call."""

from rest_framework.authentication import BaseAuthentication
from rest_framework.exceptions import AuthenticationFailed
from rest_framework.permissions import SAFE_METHODS
from rest_framework.request import Request

from scenarios.access import Forbidden
from scenarios.models import ApiToken, User
from scenarios.operations.users import note_use


class TokenAuthentication(BaseAuthentication):
    def authenticate(self, request: Request) -> tuple[User, ApiToken] | None:
        scheme, _, secret = request.headers.get("Authorization", "").strip().partition(" ")
        if scheme.casefold() not in ("token", "bearer"):
            return None
        token = ApiToken.authenticate(secret.strip())
        if token is None:
            raise AuthenticationFailed(
                "This token is unknown, expired or revoked, or its user is inactive."
            )
        if token.read_only and request.method not in SAFE_METHODS:
            raise Forbidden("This token is read-only. Make another to change anything.")
        note_use(token)
        return token.user, token

    def authenticate_header(self, request: Request) -> str:
        return "Token"
