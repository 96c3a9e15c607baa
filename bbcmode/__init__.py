"""Batty and Longley's fractal cities on an emulated BBC Micro.

The names in `__all__` are the whole public interface. The modules below may change.
"""

import importlib
from typing import TYPE_CHECKING, Any

from bbcmode.basics.errors import Error

if TYPE_CHECKING:
    from bbcmode.analysis.comparing.comparison import Comparison, compare
    from bbcmode.analysis.fitting.fit import Fit, fit
    from bbcmode.analysis.measuring.measurement import Measurement, measure
    from bbcmode.analysis.sweeping.sweep import Sweep, sweep
    from bbcmode.runs.result import Result, run
    from bbcmode.viewers.screen import Screen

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
    "Comparison": "analysis.comparing.comparison",
    "compare": "analysis.comparing.comparison",
    "Fit": "analysis.fitting.fit",
    "fit": "analysis.fitting.fit",
    "Measurement": "analysis.measuring.measurement",
    "measure": "analysis.measuring.measurement",
    "Sweep": "analysis.sweeping.sweep",
    "sweep": "analysis.sweeping.sweep",
    "Result": "runs.result",
    "run": "runs.result",
    "Screen": "viewers.screen",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'bbcmode' has no attribute {name!r}")
    return getattr(importlib.import_module(f"bbcmode.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
