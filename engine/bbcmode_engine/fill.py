"""Fills triangles on a picture of square pixels, and counts what is on it."""

import math

import numpy as np

from bbcmode_engine.jit import kernel
from bbcmode_engine.record import Bytes, Floats, Integers
from bbcmode_engine.view import View

_Corner = tuple[float, float]  # row and column, with pixel centres at whole numbers
_SPANS = 1024  # gathered before they are written, besides one triangle's own


@kernel
def _in_order(a: _Corner, b: _Corner) -> tuple[_Corner, _Corner]:
    return (min(a[0], b[0]), b[1] if b[0] < a[0] else a[1]), (
        max(a[0], b[0]),
        a[1] if b[0] < a[0] else b[1],
    )


@kernel
def append_triangle_spans(
    shape: tuple[int, int],
    a: _Corner,
    b: _Corner,
    c: _Corner,
    value: int,
    spans: Integers,
    count: int,
) -> int:
    """Adds a triangle's rows to `spans`, as the first pixel, the last, and the value.

    A pixel belongs to the triangle that holds its centre; a top or left edge counts as inside.
    An edge is always followed from its upper end, so both its triangles cut a row at one place.
    """
    a, b = _in_order(a, b)
    b, c = _in_order(b, c)
    a, b = _in_order(a, b)
    # A level edge is never cut, so its slope need only be finite.
    long = (c[1] - a[1]) / max(c[0] - a[0], 1e-200)
    upper, lower = (
        (b[1] - a[1]) / max(b[0] - a[0], 1e-200),
        (c[1] - b[1]) / max(c[0] - b[0], 1e-200),
    )
    for row in range(max(math.ceil(a[0]), 0), min(math.ceil(c[0]), shape[0])):
        above, below = a[1] + (row - a[0]) * upper, b[1] + (row - b[0]) * lower
        one, other = (
            math.ceil(above if row < b[0] else below),
            math.ceil(a[1] + (row - a[0]) * long),
        )
        first, stop = max(min(one, other), 0), min(max(one, other), shape[1])
        at = np.uint64(count)
        spans[at, 0], spans[at, 1], spans[at, 2] = (
            row * shape[1] + first,
            row * shape[1] + stop - 1,
            value,
        )
        count += first < stop
    return count


@kernel
def _write(pixels: Bytes, spans: Integers, count: int) -> None:
    """Most spans are short, and a loop of unforeseen length costs more than a few writes over."""
    for n in range(count):
        first, last, value = spans[n, 0], spans[n, 1], spans[n, 2]
        for step in range(5):
            pixels[np.uint64(min(first + step, last))] = value
        for index in range(first + 5, last + 1):
            pixels[np.uint64(index)] = value


@kernel
def _fill_all(
    pixels: Bytes,
    shape: tuple[int, int],
    place: tuple[float, float, float],
    corners: Floats,
    values: Bytes,
    spans: Integers,
) -> None:
    (left, top, scale), count = place, 0
    for n in range(len(values)):
        a = (top - corners[n, 0, 1]) * scale - 0.5, (corners[n, 0, 0] - left) * scale - 0.5
        b = (top - corners[n, 1, 1]) * scale - 0.5, (corners[n, 1, 0] - left) * scale - 0.5
        c = (top - corners[n, 2, 1]) * scale - 0.5, (corners[n, 2, 0] - left) * scale - 0.5
        count = append_triangle_spans(shape, a, b, c, values[n], spans, count)
        if count >= _SPANS or n == len(values) - 1:
            _write(pixels, spans, count)
            count = 0


def fill_triangles(pixels: Bytes, view: View, corners: Floats, values: Bytes) -> None:
    """`corners` is n × 3 × 2. Triangles that share an edge neither miss a pixel nor share one."""
    rows, columns = pixels.shape
    place, spans = (
        (float(view.left), float(view.top), columns / view.width),
        np.empty((_SPANS + rows, 3), np.int64),
    )
    _fill_all(
        pixels.reshape(-1), (rows, columns), place, np.ascontiguousarray(corners), values, spans
    )


@kernel
def _count(values: Bytes, counts: Integers) -> None:
    for index in range(len(values)):
        counts[index & 3, values[index]] += 1  # Four tallies, since neighbours are often alike.


def count_values(pixels: Bytes) -> Integers:
    """As `np.bincount`, which would first copy the picture at eight times its size."""
    counts = np.zeros((4, 256), np.int64)
    _count(pixels.ravel(), counts)
    return np.asarray(counts.sum(axis=0))
