"""The three ways to draw an iterated function system: by chaos game, by morph, and by copies."""

import dataclasses
import functools

import numpy as np

from bbcmode.core.console import format_count
from bbcmode.drawing.chart import Chart
from bbcmode.drawing.frame import Frame
from bbcmode.scenes.contract.simulation import Fields, Simulation, Stats
from bbcmode.scenes.families.figure.scene import FigureScene
from bbcmode.scenes.families.figure.simulation import (
    FIGURE_STAT_MEANINGS,
    DrawingSimulation,
    PenSimulation,
    describe_dimension,
    dimension_stats,
)
from bbcmode.scenes.ifs.charts import box_count_chart
from bbcmode.scenes.ifs.file import COEFFICIENTS_PER_MAP, IfsFigure
from bbcmode_engine.figures import ifs
from bbcmode_engine.figures.drawing import Drawing
from bbcmode_engine.record import Floats

_MORPH_FRAMES = 60
_SIMILARITY_TOLERANCE = 2e-3  # relative; published coefficients have only a few digits
_CHAOS_GAME_STAT_MEANINGS = {
    **FIGURE_STAT_MEANINGS,
    "parts": "transformations in the system",
    "length": "measured only with --method copies or growth",
    "area": "measured only with --method copies or growth",
    "points": "points plotted",
    "probabilities": "of picking each transformation",
}


def _system_dimension_stats(maps: Floats) -> Stats:
    """Return the dimension statistics, which need each map to scale equally in all directions."""
    max_stretches, min_stretches = ifs.singular_values(maps).T
    is_similar = np.allclose(max_stretches, min_stretches, rtol=_SIMILARITY_TOLERANCE, atol=0)
    reason = None if is_similar else "It is self-affine: a map shrinks one way more than another."
    return dimension_stats(max_stretches.tolist(), reason)


class ChaosGameSimulation(PenSimulation):
    """The chaos game: a point is moved by a randomly chosen map, and plotted, at each step."""

    step_name = "point"
    stat_meanings = _CHAOS_GAME_STAT_MEANINGS

    def __init__(self, scene: FigureScene, system: IfsFigure, points: int) -> None:
        super().__init__(scene)
        self.total_steps = points
        self._system = system
        self._game = ifs.ChaosGame(
            ifs.fit_maps_to_screen(system.maps, system.probabilities),
            system.probabilities,
            scene.seed,
        )

    def _advance(self, steps: int) -> None:
        for points in self._game.points(steps):
            self.renderer.plot_points(points)

    def stats(self) -> Stats:
        maps, probabilities = self._system.maps, self._system.probabilities.tolist()
        counts = {"parts": len(maps), "length": None, "area": None, "points": self.step}
        return _system_dimension_stats(maps) | counts | {"probabilities": probabilities}

    def headline(self, stats: Stats) -> str:
        points = format_count(stats["points"], "point")
        transformations = format_count(stats["parts"], "transformation")
        return (
            f"{describe_dimension(stats)} The chaos game plotted {points}, using {transformations}."
        )

    def charts(self) -> list[Chart]:
        return [box_count_chart(self._system, self.stats()["dimension"])]


class MorphSimulation(Simulation):
    """A gradual change from one system to another. Each step is a whole chaos game."""

    step_name = "frame"
    total_steps = _MORPH_FRAMES
    stat_meanings = _CHAOS_GAME_STAT_MEANINGS

    def __init__(self, scene: FigureScene, ends: tuple[IfsFigure, IfsFigure], points: int) -> None:
        self._scene = scene
        self._start, self._end = ends
        self._points = points
        self._cached_game: ChaosGameSimulation | None = None
        self._cached_step = 0

    def _advance(self, steps: int) -> None:
        """Do nothing, because a step's game is played only if something asks to see it."""

    def _game(self) -> ChaosGameSimulation:
        """Return the finished game for the current step."""
        if self._cached_game is None or self._cached_step != self.step:
            game = ChaosGameSimulation(self._scene, self._current_system(), self._points)
            game.finish()
            self._cached_game = game
            self._cached_step = self.step
        return self._cached_game

    def _current_system(self) -> IfsFigure:
        """Return the system that lies this far along the way from the start to the end."""
        if self.step == 0:
            return self._start
        if self.finished:
            return self._end
        start, end = (
            np.column_stack(
                [ifs.fit_maps_to_screen(system.maps, system.probabilities), system.probabilities]
            )
            for system in (self._start, self._end)
        )
        mixed = ifs.interpolate_systems(start, end, self.step / self.total_steps)
        return dataclasses.replace(
            self._start,
            maps=mixed[:, :COEFFICIENTS_PER_MAP],
            probabilities=mixed[:, COEFFICIENTS_PER_MAP],
        )

    def frame(self) -> Frame:
        return self._game().frame()

    def stats(self) -> Stats:
        return self._game().stats()

    def headline(self, stats: Stats) -> str:
        position = f"This is frame {self.step} of {self.total_steps} in the morph."
        return f"{position} {describe_dimension(stats)}"

    def charts(self) -> list[Chart]:
        return self._game().charts()

    def fields(self) -> Fields:
        return self._game().fields()


def _bounding_rectangle(system: IfsFigure) -> list[complex]:
    """Return the corners of the upright rectangle that just encloses the attractor."""
    points = ifs.bounding_points(system.maps, system.probabilities)
    x, y = (np.array([axis.min(), axis.max()]).round(9) for axis in (points.real, points.imag))
    return list((x[[0, 1, 1, 0]] + 1j * y[[0, 0, 1, 1]]).tolist())


def start_copies(scene: FigureScene, system: IfsFigure, from_centre: bool) -> DrawingSimulation:
    """Apply every map to a shape, then to all its copies, and so on, and draw the last copies.

    This is equation 2.41 of Fractal Cities. With `from_centre`, the copies are drawn in square
    rings, from the middle outwards.
    """
    corners = system.shape or _bounding_rectangle(system)
    copies = np.array([corners])
    for _ in range(scene.level):
        copies = ifs.apply_maps(system.maps, copies)
    if from_centre:
        offsets = copies.mean(axis=1) - np.mean(corners)
        rings = np.maximum(abs(offsets.real), abs(offsets.imag)).round(9)
        copies = copies[np.argsort(rings, kind="stable")]

    next_corners = np.roll(copies, -1, axis=1)
    length = float(abs(next_corners - copies).sum())
    if len(corners) == 2:
        length /= 2  # Going round a shape that is only a line covers it twice.
    area = float(abs((copies.conj() * next_corners).imag.sum(axis=1)).sum() / 2)
    stats = _system_dimension_stats(system.maps)
    stats |= {"parts": len(copies), "length": length, "area": area}
    return DrawingSimulation(
        scene,
        Drawing.from_hairlines(copies),
        stats,
        functools.partial(box_count_chart, system, stats["dimension"]),
    )
