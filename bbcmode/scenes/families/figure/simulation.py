"""The simulations that draw figures, and the statistics that they share."""

from collections.abc import Callable, Mapping, Sequence
from typing import ClassVar

import numpy as np

from bbcmode.core.console import format_count
from bbcmode.drawing.chart import Chart
from bbcmode.drawing.frame import Frame, screen_frame
from bbcmode.files import svg
from bbcmode.scenes.contract.simulation import Fields, Simulation, Stats
from bbcmode.scenes.families.figure.file import MAX_CONTRACTION
from bbcmode.scenes.families.figure.scene import FigureScene
from bbcmode_engine.beeb.machine import screen_memory
from bbcmode_engine.figures.drawing import Drawing, Points, similarity_dimension
from bbcmode_engine.figures.renderers import AntialiasedRenderer, MachineRenderer, min_line_width

FIGURE_STAT_MEANINGS = {
    "dimension": "1 for a line, and 2 for a filled plane",
    "dimension_estimator": "the bracketed number is an equation in the book Fractal Cities",
    "reason": "if there is no dimension, why",
    "parts": "segments or copies in the whole drawing",
    "length": "of all its lines, in the units of the figure's file",
    "area": "enclosed, in those units squared",
    "area_ratio": "the area as a multiple of the starting polygon's",
}


def dimension_stats(ratios: Sequence[float], reason: str | None = None) -> Stats:
    """Return the similarity dimension of a figure whose parts have these scaling ratios.

    It is the D for which the ratios to the power D sum to 1 (Fractal Cities, equation 2.23). Pass
    a `reason` if the figure has no such dimension, and its ratios alone would not show that.
    """
    if not reason and max(ratios) >= MAX_CONTRACTION:
        reason = "Its parts do not contract, so no dimension satisfies (2.23)."
    return {
        "dimension": None if reason else similarity_dimension(ratios),
        "dimension_estimator": "the similarity dimension, from the ratios (2.23)",
        "reason": reason,
    }


def describe_dimension(stats: Stats) -> str:
    """Return the sentence of a report that gives a figure's dimension, or says it has none."""
    if stats["dimension"] is None:
        return "The figure has no similarity dimension."
    return f"The figure's fractal dimension is {stats['dimension']:.3f}."


class PenSimulation(Simulation):
    """A simulation that draws lines or points: anti-aliased if modern, or else in MODE 2."""

    stat_meanings: ClassVar[Mapping[str, str]] = FIGURE_STAT_MEANINGS

    def __init__(self, scene: FigureScene, thinnest_line: float = 0.0) -> None:
        self.scene = scene
        self._legend = scene.legend
        self.renderer = (
            AntialiasedRenderer(scene.size, thinnest_line) if scene.modern else MachineRenderer()
        )

    def frame(self) -> Frame:
        renderer, size = self.renderer, self.scene.size
        if isinstance(renderer, MachineRenderer):
            return screen_frame(screen_memory(renderer.machine).tobytes(), self._legend, size=size)
        return Frame(
            pixels=renderer.pixels.copy(), legend=self._legend, size=size, extent=renderer.view
        )

    def fields(self) -> Fields:
        """Return the field "ink": the fraction of each pixel that is covered, from 0 to 1."""
        coverage = np.zeros(256, np.float32)
        for item in self._legend[:-1]:  # The last entry is the background.
            coverage[item.values] = np.arange(1, len(item.values) + 1) / len(item.values)
        return {"ink": coverage[self.frame().pixels]}


class DrawingSimulation(PenSimulation):
    """Reveals a drawing that has already been computed, one part to a step.

    `stats` describes the whole drawing, at every step. `chart` may be a function that makes the
    chart on demand, which must be one that can be pickled.
    """

    step_name = "part"

    def __init__(
        self, scene: FigureScene, drawing: Drawing, stats: Stats, chart: Chart | Callable[[], Chart]
    ) -> None:
        self._drawing = drawing.fitted_to_screen()
        self._stats = stats
        self._chart = chart
        super().__init__(scene, min_line_width(self._drawing))
        self.total_steps = len(drawing.parts)

    def _advance(self, steps: int) -> None:
        self.renderer.draw(self._drawing, slice(self.step, self.step + steps))

    def stats(self) -> Stats:
        return self._stats

    def headline(self, stats: Stats) -> str:
        parts = format_count(stats["parts"], "part")
        return f"{describe_dimension(stats)} At level {self.scene.level} it has {parts}."

    def charts(self) -> list[Chart]:
        return [self._chart() if callable(self._chart) else self._chart]

    def to_svg(self) -> bytes:
        scene, colours = self.scene, self.frame().colours(self.scene.colours)
        inks = [colours[item.values[-1]] for item in self._legend]
        return svg.encode(
            self._drawing, scene.shape.title, scene.size, scene.colours.background, inks
        )


def total_length(strokes: Points) -> float:
    """Return the summed length of lines, each a row of two complex end points."""
    return float(abs(strokes[:, 1] - strokes[:, 0]).sum())
