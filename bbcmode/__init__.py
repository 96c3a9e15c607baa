"""Batty and Longley's fractal cities on an emulated BBC Micro.

The names in `__all__` are the whole public interface. The modules below may change.
"""

import importlib
from typing import TYPE_CHECKING, Any

from bbcmode.errors import Error

if TYPE_CHECKING:
    from bbcmode.comparing.comparison import Comparison, compare
    from bbcmode.fitting.fit import Fit, fit
    from bbcmode.measuring.measurement import Measurement, measure
    from bbcmode.result import Result, run
    from bbcmode.screen import Screen
    from bbcmode.sweeping.sweep import Sweep, sweep

__all__ = [
    "Comparison",
    "Error",
    "Fit",
    "Measurement",
    "Result",
    "Screen",
    "Sweep",
    "compare",
    "fit",
    "measure",
    "run",
    "sweep",
]

# Imported on first use, so that the command line starts without numpy and numba.
_HOMES = {
    "Comparison": "comparing.comparison",
    "compare": "comparing.comparison",
    "Fit": "fitting.fit",
    "fit": "fitting.fit",
    "Measurement": "measuring.measurement",
    "measure": "measuring.measurement",
    "Sweep": "sweeping.sweep",
    "sweep": "sweeping.sweep",
    "Result": "result",
    "run": "result",
    "Screen": "screen",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'bbcmode' has no attribute {name!r}")
    return getattr(importlib.import_module(f"bbcmode.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
