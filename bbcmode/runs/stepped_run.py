"""`bbcmode.Run`, a run that its user advances step by step."""

import copy
import time
from collections.abc import Iterator
from typing import Self

from bbcmode.core.errors import ProgramError
from bbcmode.core.option_kinds import Integer
from bbcmode.core.options import Option
from bbcmode.core.progress import progress_bar
from bbcmode.runs.history import History
from bbcmode.runs.result import Result
from bbcmode.scenes.contract.scene import MAX_STEP, Scene
from bbcmode.scenes.contract.simulation import Simulation
from bbcmode_engine.background import run_interruptibly

_STEPS_ARGUMENT = Option("steps", Integer(0, MAX_STEP), 1, "")  # checks the argument of `advance`
_BATCH_SECONDS = 0.2
_MAX_BATCH_GROWTH = 8  # A batch has at most this many times the steps of the one before.


class Run:
    """A run in progress, as `start` returns it. Iterating over it gives a `Result` for each step.

    The final result is the same however the run is divided into steps.

    >>> import bbcmode
    >>> growth = bbcmode.start("automaton", steps=3)
    >>> [result.stats["developed"] for result in growth]
    [5, 9, 21]
    """

    def __init__(self, scene: Scene) -> None:
        self._history = History(scene, scene.start())

    @property
    def step(self) -> int:
        """The number of steps taken. By scene, a step may be a triangle, particle or generation."""
        with self._history.latest() as simulation:
            return simulation.step

    @property
    def total_steps(self) -> int:
        """The number of steps in the whole run. If the model stops itself, this is an estimate."""
        with self._history.latest() as simulation:
            return simulation.total_steps

    @property
    def finished(self) -> bool:
        """Whether the run has reached its end."""
        with self._history.latest() as simulation:
            return simulation.finished

    def advance(self, steps: int = 1) -> Self:
        """Take some steps, and return this run, so that calls can be chained.

        Args:
            steps: How many to take. If fewer are left, the run goes to its end.
        """
        with self._history.latest() as simulation:
            simulation.finish(simulation.step + _STEPS_ARGUMENT.check(steps))
        return self

    def finish(self, progress: bool = False) -> Result:
        """Run to the end, and return the result.

        Args:
            progress: Whether to show a progress bar.

        Raises:
            ProgramError: If a BASIC program stops with an error. Its `result` is the run so far.
        """
        with self._history.latest() as simulation:
            finish_with_progress(simulation, progress)
        result = self.result()
        if result.error:
            failure = ProgramError(result.error)
            failure.result = result
            raise failure
        return result

    def result(self) -> Result:
        """Return the result at the current step. Later steps do not change it."""
        return Result(self._history)

    def __iter__(self) -> Iterator[Result]:
        while not self.finished:
            yield self.advance().result()

    def __copy__(self) -> Self:
        """Return a run that goes on from this step without affecting this one."""
        return copy.deepcopy(self)

    def _repr_png_(self) -> bytes:
        return self.result()._repr_png_()

    def __repr__(self) -> str:
        position = f"{self._history.step_name} {self.step:,} of {self.total_steps:,}"
        return f"<Run at {position}: {self._history.scene.command_line()}>"


def finish_with_progress(
    simulation: Simulation, show_bar: bool | None, in_thread: bool = False, until: int | None = None
) -> None:
    """Run a simulation to its end, or to step `until`, in batches short enough for Ctrl-C.

    `show_bar` says whether to show a progress bar, and None leaves that to `progress_bar`.

    A single step may still be slow. With `in_thread`, batches run in another thread, so that Ctrl-C
    acts at once. The simulation must then not be used after an interruption.
    """
    until = MAX_STEP if until is None else until
    batch_steps = simulation.initial_batch_steps
    total = min(simulation.total_steps, until)
    with progress_bar(total, simulation.step_name, show_bar, unit_scale=True) as bar:
        while not simulation.finished and simulation.step < until:
            batch_steps = min(batch_steps, until - simulation.step)
            start_time = time.perf_counter()
            if in_thread:
                run_interruptibly(simulation.advance, batch_steps)
            else:
                simulation.advance(batch_steps)
            seconds = time.perf_counter() - start_time + 1e-9  # never 0
            growth = min(_MAX_BATCH_GROWTH, _BATCH_SECONDS / seconds)
            batch_steps = max(1, int(batch_steps * growth))
            bar.total = min(simulation.total_steps, until)
            bar.update(simulation.step - bar.n)
