"""The buffer into which the translator writes instructions."""

import contextlib
import struct
from collections import Counter
from collections.abc import Iterator
from typing import Any

from bbcmode_engine.basic.instructions import INTEGER, REAL, STRING, Op
from bbcmode_engine.basic.state import MAX_NAMES
from bbcmode_engine.beeb.cycle_costs import CYCLES
from bbcmode_engine.beeb.errors import MachineError, UnsupportedError

# The resident integer variables always exist, at fixed addresses.
RESIDENT = [f"{letter}%" for letter in "@ABCDEFGHIJKLMNOPQRSTUVWXYZ"]
_OP_NAMES = {op: op.name for op in Op}


class Code:
    """A growing list of instructions, with the names, errors and lines that they refer to."""

    def __init__(self) -> None:
        self.cells: list[int] = []
        self.names = {name: index for index, name in enumerate(RESIDENT)}
        self.faults: dict[int, Exception] = {}  # the error that each FAIL raises, by pc
        self.lines: dict[int, int] = {}  # the line number to report for an error at each pc
        self.line: int | None = None  # the number of the line being translated
        self.tallies: dict[int, Counter[str]] = {}  # the work that each statement always does
        self.tally: Counter[str] = Counter()  # the same, for the statement being translated
        self.starts: dict[int, int] = {}  # the pc for each position that has been translated
        self.unresolved: list[tuple[int, int]] = []  # a cell, and the position whose pc it needs
        self.spans: list[tuple[int, int]] = []  # the ranges of text that have been read
        self.assembly: dict[int, Any] = {}  # what each ASSEMBLE instruction assembles, by pc
        # A pc of 0 stands for no code, and only a poke to BASIC's counters of loops can lead there.
        self.fail(UnsupportedError("Returning to a loop or GOSUB that was never begun"))

    def emit(self, op: Op, first: int = 0, second: int = 0, third: int = 0) -> int:
        """Append an instruction, and return its pc."""
        pc = len(self.cells)
        self.cells += op, first, second, third
        self.tally[_OP_NAMES[op]] += 1
        if self.line is not None:
            self.lines[pc] = self.line
        return pc

    def emit_jump_to(self, op: Op, position: int, second: int = 0, third: int = 0) -> None:
        """Append an instruction whose target is a position that may not be translated yet."""
        self.unresolved.append((self.emit(op, 0, second, third) + 1, position))

    def patch_jump(self, jump: int) -> None:
        """Point the jump at this pc to the next instruction to be emitted."""
        self.cells[jump + 1] = len(self.cells)

    def number(self, value: float) -> int:
        """Emit a numeric constant, and return its kind."""
        kind = INTEGER if isinstance(value, int) else REAL
        self.emit(Op.NUMBER, struct.unpack("q", struct.pack("d", value))[0], kind)
        return kind

    def string(self, text: str) -> int:
        """Emit a string constant, and return its kind."""
        self.emit(Op.TEXT, len(text))
        self.cells += map(ord, text)
        return STRING

    def fail(self, fault: Exception) -> None:
        """Emit an instruction that raises this error when it is reached."""
        self.faults[self.emit(Op.FAIL)] = fault

    def forget_from(self, cell: int) -> None:
        """Discard all the code from this cell onwards."""
        del self.cells[cell:]
        for by_pc in self.lines, self.faults, self.tallies, self.assembly:
            for pc in [pc for pc in by_pc if pc >= cell]:
                del by_pc[pc]

    def name(self, name: str) -> int:
        """Return the index of a variable's or routine's name, adding the name if it is new."""
        if len(self.names) == MAX_NAMES:
            raise UnsupportedError(f"A program with over {MAX_NAMES:,} names")
        return self.names.setdefault(name, len(self.names))

    @contextlib.contextmanager
    def costed(self, op: Op, position: int = 0) -> Iterator[int]:
        """Emit a STATEMENT or CHARGE that costs the work tallied inside the `with` block.

        Yields its pc. An error in the block becomes a FAIL instruction, because an interpreter
        notices a mistake in the text only when it gets there.
        """
        self.tally = Counter()
        pc = self.emit(op, 0, position)
        try:
            yield pc
        except (MachineError, UnsupportedError) as fault:
            self.fail(fault)
        self.tallies[pc] = self.tally
        cycles = sum(CYCLES.get(work, 0) * count for work, count in self.tally.items())
        self.cells[pc + 1] = round(cycles)
        self.tally = Counter()
