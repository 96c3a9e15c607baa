"""Figures, drawn a stroke at a time."""

from collections.abc import Callable, Sequence

import numpy as np

from bbcmode.drawing.chart import Chart
from bbcmode.drawing.frame import Frame, screen_frame
from bbcmode.files import svg
from bbcmode.scenes.contract.simulation import Fields, Simulation, Stats
from bbcmode.scenes.families.figure.scene import FigureScene
from bbcmode_engine.beeb.machine import screen_memory
from bbcmode_engine.figures.drawing import Drawing, Points, similarity_dimension
from bbcmode_engine.figures.renderers import AntialiasedRenderer, MachineRenderer, min_line_width


def dimension_stats(ratios: Sequence[float], reason: str | None = None) -> Stats:
    """`reason` says why (2.23) does not apply, if the ratios alone would not show it."""
    if not reason and max(ratios) >= 1 - 1e-6:
        reason = "Its parts do not contract, so no dimension satisfies (2.23)."
    return {
        "dimension": None if reason else similarity_dimension(ratios),
        "dimension_estimator": "the similarity dimension, from the ratios (2.23)",
        "reason": reason,
    }


class PenSimulation(Simulation):
    def __init__(self, scene: FigureScene, thinnest: float = 0.0) -> None:
        self.scene, self._legend = scene, scene.legend
        self.pen = AntialiasedRenderer(scene.size, thinnest) if scene.modern else MachineRenderer()

    def frame(self) -> Frame:
        pen, size = self.pen, self.scene.size
        if isinstance(pen, MachineRenderer):
            return screen_frame(screen_memory(pen.machine).tobytes(), self._legend, size=size)
        return Frame(pixels=pen.pixels.copy(), legend=self._legend, size=size, extent=pen.view)

    def fields(self) -> Fields:
        """How much of each pixel is inked, from 0 to 1."""
        coverage = np.zeros(256, np.float32)
        for item in self._legend[:-1]:
            coverage[item.values] = np.arange(1, len(item.values) + 1) / len(item.values)
        return {"ink": coverage[self.frame().pixels]}


class DrawingSimulation(PenSimulation):
    step_name = "part"

    def __init__(
        self, scene: FigureScene, drawing: Drawing, stats: Stats, chart: Callable[[], Chart]
    ) -> None:
        self._drawing, self._stats, self._chart = drawing.fitted_to_screen(), stats, chart
        super().__init__(scene, min_line_width(self._drawing))
        self.total_steps = len(drawing.parts)

    def _advance(self, steps: int) -> None:
        self.pen.draw(self._drawing, slice(self.step, self.step + steps))

    def stats(self) -> Stats:
        return self._stats

    def charts(self) -> list[Chart]:
        return [self._chart()]

    def to_svg(self) -> bytes:
        scene, colours = self.scene, self.frame().colours(self.scene.colours)
        inks = [colours[item.values[-1]] for item in self._legend]
        return svg.encode(
            self._drawing, scene.shape.title, scene.size, scene.colours.background, inks
        )


def length_of(strokes: Points) -> float:
    return float(abs(strokes[:, 1] - strokes[:, 0]).sum())
