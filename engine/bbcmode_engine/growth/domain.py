"""The ground on which a discharge grows. Every array has a margin of one cell round the lattice."""

import itertools
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from bbcmode_engine.plane_geometry import distance_to_segment
from bbcmode_engine.portable_maths import unit_vector
from bbcmode_engine.record import Mask

Seed = tuple[int, int, int]  # row, column, and the count of cells after which it starts


class Domain(NamedTuple):
    free: Mask
    source: Mask  # at potential 1
    water: Mask
    seeds: Sequence[Seed]


def wedge_domain(lattice: int, arc: float) -> Domain:
    """A circle, or the part of it that lies anticlockwise from the east."""
    middle = lattice // 2 + 1
    row, column = np.indices((lattice + 2, lattice + 2))
    x, y, end = column - middle, middle - row, unit_vector(arc)
    after_start, before_end = y >= 0, end.real * y - end.imag * x <= 1e-9
    within = after_start & before_end if arc <= 180 else after_start | before_end
    near = np.pad((x * x + y * y < (lattice / 2) ** 2)[1:-1, 1:-1], 1)
    source = within & ~near
    return Domain(
        _reaching(within & near, source), source, np.zeros_like(near), [(middle, middle, 0)]
    )


def land_domain(land: Mask, seeds: Sequence[Seed]) -> Domain:
    """The source is all the way round. Raises ValueError for a seed that it cannot reach."""
    source = np.pad(np.zeros_like(land), 1, constant_values=True)
    free = _reaching(np.pad(land, 1), source)
    for row, column, _ in seeds:
        if not (0 <= row < len(land) and 0 <= column < land.shape[1] and free[row + 1, column + 1]):
            raise ValueError(
                f"the seed at column {column}, row {row} has no way by land to the edge"
            )
    return Domain(free, source, np.pad(~land, 1), [(r + 1, c + 1, after) for r, c, after in seeds])


def _reaching(free: Mask, source: Mask) -> Mask:
    if (free | source).all():
        return free
    from scipy import ndimage

    regions, _ = ndimage.label(free | source)
    return np.asarray(free & np.isin(regions, np.unique(regions[source])))


def polyline_mask(side: int, points: Sequence[complex], width: float) -> Mask:
    """Points are x + iy, from the bottom left."""
    cells = np.arange(side) + 1j * np.arange(side)[::-1, None]
    found = np.zeros((side, side), bool)
    for start, end in itertools.pairwise(points):
        found |= distance_to_segment(cells, start, end).round(9) <= width / 2
    return found
