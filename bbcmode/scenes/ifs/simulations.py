"""Iterated function systems, running."""

import dataclasses

import numpy as np

from bbcmode.drawing.chart import Chart
from bbcmode.drawing.frame import Frame
from bbcmode.scenes.contract.simulation import Fields, Simulation, Stats
from bbcmode.scenes.families.figure.scene import FigureScene
from bbcmode.scenes.families.figure.simulation import (
    DrawingSimulation,
    PenSimulation,
    dimension_stats,
)
from bbcmode.scenes.ifs.charts import box_chart
from bbcmode.scenes.ifs.file import IfsFigure
from bbcmode_engine.figures import ifs
from bbcmode_engine.figures.drawing import Drawing
from bbcmode_engine.record import Floats

_MORPH_FRAMES = 60


def _dimension(maps: Floats) -> Stats:
    most, least = ifs.singular_values(maps).T
    is_similar = np.allclose(most, least, rtol=2e-3, atol=0)
    reason = None if is_similar else "It is self-affine: a map shrinks one way more than another."
    return dimension_stats(most.tolist(), reason)


class IfsGame(PenSimulation):
    step_name = "point"

    def __init__(self, scene: FigureScene, system: IfsFigure, points: int) -> None:
        super().__init__(scene)
        self._system, self.total_steps = system, points
        self._game = ifs.ChaosGame(
            ifs.fit_maps_to_screen(system.maps, system.chances), system.chances, scene.seed
        )

    def _advance(self, steps: int) -> None:
        for points in self._game.points(steps):
            self.pen.plot_points(points)

    def stats(self) -> Stats:
        maps, chances = self._system.maps, self._system.chances.tolist()
        counts = {"parts": len(maps), "length": None, "area": None, "points": self.step}
        return _dimension(maps) | counts | {"probabilities": chances}

    def charts(self) -> list[Chart]:
        return [box_chart(self._system, self.stats()["dimension"])]


class IfsMorph(Simulation):
    """Each step is a whole game, on maps that lie between the two figures'."""

    step_name = "frame"
    total_steps = _MORPH_FRAMES

    def __init__(self, scene: FigureScene, ends: tuple[IfsFigure, IfsFigure], points: int) -> None:
        self._scene, self._ends, self._points = scene, ends, points
        self._played: tuple[int, IfsGame] | None = None  # at which step

    def _advance(self, steps: int) -> None:
        """A game is played only when it is looked at."""

    def _game(self) -> IfsGame:
        if not self._played or self._played[0] != self.step:
            self._played = self.step, self._play()
        return self._played[1]

    def _play(self) -> IfsGame:
        system = self._ends[self.finished]
        if 0 < self.step < self.total_steps:
            one, other = (
                np.column_stack([ifs.fit_maps_to_screen(e.maps, e.chances), e.chances])
                for e in self._ends
            )
            mixed = ifs.interpolate_systems(one, other, self.step / self.total_steps)
            system = dataclasses.replace(system, maps=mixed[:, :6], chances=mixed[:, 6])
        game = IfsGame(self._scene, system, self._points)
        game.finish()
        return game

    def frame(self) -> Frame:
        return self._game().frame()

    def stats(self) -> Stats:
        return self._game().stats()

    def charts(self) -> list[Chart]:
        return self._game().charts()

    def fields(self) -> Fields:
        return self._game().fields()


def copies_drawing(
    scene: FigureScene, system: IfsFigure, from_the_centre: bool
) -> DrawingSimulation:
    """(2.41): the maps applied to a shape, then to all its copies, and so on."""
    maps, corners = system.maps, system.shape
    if not corners:
        points = ifs.bounding_points(maps, system.chances)
        x, y = (np.array([axis.min(), axis.max()]).round(9) for axis in (points.real, points.imag))
        corners = (x[[0, 1, 1, 0]] + 1j * y[[0, 0, 1, 1]]).tolist()
    copies = np.array([corners])
    for _ in range(scene.level):
        copies = ifs.apply_maps(maps, copies)
    if from_the_centre:
        offsets = copies.mean(axis=1) - np.mean(corners)
        rings = np.maximum(abs(offsets.real), abs(offsets.imag)).round(9)
        copies = copies[np.argsort(rings, kind="stable")]
    onward = np.roll(copies, -1, axis=1)
    sizes = {
        "parts": len(copies),
        "length": float(abs(onward - copies).sum()) / (1 + (len(corners) == 2)),
        "area": float(abs((copies.conj() * onward).imag.sum(axis=1)).sum() / 2),
    }
    stats = _dimension(maps) | sizes
    return DrawingSimulation(
        scene, Drawing.from_hairlines(copies), stats, lambda: box_chart(system, stats["dimension"])
    )
