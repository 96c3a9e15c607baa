"""Measures how closely two maps of classes agree. Class 0 is land that is not built on."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from bbcmode_engine.jit import kernel
from bbcmode_engine.record import Bytes, Floats


class Agreement(NamedTuple):
    """The share of land to which two maps give the same class.

    Only land that is built on in at least one of the maps counts.
    """

    observed: float
    expected: float  # the share expected if each map's classes were scattered at random

    @property
    def kappa(self) -> float:
        """Cohen's (1960) kappa: 1 for identical maps, and 0 for no more agreement than chance."""
        if self.expected < 1:
            return (self.observed - self.expected) / (1 - self.expected)
        return 1.0


def agreement(first: Bytes, second: Bytes) -> Agreement:
    """Compare two maps of the same shape, cell by cell.

    >>> agreement(np.array([0, 1, 1, 2, 0]), np.array([0, 1, 2, 2, 2]))
    Agreement(observed=0.5, expected=0.3125)
    """
    class_count = int(max(first.max(), second.max())) + 1
    pairs = first.ravel().astype(np.uint16) * class_count + second.ravel()
    confusion = np.bincount(pairs, minlength=class_count**2).reshape(class_count, class_count)
    confusion[0, 0] = 0
    built = float(confusion.sum())
    if not built:
        return Agreement(1.0, 1.0)
    by_chance = (confusion.sum(axis=0) / built) @ (confusion.sum(axis=1) / built)
    return Agreement(float(confusion.trace() / built), float(by_chance))


@kernel
def _sum_probability_overlap(first: Floats, second: Floats) -> tuple[float, float]:
    """Return the probability that the maps share, and the built land, each summed over cells."""
    shared = built = 0.0
    for cell in range(len(first)):
        built_in_first = built_in_second = 0.0
        for column in range(first.shape[1]):
            shared += min(first[cell, column], second[cell, column])
            built_in_first += first[cell, column]
            built_in_second += second[cell, column]
        built += max(built_in_first, built_in_second)
    return shared, built


def overlap(first: NDArray[Any], second: NDArray[Any]) -> float:
    """Return the share of built land on which two maps agree.

    A map is either a flat array of classes, or a row for each cell with each class's probability.
    For probabilities, the result is the most that maps drawn from them could be expected to agree.

    >>> overlap(np.array([[0.5, 0.5], [0.0, 0.0]]), np.array([[0.75, 0.25], [1.0, 0.0]]))
    0.375
    """
    shared: float
    built: float
    if first.ndim > 1:
        shared, built = _sum_probability_overlap(first, second)
    else:
        built = float(np.count_nonzero(first | second))
        shared = built - float(np.count_nonzero(first != second))
    return shared / built if built else 1.0
