"""How far two maps of classes agree. Class 0 is land that is not built on."""

from typing import NamedTuple

import numpy as np

from bbcmode_engine.record import Bytes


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
