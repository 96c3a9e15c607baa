"""Compiles kernels through numba's documented interface alone.

This is the fallback for a numba in which `private_numba.py` does not work. The results are the
same, but compiling takes longer.
"""

import threading
from collections.abc import Callable
from typing import Any

import numba

from bbcmode_engine.compiling.cache_folder import cache_folder

OPTIONS = {"nogil": True, "error_model": "numpy"}
_config_lock = threading.Lock()


def entry_dispatcher(function: Callable[..., Any]) -> Any:
    """Return a numba dispatcher that Python can call, and that is cached if it can be."""
    folder = cache_folder()
    if folder is None:
        return numba.njit(**OPTIONS)(function)
    # numba's cache watches only the function's own file. Giving it a folder for each version of
    # the engine keeps it from going stale. It reads this setting when a function is decorated.
    with _config_lock:
        users_setting = numba.config.CACHE_DIR
        numba.config.CACHE_DIR = str(folder)
        try:
            return numba.njit(**OPTIONS, cache=True)(function)
        finally:
            numba.config.CACHE_DIR = users_setting


def callee_dispatcher(function: Callable[..., Any], is_inlined: bool, is_rare: bool) -> Any:
    """Return a numba dispatcher for other kernels to call. There is no option for a rare one."""
    return numba.njit(**OPTIONS, forceinline=is_inlined)(function)
