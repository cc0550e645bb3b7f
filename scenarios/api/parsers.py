"""Reads a request's body as JSON or as a form, whichever it really is."""

import codecs
from collections.abc import Iterable, Mapping
from typing import IO, Any

import msgspec
from django.core.exceptions import RequestDataTooBig
from django.http import QueryDict
from rest_framework.exceptions import ParseError, UnsupportedMediaType
from rest_framework.negotiation import BaseContentNegotiation
from rest_framework.parsers import BaseParser, FormParser, JSONParser, MultiPartParser
from rest_framework.renderers import BaseRenderer, JSONRenderer
from rest_framework.request import Request

from scenarios.files.limits import MAX_FILE_BYTES

MAX_BODY_BYTES = 2 * MAX_FILE_BYTES + 2**20
"""A roster, a file of pairs, and the form around them."""


class BodyParser(JSONParser):
    """`curl -d '{...}'` calls its JSON a form, so the first character decides."""

    def parse(
        self,
        stream: IO[Any],
        media_type: str | None = None,
        parser_context: Mapping[str, Any] | None = None,
    ) -> Any:
        body, media_type = stream.read().removeprefix(codecs.BOM_UTF8).strip(), media_type or ""
        if body in (b"", b"null"):
            return {}
        if body.startswith((b"{", b"[")) or "json" in media_type:
            return _decode(body)
        if media_type.startswith(FormParser.media_type):
            return QueryDict(body)
        raise UnsupportedMediaType(media_type, "Send JSON, or a multipart form for files.")


def _decode(body: bytes) -> object:
    # Unlike the json module, msgspec refuses NaN, infinities and half characters.
    try:
        return msgspec.json.decode(body)
    except (msgspec.DecodeError, UnicodeError, RecursionError) as error:
        raise ParseError(f"The body cannot be read as JSON in UTF-8: {error}.") from None


class Negotiation(BaseContentNegotiation):
    """Answers are JSON whatever is accepted; routes that also give files read `format`."""

    def select_parser(self, request: Request, parsers: Iterable[BaseParser]) -> BaseParser:
        if int(request.headers["Content-Length"]) > MAX_BODY_BYTES:
            raise RequestDataTooBig
        multipart = request.content_type.casefold().startswith(MultiPartParser.media_type)
        return MultiPartParser() if multipart else BodyParser()

    def select_renderer(
        self, request: Request, renderers: Iterable[BaseRenderer], format_suffix: str | None = None
    ) -> tuple[BaseRenderer, str]:
        return JSONRenderer(), JSONRenderer.media_type
