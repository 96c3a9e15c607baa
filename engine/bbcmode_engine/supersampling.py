"""Adaptive 2 × 2 supersampling, which smooths the edges between colours.

The fine picture starts as an enlarged copy of the coarse one. Only triangles near an edge are
painted again, and then the picture is reduced to its original size.
"""

import math

import numpy as np
from numpy.typing import NDArray

from bbcmode_engine.jit import kernel
from bbcmode_engine.record import Bytes, Floats
from bbcmode_engine.view import PixelTransform, View

_GROUP_SIZE = 16  # Consecutive triangles are neighbours, so this many share one bounding box.


@kernel
def upsample_onto(fine: Bytes, coarse: Bytes) -> None:
    """Copy `coarse` onto `fine` at twice the size. Pixels of `fine` that are 0 stay 0."""
    for row in range(len(fine)):
        target, source = fine[row], coarse[row >> 1]
        for column in range(len(source)):
            target[2 * column] = source[column] * (target[2 * column] != 0)
            target[2 * column + 1] = source[column] * (target[2 * column + 1] != 0)


@kernel
def _move_edge_triangles_to_front(
    coarse: Bytes, transform: PixelTransform, corners: Floats, values: Bytes
) -> int:
    """Compact the arrays to the groups of triangles that are near an edge. Return their length."""
    left, top, scale = transform
    kept = 0
    for first in range(0, len(values), _GROUP_SIZE):
        group = corners[first : first + _GROUP_SIZE]
        value = values[first]
        difference = 0  # This stays 0 while every triangle and pixel has that value.
        west = east = group[0, 0, 0]
        south = north = group[0, 0, 1]
        for n in range(len(group)):
            difference |= values[first + n] ^ value
            west = min(west, min(group[n, 0, 0], group[n, 1, 0], group[n, 2, 0]))
            east = max(east, max(group[n, 0, 0], group[n, 1, 0], group[n, 2, 0]))
            south = min(south, min(group[n, 0, 1], group[n, 1, 1], group[n, 2, 1]))
            north = max(north, max(group[n, 0, 1], group[n, 1, 1], group[n, 2, 1]))
        if not difference:
            start_column = max(int((west - left) * scale), 0)
            stop_column = min(max(math.ceil((east - left) * scale), 0), coarse.shape[1])
            start_row = max(int((top - north) * scale), 0)
            stop_row = min(math.ceil((top - south) * scale), len(coarse))
            for row in range(start_row, stop_row):
                for column in range(start_column, stop_column):
                    difference |= coarse[np.uint64(row), np.uint64(column)] ^ value
        if difference:
            for n in range(len(group)):
                for corner in range(3):
                    corners[kept, corner, 0] = group[n, corner, 0]
                    corners[kept, corner, 1] = group[n, corner, 1]
                values[kept] = values[first + n]
                kept += 1
    return kept


def triangles_near_edges(
    coarse: Bytes, view: View, corners: Floats, values: Bytes
) -> tuple[Floats, Bytes]:
    """Return the corners and values of the triangles that must be painted on the fine picture.

    Triangles are left out where `coarse` already has their value all around them. The results
    reuse the memory of `corners` and `values`, which are overwritten.
    """
    transform = view.pixel_transform(coarse.shape[1])
    kept = _move_edge_triangles_to_front(coarse, transform, corners, values)
    return corners[:kept], values[:kept]


@kernel
def downsample_by_two(
    fine: Bytes, weights: NDArray[np.uint16], value_of_sum: Bytes, coarse: Bytes
) -> None:
    """Reduce each 2 × 2 block of `fine` to one pixel of `coarse`.

    The four pixels are looked up in `weights`, and the sum of those in `value_of_sum`.
    """
    for row in range(len(coarse)):
        upper, lower, target = fine[2 * row], fine[2 * row + 1], coarse[row]
        for column in range(len(target)):
            left = weights[upper[2 * column]] + weights[lower[2 * column]]
            right = weights[upper[2 * column + 1]] + weights[lower[2 * column + 1]]
            target[column] = value_of_sum[left + right]
