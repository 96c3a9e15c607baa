"""The `curve` scene: fractal curves made from an initiator and a generator."""

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any, ClassVar

import numpy as np

from bbcmode.core.object_inputs import SETTINGS_OBJECT
from bbcmode.core.option_kinds import Integer, NameOrFile
from bbcmode.core.options import Option, option
from bbcmode.core.source import Source
from bbcmode.drawing.chart import Chart, Series
from bbcmode.scenes.contract.preset import AboutPage, Preset
from bbcmode.scenes.contract.simulation import Simulation
from bbcmode.scenes.curve.file import MAX_SIDES, CurveFigure, parse_curve
from bbcmode.scenes.families.figure.file import read_figure
from bbcmode.scenes.families.figure.scene import FigureScene
from bbcmode.scenes.families.figure.simulation import (
    DrawingSimulation,
    dimension_stats,
    total_length,
)
from bbcmode_engine.figures import curve
from bbcmode_engine.figures.drawing import Drawing, enclosed_area

_FIGURES = (
    *("koch", "koch-island", "koch-forest", "peano", "c-curve"),
    *("dragon", "twin-dragon", "cesaro", "gasket", "cantor"),
)


@dataclass(frozen=True, kw_only=True)
class Curve(FigureScene):
    """At each level, every line is replaced by a small copy of a shape called the generator."""

    name = "curve"
    title = "Curves"
    presets: ClassVar = {
        "snowflake": Preset(
            "The Koch island: its edge grows without end, but its area does not.",
            figure="koch-island",
        ),
        "fort": Preset(
            "Two levels on an octagon, like a Renaissance town's walls.",
            figure="koch-island",
            sides=8,
            level=2,
        ),
        "dragons": Preset(
            "A line that fills the plane, with a fractal edge.", figure="twin-dragon"
        ),
    }
    page = AboutPage(
        (
            "Start with a line or a polygon: the initiator.",
            "Replace each line by a small copy of another shape: the generator.",
            "Do the same to every new line, level after level.",
        ),
        "The length grows at every level, without limit. The fractal dimension says how fast.",
        (
            Preset("One level shows the generator itself.", level=1),
            Preset(
                "Close the curve, and an endless edge holds a finite area.", figure="koch-island"
            ),
            Preset("A line can fill the plane.", figure="twin-dragon"),
        ),
        "Batty and Longley (1994), Fractal Cities, chapter 2",
    )
    dropped_file_option = "figure", ".toml"
    built_in_figures = _FIGURES
    folder = Path(__file__).with_name("figures")
    ink_labels = "The curve", "Its alternate sides"

    figure: str | Source = option(
        "koch",
        NameOrFile(_FIGURES, SETTINGS_OBJECT),
        "The curve to draw: a name from --list, or your own TOML file.",
    )
    sides: int | None = option(
        None, Integer(2, MAX_SIDES), "Start from a regular polygon with this many sides."
    )

    def default_for(self, declared: Option) -> Any:
        return self.shape.sides if declared.name == "sides" else super().default_for(declared)

    @cached_property
    def shape(self) -> CurveFigure:
        return read_figure(self.figure_file, self.name, parse_curve)

    def parts_at(self, level: int) -> int:
        initial_lines = self.sides or len(self.shape.initiator) - 1
        return int(initial_lines * len(self.shape.generator) ** level)

    @property
    def output_suffixes(self) -> tuple[str, ...]:
        return *super().output_suffixes, ".svg"

    def start(self) -> Simulation:
        return _start_drawing(self)


def _start_drawing(scene: Curve) -> DrawingSimulation:
    """Compute the whole curve and its statistics, and return a simulation that draws it."""
    figure = scene.shape
    initiator = curve.regular_polygon(scene.sides) if scene.sides else figure.initiator
    is_closed = bool(scene.sides or figure.closed)
    if is_closed and initiator[0] != initiator[-1]:
        initiator = [*initiator, initiator[0]]
    strokes, sides = curve.generate_curve(initiator, figure.generator, scene.level)

    ratios = [abs(part.end - part.start) for part in figure.generator]
    length = total_length(strokes)
    stats = dimension_stats(ratios)
    stats |= {"parts": len(strokes), "length": length, "area": None, "area_ratio": None}
    if is_closed and not figure.has_gaps:
        stats["area"] = enclosed_area(strokes)
        initial_area = enclosed_area(curve.generate_curve(initiator, figure.generator, 0)[0])
        if initial_area > 1e-9:
            stats["area_ratio"] = stats["area"] / initial_area

    if figure.cut_corners and not figure.has_gaps:
        strokes = curve.chamfer_corners(strokes, figure.cut_corners)
        sides = sides.repeat(2)[:-1]  # There is now an extra stroke across each corner.
    inks = (sides % len(figure.colours)).astype(np.uint8)
    widths = np.full(len(strokes), figure.width)
    chart = _length_chart(figure.title, scene.level, length, growth=sum(ratios))
    return DrawingSimulation(scene, Drawing(strokes, inks, widths), stats, chart)


def _length_chart(title: str, level: int, length: float, growth: float) -> Chart:
    """Chart the length at each level up to this one. Each level multiplies it by `growth`."""
    levels = np.arange(level + 1)
    lengths = Series("", levels, length * growth ** (levels - level), 0, "marked")
    return Chart(f"{title}: length at each level", "level", "length", [lengths], log_y=True)
