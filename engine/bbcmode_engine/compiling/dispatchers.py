"""Chooses how kernels are compiled, and keeps track of whether one is being compiled now."""

import functools
import logging
import warnings
from types import ModuleType

import numba
from numba.core import event

from bbcmode_engine.compiling import public_numba


class _CompilationCounter(event.Listener):  # type: ignore[misc]
    """Counts the compilations under way, in any thread. They nest, as callers compile callees."""

    count = 0

    def on_start(self, _: object) -> None:
        self.count += 1
        # numba warns that passing a record as a shorter one is experimental. BASIC's record begins
        # with the machine's fields, and is passed to the machine's kernels in that way.
        warnings.filterwarnings("ignore", "Record", numba.NumbaExperimentalFeatureWarning)

    def on_end(self, _: object) -> None:
        self.count -= 1


compilations = _CompilationCounter()
event.register("numba:compile", compilations)


@functools.cache
def backend() -> ModuleType:
    """Return `private_numba` if it works with the installed numba, and otherwise `public_numba`."""
    try:
        from bbcmode_engine.compiling import private_numba

        private_numba.self_test()
    except Exception:  # A change to numba's internals could raise anything.
        logging.getLogger("bbcmode").info("Using numba's public interface.", exc_info=True)
        return public_numba
    return private_numba
