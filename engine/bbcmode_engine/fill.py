"""Scanline filling of triangles on a picture of square pixels, and a histogram of its pixels."""

import math

import numpy as np

from bbcmode_engine.jit import kernel
from bbcmode_engine.record import Bytes, Floats, Integers
from bbcmode_engine.view import PixelTransform, View

_Corner = tuple[float, float]  # row and column, with pixel centres at whole numbers
_SPANS_PER_BATCH = 1024  # Spans are collected until there are this many, and then written.
_SHORT_SPAN_PIXELS = 5
_MIN_EDGE_HEIGHT = 1e-200  # No row crosses a horizontal edge, so its slope need only be finite.


@kernel
def _sort_by_row(a: _Corner, b: _Corner) -> tuple[_Corner, _Corner]:
    """Return the upper corner and then the lower one."""
    upper = min(a[0], b[0]), b[1] if b[0] < a[0] else a[1]
    lower = max(a[0], b[0]), a[1] if b[0] < a[0] else b[1]
    return upper, lower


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
    """Add a span for each row of a triangle after the first `count` spans. Return the new count.

    A span is the flat index of its first pixel, that of its last, and the value to fill it with.
    A pixel belongs to the triangle that holds its centre, and a top or left edge counts as inside.
    An edge is always followed from its upper end, so that the triangles on either side of it
    divide a row at exactly the same point.
    """
    a, b = _sort_by_row(a, b)
    b, c = _sort_by_row(b, c)
    a, b = _sort_by_row(a, b)
    # The long edge runs from the top corner to the bottom one. Slopes are in columns per row.
    long_slope = (c[1] - a[1]) / max(c[0] - a[0], _MIN_EDGE_HEIGHT)
    upper_slope = (b[1] - a[1]) / max(b[0] - a[0], _MIN_EDGE_HEIGHT)
    lower_slope = (c[1] - b[1]) / max(c[0] - b[0], _MIN_EDGE_HEIGHT)
    for row in range(max(math.ceil(a[0]), 0), min(math.ceil(c[0]), shape[0])):
        on_upper_edge = a[1] + (row - a[0]) * upper_slope
        on_lower_edge = b[1] + (row - b[0]) * lower_slope
        short_side = math.ceil(on_upper_edge if row < b[0] else on_lower_edge)
        long_side = math.ceil(a[1] + (row - a[0]) * long_slope)
        start = max(min(short_side, long_side), 0)
        stop = min(max(short_side, long_side), shape[1])
        index = np.uint64(count)  # An unsigned index saves numba's check for a negative one.
        spans[index, 0] = row * shape[1] + start
        spans[index, 1] = row * shape[1] + stop - 1
        spans[index, 2] = value
        count += start < stop  # An empty span is overwritten by the next, which avoids a branch.
    return count


@kernel
def _write_spans(pixels: Bytes, spans: Integers, count: int) -> None:
    """Fill the first `count` spans in a flattened picture."""
    for n in range(count):
        first, last, value = spans[n, 0], spans[n, 1], spans[n, 2]
        # Most spans are short, and writing a pixel again costs less than a mispredicted loop.
        for step in range(_SHORT_SPAN_PIXELS):
            pixels[np.uint64(min(first + step, last))] = value
        for index in range(first + _SHORT_SPAN_PIXELS, last + 1):
            pixels[np.uint64(index)] = value


@kernel
def _fill_flattened(
    pixels: Bytes,
    shape: tuple[int, int],
    transform: PixelTransform,
    corners: Floats,
    values: Bytes,
    spans: Integers,
) -> None:
    """Fill triangles in a flattened picture of this shape, using `spans` as scratch space."""
    left, top, scale = transform
    count = 0
    for n in range(len(values)):
        a = (top - corners[n, 0, 1]) * scale - 0.5, (corners[n, 0, 0] - left) * scale - 0.5
        b = (top - corners[n, 1, 1]) * scale - 0.5, (corners[n, 1, 0] - left) * scale - 0.5
        c = (top - corners[n, 2, 1]) * scale - 0.5, (corners[n, 2, 0] - left) * scale - 0.5
        count = append_triangle_spans(shape, a, b, c, values[n], spans, count)
        if count >= _SPANS_PER_BATCH or n == len(values) - 1:
            _write_spans(pixels, spans, count)
            count = 0


def fill_triangles(pixels: Bytes, view: View, corners: Floats, values: Bytes) -> None:
    """Fill each triangle with its value, in order, on a picture that shows `view`.

    `corners` is n × 3 × 2. Triangles that share an edge neither miss a pixel nor share one.
    """
    rows, columns = pixels.shape
    transform = view.pixel_transform(columns)
    spans = np.empty((_SPANS_PER_BATCH + rows, 3), np.int64)  # A triangle can add one for each row.
    corners = np.ascontiguousarray(corners)
    _fill_flattened(pixels.reshape(-1), (rows, columns), transform, corners, values, spans)


@kernel
def _add_to_histograms(values: Bytes, histograms: Integers) -> None:
    # Neighbours often have one value. With four histograms, no count waits for the previous one.
    for index in range(len(values)):
        histograms[index & 3, values[index]] += 1


def count_values(pixels: Bytes) -> Integers:
    """Return how many pixels have each of the 256 values.

    `np.bincount` does the same, but would first copy the picture at eight times its size.
    """
    histograms = np.zeros((4, 256), np.int64)
    _add_to_histograms(pixels.ravel(), histograms)
    return np.asarray(histograms.sum(axis=0))
