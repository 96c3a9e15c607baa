"""A pattern's overall form: how wide it is, and whether it is one piece."""

import math

import numpy as np
from numpy.typing import NDArray

from bbcmode_engine.jit import kernel
from bbcmode_engine.lattice import neighbour_counts
from bbcmode_engine.measure.boxes import MIN_AREA_THICKNESS
from bbcmode_engine.measure.gliding import gliding_counts
from bbcmode_engine.record import Bytes, Floats, Integers, Mask

_SAMPLED_ROWS, _SAMPLED_SIDE, _COARSE = 256, 1500, 256
_THINNEST_SOLID = 24  # cells
_LEAST_CENTRE = 0.15  # of the built land


@kernel
def _moments(built: Mask, stride: int, sums: Floats) -> None:
    """Of 1, y, x, y², x² and xy, over every so many rows."""
    for y in range(0, len(built), stride):
        cells, count, first, second = built[y], 0, 0, 0
        for x in range(len(cells)):
            one = 1 if cells[x] else 0
            count, first, second = count + one, first + one * x, second + one * x * x
        for place, each in enumerate((count, count * y, first, count * y * y, second, first * y)):
            sums[place] += each


def effective_width(built: Mask) -> float:
    """That of a rectangle with its spread, however it is turned: the harmonic mean of the sides."""
    stride = 1 + len(built) // _SAMPLED_ROWS
    if np.count_nonzero(built[::stride]) < 5000:
        stride = 1
    sums = np.zeros(6)
    _moments(built, stride, sums)
    y, x, yy, xx, xy = sums[1:] / sums[0]
    spreads = np.linalg.eigvalsh([[yy - y * y, xy - x * y], [xy - x * y, xx - x * x]])
    short, long = np.sqrt(12 * spreads.clip(0) + 1).tolist()
    return float(long if short < MIN_AREA_THICKNESS else 2 / (1 / short + 1 / long))


def solid_width(built: Mask, width: float) -> float | None:
    """For a solid with a smooth edge, such as a ring or a star: twice its area over its girth.

    Its edge tells at that scale, and not at its whole width. It is known by a girth that holds as
    it is dilated, where a fractal's gaps would close.
    """
    area, dilated = gliding_counts(built, np.array([1, 3])) * [1, 9]
    girth = (dilated - area) / 2
    thickness = 2 * area / girth
    if not max(_THINNEST_SOLID, width / 12) <= thickness < width:
        return None
    side = int(thickness / 2)
    later = (gliding_counts(built, np.array([side]))[0] * side**2 - area) / (side - 1)
    return float(thickness) if later > 0.85 * girth else None


def _share_alone(built: Mask) -> float:
    alone = np.count_nonzero(built & (neighbour_counts(built) == 0))
    return int(alone) / (int(np.count_nonzero(built)) or 1)


def connecting_cell_size(built: Mask) -> int | None:
    """If the cells are scattered points, the side at which they begin to join up.

    A dust's cells stand alone too, but its counts fall as steeply at first as later.
    """
    top, left = (max(0, side // 2 - _SAMPLED_SIDE // 2) for side in built.shape)
    built = built[top : top + _SAMPLED_SIDE, left : left + _SAMPLED_SIDE]
    if _share_alone(built) < 0.2:
        return None
    sides = 2 ** np.arange(max(4, int(math.log2(max(built.shape) / 4)) + 1))
    slopes = -np.diff(np.log2(gliding_counts(built, sides)))
    usual = np.median(slopes[1:])
    if slopes[1] >= 0.6 * usual or slopes[1:3].mean() >= 0.88 * usual:
        return None
    return int(sides[1:][slopes >= 0.75 * slopes.max()][0])


@kernel
def _merge(built: Bytes, side: int, columns: NDArray[np.uint16], mass: Integers) -> None:
    for band in range(len(mass)):
        columns[:] = 0
        for cells in built[band * side : (band + 1) * side]:
            for x in range(len(cells)):
                columns[x] += cells[x]
        for square in range(mass.shape[1]):
            total = 0
            for count in columns[square * side : (square + 1) * side]:
                total += int(count)
            mass[band, square] = total


def block_sums(built: Mask, side: int) -> Integers:
    """The built cells in each square of this side."""
    mass = np.empty([-(-length // side) for length in built.shape], np.int64)
    bytes_ = np.ascontiguousarray(built).view(np.uint8)
    _merge(bytes_, side, np.empty(built.shape[1], np.uint16), mass)
    return mass


def count_separate_centres(built: Mask) -> int:
    """Large parts that stand well apart, and each hold together as the parts of a dust do not."""
    from scipy import ndimage

    mass = block_sums(built, math.ceil(max(built.shape) / _COARSE))

    def parts(within: Mask, gap: float) -> tuple[Integers, Integers]:
        labels, _ = ndimage.label(ndimage.maximum_filter(within, 1 + int(gap)), np.ones((3, 3)))
        return labels * within, np.bincount(labels[within], mass[within])

    labels, sizes = parts(mass > 0, max(mass.shape) / 25)
    large = [labels == n for n in np.flatnonzero(sizes >= _LEAST_CENTRE * mass.sum())]
    for part in large if len(large) > 1 else ():
        pieces = parts(part, np.ptp(np.nonzero(part), axis=1).max() / 40)[1]
        if pieces.max() < 0.8 * pieces.sum():
            return 1
    return max(len(large), 1)
