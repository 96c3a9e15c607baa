"""The base classes of a run in progress, through which viewers and files see every model."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any, ClassVar, NamedTuple

from numpy.typing import NDArray

from bbcmode.core.console import format_count
from bbcmode.core.folder import SideFiles
from bbcmode.drawing.chart import Chart
from bbcmode.drawing.frame import Frame
from bbcmode_engine.record import Floats

Stats = dict[str, Any]  # statistics by name, which JSON must be able to hold; they may be nested
Columns = dict[str, Any]  # a table, as sequences of equal length by heading
Fields = dict[str, NDArray[Any]]  # two-dimensional arrays by name, with the top row first


class MemoryRegion(NamedTuple):
    """A named range of the BBC Micro's addresses, from `start` up to but excluding `end`."""

    name: str
    start: int
    end: int


@dataclass(frozen=True, eq=False)
class DebugState:
    """A snapshot of a running BASIC program, for the window's listing and memory views."""

    # The corners of the current sector, and of each nested triangle down to the last one painted.
    lineage: Floats | None = None
    memory: list[MemoryRegion] | None = None  # program, variables, free space, stack and screen
    listing: tuple[str, ...] = ()  # the program's lines; empty unless it is being interpreted
    triangles: int = 0  # the number drawn so far
    line: int = 0  # the index in `listing` of the line that runs next
    variables: Mapping[str, int | float | str] = field(default_factory=dict)


class Simulation(ABC):
    """One run of a scene, which advances in steps.

    A subclass sets `total_steps` and `stat_meanings`, and implements `_advance`, `frame`, `stats`,
    `headline`, `fields` and `charts`.

    The result must not depend on how the steps are divided among calls of `advance`, nor on whether
    the run is inspected between them. So keep all random state in the simulation. It must also be
    possible to pickle a simulation, so it cannot hold a lambda, a module or a view of an array.
    """

    step_name: ClassVar[str] = "step"  # what one step is called, in the singular
    # The key of a dict of numbers in `stats`. If it is set, the window plots those numbers against
    # the step as the run goes, instead of showing `charts`.
    live_chart_stat: ClassVar[str] = ""
    # A number of steps that is sure to be quick. A long run starts with a batch of this size.
    initial_batch_steps = 16
    # For each top-level key of `stats`, a few words that give its meaning and its unit.
    stat_meanings: ClassVar[Mapping[str, str]] = {}
    step = 0  # the number of steps done so far
    total_steps: int  # the number of steps in the whole run

    def advance(self, steps: int) -> None:
        """Run that many more steps, or to the end if fewer remain.

        `advance(0)` compiles the kernels without changing anything.
        """
        steps = min(steps, self.total_steps - self.step)
        self._advance(steps)
        self.step += steps

    def finish(self, until: int | None = None) -> None:
        """Run to the end, or to step `until` if that comes first."""
        while not self.finished and (until is None or self.step < until):
            self.advance(self.total_steps if until is None else until - self.step)

    @property
    def finished(self) -> bool:
        return self.step == self.total_steps

    def side_files(self) -> SideFiles:
        """Return the files that the run has looked for beside its inputs so far."""
        return {}

    @abstractmethod
    def charts(self) -> list[Chart]:
        """Return the charts of the run so far, which --plot saves and the window shows."""

    @abstractmethod
    def _advance(self, steps: int) -> None:
        """Compute that many steps, starting from `self.step`, which the caller then updates.

        `steps` never goes past the end. When it is 0, still call the kernels, so that they compile.
        """

    @abstractmethod
    def frame(self) -> Frame:
        """Return the current picture. Later steps must not alter it, so copy any live array."""

    @abstractmethod
    def stats(self) -> Stats:
        """Return the statistics of the run so far, for reports, JSON output and sweeps."""

    def headline(self, stats: Stats) -> str:
        """Return one or two sentences that open the report: the result, with its unit.

        `stats` is what the `stats` method returned, at any step from 0 to the end.
        """
        return f"The run took {format_count(self.step, self.step_name)}."

    @abstractmethod
    def fields(self) -> Fields:
        """Return the model's quantities on its own grid, for .npz files and Python callers.

        The arrays all have the same shape, and later steps must not alter them.
        """


class BasicProgram(Simulation):
    """A run of a BBC BASIC program."""

    listing: str  # the program's text, with line numbers
    max_step_seconds = 5.0  # the longest that a step takes on a Model B, unless it waits
    # The playback speed, as a multiple of a Model B's. With None, playback is paced by steps.
    default_speed: float | None = None

    @abstractmethod
    def companion_files(self) -> dict[str, bytes]:
        """Return the data files that must be saved beside the listing, by name."""

    @abstractmethod
    def disc(self) -> bytes:
        """Return a DFS disc image (.ssd) that boots into the program."""

    @property
    @abstractmethod
    def beeb_seconds(self) -> float:
        """The time that a real BBC Micro Model B would have taken to get this far."""

    @abstractmethod
    def debug_state(self) -> DebugState:
        """Return a snapshot of the program's position, variables and memory."""


def shares(keys: Iterable[str], counts: Iterable[float]) -> dict[str, float]:
    """Return each count as a fraction of their total, by key. If the total is 0, all are 0."""
    amounts = dict(zip(keys, counts, strict=True))
    total = sum(amounts.values()) or 1
    return {key: float(amount / total) for key, amount in amounts.items()}


def flatten_stats(stats: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    """Yield the name and value of each statistic, for a flat table.

    Nested names are joined by dots, and a list becomes text with spaces between its items.
    """
    for key, value in stats.items():
        if isinstance(value, Mapping):
            yield from flatten_stats(value, f"{prefix}{key}.")
        elif isinstance(value, list):
            yield prefix + key, " ".join(map(str, value))
        else:
            yield prefix + key, value
