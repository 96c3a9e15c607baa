"""The `tree` scene."""

from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

from bbcmode.files.source import Source
from bbcmode.kinds import NameOrFile
from bbcmode.options import option
from bbcmode.scenes.figure import FigureScene

if TYPE_CHECKING:
    from bbcmode.files import figures
    from bbcmode.simulation import Simulation

_FIGURES = (
    *("symmetric", "overlapping", "asymmetric", "h-tree", "bent-h-tree"),
    *("hexagons", "squares", "spiral", "circle", "lung"),
)


@dataclass(frozen=True, kw_only=True)
class Tree(FigureScene):
    """Branching trees, street plans and lungs (Fractal Cities, chapter 2).

    Each branch ends in smaller ones, at the figure's ratios and angles.
    """

    name = "tree"
    title = "Trees"
    listed = _FIGURES
    ink_labels = "Branches", "Tips"

    figure: str | Source = option(
        "symmetric", NameOrFile(_FIGURES), "One from --list, or your own TOML."
    )

    @cached_property
    def shape(self) -> "figures.Tree":
        from bbcmode.files import figures

        return figures.read_figure(self.figure_file, self.name, figures.tree)

    def parts_at(self, level: int) -> int:
        return sum((len(self.shape.branches) or 2) ** depth for depth in range(level + 1))

    @property
    def endings(self) -> tuple[str, ...]:
        return *super().endings, ".svg"

    def start(self) -> "Simulation":
        from bbcmode.simulations.figures import tree_drawing

        return tree_drawing(self)
