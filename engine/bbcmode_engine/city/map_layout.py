"""Fits a city to the screen. Places are in metres from its centre."""

import math

import numpy as np
from numpy.typing import NDArray

from bbcmode_engine.beeb.modes import UNITS_HIGH
from bbcmode_engine.city.geometry import ORIGIN, RADIUS, SECTORS
from bbcmode_engine.city.house_choice import AGES
from bbcmode_engine.record import Floats, Integers

SQUARE_UNITS = 16  # the side of a square on the screen: 2 × 4 pixels
AGE_SHIFT_RADII = 110, 60  # screen units of the centre: one class older, and two
AGE_BOUNDARIES = np.convolve(AGES, [0.5, 0.5], "valid")  # halfway between neighbouring classes

_INRADIUS = RADIUS * math.cos(math.pi / SECTORS)
# Sides that are round themselves, and give a round number of units to a kilometre.
_ROUND_SIDES = [
    round(factor * 10.0**power, 2)
    for power in range(5)
    for factor in (1, 1.25, 1.6, 2, 2.5, 3.2, 4, 5, 6.4, 8)
]


def age_classes(years: Floats) -> Integers:
    """The class whose age is nearest.

    >>> age_classes(np.array([0, 30, 100, 400])).tolist()
    [7, 6, 3, 1]
    """
    return np.asarray(1 + np.digitize(years, AGE_BOUNDARIES))


def min_square_side(east: Floats, north: Floats) -> Floats:
    """For each place, the smallest square at whose scale the ten sectors show it."""
    shown = np.hypot(east, north) / _INRADIUS, north / (UNITS_HIGH - ORIGIN[1]), -north / ORIGIN[1]
    return np.asarray(SQUARE_UNITS * np.max(shown, axis=0))


def fit_square_side(east: Floats, north: Floats, dwellings: Floats) -> float:
    """The round side that shows everything but strays, far beyond 99% of the dwellings."""
    needed = min_square_side(east, north)
    most = np.quantile(needed, 0.99, weights=dwellings, method="inverted_cdf")
    side = needed[needed <= 2 * most].max()
    return next((round_side for round_side in _ROUND_SIDES if round_side >= side), math.inf)


def detect_grid_spacing(east: Floats, north: Floats) -> float | None:
    """The side of the squares, if these places are the middles of squares."""
    gaps = np.concatenate([np.diff(np.unique(axis.round(3))) for axis in (east, north)])
    if not gaps.size:
        return None
    step = float(gaps.min().round(3))
    on_it = np.allclose(gaps / step, np.rint(gaps / step), rtol=0, atol=1e-3)
    return step if on_it and (np.rint(gaps / step) == 1).mean() > 0.5 else None


def central_age_shift(units: Floats) -> NDArray[np.int64]:
    """How many classes older to make housing of no known start, by its distance on the screen."""
    outer, inner = AGE_SHIFT_RADII
    return (units <= outer).astype(np.int64) + (units <= inner)
