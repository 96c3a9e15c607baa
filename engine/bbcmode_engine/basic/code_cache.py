"""Keeps the translated code in step with the program's text, which the program itself may change.

The text that has been translated is watched. When any of it changes, the first instruction of every
statement becomes a trap, which translates that statement again if it is ever reached. So loops and
calls that are under way go on in the new text.
"""

from collections import Counter
from typing import Any

import numpy as np

from bbcmode_engine.basic.code import Code
from bbcmode_engine.basic.heap import Heap
from bbcmode_engine.basic.instructions import CELLS, EVAL_FRAME, PROCEDURE, Op
from bbcmode_engine.basic.state import MAX_CELLS, MAX_LINES, RAM_BYTES, Basic
from bbcmode_engine.basic.text import LINE_HEADER
from bbcmode_engine.basic.tokeniser import tokenise
from bbcmode_engine.basic.translation import Translation, as_text
from bbcmode_engine.basic.workspace import IS_TRACING, Workspace
from bbcmode_engine.beeb.errors import Fault, MachineError, UnsupportedError
from bbcmode_engine.beeb.memory import ADDRESS_MASK, PROGRAM_TEXT, Memory
from bbcmode_engine.record import Integers

_FRAGMENT_CELLS = 1 << 15  # enough for the code of any one line, EVAL or item of DATA
_RECLAIM_CELLS = 1 << 16  # Code is discarded when this much of it is known to be unused.


class CodeCache:
    """The code for the program at PAGE, and for whatever else has been run since it was loaded."""

    def __init__(self, basic: Basic, heap: Heap) -> None:
        self._basic, self._heap = basic, heap
        self._workspace = Workspace(basic)
        self._start_afresh()

    def _start_afresh(self) -> None:
        self.code = Code()
        self._copied_cells = self._permanent_cells = 0
        self._redirected: dict[int, int] = {}  # the position for each trap that is now a jump
        self._past_visits: Counter[int] = Counter()
        self._read_text()
        for pcs in self._saved_pcs:
            pcs[:] = 0

    @property
    def _saved_pcs(self) -> list[Integers]:
        return [self._basic.loop_starts, self._basic.repeat_starts, self._basic.gosub_returns]

    def _read_text(self) -> None:
        """Find the program's lines and routines, and forget what was known about the old ones."""
        basic, raw = self._basic, self._workspace.raw
        self.translation = Translation(
            self.code,
            bytes(raw),
            self._workspace.page,
            self._heap.routine_positions(),
            bool(raw[IS_TRACING]),
        )
        self._evaluations: dict[str, int] = {}  # the pc for each text that EVAL has been given
        self._data_pointers: list[int] = []
        lines = self.translation.lines[:MAX_LINES]
        basic.line_count = len(lines)
        if lines:
            basic.lines[: len(lines)] = [(line.number, line.start, 0) for line in lines]
        Memory(basic).unwatch(0, ADDRESS_MASK + 1, PROGRAM_TEXT)
        # Each line's header is watched, and the keyword that may make it a DEF or DATA.
        starts = np.array([self._workspace.page, *(line.end for line in lines)]) + basic.bank
        basic.watches[starts[:, None] + np.arange(LINE_HEADER + 1)] |= PROGRAM_TEXT

    def load(self) -> None:
        """Translate the whole of a new program. No loop or call may be under way."""
        self._clear_data_readers()
        self._start_afresh()
        self.translation.translate_all()
        if len(self.code.cells) > MAX_CELLS - 3 * _FRAGMENT_CELLS:
            raise MachineError(Fault.NO_ROOM)
        self._permanent_cells = len(self.code.cells)
        self._publish()

    def _clear_data_readers(self) -> None:
        self._basic.data_readers[self._data_pointers] = 0

    def _publish(self) -> None:
        """Copy new instructions to where the kernel reads them, and watch their text."""
        cells, memory = self.code.cells, Memory(self._basic)
        if len(cells) > MAX_CELLS:
            raise UnsupportedError("This much EVAL, or change to a program, within functions")
        self._basic.code[self._copied_cells : len(cells)] = cells[self._copied_cells :]
        self._copied_cells = len(cells)
        while self.code.spans:
            memory.watch(*self.code.spans.pop(), PROGRAM_TEXT)

    def _overwrite(self, pc: int, op: Op, operand: int) -> None:
        self._basic.code[pc : pc + CELLS] = self.code.cells[pc : pc + CELLS] = [op, operand, 0, 0]

    def invalidate(self) -> None:
        """Make every statement be translated again, because the text or PAGE has changed."""
        self._past_visits = self.visits_by_line()
        for position, pc in self.code.starts.items():
            self._overwrite(pc, Op.UNTRANSLATED, position)
        for pc, position in self._redirected.items():
            self._overwrite(pc, Op.UNTRANSLATED, position)
        self.code.starts.clear()
        self._redirected.clear()
        self._clear_data_readers()
        self._read_text()

    @property
    def is_outdated(self) -> bool:
        """Whether PAGE has changed, or TRACE has been turned on, since the code was made."""
        needs_tracing = self._workspace.raw[IS_TRACING] and not self.translation.traces
        return bool(needs_tracing or self._workspace.page != self.translation.page)

    def _prepare_to_translate(self) -> None:
        self._reclaim()
        # Text that was not translated is not watched, so it may have changed.
        self.translation.program = as_text(bytes(self._workspace.raw))

    def pc_at(self, position: int) -> int:
        """Return the pc of the statement at a position, translating it if need be."""
        if position not in self.code.starts:
            self._prepare_to_translate()
            self.translation.translate(position)
            self._publish()
        return self.code.starts[position]

    def resolve_trap(self, position: int) -> None:
        """Execute an UNTRANSLATED instruction, and turn it into a jump for the next time."""
        target = self.pc_at(position)
        trap = int(self._basic.pc)  # Reclaiming code may have moved it.
        self._overwrite(trap, Op.JUMP, target)
        self._redirected[trap] = position

    def resolve_line(self, index: int) -> None:
        """Give the kernel the pc of the line with this index, for GOTO."""
        target = self.pc_at(int(self._basic.lines[index, 1]) + LINE_HEADER)
        self._basic.lines[index, 2] = target

    def resolve_data(self, data_pointer: int, is_string: bool) -> None:
        """Give the kernel the code that reads the item of DATA after a position."""
        self._prepare_to_translate()
        reader = self.translation.translate_data_item(data_pointer, is_string)
        self._publish()
        self._basic.data_readers[data_pointer % RAM_BYTES, int(is_string)] = reader
        self._data_pointers.append(data_pointer % RAM_BYTES)

    def pc_of_expression(self, text: str) -> int:
        """Return the pc of code that evaluates the argument of EVAL."""
        if text not in self._evaluations:
            self._prepare_to_translate()
            tokens = tokenise(text.partition("\r")[0], is_statement=False)
            self._evaluations[text] = self.translation.translate_eval(tokens)
            self._publish()
        return self._evaluations[text]

    def visits_by_line(self) -> Counter[int]:
        """Return how many statements have been executed on each line, by its number."""
        visits, cells = self._past_visits.copy(), self._basic.code
        for pc in self.code.starts.values():
            if self.code.cells[pc] == Op.STATEMENT:
                _, _, _, times_executed = cells[pc : pc + CELLS].tolist()
                visits[self.code.lines[pc]] += times_executed
        return visits

    def _position_of(self, pc: int) -> int | None:
        """Return the position of the statement that a pc leads straight to, if it does."""
        cells = self.code.cells
        while cells[pc] == Op.JUMP and pc not in self._redirected:
            _, target, bytes_skipped, _ = cells[pc : pc + CELLS]
            if bytes_skipped:  # Passing over this jump would lose the time that it costs.
                break
            pc = target
        if pc in self._redirected:
            return self._redirected[pc]
        if cells[pc] == Op.UNTRANSLATED:
            return cells[pc + 1]
        return next((position for position, start in self.code.starts.items() if start == pc), None)

    def _reclaim(self) -> None:
        """Discard the code that has been made since the program was loaded, once there is much.

        Loops and calls that are under way hold pcs into that code. One that leads straight to a
        statement, as a FOR loop's does, is replaced by a new trap for that statement. One in the
        middle of a statement, as after a call of FN, keeps the code to a little beyond it.
        """
        basic, code = self._basic, self.code
        if len(code.cells) < self._permanent_cells + _RECLAIM_CELLS:
            return
        current_pc = np.array([basic.pc])
        frames = np.flatnonzero(basic.kinds[1 : basic.top + 1] >= EVAL_FRAME) + 1
        # Each place that holds a pc is an array and an index into it.
        places: list[tuple[Any, int]] = [(current_pc, 0)]
        places += [(basic.values, int(slot)) for slot in frames]
        places += [(pcs, int(index)) for pcs in self._saved_pcs for index in np.flatnonzero(pcs)]
        kept, movable = self._permanent_cells, []
        for pcs, index in places:
            pc = int(pcs[index])
            if pc < self._permanent_cells:
                continue
            is_in_expression = pcs is basic.values and basic.kinds[index] != PROCEDURE
            position = None if is_in_expression else self._position_of(pc)
            if position is None:
                kept = max(kept, pc + _FRAGMENT_CELLS)
            else:
                movable.append((pcs, index, position))
        is_nearly_full = len(code.cells) >= MAX_CELLS - _FRAGMENT_CELLS
        if len(code.cells) - kept < (1 if is_nearly_full else _RECLAIM_CELLS):
            return
        self.invalidate()
        code.forget_from(kept)
        self._copied_cells = kept
        for pcs, index, position in movable:
            code.line = self.translation.line_number_at(position & ADDRESS_MASK)
            pcs[index] = code.emit(Op.UNTRANSLATED, position)
        basic.pc = current_pc[0]
        if basic.statement_pc >= kept:
            basic.statement_pc = 0
        self._publish()
