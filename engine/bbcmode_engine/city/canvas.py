"""Paints a city model at any size, on the glued mesh or pixel by pixel."""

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

_BATCH = 1 << 15  # sites at a time: enough to hide Python's share, few enough to stay in cache
_Answer = TypeVar("_Answer")


def city_view(size: Size) -> View:
    """What a picture of this size covers, in screen units from the city's centre."""
    view = SCREEN.expanded_to_aspect(size)
    return view._replace(left=view.left - ORIGIN[0], top=view.top - ORIGIN[1])


@kernel
def _pixel_sites(key: int, x: Floats, y: Floats, first_row: int, sites: Floats) -> None:
    for row in range(len(y)):
        for column in range(len(x)):
            n = row * len(x) + column
            sites[n, 0], sites[n, 1] = x[column], y[row]
            sites[n, 2] = uniform_from_key(key + first_row * len(x) + n)


class Canvas:
    """What a mesh should cover starts as `UNPAINTED`, so whatever it misses can be counted."""

    def __init__(self, chooser: Chooser, size: Size, seed: int, threads: int, whole: bool) -> None:
        """It covers the ten sectors, or else the `whole` picture."""
        self.view = city_view(size)
        self.pixels = np.zeros(size[::-1], np.uint8)
        self._chooser, self._seed, self._threads = chooser, seed, threads
        self._x, self._y = self.view.pixel_centres(size)
        self._rows_to_a_batch = max(1, _BATCH // size[0])
        if whole:
            left, top, width, height = clip_to_mesh_extent(self.view)
            rows, columns = abs(self._y - top + height / 2), abs(self._x - left - width / 2)
            self.pixels[rows <= height / 2] = UNPAINTED * (columns <= width / 2)
            return
        unpainted = np.full(SECTORS, UNPAINTED, np.uint8)
        self._in_batches(lambda a, b: self.fill(SECTOR_CORNERS[a:b], unpainted[a:b]), 0, SECTORS, 5)

    def fill(self, corners: Floats, values: Bytes) -> None:
        fill_triangles(self.pixels, self.view, corners, values)

    def paint_triangles(self, mesh: GluedMesh | RoundMesh, first: int, last: int) -> None:
        """No two triangles share a pixel, so threads need no order among themselves."""

        def paint(start: int, stop: int) -> None:
            corners, sites = mesh.triangles(start, stop - start)
            self.fill(corners, self._chooser.choose(sites))

        self._in_batches(paint, first, last, _BATCH)

    def paint_supersampled(self, coarse: Bytes, mesh: GluedMesh | RoundMesh) -> None:
        """The whole mesh, given its picture at half this size."""

        def enlarge(start: int, stop: int) -> None:
            upsample_onto(self.pixels[2 * start : 2 * stop], coarse[start:stop])

        def paint(start: int, stop: int) -> None:
            corners, sites = mesh.triangles(start, stop - start)
            self.fill(
                *triangles_near_edges(coarse, self.view, corners, self._chooser.choose(sites))
            )

        self._in_batches(enlarge, 0, len(coarse), 256)
        self._in_batches(paint, 0, mesh.size, _BATCH)

    def paint_rows(self, first: int, last: int, zones: RoundMesh | None) -> None:
        def paint(start: int, stop: int) -> None:
            rows, sites = self.pixels[start:stop].reshape(-1), self._sites(start, stop)
            if zones:
                zones.inherit_draws(sites)
            np.copyto(rows, self._chooser.choose(sites), where=rows >= UNPAINTED)

        self._in_batches(paint, first, last, self._rows_to_a_batch)

    def probabilities(self) -> Floats:
        """The chance of each class at each pixel that is still unpainted, as float32 planes."""
        classes = self._chooser.probabilities(np.zeros((0, 3))).shape[1]
        planes = np.zeros((classes, *self.pixels.shape), np.float32)

        def paint(start: int, stop: int) -> None:
            found = self._chooser.probabilities(self._sites(start, stop)).T
            inside = self.pixels[start:stop] >= UNPAINTED
            planes[:, start:stop] = found.reshape(classes, *inside.shape) * inside

        self._in_batches(paint, 0, len(self.pixels), self._rows_to_a_batch)
        return planes

    def counts(self) -> Integers:
        """Pixels of each value."""
        rows = len(self.pixels)
        parts = self._in_batches(lambda a, b: count_values(self.pixels[a:b]), 0, rows, 256)
        return np.asarray(sum(parts))

    def _sites(self, start: int, stop: int) -> Floats:
        sites = np.empty(((stop - start) * len(self._x), 3))
        _pixel_sites(hash_key(self._seed + 1), self._x, self._y[start:stop], start, sites)
        return sites

    def _in_batches(
        self, work: Callable[[int, int], _Answer], first: int, last: int, batch: int
    ) -> Iterable[_Answer]:
        starts = range(first, last, batch)
        if len(starts) <= 1:
            return [work(first, last)]
        with ThreadPoolExecutor(self._threads) as pool:
            return list(pool.map(work, starts, [*starts[1:], last]))
