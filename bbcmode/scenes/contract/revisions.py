"""The two ways in which a released scene may change. Either raises its revision by one."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class Migration:
    """The old behaviour is still a setting of the options, so an old recipe verifies."""

    options: Callable[[dict[str, Any]], dict[str, Any]]  # from the old ones, as a recipe has them


@dataclass(frozen=True)
class Correction:
    """The old result was wrong, and nothing gives it any more."""

    reason: str  # to follow "because"
    # Given the scene. A run that it does not change must still verify, or is a real mismatch.
    changes: Callable[[Any], bool] = lambda scene: True
