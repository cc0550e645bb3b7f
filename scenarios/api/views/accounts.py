"""The caller's own account and tokens, which need no permission."""

from typing import cast

from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema
from rest_framework.mixins import ListModelMixin, RetrieveModelMixin
from rest_framework.request import Request
from rest_framework.response import Response

from scenarios.api.serializers.accounts import (
    AccountSerializer,
    NewTokenSerializer,
    TokenSerializer,
)
from scenarios.api.views.base import BaseViewSet
from scenarios.models import ApiToken
from scenarios.operations.users import create_token, revoke_token


class AccountViewSet(BaseViewSet):
    serializer_class = AccountSerializer
    reads = ()

    def retrieve(self, request: Request) -> Response:
        """Whose token this is, and what they may do."""
        return self.shown(AccountSerializer, self.user)


class TokenViewSet(ListModelMixin, RetrieveModelMixin, BaseViewSet):
    """Your own tokens. Only a hash of each is stored."""

    queryset = ApiToken.objects.none()
    serializer_class = TokenSerializer
    reads = writes = ()

    def get_queryset(self) -> QuerySet[ApiToken]:
        return ApiToken.objects.filter(user=self.user.pk)

    @extend_schema(responses={201: NewTokenSerializer})
    def create(self, request: Request) -> Response:
        """Make a token. Keep its secret now: it is shown only this once."""
        given, own = self.body(TokenSerializer), cast(ApiToken, request.auth)
        ends = filter(None, (given.pop("expires_at", None), own.expires_at))
        token, secret = create_token(
            self.actor, self.user, expires_at=min(ends, default=None), **given
        )
        response = self.shown(NewTokenSerializer, vars(token) | {"token": secret}, 201)
        response["Cache-Control"] = "no-store"
        return response

    def destroy(self, request: Request, pk: str) -> Response:
        """Revoke the token for good."""
        revoke_token(self.actor, self.get_object())
        return Response(status=204)
