"""What every scene provides: options, a legend, and a simulation to advance and look at."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any, ClassVar, Self

import bbcmode_palettes as palettes
from bbcmode.core.errors import OptionError
from bbcmode.core.object_inputs import SETTINGS_OBJECT
from bbcmode.core.option_kinds import Choice, Dimensions, Integer, NameOrFile, Switch
from bbcmode.core.options import Option, Options, declared_options, option
from bbcmode.core.shell import join_command
from bbcmode.core.source import Source, expand_user
from bbcmode.drawing.legend import Legend
from bbcmode.files.settings import read_settings
from bbcmode.scenes.contract.preset import AboutPage, Preset
from bbcmode.scenes.contract.revisions import Correction, Migration

if TYPE_CHECKING:  # These bring numpy, which the command line starts without.
    from bbcmode.drawing.frame import Frame
    from bbcmode.scenes.contract.simulation import Simulation


@dataclass(frozen=True, kw_only=True)
class Scene(Options, ABC):
    """A model and its options. A subclass's docstring follows its summary in the help."""

    title: ClassVar[str]
    revision_history: ClassVar[
        tuple[Migration | Correction, ...]
    ] = ()  # of revisions 2, 3 and so on
    presets: ClassVar[Mapping[str, Preset]] = {}
    page: ClassVar[AboutPage]
    dropped_file_option: ClassVar[
        tuple[str, ...]
    ] = ()  # the option that takes a dropped file, and its endings

    seed: int = option(1986, Integer(0, 2**31 - 1), "Seed of the random numbers.")
    modern: bool = option(False, Switch(), "Square pixels at any size, instead of MODE 2.")
    size: tuple[int, int] = option(
        (640, 512), Dimensions(16, 16_384), "Size of the picture.", modern_default=(2560, 2048)
    )
    palette: str | Source = option(
        "bbc",
        NameOrFile(palettes.NAMES, SETTINGS_OBJECT),
        "Colours.",
        modern_default="print",
        changes_result=False,
    )
    crt: bool = option(False, Switch(), "Add scanlines and glow.", changes_result=False)

    def __post_init__(self) -> None:
        # Other defaults depend on this one.
        modern = next(declared for declared in declared_options(self) if declared.name == "modern")
        object.__setattr__(self, "modern", modern.check(self.modern))
        super().__post_init__()
        chosen = self.given_options
        for declared in declared_options(self):
            if declared.name in chosen and declared.only not in ("", self.rendering):
                way_out = "Leave out --modern" if self.modern else "Add --modern"
                raise OptionError(
                    f"{declared.flag} is only for the {declared.only} rendering. {way_out}."
                )
        _ = self.colours  # A bad palette is refused before the run, not after it.

    def default_for(self, declared: Option) -> Any:
        has_its_own = self.modern and declared.modern_default is not None
        return declared.modern_default if has_its_own else declared.default

    @classmethod
    def preset_option(cls) -> Option:
        """It is no field, since it only stands for others."""
        help = f"A figure or a classic case, from 'bbcmode scenes {cls.name}'."
        return Option("preset", Choice(tuple(cls.presets)), None, help)

    @classmethod
    def dynamic_option(cls, name: str) -> Option | None:
        """One that is not declared, since it depends on the user's file."""
        return None

    @classmethod
    def expand_preset(cls, options: Mapping[str, Any]) -> dict[str, Any]:
        """With a preset's own options in place of its name. Any that are given override them."""
        given = dict(options)
        name = cls.preset_option().check(given.pop("preset", None))
        own = cls.presets[name].options if name else {}
        return given | {key: value for key, value in own.items() if given.get(key) is None}

    @classmethod
    def from_options(cls, options: Mapping[str, Any]) -> Self:
        return super().from_options(cls.expand_preset(options))

    @classmethod
    def revision(cls) -> int:
        return 1 + len(cls.revision_history)

    @classmethod
    def migrate_options(cls, options: dict[str, Any], revision: int) -> dict[str, Any]:
        """Options that were stored at that revision, as they are set today."""
        for change in cls.revision_history[revision - 1 :]:
            if isinstance(change, Migration):
                options = change.options(options)
        return options

    def corrections_since(self, revision: int) -> list[str]:
        """Why this run may no longer give what it gave at that revision."""
        later = self.revision_history[revision - 1 :]
        return [c.reason for c in later if isinstance(c, Correction) and c.changes(self)]

    @classmethod
    def both_renderings(cls, options: Mapping[str, Any]) -> tuple[Self, Self]:
        """Emulated and modern, each with those of the options that it can use."""
        options = cls.expand_preset(options)
        only = {declared.name: declared.only for declared in declared_options(cls)}
        emulated = {name: value for name, value in options.items() if only.get(name) != "modern"}
        modern = {name: value for name, value in options.items() if only.get(name) != "emulated"}
        return (
            cls.from_options(emulated | {"modern": False, "size": None}),
            cls.from_options(modern | {"modern": True}),
        )

    def with_changes(self, **changes: Any) -> Self:
        return self.from_options(self.given_options | changes)

    def other_rendering(self) -> Self:
        return self.both_renderings(self.given_options)[not self.modern]

    @property
    def rendering(self) -> str:
        return "modern" if self.modern else "emulated"

    @cached_property
    def colours(self) -> palettes.Palette:
        if isinstance(self.palette, str):
            return palettes.load_built_in(self.palette)
        return read_settings(self.palette, "palette", palettes.VERSION, palettes.parse_palette)

    @property
    def sources(self) -> dict[str, Source]:
        """The files that the options name."""
        return {
            name: value for name, value in self.given_options.items() if isinstance(value, Source)
        }

    @property
    def input_paths(self) -> list[Path]:
        return [source.path for source in self.sources.values()]

    @property
    def output_suffixes(self) -> tuple[str, ...]:
        """The kinds of file that a run can be saved as."""
        return ".png", ".gif", ".npy", ".npz", *[".bin"] * (not self.modern)

    def command_line(self) -> str:
        """The shortest command that repeats this run."""
        words, options, chosen = ["bbcmode", "run", self.name], self.options, self.given_options
        for declared in declared_options(self):
            if declared.name not in chosen:
                continue
            value = options[declared.name]
            if isinstance(declared.kind, Switch):
                words.append(declared.flag if value else declared.flag.replace("--", "--no-"))
            else:
                words += declared.flag, f"{value:.15g}" if type(value) is float else str(value)
        return join_command(words)

    def notices(self) -> list[str]:
        """What a user should be told about these options."""
        return []

    @property
    def playback_seconds(self) -> float:
        """How long the window takes over a run, unless told otherwise."""
        return 20.0

    @property
    def caption(self) -> str:
        return "Modern" if self.modern else "On a MODE 2 screen"

    @property
    def hidden_in_window(self) -> tuple[str, ...]:
        """Options that the window does not offer."""
        return ()

    @property
    def input_files_exist(self) -> bool:
        """Whether the files that the options name are on disc."""
        return all(expand_user(path).exists() for path in self.input_paths)

    def first_frame(self) -> "Frame":
        return self.start().frame()

    def last_frame(self, step: int | None = None) -> "Frame":
        """Of the whole run, or of one that is stopped at that step."""
        simulation = self.start()
        simulation.finish(step)
        return simulation.frame()

    @property
    @abstractmethod
    def legend(self) -> Legend: ...

    @abstractmethod
    def start(self) -> "Simulation": ...
