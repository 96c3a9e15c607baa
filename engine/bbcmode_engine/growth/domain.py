"""The ground on which the dielectric breakdown model grows.

Every array has a margin of one cell round the lattice.
"""

import itertools
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from bbcmode_engine.plane_geometry import distance_to_segment
from bbcmode_engine.portable_maths import unit_vector
from bbcmode_engine.record import Mask

Seed = tuple[int, int, int]  # a row, a column, and the cluster's size when the seed is planted


class Domain(NamedTuple):
    """Where a cluster may grow, and where it starts. Other cells are barriers to the field."""

    free: Mask  # the cells that can be built on
    source: Mask  # the cells that are held at potential 1
    water: Mask
    seeds: Sequence[Seed]


def wedge_domain(lattice: int, arc: float) -> Domain:
    """Return a sector of `arc` degrees anticlockwise from east, with a seed at its centre.

    `lattice` is the circle's diameter in cells, and the source lies outside its rim.
    """
    middle = lattice // 2 + 1
    row, column = np.indices((lattice + 2, lattice + 2))
    x, y = column - middle, middle - row
    end = unit_vector(arc)
    after_start = y >= 0
    before_end = end.real * y - end.imag * x <= 1e-9
    in_sector = after_start & before_end if arc <= 180 else after_start | before_end
    in_circle = np.pad((x * x + y * y < (lattice / 2) ** 2)[1:-1, 1:-1], 1)
    source = in_sector & ~in_circle
    free = _connected_to_source(in_sector & in_circle, source)
    return Domain(free, source, water=np.zeros_like(free), seeds=[(middle, middle, 0)])


def land_domain(land: Mask, seeds: Sequence[Seed]) -> Domain:
    """Return the domain of a map of land, with the source all round its edge.

    Raises ValueError for a seed that is not joined to the edge by land.
    """
    source = np.pad(np.zeros_like(land), 1, constant_values=True)
    free = _connected_to_source(np.pad(land, 1), source)
    for row, column, _ in seeds:
        if not (0 <= row < len(land) and 0 <= column < land.shape[1] and free[row + 1, column + 1]):
            raise ValueError(
                f"the seed at column {column}, row {row} has no way by land to the edge"
            )
    padded_seeds = [(row + 1, column + 1, start) for row, column, start in seeds]
    return Domain(free, source, water=np.pad(~land, 1), seeds=padded_seeds)


def _connected_to_source(free: Mask, source: Mask) -> Mask:
    """Return the free cells that have a path to the source. Elsewhere the field is undefined."""
    if (free | source).all():
        return free
    from scipy import ndimage

    regions, _ = ndimage.label(free | source)
    return np.asarray(free & np.isin(regions, np.unique(regions[source])))


def polyline_mask(side: int, points: Sequence[complex], width: float) -> Mask:
    """Return the cells of a square lattice that a line of this width covers.

    Its points are x + iy, measured from the bottom left.
    """
    cells = np.arange(side) + 1j * np.arange(side)[::-1, None]
    mask = np.zeros((side, side), bool)
    for start, end in itertools.pairwise(points):
        mask |= distance_to_segment(cells, start, end).round(9) <= width / 2
    return mask
