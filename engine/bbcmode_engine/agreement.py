"""How far two maps of classes agree. Class 0 is land that is not built on."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from bbcmode_engine.jit import kernel
from bbcmode_engine.record import Bytes, Floats


class Agreement(NamedTuple):
    """Over the land that is built on in either map."""

    observed: float
    by_chance: float  # if each map's classes were scattered over that land at random

    @property
    def kappa(self) -> float:
        """Cohen (1960)."""
        return (
            (self.observed - self.by_chance) / (1 - self.by_chance) if self.by_chance < 1 else 1.0
        )


def agreement(one: Bytes, other: Bytes) -> Agreement:
    """
    >>> agreement(np.array([0, 1, 1, 2, 0]), np.array([0, 1, 2, 2, 2]))
    Agreement(observed=0.5, by_chance=0.3125)
    """
    classes = int(max(one.max(), other.max())) + 1
    pairs = one.ravel().astype(np.uint16) * classes + other.ravel()
    table = np.bincount(pairs, minlength=classes**2).reshape(classes, classes)
    table[0, 0] = 0
    land = float(table.sum())
    if not land:
        return Agreement(1.0, 1.0)
    by_chance = (table.sum(axis=0) / land) @ (table.sum(axis=1) / land)
    return Agreement(float(table.trace() / land), float(by_chance))


@kernel
def _overlap(one: Floats, other: Floats) -> tuple[float, float]:
    shared = land = 0.0
    for n in range(len(one)):
        in_one = in_other = 0.0
        for kind in range(one.shape[1]):
            shared += min(one[n, kind], other[n, kind])
            in_one, in_other = in_one + one[n, kind], in_other + other[n, kind]
        land += max(in_one, in_other)
    return shared, land


def overlap(one: NDArray[Any], other: NDArray[Any]) -> float:
    """The observed agreement of classes, or of rows of each class's probability.

    Of probabilities, it is the most that two draws from them could agree.

    >>> overlap(np.array([[0.5, 0.5], [0.0, 0.0]]), np.array([[0.75, 0.25], [1.0, 0.0]]))
    0.375
    """
    shared: float
    land: float
    if one.ndim > 1:
        shared, land = _overlap(one, other)
    else:
        land = float(np.count_nonzero(one | other))
        shared = land - float(np.count_nonzero(one != other))
    return shared / land if land else 1.0
