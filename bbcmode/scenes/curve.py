"""The `curve` scene."""

from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

from bbcmode.files.source import Source
from bbcmode.kinds import NameOrFile, Whole
from bbcmode.options import Option, option
from bbcmode.scenes.figure import FigureScene

if TYPE_CHECKING:
    from bbcmode.files import figures
    from bbcmode.simulation import Simulation

_FIGURES = (
    *("koch", "koch-island", "koch-forest", "peano", "c-curve"),
    *("dragon", "twin-dragon", "cesaro", "gasket", "cantor"),
)


@dataclass(frozen=True, kw_only=True)
class Curve(FigureScene):
    """Koch, Peano and dragon curves, from an initiator and a generator (Fractal Cities, chapter 2).

    At each level, every stroke is replaced by a small copy of the generator.
    """

    name = "curve"
    title = "Curves"
    listed = _FIGURES
    ink_labels = "The curve", "Its alternate sides"

    figure: str | Source = option(
        "koch", NameOrFile(_FIGURES), "One from --list, or your own TOML."
    )
    sides: int | None = option(None, Whole(2, 64), "Start from a regular polygon.")

    def default_of(self, declared: Option) -> Any:
        return self.shape.sides if declared.name == "sides" else super().default_of(declared)

    @cached_property
    def shape(self) -> "figures.Curve":
        from bbcmode.files import figures

        return figures.read_figure(self.figure_file, self.name, figures.curve)

    def parts_at(self, level: int) -> int:
        return int(
            (self.sides or len(self.shape.initiator) - 1) * len(self.shape.generator) ** level
        )

    @property
    def endings(self) -> tuple[str, ...]:
        return *super().endings, ".svg"

    def start(self) -> "Simulation":
        from bbcmode.simulations.figures import curve_drawing

        return curve_drawing(self)
