"""The options and legend of `ifs`."""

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
from bbcmode.scenes.ifs.file import IfsFigure, ifs_figure
from bbcmode.scenes.ifs.simulations import IfsGame, IfsMorph, copies_drawing
from bbcmode_engine.figures.ifs import MAX_CONTRACTION_RATIO, singular_values

_FIGURES = "fern", "gasket", "sierpinski-tree", "carpet", "twig", "tree", "koch"


def _is_fractint(source: Source) -> bool:
    is_piped = str(source.path) == "-" and b"=" not in re.sub(rb";.*", b"", source.content)
    return is_piped or source.path.suffix.lower() == ".ifs"


@dataclass(frozen=True, kw_only=True)
class Ifs(FigureScene):
    """The figure is the one shape that a few shrinking maps, taken together, leave unchanged."""

    name = "ifs"
    title = "Attractors"
    presets: ClassVar = {
        "fern": Preset("Four maps and chance alone make Barnsley's fern."),
        "carpet": Preset(
            "Copies of copies: a ninth is free at every scale.", figure="carpet", method="copies"
        ),
        "growing-city": Preset(
            "A fractal city, built outwards from its centre.",
            figure="sierpinski-tree",
            method="growth",
        ),
    }
    page = AboutPage(
        (
            "Each of a few maps shrinks, turns and moves the whole plane.",
            "A point is moved by one of them, chosen at random, and is drawn.",
            "That is repeated from wherever it lands.",
        ),
        "The order is random, but the shape is always the same: the one that is made of its own "
        "small copies.",
        (
            Preset("A few points already hint at it.", points=2000),
            Preset(
                "Copy the whole picture instead, and the same rule needs no chance.",
                figure="carpet",
                method="copies",
            ),
            Preset(
                "Grow it from the centre, as a city.", figure="sierpinski-tree", method="growth"
            ),
        ),
        "Batty and Longley (1994), Fractal Cities, chapter 2",
    )
    dropped_file_option = "figure", ".toml", ".ifs"
    built_in_figures, folder = _FIGURES, Path(__file__).with_name("figures")
    ink_labels = ("The attractor",)

    figure: str | Source = option(
        "fern", NameOrFile(_FIGURES, SETTINGS_OBJECT), "One from --list, TOML, or .ifs."
    )
    entry: str | None = option(None, Text(), "Which system in a Fractint .ifs file.")
    method: str = option(
        "chaos",
        Choice(("chaos", "copies", "growth")),
        "The chaos game, repeated transformation, or those copies from the centre out, as a city.",
    )
    points: int = option(
        100_000, Integer(1, 2_000_000_000, None), "For the chaos game.", modern_default=10_000_000
    )
    morph: str | Source | None = option(
        None, NameOrFile(_FIGURES, SETTINGS_OBJECT), "Turn into this figure."
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.morph and self.method != "chaos":
            raise OptionError("--morph plays the chaos game. Leave out --method.")
        if self.entry and not _is_fractint(self.figure_file):
            raise OptionError("--entry picks a system from a Fractint file, ending in .ifs.")
        if (
            self.method != "chaos"
            and singular_values(self.shape.maps).max() >= MAX_CONTRACTION_RATIO
        ):
            raise OptionError(f"{self.shape.title} contracts only on average. Leave out --method.")
        _ = self.target

    @classmethod
    def catalogue(cls, options: Mapping[str, Any]) -> dict[str, str]:
        declared = next(each for each in declared_options(cls) if each.name == "figure")
        if _is_fractint(
            source := resolve_built_in(cls.folder, declared.check(options.get("figure")))
        ):
            return fractint.catalogue(source)
        return super().catalogue(options)

    def _read(self, source: Source, entry: str | None) -> IfsFigure:
        if _is_fractint(source):
            return fractint.read_system(source, entry)
        return read_figure(source, self.name, ifs_figure)

    @cached_property
    def shape(self) -> IfsFigure:
        return self._read(self.figure_file, self.entry)

    @cached_property
    def target(self) -> IfsFigure | None:
        return self._read(resolve_built_in(self.folder, self.morph), None) if self.morph else None

    def parts_at(self, level: int) -> int:
        return 0 if self.method == "chaos" else int(len(self.shape.maps) ** level)

    def notices(self) -> list[str]:
        found = [*self.shape.notes]
        if _is_fractint(self.figure_file) and not self.entry:
            others = list(fractint.entries(self.figure_file))[1:]
            found += [
                f"--entry picks another of its systems: {', '.join(others):.300}. See --list."
            ] * bool(others)
        if self.method == "chaos" and "level" in self.given_options:
            found.append("--level does nothing in the chaos game. Add --method copies.")
        return found

    @property
    def hidden_in_window(self) -> tuple[str, ...]:
        return ("level",) if self.method == "chaos" else ("points", "seed")

    def start(self) -> Simulation:
        if self.method != "chaos":
            return copies_drawing(self, self.shape, self.method == "growth")
        if self.target:
            return IfsMorph(self, (self.shape, self.target), self.points)
        return IfsGame(self, self.shape, self.points)
