"""The schema and its browsable docs, which hold no data and need no token."""

from functools import cache
from typing import Any, NoReturn

from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe
from drf_spectacular.generators import SchemaGenerator
from drf_spectacular.views import SpectacularAPIView
from rest_framework.exceptions import NotFound
from rest_framework.negotiation import DefaultContentNegotiation
from rest_framework.renderers import JSONRenderer
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView


@cache
def _schema() -> dict[str, Any]:
    """Built once, so that callers without a token cannot keep the server busy."""
    return SchemaGenerator().get_schema(public=True)


class SchemaView(SpectacularAPIView):
    """YAML, or JSON with `?format=json` or an Accept header that asks for it."""

    content_negotiation_class = DefaultContentNegotiation
    schema = None

    def get(self, request: Request) -> Response:
        return Response(_schema())

    def handle_exception(self, exc: Exception) -> Response:
        self.request.accepted_renderer = JSONRenderer()
        self.request.accepted_media_type = JSONRenderer.media_type
        return super().handle_exception(exc)


@login_not_required
@require_safe
def docs(request: HttpRequest) -> HttpResponse:
    return render(request, "api/docs.html")


class UnknownRoute(APIView):
    authentication_classes = ()
    schema = None

    def initial(self, request: Request, *args: Any, **kwargs: Any) -> NoReturn:
        hint = "See docs/ for the list." if request.path.endswith("/") else "Each ends in a slash."
        raise NotFound(f"There is no such route. {hint}")
