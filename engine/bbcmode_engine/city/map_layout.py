"""Chooses the scale and the age classes with which a city is shown on the screen.

An age map is made of squares with a fixed size on the screen, so their side on the ground sets the
scale. Sides are in metres, and positions are in metres east and north of the city's centre.
"""

import math

import numpy as np
from numpy.typing import NDArray

from bbcmode_engine.beeb.modes import UNITS_HIGH
from bbcmode_engine.city.geometry import ORIGIN, RADIUS, SECTORS
from bbcmode_engine.city.house_choice import AGES
from bbcmode_engine.record import Floats, Integers

SQUARE_UNITS = 16  # the side of a square on the screen: 2 × 4 pixels
AGE_SHIFT_RADII = 110, 60  # in screen units; see `central_age_shift`
AGE_BOUNDARIES = np.convolve(AGES, [0.5, 0.5], "valid")  # halfway between neighbouring classes

_INRADIUS = RADIUS * math.cos(math.pi / SECTORS)  # of the decagon that the sectors form
# These sides are round numbers, and also give a round number of screen units to a kilometre.
_ROUND_SIDES = [
    round(factor * 10.0**power, 2)
    for power in range(5)
    for factor in (1, 1.25, 1.6, 2, 2.5, 3.2, 4, 5, 6.4, 8)
]


def age_classes(years: Floats) -> Integers:
    """Return the class that is nearest to each age, from 1 for the oldest to 7 for the newest.

    >>> age_classes(np.array([0, 30, 100, 400])).tolist()
    [7, 6, 3, 1]
    """
    return np.asarray(1 + np.digitize(years, AGE_BOUNDARIES))


def min_square_side(east: Floats, north: Floats) -> Floats:
    """Return, for each point, the smallest side that puts it within the sectors and the screen."""
    within_sectors = np.hypot(east, north) / _INRADIUS
    below_top = north / (UNITS_HIGH - ORIGIN[1])
    above_bottom = -north / ORIGIN[1]
    metres_per_unit = np.max([within_sectors, below_top, above_bottom], axis=0)
    return np.asarray(SQUARE_UNITS * metres_per_unit)


def fit_square_side(east: Floats, north: Floats, dwellings: Floats) -> float:
    """Return the smallest round side that shows all but outliers, or infinity if none does.

    An outlier needs more than twice the side that shows 99% of the dwellings.
    """
    needed = min_square_side(east, north)
    side_for_most = np.quantile(needed, 0.99, weights=dwellings, method="inverted_cdf")
    side = needed[needed <= 2 * side_for_most].max()
    return next((round_side for round_side in _ROUND_SIDES if round_side >= side), math.inf)


def detect_grid_spacing(east: Floats, north: Floats) -> float | None:
    """Return the spacing of the square grid on which these points lie, or None if there is none."""
    gaps = np.concatenate([np.diff(np.unique(axis.round(3))) for axis in (east, north)])
    if not gaps.size:
        return None
    step = float(gaps.min().round(3))
    whole_steps = np.rint(gaps / step)
    all_gaps_are_whole = np.allclose(gaps / step, whole_steps, rtol=0, atol=1e-3)
    most_gaps_are_one_step = (whole_steps == 1).mean() > 0.5
    return step if all_gaps_are_whole and most_gaps_are_one_step else None


def central_age_shift(distance: Floats) -> NDArray[np.int64]:
    """Return how many classes older to make housing whose building period has no known start.

    `distance` is from the centre, in screen units. The shift is one class within the first of
    AGE_SHIFT_RADII, and two within the second.
    """
    outer, inner = AGE_SHIFT_RADII
    return (distance <= outer).astype(np.int64) + (distance <= inner)
