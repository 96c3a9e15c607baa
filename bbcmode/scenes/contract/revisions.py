"""The two ways in which a released scene's results may change.

A saved picture records a recipe: the scene, its revision and its options. Adding either class to a
scene's `revision_history` raises the revision by one, and tells `bbcmode verify` how to treat older
recipes.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class Migration:
    """A change after which some setting of the options still gives the old result.

    An older recipe has its options rewritten to that setting, and so still verifies.
    """

    options: Callable[[dict[str, Any]], dict[str, Any]]  # maps a recipe's old options to new ones


@dataclass(frozen=True)
class Correction:
    """A fix for a wrong result, which no setting of the options gives any more.

    An older picture that the fix affects is reported as corrected, rather than as a mismatch.
    """

    reason: str  # completes a sentence that ends "because ..."
    # Takes a scene, and returns whether the fix affects its run. Other runs must still verify.
    changes: Callable[[Any], bool] = lambda scene: True
