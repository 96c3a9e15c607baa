"""Kernels: functions that numba compiles. It is imported only when one is first needed."""

import atexit
import functools
import os
import sys
import threading
import time
from collections.abc import Callable
from concurrent.futures import Future, wait
from typing import Any, TypeVar, cast

import numpy as np

Function = TypeVar("Function", bound=Callable[..., Any])
Answer = TypeVar("Answer")
_BEHIND, _GRACE_SECONDS = "kernels behind", 0.4
_IS_INTERPRETED = os.environ.get("NUMBA_DISABLE_JIT", "0") not in ("", "0")


class _Kernel:
    """Stands for numba's dispatcher, in Python and in other kernels, which read `_numba_type_`."""

    def __init__(self, function: Callable[..., Any], is_inlined: bool = False) -> None:
        functools.update_wrapper(self, function)
        # Without numba's runtime there is no reference counting around each call.
        self._options = {"nogil": True, "error_model": "numpy", "_nrt": False}
        self._options["forceinline"] = is_inlined  # Unless it is given, a callee inherits it.
        self.py_func = function

    @functools.cached_property
    def compiled(self) -> Any:
        from bbcmode_engine.kernel_cache import for_python

        return for_python(self.py_func, self._options)

    @functools.cached_property
    def _callee(self) -> Any:
        from bbcmode_engine.kernel_cache import for_kernels

        return for_kernels(self.py_func, self._options)

    @property
    def _numba_type_(self) -> Any:
        return self._callee._numba_type_

    def __call__(self, *arguments: Any, **keywords: Any) -> Any:
        return self.compiled(*arguments, **keywords)


def kernel(function: Function) -> Function:
    """Compile a function on first use. It may not allocate: callers pass in every array."""
    return function if _IS_INTERPRETED else cast(Function, _Kernel(function))


def inlined_kernel(function: Function) -> Function:
    """For a kernel in an innermost loop that is too long for the compiler to inline unasked."""
    return function if _IS_INTERPRETED else cast(Function, _Kernel(function, is_inlined=True))


def rare_kernel(function: Function) -> Function:
    """For one that is seldom called. It is kept small and apart, which shortens compiling."""
    function.is_rare = True  # type: ignore[attr-defined]
    return kernel(function)


def wrapping_kernel(function: Function) -> Function:
    """A kernel whose integers are meant to wrap round, which numpy warns of when interpreted."""
    return np.errstate(over="ignore")(function) if _IS_INTERPRETED else kernel(function)


def is_compiling() -> bool:
    """In any thread. Loading from the cache does not count."""
    watcher = sys.modules.get("bbcmode_engine.kernel_cache")
    return bool(getattr(watcher, "being_compiled", None))


def start_behind(work: Callable[[], None]) -> threading.Thread:
    """For work with kernels that must not hold up Ctrl-C."""
    (thread := threading.Thread(target=work, name=_BEHIND, daemon=True)).start()
    return thread


@atexit.register
def wait_for_those_behind() -> bool:
    """Whether they all end soon. One that leaves a kernel while Python exits aborts the process."""
    deadline = time.monotonic() + _GRACE_SECONDS
    threads = [each for each in threading.enumerate() if each.name == _BEHIND]
    for thread in threads:
        thread.join(deadline - time.monotonic())
    return not any(thread.is_alive() for thread in threads)


def interruptibly(work: Callable[..., Answer], *arguments: Any) -> Answer:
    """A kernel does not hear Ctrl-C, so a long one runs in a thread that can be left behind."""
    answer: Future[Answer] = Future()

    def run() -> None:
        try:
            answer.set_result(work(*arguments))
        except Exception as error:
            answer.set_exception(error)

    start_behind(run)
    while not wait([answer], 0.1).done:
        pass
    return answer.result()
