"""A pattern's overall form: how wide it is, and whether it is one piece."""

import math

import numpy as np

from bbcmode_engine.lattice import neighbour_counts
from bbcmode_engine.measure.boxes import THINNEST_AREA
from bbcmode_engine.measure.gliding import gliding_counts
from bbcmode_engine.record import Integers, Mask

_SAMPLED_ROWS, _SAMPLED_SIDE, _COARSE = 256, 1500, 256
_THINNEST_SOLID = 24  # cells
_LEAST_CENTRE = 0.15  # of the built land


def width_of(built: Mask) -> float:
    """That of a rectangle with its spread, however it is turned: the harmonic mean of the sides."""
    stride = 1 + len(built) // _SAMPLED_ROWS
    if np.count_nonzero(built[::stride]) < 5000:
        stride = 1
    rows, columns = np.nonzero(built[::stride])
    spreads = np.linalg.eigvalsh(np.cov(rows * stride, columns, bias=True))
    short, long = np.sqrt(12 * spreads.clip(0) + 1).tolist()
    return float(long if short < THINNEST_AREA else 2 / (1 / short + 1 / long))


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


def sparse_until(built: Mask) -> int | None:
    """If the cells are scattered points, the side at which they begin to join up.

    A dust's cells stand alone too, but its counts fall as steeply at first as later.
    """
    top, left = (max(0, side // 2 - _SAMPLED_SIDE // 2) for side in built.shape)
    built = built[top : top + _SAMPLED_SIDE, left : left + _SAMPLED_SIDE]
    if not built.any() or (neighbour_counts(built)[built] == 0).mean() < 0.2:
        return None
    sides = 2 ** np.arange(max(4, int(math.log2(max(built.shape) / 4)) + 1))
    slopes = -np.diff(np.log2(gliding_counts(built, sides)))
    usual = np.median(slopes[1:])
    if slopes[1] >= 0.6 * usual or slopes[1:3].mean() >= 0.88 * usual:
        return None
    return int(sides[1:][slopes >= 0.75 * slopes.max()][0])


def merged(built: Mask, side: int) -> Integers:
    """The built cells in each square of this side."""
    padded = np.pad(built, [(0, -length % side) for length in built.shape])
    bands = padded.reshape(-1, side, padded.shape[1]).sum(axis=1, dtype=np.uint16)
    return np.asarray(bands.reshape(len(bands), -1, side).sum(axis=2, dtype=np.int64))


def separate_centres(built: Mask) -> int:
    """Large parts that stand well apart, and each hold together as the parts of a dust do not."""
    from scipy import ndimage

    mass = merged(built, math.ceil(max(built.shape) / _COARSE))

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
