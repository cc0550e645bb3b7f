"""Compiled kernels on disk, with checksums. A file that is damaged is compiled and written again.

numba's own cache trusts its files: a short one raises for ever, and a changed one runs as it is.
"""

import contextlib
import hashlib
import pickle
import uuid
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numba
from numba.core import caching, serialize

CHECKSUM_BYTES = 32


class CheckedFiles:
    """Stands in for numba's `IndexDataCacheFile`, with one file for each key and no index."""

    def __init__(self, folder: str, name: str) -> None:
        self._folder, self._name = Path(folder), name

    def load(self, key: Any) -> Any:
        try:
            stored = self._path(key).read_bytes()
        except OSError:
            return None
        checksum, content = stored[:CHECKSUM_BYTES], stored[CHECKSUM_BYTES:]
        if checksum != hashlib.sha256(content).digest():
            return None
        stored_key, compiled = pickle.loads(content)
        return compiled if stored_key == key else None

    def save(self, key: Any, compiled: Any) -> None:
        """A full disk is no reason to fail: the kernel is in memory."""
        content, path = serialize.dumps((key, compiled)), self._path(key)
        partial = path.with_suffix(f".{uuid.uuid4().hex[:8]}")
        with contextlib.suppress(OSError):
            try:
                partial.write_bytes(hashlib.sha256(content).digest() + content)
                partial.replace(path)
            finally:
                partial.unlink(missing_ok=True)

    def _path(self, key: Any) -> Path:
        """The key holds the types of the arguments, the processor and the function's code."""
        digest = hashlib.sha256(repr((numba.__version__, key)).encode()).hexdigest()[:16]
        return self._folder / f"{self._name}.{digest}.nbc"


class KernelCache(caching.FunctionCache):
    def __init__(self, function: Callable[..., Any]) -> None:
        super().__init__(function)
        self._cache_file = CheckedFiles(self.cache_path, self._impl.filename_base)
