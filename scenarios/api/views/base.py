"""What every route shares: its permission, its actor, and how it reads input and answers."""

import re
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import Any, cast

from django.db.models import QuerySet
from django.http import HttpResponse, HttpResponseBase, QueryDict, StreamingHttpResponse
from django.utils.cache import patch_cache_control, patch_vary_headers
from django.utils.http import content_disposition_header
from rest_framework.exceptions import NotFound, ValidationError
from rest_framework.permissions import SAFE_METHODS
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.serializers import CharField, ListField, Serializer
from rest_framework.viewsets import GenericViewSet

from scenarios.access import Actor, Permission, require
from scenarios.api.serializers.fields import Filters, VersionedSerializer
from scenarios.models import Channel, User
from scenarios.operations.checks import check_version, fresh

MEDIA_TYPES = {
    "csv": "text/csv; charset=utf-8",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    "toml": "application/toml",
    "lp": "text/plain; charset=utf-8",
    "mps": "text/plain; charset=utf-8",
}


class BaseViewSet(GenericViewSet):
    """`reads` and `writes` are checked before anything is looked up or parsed.

    Operations and queries check again, and more finely. An `@action` may set its own.
    """

    reads: tuple[Permission, ...] = (Permission.READ,)
    writes: tuple[Permission, ...] = tuple(Permission)
    filters: type[Filters] = Filters
    lookup_value_regex = "[0-9]{1,18}"

    @property
    def user(self) -> User:
        return cast(User, self.request.user)

    @property
    def actor(self) -> Actor:
        return Actor(self.user, Channel.API)

    def check_permissions(self, request: Request) -> None:
        super().check_permissions(request)
        if hasattr(self, str(request.method).lower()):  # or else the answer is 405
            require(self.user, *(self.reads if request.method in SAFE_METHODS else self.writes))

    def finalize_response(self, request: Request, response: Any, *args: Any, **kwargs: Any) -> Any:
        patch_cache_control(response, private=True, no_cache=True)
        patch_vary_headers(response, ["Authorization"])
        return super().finalize_response(request, response, *args, **kwargs)

    def get_object(self) -> Any:
        return find(self.get_queryset(), self.kwargs[self.lookup_field], self.lookup_field)

    def filter_queryset(self, queryset: QuerySet[Any]) -> QuerySet[Any]:
        return self._checked(self.filters, self.request.query_params).narrow(queryset)

    def query(self, shape: type[Serializer]) -> dict[str, Any]:
        return dict(self._checked(shape, self.request.query_params).validated_data)

    def body(self, shape: type[Serializer], partial: bool = False) -> dict[str, Any]:
        """The checked values. If-Match stands in for a `version`."""
        serializer = self._checked(shape, self.request.data, partial)
        values = dict(serializer.validated_data)
        if "version" in serializer.fields and (version := self._if_match()) is not None:
            values["version"] = version
        return values

    @contextmanager
    def unless_stale(self) -> Iterator[Any]:
        """The route's object, for an operation that takes neither a version nor a reason."""
        record, given = self.get_object(), self.body(VersionedSerializer)
        with self.actor.recording(reason=given.get("reason", "")):
            check_version(self.actor, fresh(record), given.get("version"))
            yield record

    def shown(self, shape: type[Serializer], value: object, status: int = 200) -> Response:
        return Response(shape(value, context=self.get_serializer_context()).data, status)

    def paged(
        self,
        shape: type[Serializer],
        rows: Any,
        prepare: Callable[[list[Any]], Iterable[Any]] = list,
    ) -> Response:
        page = prepare(list(self.paginate_queryset(rows) or ()))
        context = self.get_serializer_context()
        return self.get_paginated_response(shape(page, many=True, context=context).data)

    def _checked(self, shape: type[Serializer], data: object, partial: bool = False) -> Any:
        serializer = shape(data={}, partial=partial, context=self.get_serializer_context())
        serializer.initial_data = _given(serializer, data, data is self.request.query_params)
        serializer.is_valid(raise_exception=True)
        return serializer

    def _if_match(self) -> int | None:
        tag = self.request.headers.get("If-Match", "*").strip()
        if found := re.fullmatch(r'(?:W/)?"?([0-9]{1,18})"?', tag):
            return int(found[1])
        if tag != "*":
            raise ValidationError({"If-Match": 'Send the ETag that you read, such as "17".'})
        return None


def find(rows: QuerySet[Any], key: object, by: str = "pk") -> Any:
    found = None if "\0" in str(key) else rows.filter(**{by: key}).first()
    if found is None:
        raise NotFound(f"There is no such {rows.model._meta.verbose_name}.")
    return found


def versioned(response: Response, version: int) -> Response:
    response["ETag"] = f'"{version}"'
    return response


def download(content: bytes | str | Iterator[bytes], name: str, ending: str) -> HttpResponseBase:
    kind = StreamingHttpResponse if isinstance(content, Iterator) else HttpResponse
    response = kind(content, MEDIA_TYPES[ending])
    response["Content-Disposition"] = str(content_disposition_header(True, f"{name}.{ending}"))
    return response


def _given(serializer: Serializer, data: object, is_query: bool) -> object:
    """The input as plain values. A null, or a blank in a form, is an option left out."""
    fields = serializer.fields
    if isinstance(data, QueryDict):
        data = {
            key: values if isinstance(fields.get(key), ListField) else values[-1]
            for key, values in data.lists()
            if values != [""] or (isinstance(fields.get(key), CharField) and not is_query)
        }
    if not isinstance(data, dict):
        return data
    skipped = {
        name
        for name, field in fields.items()
        if not (field.required or field.allow_null or getattr(field, "allow_blank", False))
    }
    return {key: value for key, value in data.items() if value is not None or key not in skipped}
