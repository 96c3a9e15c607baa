"""The base class of the scenes that draw a fractal figure from a file."""

from abc import abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, ClassVar

from bbcmode.core.errors import OptionError
from bbcmode.core.option_kinds import Integer
from bbcmode.core.options import Option, option
from bbcmode.core.source import Source, resolve_built_in
from bbcmode.drawing.legend import Entry, Legend, Ramp, vacant_entry
from bbcmode.scenes.contract.scene import Scene
from bbcmode.scenes.families.figure.file import MAX_LEVEL, Figure
from bbcmode_engine.figures.renderers import COVERAGE_LEVELS
from bbcmode_palettes import BLACK

_MAX_SEGMENTS = 5_000_000
_MAX_CAPTION_LENGTH = 40  # characters


@dataclass(frozen=True, kw_only=True)
class FigureScene(Scene):
    """A scene that draws a built-in figure, or one from a user's file, to a given level."""

    built_in_figures: ClassVar[tuple[str, ...]]
    folder: ClassVar[Path]  # holds a TOML file for each built-in figure
    ink_labels: ClassVar[tuple[str, ...]]  # the legend's label for each of a figure's colours

    figure: str | Source  # Each scene declares this option, with its own built-in names.
    level: int = option(
        None,
        Integer(0, MAX_LEVEL),
        "How many times the figure's rule is applied. By default, as the figure's file says.",
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.parts_at(self.level) > _MAX_SEGMENTS:
            max_level = max(n for n in range(self.level) if self.parts_at(n) <= _MAX_SEGMENTS)
            raise OptionError(
                f"--level {self.level} of {self.options['figure']} would exceed the limit of "
                f"{_MAX_SEGMENTS:,} segments. The highest level is {max_level}."
            )

    def default_for(self, declared: Option) -> Any:
        return self.shape.level if declared.name == "level" else super().default_for(declared)

    @classmethod
    def catalogue(cls, options: Mapping[str, Any]) -> dict[str, str]:
        return {name: cls(figure=name).shape.title for name in cls.built_in_figures}

    @property
    def figure_file(self) -> Source:
        return resolve_built_in(self.folder, self.figure)

    @property
    def caption(self) -> str:
        return self.shape.title[:_MAX_CAPTION_LENGTH]

    @property
    def hidden_in_window(self) -> tuple[str, ...]:
        return ("seed",)

    @property
    def playback_seconds(self) -> float:
        return 8.0

    @property
    def legend(self) -> Legend:
        inks: list[Entry | Ramp] = []
        labels_and_colours = zip(self.ink_labels, self.shape.colours, strict=False)
        for index, (label, colour) in enumerate(labels_and_colours):
            key = f"ink_{index + 1}"
            if self.modern:
                # Anti-aliasing needs a pixel value for each degree to which the ink covers a pixel.
                first = index * COVERAGE_LEVELS + 1
                values = range(first, first + COVERAGE_LEVELS)
                inks.append(Ramp(key, label, "", "", values, (BLACK, colour)))
            else:
                inks.append(Entry(index + 1, key, label, colour))
        return *inks, vacant_entry("Paper")

    @property
    @abstractmethod
    def shape(self) -> Figure:
        """The figure, as read from its file."""

    @abstractmethod
    def parts_at(self, level: int) -> int:
        """Return the number of segments or copies that a drawing at this level would have."""
