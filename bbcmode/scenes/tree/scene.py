"""The options of `tree`, and its drawing."""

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
from bbcmode.scenes.families.figure.simulation import DrawingSimulation, dimension_stats, length_of
from bbcmode.scenes.tree.file import TreeFigure, tree_figure
from bbcmode_engine.figures import tree
from bbcmode_engine.figures.drawing import Drawing

_FIGURES = (
    *("symmetric", "overlapping", "asymmetric", "h-tree", "bent-h-tree"),
    *("hexagons", "squares", "spiral", "circle", "lung"),
)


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
            "Unequal branches are enough to make it look alive.", figure="asymmetric"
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
            Preset("Unequal branches make it look alive.", figure="asymmetric"),
        ),
        "Batty and Longley (1994), Fractal Cities, chapter 2",
    )
    dropped_file_option = "figure", ".toml"
    built_in_figures, folder = _FIGURES, Path(__file__).with_name("figures")
    ink_labels = "Branches", "Tips"

    figure: str | Source = option(
        "symmetric", NameOrFile(_FIGURES, SETTINGS_OBJECT), "One from --list, or your own TOML."
    )

    @cached_property
    def shape(self) -> TreeFigure:
        return read_figure(self.figure_file, self.name, tree_figure)

    def parts_at(self, level: int) -> int:
        return sum((len(self.shape.branches) or 2) ** depth for depth in range(level + 1))

    @property
    def output_suffixes(self) -> tuple[str, ...]:
        return *super().output_suffixes, ".svg"

    def start(self) -> Simulation:
        return tree_drawing(self)


def tree_drawing(scene: Tree) -> DrawingSimulation:
    figure, level = scene.shape, scene.level
    if figure.outline:
        grown = tree.space_filling_tree(
            figure.outline, figure.root, figure.reach, figure.leonardo, level
        )
        stats = dimension_stats([], "The outline sets its branches, so they have no fixed ratios.")
    else:
        grown = tree.self_similar_tree(figure.branches, figure.leonardo, level)
        stats = dimension_stats([branch.ratio for branch in figure.branches])
    strokes, widths = (np.concatenate(each) for each in zip(*grown, strict=True))
    stats |= {"parts": len(strokes), "length": length_of(strokes), "area": None}
    depths = np.repeat(range(len(grown)), [len(each.strokes) for each in grown])
    inks = (depths > max(level - 3, 0)) & (len(figure.colours) > 1)
    edge = np.column_stack([figure.outline, np.roll(figure.outline, -1)])
    strokes, widths, inks = (
        np.vstack([edge, strokes]),
        np.pad(widths, (len(edge), 0)),
        np.pad(inks, (len(edge), 0)),
    )
    lengths = Series("", range(len(grown)), [length_of(each.strokes) for each in grown], 0, "bars")
    chart = Chart(f"{figure.title}: where its length is", "depth", "length of branches", [lengths])
    drawing = Drawing(strokes, inks.astype(np.uint8), figure.width * widths)
    return DrawingSimulation(scene, drawing, stats, lambda: chart)
