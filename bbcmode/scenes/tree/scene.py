"""The `tree` scene: branching trees, street plans and lungs."""

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import ClassVar

import numpy as np

from bbcmode.core.object_inputs import SETTINGS_OBJECT
from bbcmode.core.option_kinds import NameOrFile
from bbcmode.core.options import option
from bbcmode.core.source import Source
from bbcmode.drawing.chart import Chart, Series
from bbcmode.scenes.contract.preset import AboutPage, Preset
from bbcmode.scenes.contract.simulation import Simulation
from bbcmode.scenes.families.figure.file import read_figure
from bbcmode.scenes.families.figure.scene import FigureScene
from bbcmode.scenes.families.figure.simulation import (
    DrawingSimulation,
    dimension_stats,
    total_length,
)
from bbcmode.scenes.tree.file import TreeFigure, parse_tree
from bbcmode_engine.figures import tree
from bbcmode_engine.figures.drawing import Drawing

_FIGURES = (
    *("symmetric", "overlapping", "asymmetric", "h-tree", "bent-h-tree"),
    *("hexagons", "squares", "spiral", "circle", "lung"),
)
_TIP_LEVELS = 3  # the outermost levels, which are drawn in a figure's second colour


@dataclass(frozen=True, kw_only=True)
class Tree(FigureScene):
    """Each branch ends in smaller ones, at the figure's ratios and angles."""

    name = "tree"
    title = "Trees"
    presets: ClassVar = {
        "streets": Preset(
            "The H-tree reaches every plot, and never crosses itself.", figure="h-tree"
        ),
        "windswept": Preset(
            "Unequal branches are enough to make a tree look natural.", figure="asymmetric"
        ),
        "lung": Preset("Branches that share out the space within an outline.", figure="lung"),
    }
    page = AboutPage(
        (
            "Start with a trunk.",
            "Each branch ends in smaller ones, at fixed ratios and angles.",
            "Each of those does the same.",
        ),
        "Every branch is a small copy of the whole. The ratios decide whether the tips crowd or "
        "leave gaps.",
        (
            Preset("Three levels show the rule.", level=3),
            Preset("Right angles give a street plan that reaches every plot.", figure="h-tree"),
            Preset("Unequal branches make the tree look natural.", figure="asymmetric"),
        ),
        "Batty and Longley (1994), Fractal Cities, chapter 2",
    )
    dropped_file_option = "figure", ".toml"
    built_in_figures = _FIGURES
    folder = Path(__file__).with_name("figures")
    ink_labels = "Branches", "Tips"

    figure: str | Source = option(
        "symmetric",
        NameOrFile(_FIGURES, SETTINGS_OBJECT),
        "The tree to draw: a name from --list, or your own TOML file.",
    )

    @cached_property
    def shape(self) -> TreeFigure:
        return read_figure(self.figure_file, self.name, parse_tree)

    def parts_at(self, level: int) -> int:
        branching = len(self.shape.branches) or 2  # A tree in an outline always forks in two.
        return sum(branching**depth for depth in range(level + 1))

    @property
    def output_suffixes(self) -> tuple[str, ...]:
        return *super().output_suffixes, ".svg"

    def start(self) -> Simulation:
        return _start_drawing(self)


def _start_drawing(scene: Tree) -> DrawingSimulation:
    """Compute the whole tree and its statistics, and return a simulation that draws it."""
    figure, level = scene.shape, scene.level
    if figure.outline:
        generations = tree.space_filling_tree(
            figure.outline, figure.root, figure.reach, figure.leonardo, level
        )
        stats = dimension_stats([], "The outline sets its branches, so they have no fixed ratios.")
    else:
        generations = tree.self_similar_tree(figure.branches, figure.leonardo, level)
        stats = dimension_stats([branch.ratio for branch in figure.branches])
    strokes, widths = (np.concatenate(arrays) for arrays in zip(*generations, strict=True))
    stats |= {"parts": len(strokes), "length": total_length(strokes), "area": None}

    depths = range(len(generations))
    stroke_depths = np.repeat(depths, [len(generation.strokes) for generation in generations])
    inks = np.zeros(len(strokes), np.uint8)
    if len(figure.colours) > 1:
        inks[stroke_depths > max(level - _TIP_LEVELS, 0)] = 1

    # Any outline is drawn first, as the thinnest of lines in the first ink.
    outline = np.column_stack([figure.outline, np.roll(figure.outline, -1)])
    padding = len(outline), 0
    drawing = Drawing(
        np.vstack([outline, strokes]), np.pad(inks, padding), figure.width * np.pad(widths, padding)
    )

    lengths = [total_length(generation.strokes) for generation in generations]
    series = Series("", depths, lengths, 0, "bars")
    chart = Chart(f"{figure.title}: length at each depth", "depth", "length of branches", [series])
    return DrawingSimulation(scene, drawing, stats, chart)
