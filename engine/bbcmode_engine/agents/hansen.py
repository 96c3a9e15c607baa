"""Residential location by accessibility, after Hansen (1959)."""

from typing import NamedTuple

import numpy as np

from bbcmode_engine.agents.distance import distance_to_a_power
from bbcmode_engine.chance import fractions
from bbcmode_engine.record import Floats, Integers


class Surfaces(NamedTuple):
    travel: Floats
    space: Floats
    accessibility: Floats


def hansen_surfaces(side: int, xi: float, eta: float, noise: float, seed: int) -> Surfaces:
    """(15) and (16): T = D − |x| − |y| + ξ r^η, and then noise from 0 to `noise`."""
    offsets = np.arange(side, dtype=float) - side // 2
    travel = side // 2 + 1 - abs(offsets) - abs(offsets[:, None])
    space = xi * distance_to_a_power(offsets, offsets, eta)
    errors = noise * fractions(seed, side * side).reshape(side, side)
    return Surfaces(travel, space, travel + space + errors)


def most_accessible(surfaces: Surfaces, households: int) -> Integers:
    """(17): the cells that households take, in order, as flat indices."""
    return np.argsort(-surfaces.accessibility, None, "stable")[:households]
