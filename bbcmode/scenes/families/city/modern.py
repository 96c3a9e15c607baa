"""The modern renderings of the city scenes, at any size and without the emulated machine."""

from collections.abc import Mapping
from functools import cached_property
from typing import ClassVar

import numpy as np

from bbcmode.core.console import format_count
from bbcmode.core.processors import usable_processors
from bbcmode.drawing.chart import Chart
from bbcmode.drawing.frame import Frame, Georeference
from bbcmode.drawing.legend import RAMP_SHADES, Ramp, vacant_entry
from bbcmode.scenes.contract.simulation import Fields, Simulation, Stats, shares
from bbcmode.scenes.families.city.settings import CitySettings
from bbcmode_engine.city.canvas import Canvas
from bbcmode_engine.city.geometry import UNPAINTED
from bbcmode_engine.city.thames import thames_triangles
from bbcmode_engine.record import Bytes
from bbcmode_engine.view import SCREEN, Size

_STAT_MEANINGS = {
    "triangles": "triangles drawn",
    "fissure_pixels": "pixels that have not been painted",
    "shares": "each class's fraction of the land in use",
}


def new_canvas(scene: CitySettings, size: Size) -> Canvas:
    threads = scene.threads or usable_processors()
    return Canvas(scene.chooser, size, scene.seed, threads, scene.mesh == "round")


def draw_river(scene: CitySettings, canvas: Canvas) -> None:
    """Paint the Thames over the canvas, if the scene has it, as the class after the last."""
    if scene.has_river:
        ribbon = thames_triangles()
        canvas.fill(ribbon, np.full(len(ribbon), len(scene.choices) + 1, np.uint8))


class MeshCity(Simulation):
    """A city painted with a mesh of triangles, one triangle to a step."""

    step_name = "triangle"
    initial_batch_steps = 1 << 22
    live_chart_stat = "shares"
    stat_meanings = _STAT_MEANINGS

    def __init__(self, scene: CitySettings, size: Size | None = None) -> None:
        self.scene = scene
        self.canvas = new_canvas(scene, size or scene.size)
        self._mesh = scene.modern_mesh
        self.total_steps = self._mesh.size

    def _paint(self, first: int, last: int) -> None:
        """Paint the steps from `first` up to but excluding `last`."""
        self.canvas.paint_triangles(self._mesh, first, last)

    def _advance(self, steps: int) -> None:
        self._paint(self.step, self.step + steps)
        if steps and self.step + steps == self.total_steps:
            draw_river(self.scene, self.canvas)

    @cached_property
    def _backdrop(self) -> Bytes | None:
        return self.scene.backdrop(self.scene.size)

    def _supersampled(self) -> Bytes:
        """Return the finished picture at twice the width and height, for anti-aliasing."""
        finer = new_canvas(self.scene, (2 * self.scene.size[0], 2 * self.scene.size[1]))
        finer.paint_supersampled(self.canvas.pixels, self._mesh)
        draw_river(self.scene, finer)
        return finer.pixels

    def frame(self) -> Frame:
        scene, pixels, legend = self.scene, self.canvas.pixels, self.scene.legend
        if self.finished:
            # The backdrop has been painted over, so its entries are dropped.
            legend = tuple(entry for entry in legend if entry.values[0] < UNPAINTED)
        elif self._backdrop is None:
            pixels = pixels.copy()
        else:
            pixels = pixels + self._backdrop * (pixels == UNPAINTED)
        return Frame(
            pixels=pixels,
            legend=legend,
            size=scene.size,
            extent=SCREEN.expanded_to_aspect(scene.size),
            ground=scene.ground,
            supersampled=self._supersampled if self.finished and self._can_be_smoothed else None,
        )

    @property
    def _can_be_smoothed(self) -> bool:
        return True

    def charts(self) -> list[Chart]:
        return self.scene.charts()

    def fields(self) -> Fields:
        return self.scene.fields_for_frame(self.frame())

    def stats(self) -> Stats:
        counts, entries = self.canvas.counts(), self.scene.choices
        return {
            "triangles": self.step,
            "fissure_pixels": int(counts[UNPAINTED]),
            "shares": shares([entry.key for entry in entries], counts[1 : len(entries) + 1]),
        }

    def headline(self, stats: Stats) -> str:
        triangles = format_count(stats["triangles"], "triangle")
        return f"{self.scene.describe_shares(stats['shares'])} The run drew {triangles}."


class GridCity(MeshCity):
    """A city in which every pixel makes its own choice, painted one row to a step."""

    step_name = "row"
    initial_batch_steps = 1024

    def __init__(self, scene: CitySettings, size: Size | None = None) -> None:
        super().__init__(scene, size)
        self.total_steps = len(self.canvas.pixels)

    def _paint(self, first: int, last: int) -> None:
        self.canvas.paint_rows(
            first, last, self.scene.round_mesh if self.scene.active_clustering else None
        )

    def _supersampled(self) -> Bytes:
        finer = GridCity(self.scene, (2 * self.scene.size[0], 2 * self.scene.size[1]))
        finer.finish()
        return finer.canvas.pixels

    @property
    def _can_be_smoothed(self) -> bool:
        # Random choices on a finer grid would give another city, not a smoother one.
        return not self.scene.has_random_choice

    def stats(self) -> Stats:
        return super().stats() | {"triangles": 0}

    def headline(self, stats: Stats) -> str:
        rows = format_count(self.step, "row")
        return f"{self.scene.describe_shares(stats['shares'])} The run drew {rows} of pixels."


class ProbabilityMaps(Simulation):
    """Maps of each class's probability, as half-size panels in a grid of two by two."""

    total_steps = 1
    stat_meanings: ClassVar[Mapping[str, str]] = {
        **_STAT_MEANINGS,
        "shares": "each class's expected fraction of the land in use",
    }

    def __init__(self, scene: CitySettings) -> None:
        self._scene = scene
        self._entries = scene.choices
        self._pixels = np.zeros(scene.size[::-1], np.uint8)
        self._totals = np.zeros(len(self._entries))

    def _advance(self, steps: int) -> None:
        if not steps:
            return
        width, height = self._scene.size[0] // 2, self._scene.size[1] // 2
        planes = new_canvas(self._scene, (width, height)).probabilities()
        built = planes.any(axis=0)
        self._pixels = np.zeros_like(self._pixels)
        for index, plane in enumerate(planes):
            row, column = divmod(index, 2)
            panel = self._pixels[row * height :, column * width :][:height, :width]
            panel[:] = built * (1 + np.rint(plane * (RAMP_SHADES - 1)))
        self._totals = planes.sum(axis=(1, 2), dtype=float)

    def frame(self) -> Frame:
        scene, ground = self._scene, self._scene.ground
        extent = SCREEN.expanded_to_aspect(scene.size)
        captions = []
        for index, entry in enumerate(self._entries):
            row, column = divmod(index, 2)
            left = extent.left + column * extent.width / 2
            top = extent.top - row * extent.height / 2
            captions.append((left, top, entry.label))
        return Frame(
            pixels=self._pixels,
            legend=(Ramp("probability", "Probability", "0", "1"), vacant_entry()),
            size=scene.size,
            extent=extent,
            ground=Georeference(ground.origin, ground.units_per_km / 2, ground.centre, ground.crs),
            captions=tuple(captions),
            raw_values=lambda: new_canvas(scene, scene.size).probabilities(),
        )

    def charts(self) -> list[Chart]:
        return self._scene.charts()

    def fields(self) -> Fields:
        return self._scene.fields_for_frame(self.frame())

    def stats(self) -> Stats:
        keys = [entry.key for entry in self._entries]
        return {"triangles": 0, "fissure_pixels": 0, "shares": shares(keys, self._totals)}

    def headline(self, stats: Stats) -> str:
        expected = self._scene.describe_shares(stats["shares"])
        return f"{expected} That is an expected share: the maps show each class's probability."
