"""An ID buffer: a picture of triangles' numbers, so that one painting serves for any model.

The London program reads the screen at each triangle's centroid. If an earlier triangle has painted
over that pixel, it copies that triangle's colour. So the buffer also records which triangle each
one would get its colour from.
"""

import math

import numpy as np
from numpy.typing import NDArray

from bbcmode_engine.beeb.modes import COLUMNS, ROWS
from bbcmode_engine.beeb.os.raster import row_ends, sort_corners_by_height
from bbcmode_engine.city.canvas import city_view
from bbcmode_engine.city.geometry import ORIGIN
from bbcmode_engine.city.replay import ComplexTriangles
from bbcmode_engine.fill import append_triangle_spans
from bbcmode_engine.jit import kernel
from bbcmode_engine.record import Floats, Integers
from bbcmode_engine.view import SCREEN, PixelTransform, Size, sample_grid

TriangleIds = NDArray[np.int32]  # Triangles are numbered from 1, and 0 means none.


@kernel
def _mode_2_pixel(point: complex) -> tuple[int, int]:
    """Return a point's column, and its row from the bottom. A pixel is 8 × 4 screen units."""
    return (int(point.real) + ORIGIN[0]) >> 3, (int(point.imag) + ORIGIN[1]) >> 2


@kernel
def _paint_mode_2(
    zones: ComplexTriangles, first_id: int, ids: TriangleIds, sources: TriangleIds
) -> None:
    """Paint each triangle's ID on the pixels that PLOT 85 would fill, and record its source."""
    for n in range(len(zones)):
        a, b, c = zones[n, 0], zones[n, 1], zones[n, 2]
        x, y = _mode_2_pixel((a + b + c) * (1 / 3))
        id_at_centroid = ids[ROWS - 1 - y, x] if 0 <= x < COLUMNS and 0 <= y < ROWS else 0
        sources[first_id + n] = sources[id_at_centroid] if id_at_centroid else first_id + n
        low, middle, high = sort_corners_by_height(
            _mode_2_pixel(a), _mode_2_pixel(b), _mode_2_pixel(c)
        )
        for y in range(max(low[1], 0), min(high[1] + 1, ROWS)):
            x1, x2 = row_ends(low, middle, high, y) if low != high else (low[0], middle[0])
            for x in range(max(min(x1, x2), 0), min(max(x1, x2) + 1, COLUMNS)):
                ids[ROWS - 1 - y, x] = first_id + n


@kernel
def _paint_modern(
    zones: ComplexTriangles,
    first_id: int,
    ids: TriangleIds,
    sources: TriangleIds,
    shape: tuple[int, int],
    transform: PixelTransform,
    spans: Integers,
) -> None:
    """Paint each triangle's ID on the pixels whose centres it holds, and record its source.

    `ids` is a flattened picture of this `shape`, and `spans` is scratch space.
    """
    left, top, scale = transform
    for n in range(len(zones)):
        a = (top - zones[n, 0].imag) * scale - 0.5, (zones[n, 0].real - left) * scale - 0.5
        b = (top - zones[n, 1].imag) * scale - 0.5, (zones[n, 1].real - left) * scale - 0.5
        c = (top - zones[n, 2].imag) * scale - 0.5, (zones[n, 2].real - left) * scale - 0.5
        row = math.floor((a[0] + b[0] + c[0]) * (1 / 3) + 0.5)
        column = math.floor((a[1] + b[1] + c[1]) * (1 / 3) + 0.5)
        is_inside = 0 <= row < shape[0] and 0 <= column < shape[1]
        id_at_centroid = ids[row * shape[1] + column] if is_inside else 0
        sources[first_id + n] = sources[id_at_centroid] if id_at_centroid else first_id + n
        span_count = append_triangle_spans(shape, a, b, c, 0, spans, 0)
        for span in range(span_count):
            for pixel in range(spans[span, 0], spans[span, 1] + 1):
                ids[np.uint64(pixel)] = first_id + n


class IdBuffer:
    """A picture that holds the ID of the last triangle to cover each pixel.

    A `size` of None means the MODE 2 screen, drawn on by PLOT 85. `sources[i]` is the triangle
    whose choice triangle i shows: i itself, unless its centroid had already been painted over.
    """

    def __init__(self, size: Size | None, triangle_count: int) -> None:
        self._size = size
        self._next_id = 1
        self._ids = np.zeros(size[::-1] if size else (ROWS, COLUMNS), np.int32)
        self.sources = np.zeros(triangle_count + 1, np.int32)

    def paint(self, zones: ComplexTriangles) -> None:
        """Paint the next triangles, whose corners are in screen units from the city's centre."""
        if self._size is None:
            _paint_mode_2(zones, self._next_id, self._ids, self.sources)
        else:
            columns, rows = self._size
            transform = city_view(self._size).pixel_transform(columns)
            spans = np.empty((rows + 1, 3), int)
            ids = self._ids.ravel()
            _paint_modern(
                zones, self._next_id, ids, self.sources, (rows, columns), transform, spans
            )
        self._next_id += len(zones)

    def ids_at(self, x: Floats, y: Floats) -> TriangleIds:
        """Return the ID at every combination of `x` and `y`, in screen units, row after row."""
        extent = SCREEN.expanded_to_aspect(self._size) if self._size else SCREEN
        return sample_grid(self._ids, extent, x, y).ravel()
