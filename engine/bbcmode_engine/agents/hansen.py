"""Residential location by accessibility, after Hansen (1959)."""

from typing import NamedTuple

import numpy as np

from bbcmode_engine.agents.distance import portable_power
from bbcmode_engine.record import Floats, Integers, Mask
from bbcmode_engine.rng import uniform_array


class Surfaces(NamedTuple):
    travel: Floats
    space: Floats
    accessibility: Floats
    distance: Floats  # as the crow flies, in widths of a cell


def _to_the_nearest(centres: Mask, tallness: float, norm: int) -> tuple[Floats, Floats]:
    """From each cell to a centre, across and down, in widths of a cell."""
    scale, places = np.array([tallness, 1.0]), np.argwhere(centres)
    cells, nearest = np.indices(centres.shape).reshape(2, -1).T * scale, 0
    if len(places) > 1:
        from scipy.spatial import KDTree

        nearest = KDTree(places * scale).query(cells, p=norm)[1]
    down, across = abs(cells - places[nearest] * scale).T.reshape(2, *centres.shape)
    return across, down


def hansen_surfaces(
    centres: Mask, tallness: float, xi: float, eta: float, noise: float, seed: int
) -> Surfaces:
    """(15) and (16): T = D − |x| − |y| + ξ r^η, and then noise from 0 to `noise`.

    `tallness` is a cell's height over its width.
    """
    x, y = _to_the_nearest(centres, tallness, 1)
    travel = max(centres.shape) // 2 + 1 - x - y
    x, y = _to_the_nearest(centres, tallness, 2)
    space = xi * portable_power(x * x + y * y, eta / 2)
    errors = noise * uniform_array(seed, centres.size).reshape(centres.shape)
    return Surfaces(travel, space, travel + space + errors, np.hypot(x, y))


def most_accessible(surfaces: Surfaces, is_open: Mask, households: int) -> Integers:
    """(17): the cells that households take, in order, as flat indices."""
    order = np.argsort(-surfaces.accessibility, None, "stable")
    return np.asarray(order[is_open.flat[order]][:households])
