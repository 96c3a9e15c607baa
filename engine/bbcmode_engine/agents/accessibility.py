"""Residential location by accessibility: Hansen (1959), and Lowry (1964)."""

from typing import NamedTuple

import numpy as np

from bbcmode_engine.chance import fractions
from bbcmode_engine.jit import kernel
from bbcmode_engine.portable import power
from bbcmode_engine.record import Floats


@kernel
def _raise(values: Floats, exponent: float) -> None:
    for n in range(len(values)):
        values[n] = power(values[n], exponent) if values[n] else 0.0


def _distance_to_a_power(x: Floats, y: Floats, exponent: float) -> Floats:
    squares = np.asarray(x * x + y[:, None] ** 2, float)
    _raise(squares.ravel(), exponent / 2)
    return squares


class Surfaces(NamedTuple):
    travel: Floats
    space: Floats
    accessibility: Floats


def hansen_surfaces(side: int, xi: float, eta: float, noise: float, seed: int) -> Surfaces:
    """(15) and (16): T = D − |x| − |y| + ξ r^η, and then noise from 0 to `noise`."""
    offsets = np.arange(side, dtype=float) - side // 2
    travel = side // 2 + 1 - abs(offsets) - abs(offsets[:, None])
    space = xi * _distance_to_a_power(offsets, offsets, eta)
    errors = noise * fractions(seed, side * side).reshape(side, side)
    return Surfaces(travel, space, travel + space + errors)


class Potential:
    """(2): the sum over j of E_j / d_ij^α, for every i at once, with d_ii as a half."""

    def __init__(self, side: int, friction: float) -> None:
        from scipy import fft

        self._fft, self._side = fft, side
        self._shape = [fft.next_fast_len(2 * side - 1, True)] * 2
        offsets = np.arange(self._shape[0], dtype=float)
        offsets = np.minimum(offsets, self._shape[0] - offsets)
        deterrence = _distance_to_a_power(offsets, offsets, -friction)
        deterrence[0, 0] = power(0.5, -friction)
        self._spectrum = fft.rfft2(deterrence)

    def shares(self, activity: Floats) -> Floats:
        """Scaled to sum to 1."""
        spread = self._fft.irfft2(
            self._fft.rfft2(activity, self._shape) * self._spectrum, self._shape
        )
        potential = spread[: self._side, : self._side].clip(0)
        return np.asarray(potential / (potential.sum() or 1))


def basic_employment(side: int, centres: int, seed: int) -> Floats:
    """Shares: a centre in the middle, and others at random, the nth an nth of its size."""
    places = (side * (0.15 + 0.7 * fractions(seed, 2 * centres))).astype(int).reshape(2, centres)
    places[:, 0] = side // 2
    basic = np.zeros((side, side))
    np.add.at(basic, tuple(places), 1 / np.arange(1, centres + 1))
    return np.asarray(basic / basic.sum())
