"""Tokens are the only way in. No cookie counts, so no other site can forge a call."""

from rest_framework.authentication import BaseAuthentication
from rest_framework.exceptions import AuthenticationFailed
from rest_framework.request import Request

from scenarios.models import ApiToken, User
from scenarios.operations.users import note_use


class TokenAuthentication(BaseAuthentication):
    def authenticate(self, request: Request) -> tuple[User, ApiToken] | None:
        scheme, _, secret = request.headers.get("Authorization", "").strip().partition(" ")
        if scheme.casefold() not in ("token", "bearer"):
            return None
        token = ApiToken.authenticate(secret.strip())
        if token is None:
            raise AuthenticationFailed("This token is unknown or revoked, or its user is inactive.")
        note_use(token)
        return token.user, token

    def authenticate_header(self, request: Request) -> str:
        return "Token"
