"""Paints each triangle's number, not its colour, so that one painting serves for any model.

It also notes whose choice a triangle takes, if it finds its centroid already painted.
"""

import math

import numpy as np
from numpy.typing import NDArray

from bbcmode_engine.beeb.modes import COLUMNS, ROWS
from bbcmode_engine.beeb.raster import from_the_lowest, row_ends
from bbcmode_engine.city.canvas import city_view
from bbcmode_engine.city.geometry import ORIGIN
from bbcmode_engine.city.replay import ComplexTriangles
from bbcmode_engine.fill import append_triangle_spans
from bbcmode_engine.jit import kernel
from bbcmode_engine.record import Floats, Integers
from bbcmode_engine.view import SCREEN, Size, sample_grid

TriangleIds = NDArray[np.int32]  # of triangles, from 1


@kernel
def _mode_2_pixel(point: complex) -> tuple[int, int]:
    return int(point.real) + ORIGIN[0] >> 3, int(point.imag) + ORIGIN[1] >> 2


@kernel
def _plot(zones: ComplexTriangles, first: int, owners: TriangleIds, sources: TriangleIds) -> None:
    for n in range(len(zones)):
        a, b, c = zones[n, 0], zones[n, 1], zones[n, 2]
        x, y = _mode_2_pixel((a + b + c) * (1 / 3))
        found = owners[ROWS - 1 - y, x] if 0 <= x < COLUMNS and 0 <= y < ROWS else 0
        sources[first + n] = sources[found] if found else first + n
        low, middle, high = from_the_lowest(_mode_2_pixel(a), _mode_2_pixel(b), _mode_2_pixel(c))
        for y in range(max(low[1], 0), min(high[1] + 1, ROWS)):
            one, other = row_ends(low, middle, high, y) if low != high else (low[0], middle[0])
            for x in range(max(min(one, other), 0), min(max(one, other) + 1, COLUMNS)):
                owners[ROWS - 1 - y, x] = first + n


@kernel
def _fill(
    zones: ComplexTriangles,
    first: int,
    owners: TriangleIds,
    sources: TriangleIds,
    shape: tuple[int, int],
    place: tuple[float, float, float],
    spans: Integers,
) -> None:
    left, top, scale = place
    for n in range(len(zones)):
        a = (top - zones[n, 0].imag) * scale - 0.5, (zones[n, 0].real - left) * scale - 0.5
        b = (top - zones[n, 1].imag) * scale - 0.5, (zones[n, 1].real - left) * scale - 0.5
        c = (top - zones[n, 2].imag) * scale - 0.5, (zones[n, 2].real - left) * scale - 0.5
        row = math.floor((a[0] + b[0] + c[0]) * (1 / 3) + 0.5)
        column = math.floor((a[1] + b[1] + c[1]) * (1 / 3) + 0.5)
        is_inside = 0 <= row < shape[0] and 0 <= column < shape[1]
        found = owners[row * shape[1] + column] if is_inside else 0
        sources[first + n] = sources[found] if found else first + n
        for span in range(append_triangle_spans(shape, a, b, c, 0, spans, 0)):
            for pixel in range(spans[span, 0], spans[span, 1] + 1):
                owners[np.uint64(pixel)] = first + n


class IdBuffer:
    """With no size, it is the MODE 2 screen, drawn on by PLOT 85."""

    def __init__(self, size: Size | None, triangles: int) -> None:
        self._size, self._painted = size, 1
        self._owners = np.zeros(size[::-1] if size else (ROWS, COLUMNS), np.int32)
        self.sources = np.zeros(triangles + 1, np.int32)

    def paint(self, zones: ComplexTriangles) -> None:
        if not self._size:
            _plot(zones, self._painted, self._owners, self.sources)
        else:
            view, (columns, rows) = city_view(self._size), self._size
            place, spans = (view.left, view.top, columns / view.width), np.empty((rows + 1, 3), int)
            flat = self._owners.ravel()
            _fill(zones, self._painted, flat, self.sources, (rows, columns), place, spans)
        self._painted += len(zones)

    def ids_at(self, x: Floats, y: Floats) -> TriangleIds:
        """At each crossing of these columns and rows, in screen units."""
        extent = SCREEN.expanded_to_aspect(self._size) if self._size else SCREEN
        return sample_grid(self._owners, extent, x, y).ravel()
