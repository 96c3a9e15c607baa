"""Compiles kernels with numba, and keeps their cache fresh."""

import contextlib
import functools
import hashlib
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.core import caching

Function = TypeVar("Function", bound=Callable[..., Any])


@functools.cache
def _engine_fingerprint() -> str:
    digest = hashlib.sha256()
    for source in sorted(Path(__file__).parent.rglob("*.py")):
        digest.update(source.read_bytes())
    return digest.hexdigest()


class _EngineCache(caching.FunctionCache):  # type: ignore[misc]
    """Expires when any of the engine changes.

    numba's own cache watches only the kernel's file, though callees are compiled into it.
    """

    def __init__(self, function: Callable[..., Any]) -> None:
        super().__init__(function)
        self._cache_file = caching.IndexDataCacheFile(
            self.cache_path, self._impl.filename_base, _engine_fingerprint()
        )

    def load_overload(self, signature: Any, context: Any) -> Any:
        try:
            return super().load_overload(signature, context)
        except Exception:  # A damaged pickle can raise anything. Compiling again mends it.
            with contextlib.suppress(OSError):
                self.flush()
            return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        with contextlib.suppress(OSError):  # A full disc should cost time, not the run.
            super().save_overload(signature, compiled)


def kernel(function: Function) -> Function:
    """Compile a function on first use. It may not allocate: callers pass in every array."""
    if numba.config.DISABLE_JIT:
        return function
    # Without numba's runtime there is no reference counting around each call.
    compiled = numba.njit(nogil=True, error_model="numpy", _nrt=False)(function)
    with contextlib.suppress(RuntimeError):  # Nowhere is writable, so each process compiles.
        compiled._cache = _EngineCache(function)
    return cast(Function, compiled)


def inlined_kernel(function: Function) -> Function:
    """For a kernel in an innermost loop that is too long for the compiler to inline unasked."""
    return (
        function
        if numba.config.DISABLE_JIT
        else cast(Function, numba.njit(inline="always")(function))
    )


def wrapping_kernel(function: Function) -> Function:
    """A kernel whose integers are meant to wrap round, which numpy warns of when interpreted."""
    return np.errstate(over="ignore")(function) if numba.config.DISABLE_JIT else kernel(function)
