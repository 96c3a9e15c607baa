"""Residential location by accessibility, after Hansen (1959)."""

from typing import NamedTuple

import numpy as np

from bbcmode_engine.agents.distance import portable_power
from bbcmode_engine.record import Floats, Integers, Mask
from bbcmode_engine.rng import uniform_array


class Surfaces(NamedTuple):
    """The value of living in each cell, and its parts."""

    travel: Floats  # the benefit of being near a centre
    space: Floats  # the benefit of having room, which grows with distance
    accessibility: Floats  # the sum of those two and the noise
    distance: Floats  # to the nearest centre in a straight line, in widths of a cell


def _offsets_to_nearest(centres: Mask, cell_aspect: float, norm: int) -> tuple[Floats, Floats]:
    """Return the distances across and down from each cell to its nearest centre, in cell widths.

    `norm` is 1 to find the nearest by Manhattan distance, or 2 by Euclidean distance.
    """
    scale = np.array([cell_aspect, 1.0])
    positions = np.argwhere(centres)
    cells = np.indices(centres.shape).reshape(2, -1).T * scale
    nearest = 0
    if len(positions) > 1:
        from scipy.spatial import KDTree

        nearest = KDTree(positions * scale).query(cells, p=norm)[1]
    down, across = abs(cells - positions[nearest] * scale).T.reshape(2, *centres.shape)
    return across, down


def hansen_surfaces(
    centres: Mask, cell_aspect: float, xi: float, eta: float, noise: float, seed: int
) -> Surfaces:
    """Compute T = D − |x| − |y| + ξ r^η + noise for every cell: equations (15) and (16).

    x, y and r are distances to the nearest centre, and D is half the lattice's side, plus 1. The
    noise is uniform from 0 to `noise`. `cell_aspect` is a cell's height over its width.
    """
    x, y = _offsets_to_nearest(centres, cell_aspect, 1)
    travel = max(centres.shape) // 2 + 1 - x - y
    x, y = _offsets_to_nearest(centres, cell_aspect, 2)
    space = xi * portable_power(x * x + y * y, eta / 2)
    errors = noise * uniform_array(seed, centres.size).reshape(centres.shape)
    return Surfaces(travel, space, travel + space + errors, np.hypot(x, y))


def most_accessible(surfaces: Surfaces, is_open: Mask, households: int) -> Integers:
    """Return the flat indices of the cells that households take, best first: equation (17)."""
    order = np.argsort(-surfaces.accessibility, None, "stable")
    return np.asarray(order[is_open.flat[order]][:households])
