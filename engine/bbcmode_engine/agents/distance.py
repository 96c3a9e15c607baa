"""Distances on a square lattice, for the models of accessibility."""

import numpy as np

from bbcmode_engine.jit import kernel
from bbcmode_engine.portable import power
from bbcmode_engine.record import Floats


@kernel
def _raise(values: Floats, exponent: float) -> None:
    for n in range(len(values)):
        values[n] = power(values[n], exponent) if values[n] else 0.0


def distance_to_a_power(x: Floats, y: Floats, exponent: float) -> Floats:
    squares = np.asarray(x * x + y[:, None] ** 2, float)
    _raise(squares.ravel(), exponent / 2)
    return squares


def from_the_middle(side: int) -> Floats:
    offsets = np.arange(side) - side // 2
    return np.hypot(offsets, offsets[:, None])
