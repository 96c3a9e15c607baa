"""Decorators for kernels, which are the functions that numba compiles.

Importing numba is slow, so it waits until a kernel is first called. With NUMBA_DISABLE_JIT=1,
kernels are plain Python functions, and must give the same results.
"""

import functools
import os
import sys
from collections.abc import Callable
from typing import Any, TypeVar, cast

import numpy as np

from bbcmode_engine.record import RecordValue

Function = TypeVar("Function", bound=Callable[..., Any])
_IS_INTERPRETED = os.environ.get("NUMBA_DISABLE_JIT", "0") not in ("", "0")


class _Kernel:
    """A function that is compiled when Python, or another kernel, first calls it."""

    def __init__(
        self, function: Callable[..., Any], is_inlined: bool = False, is_rare: bool = False
    ) -> None:
        functools.update_wrapper(self, function)
        self.py_func = function
        self._is_inlined = is_inlined
        self._is_rare = is_rare

    @functools.cached_property
    def compiled(self) -> Any:
        """The numba dispatcher that Python calls."""
        return _backend().entry_dispatcher(self.py_func)

    @functools.cached_property
    def callee(self) -> Any:
        """The numba dispatcher that other kernels call."""
        return _backend().callee_dispatcher(self.py_func, self._is_inlined, self._is_rare)

    def __call__(self, *arguments: Any, **keywords: Any) -> Any:
        try:
            return self.compiled(*arguments, **keywords)
        except OSError as error:
            # Kernels use no files. This one was compiled, but could not be saved, and has not run.
            from bbcmode_engine.compiling.cache_folder import warn_cache_unwritable

            warn_cache_unwritable(error)
            return self.compiled(*arguments, **keywords)


@functools.cache
def _backend() -> Any:
    """Import numba, teach it about kernels and records, and return the module that compiles."""
    import numba.extending

    from bbcmode_engine.compiling.dispatchers import backend

    numba.extending.typeof_impl.register(_Kernel, lambda callee, _: numba.typeof(callee.callee))
    numba.extending.typeof_impl.register(
        RecordValue, lambda value, _: numba.from_dtype(value.layout)
    )
    return backend()


def kernel(function: Function) -> Function:
    """Compile a function on first use. It releases the GIL, and may not allocate arrays."""
    return function if _IS_INTERPRETED else cast(Function, _Kernel(function))


def inlined_kernel(function: Function) -> Function:
    """Make a kernel that is always inlined into its callers. It suits an innermost loop."""
    return function if _IS_INTERPRETED else cast(Function, _Kernel(function, is_inlined=True))


def rare_kernel(function: Function) -> Function:
    """Make a kernel that is seldom called. It is never inlined, which shortens compiling."""
    return function if _IS_INTERPRETED else cast(Function, _Kernel(function, is_rare=True))


def wrapping_kernel(function: Function) -> Function:
    """Make a kernel whose integers are meant to overflow. Uncompiled, numpy would warn of that."""
    return np.errstate(over="ignore")(function) if _IS_INTERPRETED else kernel(function)


def is_compiling() -> bool:
    """Return whether any thread is compiling a kernel. Loading from the cache does not count."""
    dispatchers = sys.modules.get("bbcmode_engine.compiling.dispatchers")
    compilations = getattr(dispatchers, "compilations", None)
    return compilations is not None and compilations.count > 0
