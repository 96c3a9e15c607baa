"""A picture twice as fine, for smooth edges. Away from edges it is the coarse one, enlarged."""

import math

import numpy as np
from numpy.typing import NDArray

from bbcmode_engine.jit import kernel
from bbcmode_engine.record import Bytes, Floats
from bbcmode_engine.view import View

_TOGETHER = 16  # triangles that are judged at once. Those in a row lie side by side.


@kernel
def upsample_onto(fine: Bytes, coarse: Bytes) -> None:
    """Only where `fine` is not 0."""
    for row in range(len(fine)):
        line, source = fine[row], coarse[row >> 1]
        for column in range(len(source)):
            line[2 * column] = source[column] * (line[2 * column] != 0)
            line[2 * column + 1] = source[column] * (line[2 * column + 1] != 0)


@kernel
def _keep_edges(
    coarse: Bytes, left: float, top: float, scale: float, corners: Floats, values: Bytes
) -> int:
    kept = 0
    for first in range(0, len(values), _TOGETHER):
        group, value, differs = corners[first : first + _TOGETHER], values[first], 0
        west = east = group[0, 0, 0]
        south = north = group[0, 0, 1]
        for n in range(len(group)):
            differs |= values[first + n] ^ value
            west = min(west, min(group[n, 0, 0], group[n, 1, 0], group[n, 2, 0]))
            east = max(east, max(group[n, 0, 0], group[n, 1, 0], group[n, 2, 0]))
            south = min(south, min(group[n, 0, 1], group[n, 1, 1], group[n, 2, 1]))
            north = max(north, max(group[n, 0, 1], group[n, 1, 1], group[n, 2, 1]))
        start, stop = max(int((west - left) * scale), 0), max(math.ceil((east - left) * scale), 0)
        last = 0 if differs else min(math.ceil((top - south) * scale), len(coarse))
        for row in range(max(int((top - north) * scale), 0), last):
            for column in range(start, min(stop, coarse.shape[1])):
                differs |= coarse[np.uint64(row), np.uint64(column)] ^ value
        for n in range(len(group) if differs else 0):
            for corner in range(3):
                corners[kept, corner, 0] = group[n, corner, 0]
                corners[kept, corner, 1] = group[n, corner, 1]
            values[kept] = values[first + n]
            kept += 1
    return kept


def triangles_near_edges(
    coarse: Bytes, view: View, corners: Floats, values: Bytes
) -> tuple[Floats, Bytes]:
    """Leaves out triangles under which `coarse` is all of their own value. It reuses the arrays."""
    place = float(view.left), float(view.top), coarse.shape[1] / view.width
    kept = _keep_edges(coarse, *place, corners, values)
    return corners[:kept], values[:kept]


@kernel
def downsample_by_two(
    fine: Bytes, weights: NDArray[np.uint16], value_of_sum: Bytes, coarse: Bytes
) -> None:
    """Each 2 × 2 block becomes the value for the sum of its pixels' weights."""
    for row in range(len(coarse)):
        upper, lower, line = fine[2 * row], fine[2 * row + 1], coarse[row]
        for column in range(len(line)):
            left = weights[upper[2 * column]] + weights[lower[2 * column]]
            right = weights[upper[2 * column + 1]] + weights[lower[2 * column + 1]]
            line[column] = value_of_sum[left + right]
