"""Every error as `{code, detail, errors}`, whatever raised it."""

from collections.abc import Iterator
from dataclasses import asdict, dataclass, field
from typing import Any

from django.core.exceptions import PermissionDenied, RequestDataTooBig, SuspiciousOperation
from django.core.signals import got_request_exception
from django.http import Http404, HttpRequest
from django.utils.log import log_response
from rest_framework import exceptions
from rest_framework.response import Response

from scenarios.files.limits import MAX_FILE_BYTES
from scenarios.history.entries import Entry
from scenarios.operations.busy import BUSY, SECONDS_BEFORE_RETRY, is_busy
from scenarios.operations.errors import (
    ConflictError,
    InputFault,
    Invalid,
    NeedsOverride,
    Stale,
    TooManyGlimpses,
    TooManyRuns,
)
from solver import InputError

NO_TOKEN = 'Send the header "Authorization: Token ...". `brp token NAME` makes a token.'
TOO_LARGE = f"The request is too large. A file may hold {MAX_FILE_BYTES >> 20} MB."


@dataclass(frozen=True)
class ApiError:
    status: int
    code: str
    detail: str
    faults: list[InputFault] = field(default_factory=list)


def error_response(exception: Exception, context: dict[str, Any]) -> Response:
    request: HttpRequest = context["request"]._request
    error = _refusal(exception, request) or _bad_request(exception) or _server_error(request)
    faults = [asdict(fault) for fault in error.faults or [InputFault(error.detail)]]
    response = Response(
        {"code": error.code, "detail": error.detail, "errors": faults}, error.status
    )
    if error.status == 401:
        response["WWW-Authenticate"] = "Token"
    if error.status == 503:
        response["Retry-After"] = str(SECONDS_BEFORE_RETRY)
    if error.status == 500:
        route = request.resolver_match and request.resolver_match.view_name
        log_response("Server error in %s", route, response=response, exception=exception)
    return response


def faults_in(detail: object, name: str = "", row: int | None = None) -> Iterator[InputFault]:
    """Flattens a serializer's errors. A list's entries are numbered from 1, as rules are."""
    if isinstance(detail, dict):
        for key, inner in detail.items():
            place = (name, key + 1) if isinstance(key, int) else (name or key, row)
            yield from faults_in(inner, *place)
    elif isinstance(detail, list):
        for inner in detail:
            yield from faults_in(inner, name, row)
    else:
        yield InputFault(str(detail), name, row)


def _refusal(exception: Exception, request: HttpRequest) -> ApiError | None:
    text = str(exception)
    match exception:
        case Invalid():
            return ApiError(400, "invalid", text, exception.faults)
        case InputError():
            return ApiError(400, "invalid", text)
        case Stale():
            status = 412 if "If-Match" in request.headers else 409
            return ApiError(status, "stale", text, list(map(_missed, exception.entries)))
        case NeedsOverride():
            return ApiError(
                409, "needs_override", text, list(map(InputFault, exception.objections))
            )
        case TooManyGlimpses():
            return ApiError(429, "too_many_tries", text)
        case TooManyRuns():
            return ApiError(429, "too_many_runs", text)
        case ConflictError():
            return ApiError(409, "conflict", text)
        case PermissionDenied():
            return ApiError(403, "forbidden", text)
    return ApiError(503, "busy", BUSY) if is_busy(exception) else None


def _bad_request(exception: Exception) -> ApiError | None:
    match exception:
        case exceptions.ValidationError():
            faults = list(faults_in(exception.detail))
            return ApiError(400, "invalid", _summary(faults), faults)
        case exceptions.NotAuthenticated():
            return ApiError(401, "not_authenticated", NO_TOKEN)
        case exceptions.AuthenticationFailed():
            return ApiError(401, "not_authenticated", str(exception.detail))
        case exceptions.APIException():
            return ApiError(exception.status_code, exception.default_code, str(exception.detail))
        case Http404():
            return ApiError(404, "not_found", str(exception))
        case RequestDataTooBig():
            return ApiError(413, "too_large", TOO_LARGE)
        case SuspiciousOperation():
            return ApiError(
                400, "parse_error", "The request has too many parts, or a malformed one."
            )
    return None


def _server_error(request: HttpRequest) -> ApiError:
    got_request_exception.send(sender=None, request=request)
    return ApiError(500, "server_error", "The server failed. Its log says where; tell an admin.")


def _missed(entry: Entry) -> InputFault:
    changes = "; ".join(change.text for change in entry.changes) or entry.summary
    return InputFault(f"{entry.who}, {entry.at:%Y-%m-%d %H:%M} UTC: {changes}")


def _summary(faults: list[InputFault]) -> str:
    first = faults[0]
    place = f"{first.field}, entry {first.row}" if first.row else first.field
    more = f" ({len(faults) - 1:,} more to correct.)" if len(faults) > 1 else ""
    return f"{place}{': ' if place else ''}{first.message}{more}"
