"""Runs a program: the kernels, and the rare work that they hand back."""

import itertools
from typing import Literal, NamedTuple

import numpy as np
from oaknut.basic import TokeniseError, tokenise

from bbcmode_engine.basic import commands, devices
from bbcmode_engine.basic.clock import now, wait_until
from bbcmode_engine.basic.control import push_way_back
from bbcmode_engine.basic.errors import NUMBERS, BasicError
from bbcmode_engine.basic.execution import execute
from bbcmode_engine.basic.expressions import kind_of
from bbcmode_engine.basic.filing import Filing, transfer_cycles
from bbcmode_engine.basic.heap import Heap
from bbcmode_engine.basic.instructions import (
    BOUNDS,
    CELLS,
    DETOUR,
    FILE_WORDS,
    INTEGER,
    PASSED_OVER,
    Op,
)
from bbcmode_engine.basic.operands import pop_value, push_value, use_file
from bbcmode_engine.basic.prompt import Prompt
from bbcmode_engine.basic.stack import heap_limit, hold, set_alarm
from bbcmode_engine.basic.state import (
    BYTE_SKIPPED,
    CYCLE,
    HERTZ,
    LETTER,
    LINE_SEARCHED,
    MOST_CELLS,
    MOST_KEYS,
    Basic,
)
from bbcmode_engine.basic.strings import LAYOUT
from bbcmode_engine.basic.text import Cursor
from bbcmode_engine.basic.translation import Translation
from bbcmode_engine.beeb.font import FONT
from bbcmode_engine.beeb.machine import switch_on
from bbcmode_engine.beeb.modes import MODES, TELETEXT
from bbcmode_engine.beeb.vdu import UnsupportedError
from bbcmode_engine.record import Bytes

POWER_ON_RANDOM = 0x575241
_MOST_KEPT = 1 << 20  # characters of the transcript
_ROOM_FOR_A_PIECE = 1 << 15  # cells


class Ending(NamedTuple):
    why: Literal["end", "stop", "key", "time", "error", "refused"]
    line: int
    message: str = ""


class Interpreter:
    def __init__(self, basic: Basic, program: bytes, filing: Filing) -> None:
        """`basic` is switched on, and has its bank, PAGE, HIMEM, budget and last cycle."""
        self.basic, self.filing, self.heap = basic, filing, Heap(basic)
        self.ending: Ending | None = None
        self.passed_over: dict[str, int] = {}  # with the line where each first was
        self.transcript, self.characters_lost = bytearray(), 0
        self._message, self._prompt = "", Prompt(basic)
        self._code = basic.code
        basic.last_column = 0xFF
        self.heap.memory[LAYOUT : LAYOUT + 2] = b"\x0a\x09"
        try:
            self._load(program)
        except BasicError as error:
            self.ending = Ending("error", 0, str(error))

    def _load(self, program: bytes) -> None:
        basic, self.translation = self.basic, Translation(program)
        self.program = program[: self.translation.size]
        basic.program_start, basic.program_end = basic.page, basic.page + len(self.program)
        if basic.program_end > heap_limit(basic, basic.himem):
            raise BasicError("No room")
        if len(self.translation.code.cells) > MOST_CELLS - 2 * _ROOM_FOR_A_PIECE:
            raise BasicError("No room")
        self.heap.memory[basic.page : basic.program_end] = self.program
        self._copied, self._fixed = 0, len(self.translation.code.cells)
        self._evaluations: dict[str, int] = {}
        self._copy_code()
        basic.readers[: len(self.program)] = 0
        basic.line_count = len(table := self.translation.line_table())
        basic.lines[: len(table)] = table or 0
        self._restart()

    def _copy_code(self) -> None:
        cells = self.translation.code.cells
        self._code[self._copied : len(cells)] = cells[self._copied :]
        self._copied = len(cells)

    def _restart(self) -> None:
        basic = self.basic
        self.heap.peak = self.heap.size
        basic.lomem = basic.heap_end = basic.program_end
        self.heap.clear()
        self._unwind()
        basic.at, self._handler = self.translation.start, 0

    def _unwind(self) -> None:
        basic = self.basic
        basic.top = basic.frame = basic.hardware = basic.letters_used = 0
        basic.fors = basic.repeats = basic.gosubs = basic.data_at = 0
        basic.below[0] = basic.himem
        set_alarm(basic)

    def press(self, key: int, cycle: int) -> None:
        basic = self.basic
        if basic.key_count < MOST_KEYS:
            basic.keys[basic.key_count] = key, cycle
            basic.key_count += 1
        if self.ending and self.ending.why == "key":
            self.ending = None

    @property
    def line(self) -> int:
        """That of the instruction in hand. DATA and EVAL count as the line that uses them."""
        return self._line_of(int(self.basic.at))

    def visits_by_line(self) -> dict[int, int]:
        code = self.translation.code
        visits = dict.fromkeys((line.number for line in self.translation.lines), 0)
        for at in code.starts.values():
            if self._code[at] == Op.STATEMENT:
                visits[code.lines[at]] += int(self._code[at + 3])
        return visits

    def _line_of(self, at: int) -> int:
        basic, lines = self.basic, self.translation.code.lines
        if at in lines:
            return lines[at]
        detours = np.flatnonzero(basic.kinds[1 : basic.top + 1] == DETOUR)[::-1] + 1
        callers = (int(back) - CELLS for back in basic.values[detours])
        return next((lines[each] for each in callers if each in lines), 0)

    def run(self, until: int) -> None:
        """Until so many statements have begun, or the program ends."""
        basic = self.basic
        while not self.ending:
            try:
                execute(basic, until)
                at = int(basic.at)
                op, first, second, third = self._code[at : at + CELLS].tolist()
                if op != Op.STATEMENT:
                    self._help(Op(op), at, first, second, third)
                elif basic.statements >= until:
                    break
                elif now(basic) >= basic.last_cycle:
                    self.ending = Ending("time", self.line)
                else:
                    self._collect()
            except UnsupportedError as error:
                self.ending = Ending("refused", self.line, str(error))
            except (BasicError, ArithmeticError, ValueError) as error:
                if str(error) not in NUMBERS:
                    raise
                self._fail(str(error))
        self._collect()

    def _collect(self) -> None:
        basic = self.basic
        self.transcript += basic.transcript[: basic.transcribed].data
        basic.transcribed = 0
        self.characters_lost += max(0, len(self.transcript) - _MOST_KEPT)
        del self.transcript[:-_MOST_KEPT]
        for kind, at in zip(PASSED_OVER, basic.passed_over.tolist(), strict=True):
            if at and kind not in self.passed_over:
                self.passed_over[kind] = self._line_of(at - 1)

    def _fail(self, message: str) -> None:
        basic = self.basic
        basic.error_number, basic.error_line, self._message = NUMBERS[message], self.line, message
        if not (self._handler and NUMBERS[message]):
            self.ending = Ending("stop" if message == "STOP" else "error", self.line, message)
            return
        lines = self.translation.lines
        basic.work[BYTE_SKIPPED] += 2 * next((e.end for e in lines if e.number >= self.line), 0)
        self._prompt.abandon()
        self._unwind()
        basic.at = self._handler

    @property
    def _stack(self) -> int:
        return int(self.basic.below[self.basic.top])

    def _help(self, op: Op, at: int, first: int, second: int, third: int) -> None:
        """Either the instruction can now be tried again, or it is done and the run moves on."""
        basic = self.basic
        match op:
            case Op.FAIL:
                raise self.translation.code.faults[at].with_traceback(None)
            case Op.END:
                self.ending = Ending("end", self.line)
            case Op.ADDRESS if second:
                raise BasicError("Syntax error" if basic.fors else "No FOR")
            case Op.ADDRESS | Op.SAVE:
                self._make(first, bytes(max(kind_of(self._name(first)), INTEGER)))
            case Op.KEY:
                self._await_key()
            case Op.READ:
                self._make_room()
                reader = self.translation.datum(int(basic.data_at), bool(first))
                basic.readers[basic.data_at, first] = reader
                self._copy_code()
            case Op.EVAL:
                self._evaluate(first)
            case Op.RUN:
                self._restart()
            case Op.CHAIN:
                content = self.filing.whole(pop_value(basic)).content
                basic.work[CYCLE] += transfer_cycles(len(content))
                self._collect()
                self._load(content)
            case Op.INPUT:
                item = self._prompt.next_item(bool(first), bool(second), bool(third))
                if item is None:
                    self._await_key()
                else:
                    push_value(basic, item)
                    basic.at += CELLS
            case _:
                self._finish(op, first, second, third)
                basic.at = at + CELLS

    def _finish(self, op: Op, first: int, second: int, third: int) -> None:
        basic = self.basic
        match op:
            case Op.CALL:
                place, line = self.translation.routines[self._name(first)]
                basic.work[LINE_SEARCHED] += self.translation.lines.index(line)
                self._make(first, int(basic.program_start + place).to_bytes(2, "little"))
            case Op.ON_ERROR:
                self._handler = first
            case Op.REPORT:
                devices.new_line(basic)
                for letter in self._message:
                    devices.print_letter(basic, ord(letter), 1)
            case Op.DIM:
                self._dimension(first, second, third)
            case Op.RESERVE:
                if not 0 <= (size := pop_value(basic) + 1) <= 0xFFFF:
                    raise BasicError("Bad DIM")
                push_value(basic, self.heap.reserve(size, self._stack, "DIM space"))
            case Op.CLEAR | Op.MOVE_MEMORY:
                self._move_memory(BOUNDS[first] if op == Op.MOVE_MEMORY else "")
            case Op.VAL:
                basic.work[LETTER] += 8 * len(text := pop_value(basic))
                push_value(basic, Cursor(text + "\r").signed_number())
            case Op.ADVAL:
                # Nothing is plugged in, and the sound queues are taken to be empty.
                push_value(basic, 15 if -8 <= pop_value(basic) <= -5 else 0)
                self.passed_over.setdefault("ADVAL", self.line)
            case Op.OSCLI:
                if commands.is_harmless(command := pop_value(basic)) or commands.awaits_frame(
                    command
                ):
                    self.passed_over.setdefault("command", self.line)
                else:
                    self.filing.obey(command, basic)
            case _:
                use_file(basic, self.filing, FILE_WORDS[first])

    def _name(self, index: int) -> str:
        return next(itertools.islice(self.translation.code.names, index, None))

    def _make(self, index: int, value: bytes) -> None:
        self.heap.make(self._name(index), index, value, self._stack)

    def _dimension(self, index: int, count: int, kind: int) -> None:
        if self.basic.addresses[index]:
            raise BasicError("Bad DIM")
        if count:
            bounds = [pop_value(self.basic) for _ in range(count)][::-1]
            self._make(index, b"")
            self.heap.dimension(bounds, kind, self._stack)

    def _move_memory(self, bound: str) -> None:
        basic = self.basic
        address = pop_value(basic) & 0xFFFF if bound else 0
        if address > 0x8000 or (bound and address < 0x400):
            raise UnsupportedError(f"{bound} outside the RAM")
        if bound == "PAGE":
            basic.page = address & 0xFF00
        elif basic.frame and bound != "LOMEM":
            raise UnsupportedError(f"{bound or 'CLEAR'} within a PROC or FN")
        elif bound == "HIMEM":
            basic.himem = basic.below[0] = address
        else:
            if bound:
                self.heap.peak = self.heap.size
                basic.lomem = basic.heap_end = address
            self.heap.clear()
            if not bound:
                self._unwind()
        set_alarm(basic)

    def _make_room(self) -> None:
        """By forgetting the code of DATA and EVAL, short of any that is still in use."""
        basic, code = self.basic, self.translation.code
        if len(code.cells) < MOST_CELLS - _ROOM_FOR_A_PIECE:
            return
        ways_back = basic.values[: basic.top + 1][basic.kinds[: basic.top + 1] >= DETOUR]
        in_use = max(int(ways_back.max(initial=basic.at)), *code.starts.values())
        self._copied = max(self._fixed, in_use) + _ROOM_FOR_A_PIECE
        if self._copied >= MOST_CELLS - _ROOM_FOR_A_PIECE:
            raise UnsupportedError("EVAL within so many others")
        code.forget_from(self._copied)
        self._evaluations, basic.readers[:] = {}, 0

    def _evaluate(self, hardware: int) -> None:
        basic, text = self.basic, pop_value(self.basic)
        if text not in self._evaluations:
            self._make_room()
            try:
                tokens = bytes(tokenise("0=" + text.partition("\r")[0]))[5:-2].decode("latin-1")
            except (TokeniseError, UnicodeError):
                raise UnsupportedError(f"EVAL of {text!r:.40}") from None
            self._evaluations[text] = self.translation.evaluation(tokens)
            self._copy_code()
        push_way_back(basic, DETOUR, len(text) + 2)
        hold(basic)
        basic.hardware += hardware
        basic.at = self._evaluations[text]

    def _await_key(self) -> None:
        is_late = self.basic.keys_taken < self.basic.key_count
        if is_late:
            wait_until(self.basic, self.basic.last_cycle)
        self.ending = Ending("time" if is_late else "key", self.line)


def loaded(
    program: bytes,
    filing: Filing | None = None,
    *,
    page: int = 0x1900,
    has_second_processor: bool = False,
    budget: int = 0x8000,
    seconds: float = 3600,
    font: Bytes = FONT,
) -> Interpreter:
    """Just after RUN, on a machine that was just switched on."""
    switch_on(basic := Basic.zeroed(), TELETEXT, font)
    basic.bank, basic.page, basic.budget = 0x10000 * has_second_processor, page, budget
    basic.himem = 0x8000 if has_second_processor else MODES[TELETEXT].start
    basic.last_cycle, basic.random_register = round(seconds * HERTZ), POWER_ON_RANDOM
    return Interpreter(basic, program, filing or Filing(lambda name: None))
