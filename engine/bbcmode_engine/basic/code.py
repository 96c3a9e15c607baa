"""Instructions as they are written down, with the names and faults that they refer to."""

import contextlib
import struct
from collections import Counter
from collections.abc import Iterator

from bbcmode_engine.basic.errors import BasicError
from bbcmode_engine.basic.instructions import CELLS, INTEGER, REAL, STRING, Op
from bbcmode_engine.basic.prices import CYCLES
from bbcmode_engine.basic.state import MOST_NAMES
from bbcmode_engine.beeb.vdu import UnsupportedError

RESIDENT = [f"{letter}%" for letter in "@ABCDEFGHIJKLMNOPQRSTUVWXYZ"]
_OP_NAMES = {op: op.name for op in Op}


class Code:
    def __init__(self) -> None:
        self.cells: list[int] = [0] * CELLS  # Nothing is at 0, which stands for no code.
        self.names = {name: index for index, name in enumerate(RESIDENT)}
        self.faults: dict[int, Exception] = {}
        self.lines: dict[int, int] = {}  # the number that an error at each instruction is given
        self.line: int | None = None
        self.tallies: dict[int, Counter[str]] = {}  # the work that each statement is sure to do
        self.tally: Counter[str] = Counter()
        self.starts: dict[int, int] = {}  # in the code, for places in the program
        self.unresolved: list[tuple[int, int]] = []  # a cell, and the place that it means

    def emit(self, op: Op, first: int = 0, second: int = 0, third: int = 0) -> int:
        at = len(self.cells)
        self.cells += op, first, second, third
        self.tally[_OP_NAMES[op]] += 1
        if self.line is not None:
            self.lines[at] = self.line
        return at

    def emit_towards(self, op: Op, place: int, second: int = 0, third: int = 0) -> None:
        self.unresolved.append((self.emit(op, 0, second, third) + 1, place))

    def land(self, jump: int) -> None:
        self.cells[jump + 1] = len(self.cells)

    def number(self, value: float) -> int:
        kind = INTEGER if isinstance(value, int) else REAL
        self.emit(Op.NUMBER, struct.unpack("q", struct.pack("d", value))[0], kind)
        return kind

    def string(self, text: str) -> int:
        self.emit(Op.TEXT, len(text))
        self.cells += map(ord, text)
        return STRING

    def fail(self, fault: Exception) -> None:
        self.faults[self.emit(Op.FAIL)] = fault

    def forget_from(self, cell: int) -> None:
        del self.cells[cell:]
        self.lines = {at: line for at, line in self.lines.items() if at < cell}

    def name(self, name: str) -> int:
        if len(self.names) == MOST_NAMES:
            raise UnsupportedError(f"A program with over {MOST_NAMES:,} names")
        return self.names.setdefault(name, len(self.names))

    @contextlib.contextmanager
    def priced(self, op: Op, place: int = 0) -> Iterator[int]:
        """A fault in the text is raised only if the run gets there, as an interpreter would."""
        self.tally = Counter()
        at = self.emit(op, 0, place)
        try:
            yield at
        except (BasicError, UnsupportedError, OverflowError) as fault:
            self.fail(fault)
        self.tallies[at] = self.tally
        self.cells[at + 1] = round(sum(CYCLES.get(k, 0) * n for k, n in self.tally.items()))
        self.tally = Counter()
