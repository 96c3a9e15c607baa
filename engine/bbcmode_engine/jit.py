"""Kernels: functions that numba compiles. It is imported only when one is first needed."""

import contextlib
import functools
import os
from collections.abc import Callable
from typing import Any, TypeVar, cast

import numpy as np

Function = TypeVar("Function", bound=Callable[..., Any])
_IS_INTERPRETED = os.environ.get("NUMBA_DISABLE_JIT", "0") not in ("", "0")


class _Kernel:
    """Stands for numba's dispatcher, in Python and in other kernels.

    numba reads `py_func` and `targetoptions` to inline a callee, and `_numba_type_` to call it.
    """

    def __init__(self, function: Callable[..., Any], **options: Any) -> None:
        functools.update_wrapper(self, function)
        self.py_func, self.targetoptions = function, options

    @functools.cached_property
    def compiled(self) -> Any:
        import numba

        from bbcmode_engine.kernel_cache import EngineCache

        dispatcher = numba.njit(**self.targetoptions)(self.py_func)
        with contextlib.suppress(RuntimeError):  # Nowhere is writable, so each process compiles.
            dispatcher._cache = EngineCache(self.py_func)
        return dispatcher

    @property
    def _numba_type_(self) -> Any:
        return self.compiled._numba_type_

    def __call__(self, *arguments: Any, **keywords: Any) -> Any:
        return self.compiled(*arguments, **keywords)


def kernel(function: Function) -> Function:
    """Compile a function on first use. It may not allocate: callers pass in every array."""
    if _IS_INTERPRETED:
        return function
    # Without numba's runtime there is no reference counting around each call.
    return cast(Function, _Kernel(function, nogil=True, error_model="numpy", _nrt=False))


def inlined_kernel(function: Function) -> Function:
    """For a kernel in an innermost loop that is too long for the compiler to inline unasked."""
    return function if _IS_INTERPRETED else cast(Function, _Kernel(function, inline="always"))


def wrapping_kernel(function: Function) -> Function:
    """A kernel whose integers are meant to wrap round, which numpy warns of when interpreted."""
    return np.errstate(over="ignore")(function) if _IS_INTERPRETED else kernel(function)
