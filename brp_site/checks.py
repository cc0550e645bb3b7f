"""System checks of an installation. They run before most commands, and on `brp check`."""

import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from django.conf import settings
from django.core.checks import CheckMessage, Error, Tags, Warning, register


@register(Tags.security)
def sign_on_names_its_proxy(**_: Any) -> list[CheckMessage]:
    if not settings.BRP_SIGN_ON_HEADER or settings.BRP_SIGN_ON_PROXIES:
        return []
    hint = "Set BRP_SIGN_ON_PROXIES to the address from which the proxy connects."
    return [Error("BRP_SIGN_ON_HEADER is set, but no proxy is trusted.", hint, id="brp.E001")]


@register(Tags.security)
def private_files_are_private(**_: Any) -> list[CheckMessage]:
    return [
        Warning(f"Other users can read {path}.", f'Run: chmod 600 "{path}"', id="brp.W001")
        for path in _private_files()
        if sys.platform != "win32" and path.exists() and path.stat().st_mode & 0o077
    ]


def _private_files() -> Iterator[Path]:
    yield settings.SECRET_KEY_FILE
    database = settings.DATABASES["default"]
    if database["ENGINE"].endswith("sqlite3"):
        yield from (Path(f"{database['NAME']}{ending}") for ending in ("", "-wal", "-shm"))
