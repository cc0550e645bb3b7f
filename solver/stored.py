"""The versioned JSON in which problems and results are stored and passed between processes."""

from typing import TypeVar

import msgspec

from solver.errors import InputError

FORMAT_VERSION = 1

T = TypeVar("T")


class _Envelope(msgspec.Struct):
    format: int
    data: msgspec.Raw


def dumps(value: object) -> str:
    """A `Problem`, `Options`, `Progress` or `Result` as one line; equal values give equal text."""
    document = {"format": FORMAT_VERSION, "data": msgspec.to_builtins(value, str_keys=True)}
    return msgspec.json.encode(document, order="deterministic").decode()


def loads(text: str | bytes, kind: type[T]) -> T:
    envelope = msgspec.json.decode(text, type=_Envelope)
    if envelope.format > FORMAT_VERSION:
        raise InputError(
            f"This was stored in format {envelope.format} by a newer BRP. Upgrade to open it."
        )
    return msgspec.json.decode(envelope.data, type=kind)
