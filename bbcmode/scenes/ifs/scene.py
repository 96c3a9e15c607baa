"""The `ifs` scene: the attractors of iterated function systems."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any, ClassVar

from bbcmode.core.errors import OptionError
from bbcmode.core.object_inputs import SETTINGS_OBJECT
from bbcmode.core.option_kinds import Choice, Integer, NameOrFile, Text
from bbcmode.core.options import declared_options, option
from bbcmode.core.source import Source, resolve_built_in
from bbcmode.scenes.contract.preset import AboutPage, Preset
from bbcmode.scenes.contract.simulation import Simulation
from bbcmode.scenes.families.figure.file import read_figure
from bbcmode.scenes.families.figure.scene import FigureScene
from bbcmode.scenes.ifs import fractint
from bbcmode.scenes.ifs.file import IfsFigure, parse_ifs
from bbcmode.scenes.ifs.simulations import ChaosGameSimulation, MorphSimulation, start_copies
from bbcmode_engine.figures.ifs import MAX_CONTRACTION_RATIO, singular_values

_FIGURES = "fern", "gasket", "sierpinski-tree", "carpet", "twig", "tree", "koch"


def _is_fractint(source: Source) -> bool:
    """Return whether a file is in Fractint's format, rather than TOML."""
    if str(source.path) == "-":
        # Standard input has no suffix. Outside its comments, a Fractint file has no equals sign.
        return b"=" not in re.sub(rb";.*", b"", source.content)
    return source.path.suffix.lower() == ".ifs"


@dataclass(frozen=True, kw_only=True)
class Ifs(FigureScene):
    """A system is a few transformations, each of which shrinks, turns and moves the plane.

    Its figure, called the attractor, is the one shape that is made of its own transformed copies.
    """

    name = "ifs"
    title = "Attractors"
    presets: ClassVar = {
        "fern": Preset("Four transformations, applied in a random order, make Barnsley's fern."),
        "carpet": Preset(
            "Sierpinski's carpet: the middle ninth of every square is left empty.",
            figure="carpet",
            method="copies",
        ),
        "growing-city": Preset(
            "A fractal city, built outwards from its centre.",
            figure="sierpinski-tree",
            method="growth",
        ),
    }
    page = AboutPage(
        (
            "Each of a few transformations shrinks, turns and moves the whole plane.",
            "A point is moved by one of them, chosen at random, and is drawn.",
            "That is repeated from wherever it lands.",
        ),
        "The order is random, but the shape is always the same: the one that is made of its own "
        "small copies.",
        (
            Preset("Even 2,000 points hint at the shape.", points=2000),
            Preset(
                "Copy the whole picture with every transformation, and no randomness is needed.",
                figure="carpet",
                method="copies",
            ),
            Preset(
                "Grow a figure outwards from its centre, like a city.",
                figure="sierpinski-tree",
                method="growth",
            ),
        ),
        "Batty and Longley (1994), Fractal Cities, chapter 2",
    )
    dropped_file_option = "figure", ".toml", ".ifs"
    built_in_figures = _FIGURES
    folder = Path(__file__).with_name("figures")
    ink_labels = ("The attractor",)

    figure: str | Source = option(
        "fern",
        NameOrFile(_FIGURES, SETTINGS_OBJECT),
        "The system to draw: a name from --list, your own TOML file, or a Fractint .ifs file.",
    )
    entry: str | None = option(
        None, Text(), "The system to draw from a Fractint .ifs file. By default, the first."
    )
    method: str = option(
        "chaos",
        Choice(("chaos", "copies", "growth")),
        "chaos: plot one point as random transformations move it. copies: copy a shape with every "
        "transformation, --level times. growth: draw those copies from the centre outwards.",
    )
    points: int = option(
        100_000,
        Integer(1, 2_000_000_000, None),
        "Number of points to plot, with --method chaos.",
        modern_default=10_000_000,
    )
    morph: str | Source | None = option(
        None,
        NameOrFile(_FIGURES, SETTINGS_OBJECT),
        "Animate a gradual change into this second figure.",
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.morph and self.method != "chaos":
            raise OptionError("--morph works only with the chaos game. Leave out --method.")
        if self.entry and not _is_fractint(self.figure_file):
            raise OptionError("--entry picks a system from a Fractint file, ending in .ifs.")
        max_stretch = singular_values(self.shape.maps).max()
        if self.method != "chaos" and max_stretch >= MAX_CONTRACTION_RATIO:
            raise OptionError(
                f"{self.shape.title} contracts only on average, so only the chaos game can draw "
                "it. Leave out --method."
            )
        _ = self.target  # Read it now, so that a bad file fails before the run.

    @classmethod
    def catalogue(cls, options: Mapping[str, Any]) -> dict[str, str]:
        figure = next(declared for declared in declared_options(cls) if declared.name == "figure")
        source = resolve_built_in(cls.folder, figure.check(options.get("figure")))
        if _is_fractint(source):
            return fractint.catalogue(source)
        return super().catalogue(options)

    def _read_system(self, source: Source, entry: str | None) -> IfsFigure:
        if _is_fractint(source):
            return fractint.read_system(source, entry)
        return read_figure(source, self.name, parse_ifs)

    @cached_property
    def shape(self) -> IfsFigure:
        return self._read_system(self.figure_file, self.entry)

    @cached_property
    def target(self) -> IfsFigure | None:
        """The figure that --morph ends at, or None without that option."""
        if not self.morph:
            return None
        return self._read_system(resolve_built_in(self.folder, self.morph), None)

    def parts_at(self, level: int) -> int:
        return 0 if self.method == "chaos" else int(len(self.shape.maps) ** level)

    def notices(self) -> list[str]:
        notices = [*self.shape.notes]
        if _is_fractint(self.figure_file) and not self.entry:
            others = list(fractint.entries(self.figure_file))[1:]
            if others:
                notices.append(
                    "The file has more systems, which --entry selects: "
                    f"{', '.join(others):.300}. See --list."
                )
        if self.method == "chaos" and "level" in self.given_options:
            notices.append("--level does nothing in the chaos game. Add --method copies.")
        return notices

    @property
    def hidden_in_window(self) -> tuple[str, ...]:
        return ("level",) if self.method == "chaos" else ("points", "seed")

    def start(self) -> Simulation:
        if self.method != "chaos":
            return start_copies(self, self.shape, from_centre=self.method == "growth")
        if self.target:
            return MorphSimulation(self, (self.shape, self.target), self.points)
        return ChaosGameSimulation(self, self.shape, self.points)
