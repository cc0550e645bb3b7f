"""How the kernels are compiled, and their random numbers."""

import contextlib
import zlib
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numpy.typing import NDArray

from solver.search.kernels.cache import KernelCache

F = TypeVar("F", bound=Callable[..., Any])

# To mypy these casts give plain numbers, as they do to the reader.
int64, uint64 = cast(tuple[type[int], type[int]], (np.int64, np.uint64))
float32 = cast(type[float], np.float32)

# numba's cache notices a change in a function's own file only, not in the files that it calls.
_SOURCES = zlib.crc32(b"".join(p.read_bytes() for p in sorted(Path(__file__).parent.glob("*.py"))))

# Kernels allocate nothing, so they can do without reference counts, which would dominate them.
_OPTIONS = {"_nrt": False, "error_model": "numpy", "fastmath": {"reassoc", "nsz"}}


def kernel(function: F) -> F:
    """Compile a function that Python calls, and keep the result on disk."""
    function.__qualname__ += f"_{_SOURCES:x}"
    dispatcher = numba.njit(nogil=True, **_OPTIONS)(function)
    with contextlib.suppress(RuntimeError):  # no folder that the cache could be written to
        dispatcher._cache = KernelCache(function)
    return cast(F, dispatcher)


def routine(function: F) -> F:
    """Compile a function that only kernels call."""
    wrappers = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True}
    return cast(F, numba.njit(**wrappers, **_OPTIONS)(function))


def inlined(function: F) -> F:
    """A routine of the innermost loops."""
    wrappers = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True}
    return cast(F, numba.njit(forceinline=True, **wrappers, **_OPTIONS)(function))


@inlined
def draw(seed: NDArray[np.uint64], count: int) -> int:
    """A number from 0 up to `count`, from the top bits of a linear congruential generator."""
    seed[0] = seed[0] * np.uint64(6364136223846793005) + np.uint64(1442695040888963407)
    return np.int64((seed[0] >> np.uint64(32)) * np.uint64(count) >> np.uint64(32))  # type: ignore[return-value]
