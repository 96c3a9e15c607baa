"""A run that is taken a step at a time."""

import functools
import time
from collections.abc import Iterator
from typing import Self

from bbcmode.core.errors import ProgramError
from bbcmode.core.option_kinds import Integer
from bbcmode.core.options import Option
from bbcmode.core.progress import progress_bar
from bbcmode.runs.result import History, Result
from bbcmode.scenes.contract.scene import Scene
from bbcmode.scenes.contract.simulation import Simulation
from bbcmode_engine.background import run_interruptibly

_STEPS = Option("steps", Integer(0, 2**62), 1, "")
_SLICE = 0.2  # seconds


class Run:
    """A run in progress. How it is stepped never changes its end, nor any earlier result.

    >>> import bbcmode
    >>> going = bbcmode.start("automaton", steps=3)
    >>> [result.stats["developed"] for result in going]
    [5, 9, 21]
    """

    def __init__(self, scene: Scene) -> None:
        self._history = History(scene, scene.start())

    @property
    def step(self) -> int:
        """How many have been taken. A step is a triangle, a particle or a generation."""
        return self._history.latest.step

    @property
    def total_steps(self) -> int:
        """How many there will be. For a model that stops itself, it is a guess until then."""
        return self._history.latest.total_steps

    @property
    def finished(self) -> bool:
        """Whether there are no more."""
        return self._history.latest.finished

    def advance(self, steps: int = 1) -> Self:
        """Take so many steps, or as many as are left."""
        self._history.latest.finish(self.step + _STEPS.check(steps))
        return self

    def finish(self, progress: bool = False) -> Result:
        """Go to the end, with a bar if `progress_bar` is set."""
        finish_with_progress(self._history.latest, progress)
        result = self.result()
        if result.error:
            failure = ProgramError(result.error)
            failure.result = result
            raise failure
        return result

    def result(self) -> Result:
        """The run as it stands."""
        return Result(self._history)

    def __iter__(self) -> Iterator[Result]:
        while not self.finished:
            yield self.advance().result()

    def _repr_png_(self) -> bytes:
        return self.result()._repr_png_()

    def __repr__(self) -> str:
        where = f"{self._history.latest.step_name} {self.step:,} of {self.total_steps:,}"
        return f"<Run at {where}: {self._history.scene.command_line()}>"


def finish_with_progress(
    simulation: Simulation, shown: bool | None, in_thread: bool = False
) -> None:
    """In slices of a fraction of a second, since a kernel does not hear Ctrl-C.

    One step may take longer. A caller that will not use the run after Ctrl-C has it go `apart`.
    """
    advance = (
        functools.partial(run_interruptibly, simulation.advance)
        if in_thread
        else simulation.advance
    )
    steps = simulation.initial_batch_steps
    with progress_bar(simulation.total_steps, simulation.step_name, shown, unit_scale=True) as bar:
        while not simulation.finished:
            started = time.perf_counter()
            advance(steps)
            steps = max(1, int(steps * min(8, _SLICE / (time.perf_counter() - started + 1e-9))))
            bar.total = simulation.total_steps
            bar.update(simulation.step - bar.n)
