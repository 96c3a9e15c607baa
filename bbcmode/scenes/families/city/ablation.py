"""Redraws an emulated city with the limits of the 1986 program removed, in every combination.

`bbcmode compare` scores these pictures, to say how much each limit costs. The limits are:

- `overwritten_reads`: a triangle may read its data from a pixel that has already been painted.
- `data`: the map in screen memory is coarser than the source data.
- `unglued_edges`: neighbouring triangles split their shared edge differently, leaving fissures.
- `pixels` and `level`: MODE 2's pixels are large, and so are the smallest triangles.
"""

import functools
import itertools
from collections.abc import Iterator
from typing import Any, NamedTuple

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

_MAX_SCORED_LEVEL = 8  # Deeper triangles are smaller than the pixels of _MAX_SIZE.
_MAX_SIZE = 2560, 2048
# Every seventh pixel is sampled. Seven shares no factor with the size of a MODE 2 pixel or of the
# map's squares, so the samples do not line up with either.
_SAMPLE_STRIDE = 7
_SAMPLE_X, _SAMPLE_Y = (
    axis[_SAMPLE_STRIDE // 2 :: _SAMPLE_STRIDE] for axis in SCREEN.pixel_centres(_MAX_SIZE)
)
_BATCH_TRIANGLES = 1 << 16

# For each sample point, a class number or a row of probabilities. The last class is a fissure.
Outcomes = NDArray[Any]


class _Coverage(NamedTuple):
    """Which triangle decides the colour of each sample point. The id 0 means none."""

    centroids: Floats  # x and y by triangle id, relative to the city's centre
    # Both of these hold an array of ids for MODE 2's pixels, and then one for the modern pixels.
    painted_by: list[TriangleIds]  # the triangle that painted the point
    copied_from: list[TriangleIds]  # the triangle whose choice it shows, after overwritten reads


def _grid_sites(x: Floats, y: Floats) -> Floats:
    """Return the grid with these screen coordinates as rows of a chooser's input.

    Each row is x and y relative to the city's centre, and a random number that is left at 0.
    """
    across, up = np.meshgrid(x - ORIGIN[0], y - ORIGIN[1])
    return np.column_stack([across.ravel(), up.ravel(), np.zeros(across.size)])


@functools.cache
def _sample_points() -> tuple[Floats, NDArray[np.bool_]]:
    """Return the sample points, and a mask of those that lie within the ten sectors."""
    points = _grid_sites(_SAMPLE_X, _SAMPLE_Y)
    return points, within_sectors(points)


class CityAblation:
    """The `Ablation` of a city scene.

    Every picture uses the emulated run's own triangles or their subdivisions, so that the pictures
    differ only by the limits removed, and not by chance.
    """

    def __init__(self, emulated: CitySettings, modern: CitySettings) -> None:
        self._emulated = emulated
        self._modern = modern
        self._points, self._in_sectors = _sample_points()
        self.limits: tuple[str, ...] = ("unglued_edges", "pixels", "level")
        if emulated.reads_the_screen:
            self.limits = ("overwritten_reads", "data", *self.limits)
        width, height = modern.size
        scale = min(1, _MAX_SIZE[0] / width, _MAX_SIZE[1] / height)
        self._size: Size = max(1, round(width * scale)), max(1, round(height * scale))

    def _outcomes(self, scene: CitySettings, sites: Floats) -> Outcomes:
        """Return what the model gives at each site, on the data that `scene` has."""
        if not self._emulated.has_random_choice:
            return scene.chooser.choose(sites)
        probabilities = np.zeros((len(sites), len(scene.choices) + 1), np.float32)
        probabilities[:, :-1] = scene.chooser.probabilities(sites)
        return probabilities

    def reference_picture(self) -> Outcomes:
        """Return what the model itself gives at each point, as `--mesh grid` draws it."""
        outcomes = self._outcomes(self._modern, self._points)
        outcomes[~self._in_sectors] = 0
        return outcomes

    def _outcomes_with_fissures(
        self, scene: CitySettings, sites: Floats, missed: NDArray[np.bool_]
    ) -> Outcomes:
        """Return the outcomes at the sites, allowing for the points that no triangle painted.

        A missed point still shows the map, which counts as a fissure wherever it has housing.
        """
        outcomes = self._outcomes(scene, sites)
        outcomes[missed] = 0
        if scene.reads_the_screen:
            fissures = np.flatnonzero(missed)[scene.chooser.choose(self._points[missed]) > 0]
            if outcomes.ndim > 1:
                outcomes[fissures, -1] = 1
            else:
                outcomes[fissures] = len(scene.choices) + 1
        return outcomes

    def _triangle_coverage(self, level: int, glue: bool) -> _Coverage:
        """Paint the emulated mesh at this level, with or without its edges glued together."""
        listing = self._emulated.listing_settings
        zones = replay_mesh(listing, glue, min(level, listing.level))
        extra_levels = max(0, level - listing.level)
        count = triangle_count(level)
        buffers = [IdBuffer(size, count) for size in (None, self._size)]
        centroids = [np.zeros(1, complex)]  # a placeholder for id 0
        for batch in np.array_split(zones, min(len(zones), 1 + count // _BATCH_TRIANGLES)):
            triangles = subdivide(batch, extra_levels, glue, listing.roughness)
            centroids.append((triangles[:, 0] + triangles[:, 1] + triangles[:, 2]) * (1 / 3))
            for buffer in buffers:
                buffer.paint(triangles)
        painted_by = [buffer.ids_at(_SAMPLE_X, _SAMPLE_Y) for buffer in buffers]
        copied_from = [buffer.sources[ids] for buffer, ids in zip(buffers, painted_by, strict=True)]
        return _Coverage(
            np.concatenate(centroids).view(float).reshape(-1, 2), painted_by, copied_from
        )

    def _pixel_coverage(self) -> _Coverage:
        """Treat each pixel as a triangle of its own, as `--mesh grid` does."""
        centres = []
        for extent, (columns, rows) in (
            (SCREEN, (COLUMNS, ROWS)),
            (SCREEN.expanded_to_aspect(self._size), self._size),
        ):
            pixel_width, pixel_height = extent.width / columns, extent.height / rows
            x = extent.left + ((_SAMPLE_X - extent.left) // pixel_width + 0.5) * pixel_width
            y = extent.top - ((extent.top - _SAMPLE_Y) // pixel_height + 0.5) * pixel_height
            centres.append(_grid_sites(x, y)[:, :2])
        coarse_ids = np.arange(1, len(self._points) + 1, dtype=np.int32)
        fine_ids = coarse_ids + len(coarse_ids)
        ids = [coarse_ids * self._in_sectors, fine_ids * self._in_sectors]
        return _Coverage(np.vstack([[0, 0], *centres]), painted_by=ids, copied_from=ids)

    def pictures(self) -> Iterator[tuple[frozenset[str], Outcomes]]:
        """Yield every subset of the limits, with the picture that results from removing them."""
        for deeper, glue in itertools.product((False, True), repeat=2):
            if not deeper:
                coverage = self._triangle_coverage(self._emulated.level, glue)
            elif self._modern.mesh == "grid":
                coverage = self._pixel_coverage()
            else:
                coverage = self._triangle_coverage(min(self._modern.level, _MAX_SCORED_LEVEL), glue)
            for resolution, fine in enumerate((False, True)):
                is_removed = {"level": deeper, "unglued_edges": glue, "pixels": fine}
                removed = frozenset(limit for limit in is_removed if is_removed[limit])
                for also_removed, picture in self._pictures_by_data(coverage, resolution):
                    yield removed | also_removed, picture

    def _pictures_by_data(
        self, coverage: _Coverage, resolution: int
    ) -> Iterator[tuple[set[str], Outcomes]]:
        """Yield a picture for each subset of the two limits that come from reading the screen."""
        variants = [(set[str](), coverage.painted_by)]
        if self._emulated.reads_the_screen:
            variants = [(set(), coverage.copied_from), ({"overwritten_reads"}, coverage.painted_by)]
        for removed, ids_by_resolution in variants:
            ids = ids_by_resolution[resolution]
            sites = np.zeros_like(self._points)
            sites[:, :2] = coverage.centroids.take(ids, axis=0)
            missed = ids == 0
            yield removed, self._outcomes_with_fissures(self._emulated, sites, missed)
            if self._emulated.reads_the_screen:
                yield removed | {"data"}, self._outcomes_with_fissures(self._modern, sites, missed)
