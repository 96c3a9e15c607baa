"""What every scene provides: options, a legend, and a simulation to advance and look at."""

import difflib
import shlex
from abc import ABC, abstractmethod
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any, ClassVar, Self

from bbcmode.errors import OptionError
from bbcmode.files.source import Source
from bbcmode.legend import Legend
from bbcmode.options import Switch, Whole, option, options_of

if TYPE_CHECKING:
    from bbcmode.frame import Frame

Stats = dict[str, Any]


class Simulation(ABC):
    """A run in progress. How it is cut into calls of `advance` never changes its result."""

    step_name: ClassVar[str] = "step"
    step = 0
    total_steps: int

    def advance(self, steps: int) -> None:
        """Advancing by none does all the compiling."""
        steps = min(steps, self.total_steps - self.step)
        self._advance(steps)
        self.step += steps

    def finish(self) -> None:
        self.advance(self.total_steps)

    @property
    def finished(self) -> bool:
        return self.step == self.total_steps

    @property
    def beeb_seconds(self) -> float | None:
        """How long a Model B would have been running, if this is one of its programs."""
        return None

    @abstractmethod
    def _advance(self, steps: int) -> None: ...

    @abstractmethod
    def frame(self) -> "Frame": ...

    @abstractmethod
    def stats(self) -> Stats: ...


@dataclass(frozen=True, kw_only=True)
class Scene(ABC):
    """A model and its options. A subclass's docstring is its help, the first line its summary.

    Scene modules import numba's side of the engine only in `start`, to keep `--help` quick.
    """

    name: ClassVar[str]
    title: ClassVar[str]

    seed: int = option(1986, Whole(0, 2**31 - 1), "Seed of the random numbers.")

    def __post_init__(self) -> None:
        for declared in options_of(self):
            object.__setattr__(self, declared.name, declared.check(getattr(self, declared.name)))

    @classmethod
    def with_options(cls, options: dict[str, Any]) -> Self:
        names = [declared.name for declared in options_of(cls)]
        for name in options:
            if name not in names:
                near = difflib.get_close_matches(name, names, 1)
                way_out = f"Did you mean {near[0]}?" if near else f"It has {', '.join(names)}."
                raise OptionError(f"{cls.name} has no option {name!r}. {way_out}")
        return cls(**options)

    @classmethod
    def summary(cls) -> str:
        return (cls.__doc__ or "").splitlines()[0]

    @property
    def options(self) -> dict[str, Any]:
        """The options as JSON holds them."""
        values = [(declared, getattr(self, declared.name)) for declared in options_of(self)]
        return {
            declared.name: None if value is None else declared.kind.plain(value)
            for declared, value in values
        }

    @property
    def sources(self) -> dict[str, Source]:
        """The files that the options name."""
        values = {declared.name: getattr(self, declared.name) for declared in options_of(self)}
        return {name: value for name, value in values.items() if isinstance(value, Source)}

    @property
    def input_paths(self) -> list[Path]:
        return [source.path for source in self.sources.values()]

    def command_line(self) -> str:
        """The shortest command that repeats this run."""
        words, options = ["bbcmode", "run", self.name], self.options
        for declared in options_of(self):
            value = options[declared.name]
            if value == declared.default:
                continue
            if isinstance(declared.kind, Switch):
                words.append(declared.flag if value else declared.flag.replace("--", "--no-"))
            else:
                words += declared.flag, str(value).removesuffix(".0")
        return shlex.join(words)

    def notices(self) -> list[str]:
        """What a user should be told about these options."""
        return []

    @property
    def watching_seconds(self) -> float:
        """How long the window takes over a run, unless told otherwise."""
        return 20.0

    @property
    @abstractmethod
    def legend(self) -> Legend: ...

    @abstractmethod
    def start(self) -> Simulation: ...
