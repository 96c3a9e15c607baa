"""The modern rendering of a city model, at any size, painted by triangle or by pixel."""

from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

import numpy as np

from bbcmode_engine.city.choosers import Chooser
from bbcmode_engine.city.geometry import ORIGIN, SECTORS, UNPAINTED
from bbcmode_engine.city.glued_mesh import SECTOR_CORNERS, GluedMesh
from bbcmode_engine.city.round_mesh import RoundMesh, clip_to_mesh_extent
from bbcmode_engine.fill import count_values, fill_triangles
from bbcmode_engine.jit import kernel
from bbcmode_engine.record import Bytes, Floats, Integers
from bbcmode_engine.rng import hash_key, uniform_from_key
from bbcmode_engine.supersampling import triangles_near_edges, upsample_onto
from bbcmode_engine.view import SCREEN, Size, View

# A batch is large enough to hide Python's overhead, and small enough to stay in the CPU's cache.
_SITES_PER_BATCH = 1 << 15
_ROWS_PER_BATCH = 256  # for work that only copies or counts pixels
_SECTORS_PER_BATCH = 5
_Result = TypeVar("_Result")


def city_view(size: Size) -> View:
    """Return the area that a picture of this size covers, in screen units from the centre."""
    view = SCREEN.expanded_to_aspect(size)
    return view._replace(left=view.left - ORIGIN[0], top=view.top - ORIGIN[1])


@kernel
def _fill_pixel_sites(key: int, x: Floats, y: Floats, first_row: int, sites: Floats) -> None:
    """Store the x, y and random draw of each pixel, in the rows that start at `first_row`."""
    for row in range(len(y)):
        for column in range(len(x)):
            n = row * len(x) + column
            sites[n, 0], sites[n, 1] = x[column], y[row]
            sites[n, 2] = uniform_from_key(key + first_row * len(x) + n)


class Canvas:
    """A picture on which several threads paint the classes that a chooser picks.

    The area that the mesh should cover starts as `UNPAINTED`, so that any pixels that it misses
    can be counted. The rest of the picture is 0.
    """

    def __init__(
        self, chooser: Chooser, size: Size, seed: int, threads: int, is_round_mesh: bool
    ) -> None:
        """Start a picture. A round mesh fills the view. Any other covers only a decagon."""
        self.view = city_view(size)
        self.pixels = np.zeros(size[::-1], np.uint8)
        self._chooser = chooser
        self._seed = seed
        self._threads = threads
        self._x, self._y = self.view.pixel_centres(size)
        self._rows_per_site_batch = max(1, _SITES_PER_BATCH // size[0])
        if is_round_mesh:
            self._mark_round_mesh_unpainted()
        else:
            self._mark_sectors_unpainted()

    def _mark_round_mesh_unpainted(self) -> None:
        left, top, width, height = clip_to_mesh_extent(self.view)
        is_row_covered = abs(self._y - top + height / 2) <= height / 2
        is_column_covered = abs(self._x - left - width / 2) <= width / 2
        self.pixels[is_row_covered] = np.where(is_column_covered, UNPAINTED, 0).astype(np.uint8)

    def _mark_sectors_unpainted(self) -> None:
        def mark(start: int, stop: int) -> None:
            self.fill(SECTOR_CORNERS[start:stop], np.full(stop - start, UNPAINTED, np.uint8))

        self._in_batches(mark, 0, SECTORS, _SECTORS_PER_BATCH)

    def fill(self, corners: Floats, values: Bytes) -> None:
        """Fill triangles, given as n × 3 × 2 corners, each with its own value."""
        fill_triangles(self.pixels, self.view, corners, values)

    def paint_triangles(self, mesh: GluedMesh | RoundMesh, first: int, end: int) -> None:
        """Paint the mesh's triangles whose numbers are in `range(first, end)`.

        No two triangles share a pixel, so the order in which threads finish does not matter.
        """

        def paint(start: int, stop: int) -> None:
            corners, sites = mesh.triangles(start, stop - start)
            self.fill(corners, self._chooser.choose(sites))

        self._in_batches(paint, first, end, _SITES_PER_BATCH)

    def paint_supersampled(self, coarse: Bytes, mesh: GluedMesh | RoundMesh) -> None:
        """Paint the whole mesh, with the help of its finished picture at half this size."""

        def enlarge(start: int, stop: int) -> None:
            upsample_onto(self.pixels[2 * start : 2 * stop], coarse[start:stop])

        def paint(start: int, stop: int) -> None:
            corners, sites = mesh.triangles(start, stop - start)
            classes = self._chooser.choose(sites)
            self.fill(*triangles_near_edges(coarse, self.view, corners, classes))

        self._in_batches(enlarge, 0, len(coarse), _ROWS_PER_BATCH)
        self._in_batches(paint, 0, mesh.size, _SITES_PER_BATCH)

    def paint_rows(self, first: int, end: int, zones: RoundMesh | None) -> None:
        """Choose a class for each unpainted pixel, in the rows of `range(first, end)`.

        If `zones` is given, a pixel may inherit the random draw of the zone that it lies in.
        """

        def paint(start: int, stop: int) -> None:
            rows = self.pixels[start:stop].reshape(-1)
            sites = self._sites(start, stop)
            if zones:
                zones.inherit_draws(sites)
            np.copyto(rows, self._chooser.choose(sites), where=rows >= UNPAINTED)

        self._in_batches(paint, first, end, self._rows_per_site_batch)

    def probabilities(self) -> Floats:
        """Return a float32 plane for each class, with its probability at each unpainted pixel."""
        class_count = self._chooser.probabilities(np.zeros((0, 3))).shape[1]
        planes = np.zeros((class_count, *self.pixels.shape), np.float32)

        def paint(start: int, stop: int) -> None:
            by_class = self._chooser.probabilities(self._sites(start, stop)).T
            unpainted = self.pixels[start:stop] >= UNPAINTED
            planes[:, start:stop] = by_class.reshape(class_count, *unpainted.shape) * unpainted

        self._in_batches(paint, 0, len(self.pixels), self._rows_per_site_batch)
        return planes

    def counts(self) -> Integers:
        """Return how many pixels have each of the 256 values."""

        def count(start: int, stop: int) -> Integers:
            return count_values(self.pixels[start:stop])

        return np.asarray(sum(self._in_batches(count, 0, len(self.pixels), _ROWS_PER_BATCH)))

    def _sites(self, start: int, stop: int) -> Floats:
        """Return the site of each pixel in a range of rows."""
        sites = np.empty(((stop - start) * len(self._x), 3))
        _fill_pixel_sites(hash_key(self._seed + 1), self._x, self._y[start:stop], start, sites)
        return sites

    def _in_batches(
        self, work: Callable[[int, int], _Result], first: int, end: int, batch_size: int
    ) -> Iterable[_Result]:
        """Split a range into batches, and call `work(start, stop)` for each in a thread pool."""
        starts = range(first, end, batch_size)
        if len(starts) <= 1:
            return [work(first, end)]
        with ThreadPoolExecutor(self._threads) as pool:
            return list(pool.map(work, starts, [*starts[1:], end]))
