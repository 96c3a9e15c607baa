"""A pattern's overall shape: how wide it is, and whether it is in one piece."""

import math

import numpy as np
from numpy.typing import NDArray

from bbcmode_engine.jit import kernel
from bbcmode_engine.lattice import neighbour_counts
from bbcmode_engine.measure.boxes import MIN_AREA_THICKNESS
from bbcmode_engine.measure.gliding import gliding_counts
from bbcmode_engine.record import Bytes, Floats, Integers, Mask

# A large pattern is sampled or made coarser, to about these numbers of cells.
_SAMPLED_ROWS = 256
_SAMPLED_SIDE = 1500
_COARSE_SIDE = 256
_MIN_SAMPLED_CELLS = 5000

_MIN_ISOLATED_SHARE = 0.2  # of the built cells, for a pattern to be scattered points
_MIN_SOLID_THICKNESS = 24  # cells
_MIN_CENTRE_SHARE = 0.15  # of the built land


@kernel
def _add_moments(built: Mask, stride: int, sums: Floats) -> None:
    """Add up 1, y, x, y², x² and xy over the built cells of every `stride`th row."""
    for y in range(0, len(built), stride):
        cells = built[y]
        count = sum_x = sum_xx = 0
        for x in range(len(cells)):
            weight = 1 if cells[x] else 0
            count += weight
            sum_x += weight * x
            sum_xx += weight * x * x
        for n, moment in enumerate((count, count * y, sum_x, count * y * y, sum_xx, sum_x * y)):
            sums[n] += moment


def effective_width(built: Mask) -> float:
    """Return a width that does not change when the pattern is rotated.

    It is the harmonic mean of the sides of a rectangle with the same second moments, or that
    rectangle's length if it is as thin as a line.
    """
    stride = 1 + len(built) // _SAMPLED_ROWS
    if np.count_nonzero(built[::stride]) < _MIN_SAMPLED_CELLS:
        stride = 1
    sums = np.zeros(6)
    _add_moments(built, stride, sums)
    y, x, yy, xx, xy = sums[1:] / sums[0]
    variances = np.linalg.eigvalsh([[yy - y * y, xy - x * y], [xy - x * y, xx - x * x]])
    short, long = np.sqrt(12 * variances.clip(0) + 1).tolist()
    return float(long if short < MIN_AREA_THICKNESS else 2 / (1 / short + 1 / long))


def solid_width(built: Mask, width: float) -> float | None:
    """Return the thickness of a smooth solid such as a ring or a star, or None for other patterns.

    The thickness is twice the area over the perimeter. Such a shape's edge affects the box counts
    at that scale, and not at its whole `width`. It is recognised by a perimeter that lasts as it is
    dilated, where a fractal's gaps would close.
    """
    area, dilated = gliding_counts(built, np.array([1, 3])) * [1, 9]
    perimeter = (dilated - area) / 2
    thickness = 2 * area / perimeter
    if not max(_MIN_SOLID_THICKNESS, width / 12) <= thickness < width:
        return None
    side = int(thickness / 2)
    dilated_perimeter = (gliding_counts(built, np.array([side]))[0] * side**2 - area) / (side - 1)
    return float(thickness) if dilated_perimeter > 0.85 * perimeter else None


def _isolated_share(built: Mask) -> float:
    """Return the share of the built cells that have no built neighbour."""
    alone = np.count_nonzero(built & (neighbour_counts(built) == 0))
    return int(alone) / (int(np.count_nonzero(built)) or 1)


def connecting_cell_size(built: Mask) -> int | None:
    """Return the cell side at which scattered points begin to join up, or None if not scattered.

    The cells of a fractal dust are isolated too, but its box counts fall as steeply at the finest
    scales as at coarser ones.
    """
    top, left = (max(0, side // 2 - _SAMPLED_SIDE // 2) for side in built.shape)
    built = built[top : top + _SAMPLED_SIDE, left : left + _SAMPLED_SIDE]
    if _isolated_share(built) < _MIN_ISOLATED_SHARE:
        return None
    sides = 2 ** np.arange(max(4, int(math.log2(max(built.shape) / 4)) + 1))
    slopes = -np.diff(np.log2(gliding_counts(built, sides)))
    median_slope = np.median(slopes[1:])
    if slopes[1] >= 0.6 * median_slope or slopes[1:3].mean() >= 0.88 * median_slope:
        return None
    return int(sides[1:][slopes >= 0.75 * slopes.max()][0])


@kernel
def _sum_blocks(built: Bytes, side: int, column_sums: NDArray[np.uint16], mass: Integers) -> None:
    """Fill `mass` with the sum over each square of `side` cells. `column_sums` is scratch space."""
    for band in range(len(mass)):
        column_sums[:] = 0
        for cells in built[band * side : (band + 1) * side]:
            for x in range(len(cells)):
                column_sums[x] += cells[x]
        for square in range(mass.shape[1]):
            total = 0
            for count in column_sums[square * side : (square + 1) * side]:
                total += int(count)
            mass[band, square] = total


def block_sums(built: Mask, side: int) -> Integers:
    """Return the number of built cells in each square of this side."""
    mass = np.empty([-(-length // side) for length in built.shape], np.int64)
    cells = np.ascontiguousarray(built).view(np.uint8)
    _sum_blocks(cells, side, np.empty(built.shape[1], np.uint16), mass)
    return mass


def count_separate_centres(built: Mask) -> int:
    """Return the number of large parts that stand well apart, which is 1 for a single town.

    Each part must itself be in one piece, so that a fractal dust does not count as several towns.
    """
    from scipy import ndimage

    mass = block_sums(built, math.ceil(max(built.shape) / _COARSE_SIDE))

    def label_parts(within: Mask, gap: float) -> tuple[Integers, Integers]:
        """Label the parts that are more than `gap` apart, and return each label's built cells."""
        labels, _ = ndimage.label(ndimage.maximum_filter(within, 1 + int(gap)), np.ones((3, 3)))
        return labels * within, np.bincount(labels[within], mass[within])

    labels, sizes = label_parts(mass > 0, max(mass.shape) / 25)
    large_parts = [labels == n for n in np.flatnonzero(sizes >= _MIN_CENTRE_SHARE * mass.sum())]
    if len(large_parts) < 2:
        return 1
    for part in large_parts:
        piece_sizes = label_parts(part, np.ptp(np.nonzero(part), axis=1).max() / 40)[1]
        if piece_sizes.max() < 0.8 * piece_sizes.sum():
            return 1
    return len(large_parts)
