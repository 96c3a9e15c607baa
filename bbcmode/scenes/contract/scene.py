"""The base class of every scene: a model's options, its legend, and a way to start a run."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any, ClassVar, Self

import bbcmode_palettes as palettes
from bbcmode.core.errors import OptionError
from bbcmode.core.folder import paths_read
from bbcmode.core.object_inputs import SETTINGS_OBJECT
from bbcmode.core.option_kinds import Choice, Dimensions, Integer, NameOrFile, Switch
from bbcmode.core.options import Option, Options, declared_options, option
from bbcmode.core.shell import join_command
from bbcmode.core.source import Source
from bbcmode.drawing.legend import Legend
from bbcmode.files.settings import read_settings
from bbcmode.scenes.contract.preset import AboutPage, Preset
from bbcmode.scenes.contract.revisions import Correction, Migration

if TYPE_CHECKING:  # These import numpy, which the command line starts without.
    from bbcmode.drawing.frame import Frame
    from bbcmode.scenes.contract.simulation import Simulation

MAX_STEP = 2**62  # later than the end of any run


@dataclass(frozen=True, kw_only=True)
class Scene(Options, ABC):
    """A model together with the values of its options. It is immutable, and holds no run.

    A subclass is a frozen, keyword-only dataclass. It must set `name`, `title` and `page`, declare
    its options with `option`, and implement `legend` and `start`. To check options against each
    other, extend `__post_init__` and raise OptionError. Write the subclass's docstring for users,
    because `bbcmode run NAME --help` prints it.

    Every scene has two renderings. The emulated one, which is the default, is the BBC Micro's
    MODE 2 screen. The modern one has square pixels and any size.
    """

    title: ClassVar[str]  # the heading in the window and on saved figures
    # The changes to the results since the scene's release, oldest first. The first made revision 2.
    revision_history: ClassVar[tuple[Migration | Correction, ...]] = ()
    presets: ClassVar[Mapping[str, Preset]] = {}  # by the name that --preset takes
    page: ClassVar[AboutPage]  # the explanation for newcomers
    # The option that takes a file dropped on the window, followed by the suffixes that it accepts.
    dropped_file_option: ClassVar[tuple[str, ...]] = ()

    seed: int = option(
        1986, Integer(0, 2**31 - 1), "Seed for the random numbers. The same seed repeats a run."
    )
    modern: bool = option(
        False, Switch(), "Draw in high resolution, instead of on the BBC Micro's MODE 2 screen."
    )
    size: tuple[int, int] = option(
        (640, 512),
        Dimensions(16, 16_384),
        "Width and height of the picture, in pixels.",
        modern_default=(2560, 2048),
    )
    palette: str | Source = option(
        "bbc",
        NameOrFile(palettes.NAMES, SETTINGS_OBJECT),
        "Colour scheme: a built-in palette, or your own TOML file.",
        modern_default="print",
        changes_result=False,
    )
    crt: bool = option(
        False, Switch(), "Imitate a CRT monitor, with scanlines and glow.", changes_result=False
    )

    def __post_init__(self) -> None:
        # `modern` is checked first, because the defaults of other options depend on it.
        modern = next(declared for declared in declared_options(self) if declared.name == "modern")
        object.__setattr__(self, "modern", modern.check(self.modern))
        super().__post_init__()
        given_options = self.given_options
        for declared in declared_options(self):
            if declared.name in given_options and declared.only not in ("", self.rendering):
                hint = "Leave out --modern" if self.modern else "Add --modern"
                raise OptionError(
                    f"{declared.flag} is only for the {declared.only} rendering. {hint}."
                )
        _ = self.colours  # Load the palette now, so that a bad one fails before the run.

    def default_for(self, declared: Option) -> Any:
        if self.modern and declared.modern_default is not None:
            return declared.modern_default
        return declared.default

    @classmethod
    def preset_option(cls) -> Option:
        """Return the --preset option. It expands into other options, so it is not a field."""
        help = f"Start from a named set of options. 'bbcmode scenes {cls.name}' describes them."
        return Option("preset", Choice(tuple(cls.presets)), None, help)

    @classmethod
    def dynamic_option(cls, name: str) -> Option | None:
        """Return an option that is not declared as a field, or None if there is no such option.

        Override this if the options depend on the user's file, as a BASIC program's variables do.
        """
        return None

    @classmethod
    def expand_preset(cls, options: Mapping[str, Any]) -> dict[str, Any]:
        """Replace the "preset" option by the values that it stands for. Explicit values win."""
        expanded = dict(options)
        preset_name = cls.preset_option().check(expanded.pop("preset", None))
        if preset_name:
            for name, value in cls.presets[preset_name].options.items():
                if expanded.get(name) is None:
                    expanded[name] = value
        return expanded

    @classmethod
    def from_options(cls, options: Mapping[str, Any]) -> Self:
        """Build the scene from option values by name, which may include "preset"."""
        return super().from_options(cls.expand_preset(options))

    @classmethod
    def revision(cls) -> int:
        """Return the scene's current revision number, which saved recipes record."""
        return 1 + len(cls.revision_history)

    @classmethod
    def migrate_options(cls, options: dict[str, Any], revision: int) -> dict[str, Any]:
        """Convert options saved at an earlier revision to their present equivalents."""
        for change in cls.revision_history[revision - 1 :]:
            if isinstance(change, Migration):
                options = change.options(options)
        return options

    def corrections_since(self, revision: int) -> list[str]:
        """Return the reason for each correction since that revision which affects this run."""
        return [
            change.reason
            for change in self.revision_history[revision - 1 :]
            if isinstance(change, Correction) and change.changes(self)
        ]

    @classmethod
    def both_renderings(cls, options: Mapping[str, Any]) -> tuple[Self, Self]:
        """Return an emulated and a modern scene, each with the options that apply to it."""
        options = cls.expand_preset(options)
        only = {declared.name: declared.only for declared in declared_options(cls)}
        emulated = {name: value for name, value in options.items() if only.get(name) != "modern"}
        modern = {name: value for name, value in options.items() if only.get(name) != "emulated"}
        # A given size applies only to the modern scene.
        return (
            cls.from_options(emulated | {"modern": False, "size": None}),
            cls.from_options(modern | {"modern": True}),
        )

    def with_changes(self, **changes: Any) -> Self:
        """Return a copy of the scene with some options changed. None restores a default."""
        return self.from_options(self.given_options | changes)

    def other_rendering(self) -> Self:
        """Return the modern counterpart of an emulated scene, or the reverse."""
        emulated, modern = self.both_renderings(self.given_options)
        return emulated if self.modern else modern

    @property
    def rendering(self) -> str:
        """The name of the rendering, as `Option.only` gives it."""
        return "modern" if self.modern else "emulated"

    @cached_property
    def colours(self) -> palettes.Palette:
        """The palette that the `palette` option names, loaded."""
        if isinstance(self.palette, str):
            return palettes.load_built_in(self.palette)
        return read_settings(self.palette, "palette", palettes.VERSION, palettes.parse_palette)

    @property
    def sources(self) -> dict[str, Source]:
        """The input files that the options name, by option."""
        return {
            name: value for name, value in self.given_options.items() if isinstance(value, Source)
        }

    @property
    def input_paths(self) -> list[Path]:
        """The paths of the files that the options name, and of the side files read so far."""
        return paths_read(self.sources.values())

    @property
    def output_suffixes(self) -> tuple[str, ...]:
        """The suffixes of the file formats in which a run can be saved."""
        suffixes = ".png", ".gif", ".npy", ".npz"
        if self.modern:
            return suffixes
        return *suffixes, ".bin"  # a dump of screen memory

    def command_line(self) -> str:
        """Return the shortest shell command that repeats this run."""
        words = ["bbcmode", "run", self.name]
        options = self.options
        given_options = self.given_options
        for declared in declared_options(self):
            if declared.name not in given_options:
                continue
            value = options[declared.name]
            if isinstance(declared.kind, Switch):
                words.append(declared.flag if value else declared.flag.replace("--", "--no-"))
            else:
                words += declared.flag, f"{value:.15g}" if type(value) is float else str(value)
        return join_command(words)

    def notices(self) -> list[str]:
        """Return warnings to show before the run, such as that an option will have no effect."""
        return []

    @property
    def playback_seconds(self) -> float:
        """The time that the window takes to play a whole run, unless --speed is given."""
        return 20.0

    @property
    def caption(self) -> str:
        """A few words that go under the title, to say which variant of the scene this is."""
        return "Modern" if self.modern else "On a MODE 2 screen"

    @property
    def hidden_in_window(self) -> tuple[str, ...]:
        """The names of the options that the window's panel leaves out, as irrelevant here."""
        return ()

    @property
    def input_files_exist(self) -> bool:
        """Whether the files that the options name are on disc."""
        return all(source.location.exists() for source in self.sources.values())

    def first_frame(self) -> "Frame":
        """Return the picture before the first step."""
        return self.start().frame()

    def last_frame(self, step: int | None = None) -> "Frame":
        """Run the scene to its end, or as far as `step`, and return the picture."""
        simulation = self.start()
        simulation.finish(step)
        return simulation.frame()

    @property
    @abstractmethod
    def legend(self) -> Legend:
        """The label and colour of each pixel value. It must cover all that occur, including 0."""

    @abstractmethod
    def start(self) -> "Simulation":
        """Return a new run at step 0. Every run of the same scene must give the same result."""
