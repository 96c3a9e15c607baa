"""What every scene provides: options, a legend, and a simulation to advance and look at."""

import shlex
from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any, ClassVar, Self

import bbcmode_palettes as palettes
from bbcmode.chart import Chart
from bbcmode.errors import OptionError
from bbcmode.files.settings import read_settings
from bbcmode.files.source import Source
from bbcmode.kinds import Dimensions, NameOrFile, Switch, Whole
from bbcmode.legend import Legend
from bbcmode.options import Option, Options, option, options_of

if TYPE_CHECKING:
    from collections.abc import Iterator

    from bbcmode.frame import Frame
    from bbcmode.simulation import Simulation
    from bbcmode_engine.city.age_map import AgeMap
    from bbcmode_engine.record import Bytes, Floats


@dataclass(frozen=True, kw_only=True)
class Scene(Options, ABC):
    """A model and its options. A subclass's docstring is its help, the first line its summary.

    Scene modules import numba's side of the engine only in `start`, to keep `--help` quick.
    """

    title: ClassVar[str]
    listed: ClassVar[tuple[str, ...]] = ()  # what --list describes

    seed: int = option(1986, Whole(0, 2**31 - 1), "Seed of the random numbers.")
    modern: bool = option(False, Switch(), "Square pixels at any size, instead of MODE 2.")
    size: tuple[int, int] = option(
        (640, 512), Dimensions(16, 16_384), "Size of the picture.", modern_default=(2560, 2048)
    )
    palette: str | Source = option(
        "bbc", NameOrFile(palettes.NAMES), "Colours.", modern_default="print", changes_result=False
    )
    crt: bool = option(False, Switch(), "Add scanlines and glow.", changes_result=False)

    def __post_init__(self) -> None:
        # Other defaults depend on this one.
        modern = next(declared for declared in options_of(self) if declared.name == "modern")
        object.__setattr__(self, "modern", modern.check(self.modern))
        super().__post_init__()
        chosen = self.chosen
        for declared in options_of(self):
            if declared.name in chosen and declared.only not in ("", self.rendering):
                way_out = "Leave out --modern" if self.modern else "Add --modern"
                raise OptionError(
                    f"{declared.flag} is only for the {declared.only} rendering. {way_out}."
                )
        _ = self.colours  # A bad palette is refused before the run, not after it.

    def default_of(self, declared: Option) -> Any:
        has_its_own = self.modern and declared.modern_default is not None
        return declared.modern_default if has_its_own else declared.default

    @classmethod
    def summary(cls) -> str:
        return (cls.__doc__ or "").splitlines()[0]

    @classmethod
    def catalogue(cls) -> dict[str, str]:
        """A line on each of `listed`."""
        return {}

    @classmethod
    def both_renderings(cls, options: Mapping[str, Any]) -> tuple[Self, Self]:
        """Emulated and modern, each with those of the options that it can use."""
        only = {declared.name: declared.only for declared in options_of(cls)}
        emulated = {name: value for name, value in options.items() if only.get(name) != "modern"}
        modern = {name: value for name, value in options.items() if only.get(name) != "emulated"}
        return (
            cls.with_options(emulated | {"modern": False, "size": None}),
            cls.with_options(modern | {"modern": True}),
        )

    def changed(self, **changes: Any) -> Self:
        return self.with_options(self.chosen | changes)

    def other_rendering(self) -> Self:
        return self.both_renderings(self.chosen)[not self.modern]

    @property
    def rendering(self) -> str:
        return "modern" if self.modern else "emulated"

    @cached_property
    def colours(self) -> palettes.Palette:
        if isinstance(self.palette, str):
            return palettes.built_in(self.palette)
        return read_settings(self.palette, "palette", palettes.VERSION, palettes.from_table)

    @property
    def sources(self) -> dict[str, Source]:
        """The files that the options name."""
        return {name: value for name, value in self.chosen.items() if isinstance(value, Source)}

    @property
    def input_paths(self) -> list[Path]:
        return [source.path for source in self.sources.values()]

    @property
    def endings(self) -> tuple[str, ...]:
        """The kinds of file that a run can be saved as."""
        return (".png", ".gif", ".npy") if self.modern else (".png", ".gif", ".npy", ".bin")

    def command_line(self) -> str:
        """The shortest command that repeats this run."""
        words, options, chosen = ["bbcmode", "run", self.name], self.options, self.chosen
        for declared in options_of(self):
            if declared.name not in chosen:
                continue
            value = options[declared.name]
            if isinstance(declared.kind, Switch):
                words.append(declared.flag if value else declared.flag.replace("--", "--no-"))
            else:
                words += declared.flag, f"{value:.15g}" if type(value) is float else str(value)
        return shlex.join(words)

    def notices(self) -> list[str]:
        """What a user should be told about these options."""
        return []

    @property
    def watching_seconds(self) -> float:
        """How long the window takes over a run, unless told otherwise."""
        return 20.0

    def limits_lifted(self, modern: Self) -> "Iterator[tuple[str, Frame]]":
        """Pictures that lead from this emulated run to the modern one, a limit at a time.

        The last limit, `last_limit`, needs no picture, since lifting it gives the modern run.
        """
        return iter(())

    last_limit: ClassVar[str] = "pixels"

    @property
    def renderings_draw_apart(self) -> bool:
        """Whether each rendering makes its own random choices, so that chance parts them."""
        return False

    @property
    def caption(self) -> str:
        return "Modern" if self.modern else "On a MODE 2 screen"

    @property
    def not_in_window(self) -> tuple[str, ...]:
        """Options that the window does not offer."""
        return ()

    @property
    def can_be_repeated(self) -> bool:
        """Whether the files that the options name are on disc."""
        return all(path.expanduser().exists() for path in self.input_paths)

    def details(self, x: float, y: float) -> dict[str, str]:
        """What the model knows of a point, given in screen units."""
        return {}

    def charts(self) -> list[Chart]:
        """For --plot, where the run has none of its own."""
        return []

    def mesh_triangles(self) -> "Floats | None":
        """Their corners, in screen units."""
        return None

    def fissures(self) -> "Bytes | None":
        """1 at each of the screen's pixels that the run will miss."""
        return None

    def paintable(self) -> "tuple[AgeMap, Legend] | None":
        """The map that the `map` option could replace, and what its colours mean."""
        return None

    def first_frame(self) -> "Frame":
        return self.start().frame()

    def last_frame(self) -> "Frame":
        simulation = self.start()
        simulation.finish()
        return simulation.frame()

    @property
    @abstractmethod
    def legend(self) -> Legend: ...

    @abstractmethod
    def start(self) -> "Simulation": ...
