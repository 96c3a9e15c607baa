"""A simulation that runs a BASIC program in the interpreter."""

import dataclasses
from collections.abc import Mapping
from typing import Any, ClassVar

import numpy as np

from bbcmode.core.console import format_count
from bbcmode.drawing.chart import Chart, Series
from bbcmode.drawing.frame import Frame, frame_from_machine
from bbcmode.drawing.legend import Legend
from bbcmode.files.listings import detokenise_program
from bbcmode.scenes.contract.simulation import BasicProgram, DebugState, Fields, MemoryRegion, Stats
from bbcmode_engine.basic import workspace
from bbcmode_engine.basic.interpreter import Interpreter
from bbcmode_engine.beeb.budget import MemoryUse
from bbcmode_engine.beeb.clock import now
from bbcmode_engine.beeb.computer import HERTZ
from bbcmode_engine.beeb.os.start_up import DISC_HIGH_WATER_MARK, TAPE_HIGH_WATER_MARK

RAM_END = 0x8000  # A Model B has 32 KB.
MEMORY_REGION_NAMES = "Program", "Variables", "Free", "Stack", "Screen"  # in order of address
_MAX_STATEMENTS = 2**62  # within the range of the interpreter's 64-bit counter

# The interpreter's settings for each --machine. PAGE, the address at which a program starts, is
# higher when a disc filing system needs workspace below it.
MACHINE_CONFIGURATIONS: dict[str, dict[str, Any]] = {
    "model-b": {"page": DISC_HIGH_WATER_MARK},
    "tape": {"page": TAPE_HIGH_WATER_MARK},
    "second-processor": {"page": DISC_HIGH_WATER_MARK, "has_second_processor": True},
}


def format_machine_time(seconds: float) -> str:
    """Format a running time for a sentence, in a unit that suits its length.

    >>> [format_machine_time(seconds) for seconds in (0.25, 1740, 27_000)]
    ['0.25 seconds', '29 minutes', '7.5 hours']
    """
    if seconds < 120:
        return f"{seconds:.3g} seconds"
    if seconds < 2 * 3600:
        return f"{seconds / 60:.0f} minutes"
    return f"{seconds / 3600:,.1f} hours"


class InterpretedProgram(BasicProgram):
    """A BASIC program running in the interpreter.

    A step is a statement, or a two-hundredth of a second of machine code. The length of the run is
    unknown until it ends, so `total_steps` is an estimate that grows as needed.
    `frame_options` are passed on to each frame.
    """

    step_name = "statement"
    initial_batch_steps = 256
    max_step_seconds = 0.01
    stat_meanings: ClassVar[Mapping[str, str]] = {
        "statements": "BASIC statements executed",
        "mode": "the screen MODE",
        "pixels_drawn": "pixels that are not in colour 0",
        "memory": "bytes used, and the budget available",
        "beeb_seconds": "an estimate of the seconds that a real BBC Micro would take",
    }

    def __init__(self, interpreter: Interpreter, legend: Legend = (), **frame_options: Any) -> None:
        self.interpreter = interpreter
        self.total_steps = 0 if interpreter.ending else 1
        self._legend = legend
        self._frame_options = frame_options
        self._listed_program = b""  # the tokens that `_lines` was made from
        self._lines: tuple[str, ...] = ()

    @property
    def _current_program(self) -> bytes:
        return self.interpreter.language.program

    @property
    def lines(self) -> tuple[str, ...]:
        """The text of each line of the current program, which CHAIN can replace during a run."""
        program = self._current_program
        if program != self._listed_program:
            self._lines = tuple(detokenise_program(program))
            self._listed_program = program
        return self._lines

    @property
    def listing(self) -> str:  # type: ignore[override]
        return "".join(f"{line}\n" for line in self.lines)

    @property
    def line_index(self) -> int:
        """The index in `lines` of the line that runs next, or at which the program ended."""
        ending = self.interpreter.ending
        number = ending.line if ending else self.interpreter.line
        numbers = [line.number for line in self.interpreter.language.cache.translation.lines]
        if not self.step:
            return 0
        return numbers.index(number) if number in numbers else len(numbers) - 1

    def advance(self, steps: int) -> None:
        self._advance(steps)
        self.step = int(self.interpreter.basic.steps)
        if self.interpreter.ending:
            self.total_steps = self.step
        elif self.total_steps <= self.step:
            self.total_steps = 2 * self.step + 1

    def _advance(self, steps: int) -> None:
        self.interpreter.run(min(self.step + steps, _MAX_STATEMENTS))

    @property
    def triangles(self) -> int:
        """The number of triangles that the program has plotted."""
        return int(self.interpreter.basic.triangles)

    def reach_triangle(self, count: int) -> None:
        """Run until `count` triangles have been plotted, or the program ends."""
        while self.triangles < count and not self.finished:
            # A statement plots at most one triangle, so this cannot overshoot.
            self.advance(count - self.triangles)

    def frame(self) -> Frame:
        frame = frame_from_machine(self.interpreter.basic, **self._frame_options)
        return dataclasses.replace(frame, legend=self._legend if frame.mode == 2 else ())

    @property
    def beeb_seconds(self) -> float:
        return now(self.interpreter.basic) / HERTZ

    def debug_state(self) -> DebugState:
        basic, language = self.interpreter.basic, self.interpreter.language
        starts = [
            language.workspace.page,
            language.workspace.word(workspace.LOMEM),
            language.workspace.word(workspace.HEAP_END),
            int(basic.stack_pointers[basic.top]),
            language.workspace.word(workspace.HIMEM),
        ]
        return DebugState(
            memory=list(map(MemoryRegion, MEMORY_REGION_NAMES, starts, [*starts[1:], RAM_END])),
            listing=self.lines,
            triangles=self.triangles,
            line=self.line_index,
            variables=language.heap.variables(language.cache.code.names),
        )

    def charts(self) -> list[Chart]:
        visits = self.interpreter.language.cache.visits_by_line()
        series = Series("Statements", [*visits], [*visits.values()], style="marked")
        return [Chart("Statements executed on each line", "Line number", "Statements", [series])]

    def fields(self) -> Fields:
        return {"colour": self.frame().pixels}

    def stats(self) -> Stats:
        basic, language = self.interpreter.basic, self.interpreter.language
        sizes = len(language.program), language.heap.size, int(basic.stack_peak)
        available = language.workspace.word(workspace.HIMEM) - language.workspace.page
        budget = min(basic.budget, available)
        return {
            "statements": self.interpreter.statements,
            "mode": int(basic.mode),
            "pixels_drawn": int(np.count_nonzero(self.frame().pixels)),
            "memory": {**dataclasses.asdict(MemoryUse(*sizes)), "budget": int(budget)},
            "beeb_seconds": round(self.beeb_seconds, 2),
        }

    def headline(self, stats: Stats) -> str:
        return (
            f"The program executed {format_count(stats['statements'], 'statement')}, which would "
            f"take a BBC Micro {format_machine_time(stats['beeb_seconds'])}."
        )

    def companion_files(self) -> dict[str, bytes]:
        return {}

    def disc(self) -> bytes:
        from bbcmode.files import disc  # oaknut.dfs is slow to import.

        entries = self.interpreter.system.filing.sides[0].entries
        files = {entry.short_name: entry.file for entry in entries}
        return disc.encode("PROGRAM", self._current_program, files)
