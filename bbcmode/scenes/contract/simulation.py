"""A run in progress: all that the window, the recorder and the files know of a model."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any, ClassVar, NamedTuple

from numpy.typing import NDArray

from bbcmode.core.console import format_count
from bbcmode.drawing.chart import Chart
from bbcmode.drawing.frame import Frame
from bbcmode_engine.record import Floats

Stats = dict[str, Any]
Columns = dict[str, Any]  # sequences of one length
Fields = dict[str, NDArray[Any]]  # grids, top row first


class MemoryRegion(NamedTuple):
    name: str
    start: int
    end: int


@dataclass(frozen=True, eq=False)
class DebugState:
    """What a BASIC program is in the middle of."""

    lineage: Floats | None = None  # the sector, and each triangle down to the last one painted
    memory: list[MemoryRegion] | None = None  # program, variables, free, stack and screen
    listing: tuple[str, ...] = ()  # where the run goes by statements
    triangles: int = 0  # drawn so far
    line: int = 0  # the index of the one that is next
    variables: Mapping[str, int | float | str] = field(default_factory=dict)


class Simulation(ABC):
    """How it is cut into calls of `advance` never changes its result."""

    step_name: ClassVar[str] = "step"
    live_chart_stat: ClassVar[str] = (
        ""  # a table among its stats, to chart as it runs in place of `charts`
    )
    initial_batch_steps = 16  # steps that are sure to be quick
    # For each top-level key of `stats`, a few words that give its meaning and its unit.
    stat_meanings: ClassVar[Mapping[str, str]] = {}
    step = 0
    total_steps: int

    def advance(self, steps: int) -> None:
        """Advancing by none does all the compiling."""
        steps = min(steps, self.total_steps - self.step)
        self._advance(steps)
        self.step += steps

    def finish(self, until: int | None = None) -> None:
        """Goes to the end, or to that step if it comes first."""
        while not self.finished and (until is None or self.step < until):
            self.advance(self.total_steps if until is None else until - self.step)

    @property
    def finished(self) -> bool:
        return self.step == self.total_steps

    @abstractmethod
    def charts(self) -> list[Chart]:
        """For --plot."""

    @abstractmethod
    def _advance(self, steps: int) -> None: ...

    @abstractmethod
    def frame(self) -> Frame:
        """The picture so far, which later steps leave as it is."""

    @abstractmethod
    def stats(self) -> Stats: ...

    def headline(self, stats: Stats) -> str:
        """Return the sentence that opens the report of a run with these statistics."""
        return f"The run took {format_count(self.step, self.step_name)}."

    @abstractmethod
    def fields(self) -> Fields:
        """The model's own quantities, on its own lattice. Later steps leave them as they are."""


class BasicProgram(Simulation):
    """A run of a BBC BASIC program."""

    listing: str
    max_step_seconds = 5.0  # seconds on a Model B, short of a wait
    default_speed: float | None = None  # as a multiple of a Model B's, where steps are no measure

    @abstractmethod
    def companion_files(self) -> dict[str, bytes]:
        """What a saved listing needs in its folder."""

    @abstractmethod
    def disc(self) -> bytes:
        """An image that boots into the program."""

    @property
    @abstractmethod
    def beeb_seconds(self) -> float:
        """How long a Model B would have been running."""

    @abstractmethod
    def debug_state(self) -> DebugState: ...


def shares(keys: Iterable[str], counts: Iterable[float]) -> dict[str, float]:
    amounts = dict(zip(keys, counts, strict=True))
    return {key: float(amount / (sum(amounts.values()) or 1)) for key, amount in amounts.items()}


def flatten_stats(stats: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    for key, value in stats.items():
        if isinstance(value, Mapping):
            yield from flatten_stats(value, f"{prefix}{key}.")
        else:
            yield prefix + key, " ".join(map(str, value)) if isinstance(value, list) else value
