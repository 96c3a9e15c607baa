"""The 1986 models on a modern machine."""

from functools import cached_property

import numpy as np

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


def new_canvas(scene: CitySettings, size: Size) -> Canvas:
    return Canvas(
        scene.chooser, size, scene.seed, scene.threads or usable_processors(), scene.mesh == "round"
    )


def draw_river(scene: CitySettings, canvas: Canvas) -> None:
    if scene.has_river:
        ribbon = thames_triangles()
        canvas.fill(ribbon, np.full(len(ribbon), len(scene.choices) + 1, np.uint8))


class MeshCity(Simulation):
    step_name, initial_batch_steps = "triangle", 1 << 22
    live_chart_stat = "shares"

    def __init__(self, scene: CitySettings, size: Size | None = None) -> None:
        self.scene = scene
        self.canvas = new_canvas(scene, size or scene.size)
        self._mesh = scene.modern_mesh
        self.total_steps = self._mesh.size

    def _paint(self, first: int, last: int) -> None:
        self.canvas.paint_triangles(self._mesh, first, last)

    def _advance(self, steps: int) -> None:
        self._paint(self.step, self.step + steps)
        if steps and self.step + steps == self.total_steps:
            draw_river(self.scene, self.canvas)

    @cached_property
    def _backdrop(self) -> Bytes | None:
        return self.scene.backdrop(self.scene.size)

    def _doubled(self) -> Bytes:
        finer = new_canvas(self.scene, (2 * self.scene.size[0], 2 * self.scene.size[1]))
        finer.paint_supersampled(self.canvas.pixels, self._mesh)
        draw_river(self.scene, finer)
        return finer.pixels

    def frame(self) -> Frame:
        scene, pixels, legend = self.scene, self.canvas.pixels, self.scene.legend
        if self.finished:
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
            # A second set of draws for a finer grid would be another city, not a smoother one.
            supersampled=self._doubled if self.finished and self._can_be_smoothed else None,
        )

    @property
    def _can_be_smoothed(self) -> bool:
        return True

    def charts(self) -> list[Chart]:
        return self.scene.charts()

    def fields(self) -> Fields:
        return self.scene.fields_under(self.frame())

    def stats(self) -> Stats:
        counts, entries = self.canvas.counts(), self.scene.choices
        return {
            "triangles": self.step,
            "fissure_pixels": int(counts[UNPAINTED]),
            "shares": shares([entry.key for entry in entries], counts[1 : len(entries) + 1]),
        }


class GridCity(MeshCity):
    """Every pixel makes its own choice."""

    step_name, initial_batch_steps = "row", 1024

    def __init__(self, scene: CitySettings, size: Size | None = None) -> None:
        super().__init__(scene, size)
        self.total_steps = len(self.canvas.pixels)

    def _paint(self, first: int, last: int) -> None:
        self.canvas.paint_rows(
            first, last, self.scene.round_mesh if self.scene.active_clustering else None
        )

    def _doubled(self) -> Bytes:
        finer = GridCity(self.scene, (2 * self.scene.size[0], 2 * self.scene.size[1]))
        finer.finish()
        return finer.canvas.pixels

    @property
    def _can_be_smoothed(self) -> bool:
        return not self.scene.has_random_choice

    def stats(self) -> Stats:
        return super().stats() | {"triangles": 0}


class ChanceMaps(Simulation):
    """The probability of each class at each pixel, as half-size panels."""

    total_steps = 1

    def __init__(self, scene: CitySettings) -> None:
        self._scene, self._entries = scene, scene.choices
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
            panel = self._pixels[index // 2 * height :, index % 2 * width :][:height, :width]
            panel[:] = built * (1 + np.rint(plane * (RAMP_SHADES - 1)))
        self._totals = planes.sum(axis=(1, 2), dtype=float)

    def frame(self) -> Frame:
        scene, ground = self._scene, self._scene.ground
        extent = SCREEN.expanded_to_aspect(scene.size)
        return Frame(
            pixels=self._pixels,
            legend=(Ramp("probability", "Probability", "0", "1"), vacant_entry()),
            size=scene.size,
            extent=extent,
            ground=Georeference(ground.origin, ground.units_per_km / 2, ground.centre, ground.crs),
            captions=tuple(
                (extent.left + n % 2 * extent.width / 2, extent.top - n // 2 * extent.height / 2, e)
                for n, e in enumerate(entry.label for entry in self._entries)
            ),
            raw_values=lambda: new_canvas(scene, scene.size).probabilities(),
        )

    def charts(self) -> list[Chart]:
        return self._scene.charts()

    def fields(self) -> Fields:
        return self._scene.fields_under(self.frame())

    def stats(self) -> Stats:
        keys = [entry.key for entry in self._entries]
        return {"triangles": 0, "fissure_pixels": 0, "shares": shares(keys, self._totals)}
