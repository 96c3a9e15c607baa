"""What the three scenes of chapter 2 share. Each is driven by a figure's file."""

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
from bbcmode.scenes.families.figure.file import DEEPEST_LEVEL, Figure
from bbcmode_engine.figures.renderers import COVERAGE_LEVELS
from bbcmode_palettes import BLACK

MOST_SEGMENTS = 5_000_000


@dataclass(frozen=True, kw_only=True)
class FigureScene(Scene):
    built_in_figures: ClassVar[tuple[str, ...]]
    folder: ClassVar[Path]  # of those
    ink_labels: ClassVar[tuple[str, ...]]

    figure: str | Source
    level: int = option(None, Integer(0, DEEPEST_LEVEL), "Depth. By default, the figure's own.")

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.parts_at(self.level) > MOST_SEGMENTS:
            deepest = max(n for n in range(self.level) if self.parts_at(n) <= MOST_SEGMENTS)
            raise OptionError(
                f"--level {self.level} of {self.options['figure']} is past the limit of "
                f"{MOST_SEGMENTS:,} segments. It goes to level {deepest}."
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
        return self.shape.title[:40]

    @property
    def hidden_in_window(self) -> tuple[str, ...]:
        return ("seed",)

    @property
    def playback_seconds(self) -> float:
        return 8.0

    @property
    def legend(self) -> Legend:
        inks: list[Entry | Ramp] = []
        for ink, (label, physical) in enumerate(
            zip(self.ink_labels, self.shape.colours, strict=False)
        ):
            key, values = (
                f"ink_{ink + 1}",
                range(ink * COVERAGE_LEVELS + 1, (ink + 1) * COVERAGE_LEVELS + 1),
            )
            smooth = Ramp(key, label, "", "", values, (BLACK, physical))
            inks.append(smooth if self.modern else Entry(ink + 1, key, label, physical))
        return *inks, vacant_entry("Paper")

    @property
    @abstractmethod
    def shape(self) -> Figure: ...

    @abstractmethod
    def parts_at(self, level: int) -> int: ...
