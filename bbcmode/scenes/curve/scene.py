"""The options of `curve`, and its drawing."""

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
from bbcmode.scenes.curve.file import MOST_SIDES, CurveFigure, curve_figure
from bbcmode.scenes.families.figure.file import read_figure
from bbcmode.scenes.families.figure.scene import FigureScene
from bbcmode.scenes.families.figure.simulation import DrawingSimulation, dimension_stats, length_of
from bbcmode_engine.figures import curve
from bbcmode_engine.figures.drawing import Drawing, enclosed_area

_FIGURES = (
    *("koch", "koch-island", "koch-forest", "peano", "c-curve"),
    *("dragon", "twin-dragon", "cesaro", "gasket", "cantor"),
)


@dataclass(frozen=True, kw_only=True)
class Curve(FigureScene):
    """At each level, every stroke is replaced by a small copy of the generator."""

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
            "Replace each stroke by a small copy of the generator.",
            "Do the same to every new stroke, level after level.",
        ),
        "The length grows at every level, without limit. The dimension says how fast.",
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
    built_in_figures, folder = _FIGURES, Path(__file__).with_name("figures")
    ink_labels = "The curve", "Its alternate sides"

    figure: str | Source = option(
        "koch", NameOrFile(_FIGURES, SETTINGS_OBJECT), "One from --list, or your own TOML."
    )
    sides: int | None = option(None, Integer(2, MOST_SIDES), "Start from a regular polygon.")

    def default_for(self, declared: Option) -> Any:
        return self.shape.sides if declared.name == "sides" else super().default_for(declared)

    @cached_property
    def shape(self) -> CurveFigure:
        return read_figure(self.figure_file, self.name, curve_figure)

    def parts_at(self, level: int) -> int:
        return int(
            (self.sides or len(self.shape.initiator) - 1) * len(self.shape.generator) ** level
        )

    @property
    def output_suffixes(self) -> tuple[str, ...]:
        return *super().output_suffixes, ".svg"

    def start(self) -> Simulation:
        return curve_drawing(self)


def curve_drawing(scene: Curve) -> DrawingSimulation:
    figure = scene.shape
    corners = curve.regular_polygon(scene.sides) if scene.sides else figure.initiator
    is_closed = bool(scene.sides or figure.closed)
    initiator = [*corners, corners[0]] if is_closed and corners[0] != corners[-1] else corners
    strokes, sides = curve.generate_curve(initiator, figure.generator, scene.level)
    stats = dimension_stats([abs(part.end - part.start) for part in figure.generator])
    stats |= {"parts": len(strokes), "length": length_of(strokes), "area": None, "area_ratio": None}
    if is_closed and not figure.has_gaps:
        area, first = (
            enclosed_area(strokes),
            enclosed_area(curve.generate_curve(initiator, figure.generator, 0)[0]),
        )
        stats |= {"area": area, "area_ratio": area / first if first > 1e-9 else None}
    if figure.cut_corners and not figure.has_gaps:
        strokes, sides = curve.chamfer_corners(strokes, figure.cut_corners), sides.repeat(2)[:-1]
    inks = (sides % len(figure.colours)).astype(np.uint8)
    widths = np.full(len(strokes), figure.width)
    levels = np.arange(scene.level + 1)
    stretch = sum(abs(part.end - part.start) for part in figure.generator)
    lengths = Series("", levels, stats["length"] * stretch ** (levels - scene.level), 0, "marked")
    chart = Chart(f"{figure.title}: its length", "level", "length", [lengths], log_y=True)
    return DrawingSimulation(scene, Drawing(strokes, inks, widths), stats, lambda: chart)
