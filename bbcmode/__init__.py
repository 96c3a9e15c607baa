"""Batty and Longley's fractal cities on an emulated BBC Micro.

Start with `run`, which runs a model (called a scene) and returns its `Result`. `list_scenes` and
`describe` say what there is to run, and `start` runs a scene step by step. `load` and `verify` read
saved pictures. `compare`, `map`, `fit`, `measure` and `sweep` match the commands of those names.

The names in `__all__` are the whole public interface. The modules inside the package may change.
"""

import importlib
from typing import TYPE_CHECKING, Any

from bbcmode.core.errors import Error, ProgramError

if TYPE_CHECKING:
    from bbcmode.analysis.comparing.comparison import Comparison, compare
    from bbcmode.analysis.fitting.fit import Fit, fit
    from bbcmode.analysis.mapping.result import Map, map
    from bbcmode.analysis.measuring.measurement import Measurement, measure
    from bbcmode.analysis.sweeping.sweep import Sweep, sweep
    from bbcmode.runs.catalogue import Description, describe, disc, list_scenes, listing
    from bbcmode.runs.loader import load
    from bbcmode.runs.result import Result
    from bbcmode.runs.running import run, start
    from bbcmode.runs.stepped_run import Run
    from bbcmode.runs.verification import Verification, verify
    from bbcmode.viewers.screen import Screen

    __version__: str

__all__ = [
    "Comparison",
    "Description",
    "Error",
    "Fit",
    "Map",
    "Measurement",
    "ProgramError",
    "Result",
    "Run",
    "Screen",
    "Sweep",
    "Verification",
    "compare",
    "describe",
    "disc",
    "fit",
    "list_scenes",
    "listing",
    "load",
    "map",
    "measure",
    "run",
    "start",
    "sweep",
    "verify",
]

# Each module is imported when one of its names is first used, so that the command line can start
# without numpy and numba.
_NAMES_BY_MODULE = {
    "analysis.comparing.comparison": ("Comparison", "compare"),
    "analysis.fitting.fit": ("Fit", "fit"),
    "analysis.mapping.result": ("Map", "map"),
    "analysis.measuring.measurement": ("Measurement", "measure"),
    "analysis.sweeping.sweep": ("Sweep", "sweep"),
    "runs.catalogue": ("Description", "describe", "disc", "list_scenes", "listing"),
    "runs.result": ("Result",),
    "runs.running": ("run", "start"),
    "runs.loader": ("load",),
    "runs.stepped_run": ("Run",),
    "runs.verification": ("Verification", "verify"),
    "viewers.screen": ("Screen",),
}


def _import_public_name(name: str) -> Any:
    """Import and return one of the public names, or raise AttributeError."""
    if name == "__version__":
        return importlib.import_module("importlib.metadata").version("bbcmode")
    for module, names in _NAMES_BY_MODULE.items():
        if name in names:
            return getattr(importlib.import_module(f"bbcmode.{module}"), name)
    raise AttributeError(f"module 'bbcmode' has no attribute {name!r}")


# A type checker that saw a module's __getattr__ would accept any misspelt name.
if not TYPE_CHECKING:
    __getattr__ = _import_public_name


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
