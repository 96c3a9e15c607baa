"""A BASIC program, run a statement at a time."""

import dataclasses
from typing import Any

import numpy as np

from bbcmode.drawing.chart import Chart, Series
from bbcmode.drawing.frame import Frame, frame_from_machine
from bbcmode.drawing.legend import Legend
from bbcmode.files.listings import detokenise_program
from bbcmode.scenes.contract.simulation import BasicProgram, DebugState, Fields, MemoryRegion, Stats
from bbcmode_engine.basic.clock import now
from bbcmode_engine.basic.interpreter import Interpreter
from bbcmode_engine.basic.state import HERTZ
from bbcmode_engine.beeb.budget import MemoryUse

MACHINE_CONFIGURATIONS: dict[str, dict[str, Any]] = {
    "model-b": {"page": 0x1900},
    "tape": {"page": 0xE00},
    "second-processor": {"page": 0x800, "has_second_processor": True},
}


class InterpretedProgram(BasicProgram):
    step_name, initial_batch_steps, max_step_seconds = "statement", 256, 0.01

    def __init__(self, interpreter: Interpreter, legend: Legend = (), **looks: Any) -> None:
        self.interpreter, self._legend, self._looks = interpreter, legend, looks
        self.total_steps = 0 if interpreter.ending else 1
        self._listed: tuple[bytes, tuple[str, ...]] = b"", ()

    @property
    def lines(self) -> tuple[str, ...]:
        if self._listed[0] is not (program := self.interpreter.program):  # CHAIN changes it.
            self._listed = program, tuple(detokenise_program(program))
        return self._listed[1]

    @property
    def listing(self) -> str:  # type: ignore[override]
        return "".join(f"{line}\n" for line in self.lines)

    @property
    def line_index(self) -> int:
        ending, numbers = (
            self.interpreter.ending,
            [e.number for e in self.interpreter.translation.lines],
        )
        number = ending.line if ending else self.interpreter.line
        return numbers.index(number) if number in numbers else len(numbers) - 1

    def advance(self, steps: int) -> None:
        self._advance(steps)
        self.step = int(self.interpreter.basic.statements)
        if self.interpreter.ending:
            self.total_steps = self.step
        elif self.total_steps <= self.step:
            self.total_steps = 2 * self.step + 1

    def _advance(self, steps: int) -> None:
        self.interpreter.run(min(self.step + steps, 2**62))

    @property
    def triangles(self) -> int:
        return int(self.interpreter.basic.triangles)

    def reach_triangle(self, count: int) -> None:
        while self.triangles < count and not self.finished:
            self.advance(count - self.triangles)  # A statement draws one at most.

    def frame(self) -> Frame:
        frame = frame_from_machine(self.interpreter.basic, **self._looks)
        return dataclasses.replace(frame, legend=self._legend if frame.mode == 2 else ())

    @property
    def beeb_seconds(self) -> float:
        return now(self.interpreter.basic) / HERTZ

    def debug_state(self) -> DebugState:
        basic, interpreter = self.interpreter.basic, self.interpreter
        stack = basic.below[basic.top]
        edges = [*map(int, (basic.program_start, basic.lomem, basic.heap_end, stack, basic.himem))]
        names = "Program", "Variables", "Free", "Stack", "Screen"
        return DebugState(
            memory=list(map(MemoryRegion, names, edges, [*edges[1:], 0x8000])),
            listing=self.lines,
            triangles=self.triangles,
            line=self.line_index,
            variables=interpreter.heap.variables(interpreter.translation.code.names),
        )

    def charts(self) -> list[Chart]:
        visits = self.interpreter.visits_by_line()
        bars = Series("Statements", [*visits], [*visits.values()], style="marked")
        return [Chart("Where the work is", "Line", "Statements obeyed", [bars])]

    def fields(self) -> Fields:
        return {"colour": self.frame().pixels}

    def stats(self) -> Stats:
        basic, interpreter = self.interpreter.basic, self.interpreter
        sizes = len(interpreter.program), interpreter.heap.size, int(basic.stack_peak)
        room = min(basic.budget, basic.himem - basic.program_start)
        return {
            "statements": self.step,
            "mode": int(basic.mode),
            "pixels_drawn": int(np.count_nonzero(self.frame().pixels)),
            "memory": {**dataclasses.asdict(MemoryUse(*sizes)), "budget": int(room)},
            "beeb_seconds": round(self.beeb_seconds, 2),
        }

    def companion_files(self) -> dict[str, bytes]:
        return {}

    def disc(self) -> bytes:
        from bbcmode.files import disc  # oaknut.dfs is slow to import.

        return disc.encode("PROGRAM", self.interpreter.program, self.interpreter.filing.read)
