"""Fills triangles on a picture of square pixels, and counts what is on it."""

import math

import numpy as np

from engine.jit import kernel
from engine.record import Bytes, Floats, Integers
from engine.view import View


@kernel
def _fill(
    pixels: Bytes,
    value: int,
    a: tuple[float, float],
    b: tuple[float, float],
    c: tuple[float, float],
) -> None:
    """Corners are (row, column), with pixel centres at whole numbers.

    A pixel belongs to the triangle that holds its centre; a top or left edge counts as inside.
    An edge is always followed from its upper end, so both its triangles cut a row at one place.
    """
    first = max(math.ceil(min(a[0], b[0], c[0])), 0)
    last = min(math.ceil(max(a[0], b[0], c[0])), pixels.shape[0])
    if first >= last:
        return
    a, b = (b, a) if b[0] < a[0] else (a, b)
    b, c = (c, b) if c[0] < b[0] else (b, c)
    a, b = (b, a) if b[0] < a[0] else (a, b)
    long_slope = (c[1] - a[1]) / (c[0] - a[0])
    for row in range(first, last):
        start, end = (a, b) if row < b[0] else (b, c)
        one = start[1] + (row - start[0]) * ((end[1] - start[1]) / (end[0] - start[0]))
        other = a[1] + (row - a[0]) * long_slope
        column = max(math.ceil(min(one, other)), 0)
        stop = min(math.ceil(max(one, other)), pixels.shape[1])
        for index in range(column, stop):
            pixels[row, index] = value


@kernel
def _fill_all(
    pixels: Bytes, left: float, top: float, scale: float, corners: Floats, values: Bytes
) -> None:
    for n in range(len(values)):
        _fill(
            pixels,
            values[n],
            ((top - corners[n, 0, 1]) * scale - 0.5, (corners[n, 0, 0] - left) * scale - 0.5),
            ((top - corners[n, 1, 1]) * scale - 0.5, (corners[n, 1, 0] - left) * scale - 0.5),
            ((top - corners[n, 2, 1]) * scale - 0.5, (corners[n, 2, 0] - left) * scale - 0.5),
        )


def fill_triangles(pixels: Bytes, view: View, corners: Floats, values: Bytes) -> None:
    """`corners` is n × 3 × 2. Triangles that share an edge neither miss a pixel nor share one."""
    scale = pixels.shape[1] / view.width
    _fill_all(pixels, view.left, view.top, scale, np.ascontiguousarray(corners), values)


@kernel
def _count(values: Bytes, counts: Integers) -> None:
    for index in range(len(values)):
        counts[index & 3, values[index]] += 1  # Four tallies, since neighbours are often alike.


def count_values(pixels: Bytes) -> Integers:
    """As `np.bincount`, which would first copy the picture at eight times its size."""
    counts = np.zeros((4, 256), np.int64)
    _count(pixels.ravel(), counts)
    return np.asarray(counts.sum(axis=0))
