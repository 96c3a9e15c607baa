"""The emulated run with any of the limits of 1986 lifted, at a sample of points."""

import functools
import itertools
from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from bbcmode.scenes.families.city.settings import CitySettings
from bbcmode_engine.beeb.modes import COLUMNS, ROWS
from bbcmode_engine.city.geometry import ORIGIN, triangle_count
from bbcmode_engine.city.glued_mesh import within_sectors
from bbcmode_engine.city.id_buffer import IdBuffer, TriangleIds
from bbcmode_engine.city.replay import replay_mesh, subdivide
from bbcmode_engine.record import Floats
from bbcmode_engine.view import SCREEN, Size

DEEPEST_SCORED = 8  # Deeper triangles are smaller than the pixels of _FINEST.
_FINEST = 2560, 2048
_STRIDE = 7  # which shares no factor with the size of a MODE 2 pixel, or the map's squares
_X, _Y = (axis[_STRIDE // 2 :: _STRIDE] for axis in SCREEN.pixel_centres(_FINEST))
_BATCH = 1 << 16  # triangles

Outcomes = NDArray[Any]  # for each point a class, or a row of chances; the last is a fissure


def _sites(x: Floats, y: Floats) -> Floats:
    across, up = np.meshgrid(x - ORIGIN[0], y - ORIGIN[1])
    return np.column_stack([across.ravel(), up.ravel(), np.zeros(across.size)])


@functools.cache
def _sample_points() -> tuple[Floats, NDArray[np.bool_]]:
    """And which of them the sectors cover."""
    points = _sites(_X, _Y)
    return points, within_sectors(points)


class CityAblation:
    """Every picture has the emulated run's own triangles, or their children."""

    def __init__(self, emulated: CitySettings, modern: CitySettings) -> None:
        self._emulated, self._modern = emulated, modern
        self._points, self._in_sectors = _sample_points()
        reads = ("overwritten_reads", "data") * emulated.reads_the_screen
        self.limits = (*reads, "unglued_edges", "pixels", "level")
        scale = min(1, *(most / side for most, side in zip(_FINEST, modern.size, strict=True)))
        self._size: Size = (
            max(1, round(modern.size[0] * scale)),
            max(1, round(modern.size[1] * scale)),
        )

    def _outcomes(self, data_of: CitySettings, sites: Floats) -> Outcomes:
        if not self._emulated.has_random_choice:
            return data_of.chooser.choose(sites)
        chances = np.zeros((len(sites), len(data_of.choices) + 1), np.float32)
        chances[:, :-1] = data_of.chooser.probabilities(sites)
        return chances

    def reference_picture(self) -> Outcomes:
        """What the model itself says at each point, as `--mesh grid` draws it."""
        found = self._outcomes(self._modern, self._points)
        found[~self._in_sectors] = 0
        return found

    def _painted(self, data_of: CitySettings, sites: Floats, missed: NDArray[np.bool_]) -> Outcomes:
        """A missed point shows the map, which is a fissure wherever it has housing."""
        found = self._outcomes(data_of, sites)
        found[missed] = 0
        if data_of.reads_the_screen:
            fissures = np.flatnonzero(missed)[data_of.chooser.choose(self._points[missed]) > 0]
            if found.ndim > 1:
                found[fissures, -1] = 1
            else:
                found[fissures] = len(data_of.choices) + 1
        return found

    def _owners(
        self, level: int, glue: bool
    ) -> tuple[Floats, list[tuple[TriangleIds, TriangleIds]]]:
        """The centroids. Then for coarse pixels and fine, whose choice each point shows.

        That is first with overwritten reads, and then without.
        """
        listing = self._emulated.listing_settings
        zones = replay_mesh(listing, glue, min(level, listing.level))
        further, count = max(0, level - listing.level), triangle_count(level)
        pictures = [IdBuffer(size, count) for size in (None, self._size)]
        centroids = [np.zeros(1, complex)]
        for batch in np.array_split(zones, min(len(zones), 1 + count // _BATCH)):
            triangles = subdivide(batch, further, glue, listing.roughness)
            centroids.append((triangles[:, 0] + triangles[:, 1] + triangles[:, 2]) * (1 / 3))
            for picture in pictures:
                picture.paint(triangles)
        owners = [picture.ids_at(_X, _Y) for picture in pictures]
        shown = [(p.sources[own], own) for p, own in zip(pictures, owners, strict=True)]
        return np.concatenate(centroids).view(float).reshape(-1, 2), shown

    def _by_pixel(self) -> tuple[Floats, list[tuple[TriangleIds, TriangleIds]]]:
        """With `--mesh grid`, each pixel chooses for itself."""
        centres = []
        for extent, size in (
            (SCREEN, (COLUMNS, ROWS)),
            (SCREEN.expanded_to_aspect(self._size), self._size),
        ):
            wide, high = extent.width / size[0], extent.height / size[1]
            x = extent.left + ((_X - extent.left) // wide + 0.5) * wide
            centres.append(_sites(x, extent.top - ((extent.top - _Y) // high + 0.5) * high)[:, :2])
        own = np.arange(1, len(self._points) + 1, dtype=np.int32)
        coarse, fine = ((own + n * len(own)) * self._in_sectors for n in (0, 1))
        return np.vstack([[0, 0], *centres]), [(coarse, coarse), (fine, fine)]

    def pictures(self) -> Iterator[tuple[frozenset[str], Outcomes]]:
        """For every set of limits that could be lifted."""
        levels = self._emulated.level, min(self._modern.level, DEEPEST_SCORED)
        for deeper, glue in itertools.product((False, True), repeat=2):
            by_pixel = deeper and self._modern.mesh == "grid"
            centroids, shown = self._by_pixel() if by_pixel else self._owners(levels[deeper], glue)
            for fine, clean in itertools.product((False, True), repeat=2):
                if not (clean or self._emulated.reads_the_screen):
                    continue
                owners, sites = shown[fine][clean], np.zeros_like(self._points)
                sites[:, :2] = centroids.take(owners, axis=0)
                for detailed in range(1 + self._emulated.reads_the_screen):
                    lifted = (clean, detailed, glue, fine, deeper)[-len(self.limits) :]
                    data_of = self._modern if detailed else self._emulated
                    yield (
                        frozenset(itertools.compress(self.limits, lifted)),
                        self._painted(data_of, sites, owners == 0),
                    )
