"""Writes a file so that it appears whole, and a kill leaves no part of it behind."""

import glob
import os
import secrets
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from brp_site.environment import OWNER_ONLY


@contextmanager
def replacing(path: Path) -> Iterator[BinaryIO]:
    """On Linux the file has no name until it is whole. Elsewhere it is NAME.….partial till then."""
    _remove_old_drafts(path)
    draft = path.with_name(f"{path.name}.{secrets.token_hex(4)}.partial")
    nameless = _open_nameless(path.parent)
    try:
        with nameless or open(draft, "xb", opener=_open_private) as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
            if nameless:
                # Python follows the link in /proc only if it is given a folder, which goes unused.
                os.link(f"/proc/self/fd/{file.fileno()}", draft, src_dir_fd=file.fileno())
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


def _open_nameless(folder: Path) -> BinaryIO | None:
    if hasattr(os, "O_TMPFILE") and Path("/proc/self/fd").is_dir():
        with suppress(OSError):  # not every file system can
            return os.fdopen(os.open(folder, os.O_TMPFILE | os.O_WRONLY, OWNER_ONLY), "wb")
    return None


def _open_private(path: str, flags: int) -> int:
    return os.open(path, flags, OWNER_ONLY)


def _remove_old_drafts(path: Path) -> None:
    """Those of a killed backup of this name. Release 1.0 hid its drafts."""
    name = glob.escape(path.name)
    for pattern in (f"{name}.{'[0-9a-f]' * 8}.partial", f".{name}.{'[a-z0-9_]' * 8}"):
        for draft in path.parent.glob(pattern):
            with suppress(OSError):
                draft.unlink()
