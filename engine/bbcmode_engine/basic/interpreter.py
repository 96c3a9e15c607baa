"""Runs a BASIC program, by calling the kernel and handling the instructions that it cannot."""

import itertools
from typing import Literal, NamedTuple

import numpy as np
from oaknut.basic import TokeniseError, tokenise

from bbcmode_engine.basic import commands, devices
from bbcmode_engine.basic.clock import now, wait_until
from bbcmode_engine.basic.control import push_return_frame
from bbcmode_engine.basic.errors import NUMBERS, BasicError
from bbcmode_engine.basic.execution import execute
from bbcmode_engine.basic.expressions import kind_of
from bbcmode_engine.basic.filing import Filing, transfer_cycles
from bbcmode_engine.basic.heap import Heap
from bbcmode_engine.basic.instructions import (
    CELLS,
    EVAL_FRAME,
    FILE_WORDS,
    IGNORED,
    INTEGER,
    MEMORY_BOUNDS,
    Op,
)
from bbcmode_engine.basic.operands import execute_file_op, pop_value, push_value
from bbcmode_engine.basic.prompt import Prompt
from bbcmode_engine.basic.stack import heap_limit, spill_top, update_watermark
from bbcmode_engine.basic.state import (
    BYTE_SKIPPED,
    CYCLE,
    HERTZ,
    LINE_SEARCHED,
    MAX_CELLS,
    MAX_KEYS,
    STRING_BYTE,
    Basic,
)
from bbcmode_engine.basic.strings import PRINT_FORMAT_ADDRESS
from bbcmode_engine.basic.text import Cursor
from bbcmode_engine.basic.translation import Translation
from bbcmode_engine.beeb.font import FONT
from bbcmode_engine.beeb.machine import switch_on
from bbcmode_engine.beeb.modes import MODES, TELETEXT
from bbcmode_engine.beeb.vdu import UnsupportedError
from bbcmode_engine.record import Bytes

POWER_ON_RANDOM = 0x575241  # RND's register when BASIC starts
_MAX_TRANSCRIPT_LENGTH = 1 << 20  # characters; earlier ones are dropped
_FRAGMENT_CELLS = 1 << 15  # enough for the code of any one EVAL or item of DATA


class Ending(NamedTuple):
    """Why a run stopped, and at which line.

    `why` is "end" or "stop" for those statements, "key" while it waits for a key, "time" at the
    time limit, "error" for an error that was not trapped, and "refused" for something that is not
    emulated.
    """

    why: Literal["end", "stop", "key", "time", "error", "refused"]
    line: int
    message: str = ""


class Interpreter:
    """A tokenised program, loaded into a machine and ready to run.

    `ending` is None while the program can go on. `transcript` is the text that it has printed,
    apart from the first `characters_lost` characters.
    """

    def __init__(self, basic: Basic, program: bytes, filing: Filing) -> None:
        """`basic` must be switched on, with its bank, PAGE, HIMEM, budget and time limit set."""
        self.basic, self.filing, self.heap = basic, filing, Heap(basic)
        self.ending: Ending | None = None
        self.ignored_features: dict[str, int] = {}  # the line where each of IGNORED was first used
        self.transcript = bytearray()
        self.characters_lost = 0
        self._error_message = ""
        self._prompt = Prompt(basic)
        basic.last_column = 0xFF  # WIDTH 0
        self.heap.memory[PRINT_FORMAT_ADDRESS : PRINT_FORMAT_ADDRESS + 2] = b"\x0a\x09"  # @%=&90A
        try:
            self._load(program)
        except BasicError as error:
            self.ending = Ending("error", 0, str(error))

    def _load(self, program: bytes) -> None:
        """Translate a program, put it at PAGE, and prepare to run it from the start."""
        basic = self.basic
        self.translation = Translation(program)
        self.program = program[: self.translation.size]
        basic.program_start, basic.program_end = basic.page, basic.page + len(self.program)
        if basic.program_end > heap_limit(basic, basic.himem):
            raise BasicError("No room")
        if len(self.translation.code.cells) > MAX_CELLS - 2 * _FRAGMENT_CELLS:
            raise BasicError("No room")
        self.heap.memory[basic.page : basic.program_end] = self.program
        self._copied_cells = 0
        self._program_cells = len(self.translation.code.cells)
        self._evaluations: dict[str, int] = {}  # the pc for each text that EVAL has been given
        self._copy_code()
        basic.data_readers[: len(self.program)] = 0
        table = self.translation.line_table()
        basic.line_count = len(table)
        if table:
            basic.lines[: len(table)] = table
        self._restart()

    def _copy_code(self) -> None:
        """Copy newly translated instructions to where the kernel reads them."""
        cells = self.translation.code.cells
        self.basic.code[self._copied_cells : len(cells)] = cells[self._copied_cells :]
        self._copied_cells = len(cells)

    def _restart(self) -> None:
        """Execute RUN: clear the variables and stacks, and go to the first line."""
        basic = self.basic
        self.heap.peak = self.heap.size
        basic.lomem = basic.heap_end = basic.program_end
        self.heap.clear()
        self._unwind()
        basic.pc = self.translation.start
        self._error_handler = 0  # the pc that ON ERROR set, or 0 for none

    def _unwind(self) -> None:
        """Abandon every expression, call and loop, and go back to the first DATA."""
        basic = self.basic
        basic.top = basic.frame = basic.cpu_stack_bytes = basic.string_end = 0
        basic.for_count = basic.repeat_count = basic.gosub_count = basic.data_pointer = 0
        basic.stack_pointers[0] = basic.himem
        update_watermark(basic)

    def press(self, key: int, cycle: int) -> None:
        """Queue a key for this cycle or later. A run that was waiting for one can go on."""
        basic = self.basic
        if basic.key_count < MAX_KEYS:
            basic.keys[basic.key_count] = key, cycle
            basic.key_count += 1
        if self.ending and self.ending.why == "key":
            self.ending = None

    @property
    def line(self) -> int:
        """The current line's number. DATA and EVAL count as the line that uses them."""
        return self._line_of(int(self.basic.pc))

    def visits_by_line(self) -> dict[int, int]:
        """Return how many statements have been executed on each line, by its number."""
        code = self.translation.code
        visits = dict.fromkeys((line.number for line in self.translation.lines), 0)
        for pc in code.starts.values():
            if self.basic.code[pc] == Op.STATEMENT:
                visits[code.lines[pc]] += int(self.basic.code[pc + 3])
        return visits

    def _line_of(self, pc: int) -> int:
        """Return the line of an instruction, or of the READ or EVAL that it was called from."""
        basic, lines = self.basic, self.translation.code.lines
        if pc in lines:
            return lines[pc]
        eval_slots = np.flatnonzero(basic.kinds[1 : basic.top + 1] == EVAL_FRAME)[::-1] + 1
        callers = (int(return_pc) - CELLS for return_pc in basic.values[eval_slots])
        return next((lines[caller] for caller in callers if caller in lines), 0)

    def run(self, until: int) -> None:
        """Run until `until` statements have begun in all, or until the program stops."""
        basic = self.basic
        while not self.ending:
            try:
                execute(basic, until)
                pc = int(basic.pc)
                op, first, second, third = basic.code[pc : pc + CELLS].tolist()
                if op != Op.STATEMENT:
                    self._handle_trap(Op(op), pc, first, second, third)
                elif basic.statements >= until:
                    break
                elif now(basic) >= basic.cycle_limit:
                    self.ending = Ending("time", self.line)
                else:
                    self._collect_output()
            except UnsupportedError as error:
                self.ending = Ending("refused", self.line, str(error))
            except (BasicError, ArithmeticError, ValueError) as error:
                # The arithmetic raises Python's own exceptions, with BASIC's messages.
                if str(error) not in NUMBERS:
                    raise
                self._handle_error(str(error))
        self._collect_output()

    def _collect_output(self) -> None:
        """Empty the kernel's transcript buffer, and note what the program ignored."""
        basic = self.basic
        self.transcript += basic.transcript[: basic.transcript_length].data
        basic.transcript_length = 0
        self.characters_lost += max(0, len(self.transcript) - _MAX_TRANSCRIPT_LENGTH)
        del self.transcript[:-_MAX_TRANSCRIPT_LENGTH]
        for kind, pc in zip(IGNORED, basic.first_ignored.tolist(), strict=True):
            if pc and kind not in self.ignored_features:
                self.ignored_features[kind] = self._line_of(pc - 1)

    def _handle_error(self, message: str) -> None:
        """Go to the ON ERROR handler, or end the run if the error cannot be trapped."""
        basic = self.basic
        basic.error_number, basic.error_line = NUMBERS[message], self.line
        self._error_message = message
        if not (self._error_handler and NUMBERS[message]):
            self.ending = Ending("stop" if message == "STOP" else "error", self.line, message)
            return
        # BASIC finds ERL by searching the program from its start.
        line_ends = (line.end for line in self.translation.lines if line.number >= self.line)
        basic.work[BYTE_SKIPPED] += 2 * next(line_ends, 0)
        self._prompt.abandon()
        self._unwind()
        basic.pc = self._error_handler

    @property
    def _stack_pointer(self) -> int:
        return int(self.basic.stack_pointers[self.basic.top])

    def _handle_trap(self, op: Op, pc: int, first: int, second: int, third: int) -> None:
        """Handle an instruction that the kernel cannot execute, such as DIM or file access.

        This either supplies what was missing, so that the kernel can try again, or executes the
        instruction and moves on.
        """
        basic = self.basic
        match op:
            case Op.FAIL:
                raise self.translation.code.faults[pc].with_traceback(None)
            case Op.END:
                self.ending = Ending("end", self.line)
            case Op.ADDRESS if second:  # NEXT names a variable that does not exist.
                raise BasicError("Syntax error" if basic.for_count else "No FOR")
            case Op.ADDRESS | Op.SAVE:
                self._create_name(first, bytes(max(kind_of(self._name_at(first)), INTEGER)))
            case Op.KEY:
                self._await_key()
            case Op.READ:
                self._reclaim_code()
                reader = self.translation.translate_data_item(int(basic.data_pointer), bool(first))
                basic.data_readers[basic.data_pointer, first] = reader
                self._copy_code()
            case Op.EVAL:
                self._evaluate(first)
            case Op.RUN:
                self._restart()
            case Op.CHAIN:
                content = self.filing.whole_file(pop_value(basic)).content
                basic.work[CYCLE] += transfer_cycles(len(content))
                self._collect_output()
                self._load(content)
            case Op.INPUT:
                item = self._prompt.next_item(bool(first), bool(second), bool(third))
                if item is None:
                    self._await_key()
                else:
                    push_value(basic, item)
                    basic.pc += CELLS
            case _:
                self._execute_in_python(op, first, second, third)
                basic.pc = pc + CELLS

    def _execute_in_python(self, op: Op, first: int, second: int, third: int) -> None:
        """Execute an instruction after which the run always goes on to the next."""
        basic = self.basic
        match op:
            case Op.CALL:  # A routine's first call searches for its DEF, and records it.
                position, line = self.translation.routines[self._name_at(first)]
                basic.work[LINE_SEARCHED] += self.translation.lines.index(line)
                self._create_name(first, int(basic.program_start + position).to_bytes(2, "little"))
            case Op.ON_ERROR:
                self._error_handler = first
            case Op.REPORT:
                devices.new_line(basic)
                for character in self._error_message:
                    devices.print_character(basic, ord(character), 1)
            case Op.DIM:
                self._dimension(first, second, third)
            case Op.RESERVE:
                size = pop_value(basic) + 1
                if not 0 <= size <= 0xFFFF:
                    raise BasicError("Bad DIM")
                push_value(basic, self.heap.reserve(size, self._stack_pointer, "DIM space"))
            case Op.CLEAR:
                self._clear()
            case Op.MOVE_MEMORY:
                self._move_memory(MEMORY_BOUNDS[first])
            case Op.VAL:
                text = pop_value(basic)
                basic.work[STRING_BYTE] += 8 * len(text)
                push_value(basic, Cursor(text + "\r").signed_number())
            case Op.ADVAL:
                # Nothing is plugged in, and the sound queues are taken to be empty.
                push_value(basic, 15 if -8 <= pop_value(basic) <= -5 else 0)
                self.ignored_features.setdefault("ADVAL", self.line)
            case Op.OSCLI:
                self._oscli(pop_value(basic))
            case _:
                execute_file_op(basic, self.filing, FILE_WORDS[first])

    def _oscli(self, command: str) -> None:
        if commands.is_harmless(command) or commands.awaits_frame(command):
            self.ignored_features.setdefault("command", self.line)
        else:
            self.filing.execute_command(command, self.basic)

    def _name_at(self, index: int) -> str:
        return next(itertools.islice(self.translation.code.names, index, None))

    def _create_name(self, index: int, value: bytes) -> None:
        self.heap.create(self._name_at(index), index, value, self._stack_pointer)

    def _dimension(self, index: int, count: int, kind: int) -> None:
        """Create an array from `count` stacked bounds. With none, only check that it is new."""
        if self.basic.addresses[index]:
            raise BasicError("Bad DIM")
        if count:
            bounds = [pop_value(self.basic) for _ in range(count)][::-1]
            self._create_name(index, b"")
            self.heap.dimension(bounds, kind, self._stack_pointer)

    def _clear(self) -> None:
        self._refuse_within_routine("CLEAR")
        self.heap.clear()
        self._unwind()

    def _move_memory(self, bound: str) -> None:
        """Set PAGE, LOMEM or HIMEM to the address on top of the stack."""
        basic = self.basic
        address = pop_value(basic) & 0xFFFF
        if not 0x400 <= address <= 0x8000:
            raise UnsupportedError(f"{bound} outside the RAM")
        if bound == "PAGE":
            basic.page = address & 0xFF00
        elif bound == "HIMEM":
            self._refuse_within_routine(bound)
            basic.himem = basic.stack_pointers[0] = address
        else:
            self.heap.peak = self.heap.size
            basic.lomem = basic.heap_end = address
            self.heap.clear()
        update_watermark(basic)

    def _refuse_within_routine(self, keyword: str) -> None:
        if self.basic.frame:
            raise UnsupportedError(f"{keyword} within a PROC or FN")

    def _reclaim_code(self) -> None:
        """If the code buffer is nearly full, discard DATA and EVAL code that is not in use."""
        basic, code = self.basic, self.translation.code
        if len(code.cells) < MAX_CELLS - _FRAGMENT_CELLS:
            return
        return_pcs = basic.values[: basic.top + 1][basic.kinds[: basic.top + 1] >= EVAL_FRAME]
        in_use = max(int(return_pcs.max(initial=basic.pc)), *code.starts.values())
        self._copied_cells = max(self._program_cells, in_use) + _FRAGMENT_CELLS
        if self._copied_cells >= MAX_CELLS - _FRAGMENT_CELLS:
            raise UnsupportedError("EVAL nested this deeply")
        code.forget_from(self._copied_cells)
        self._evaluations = {}
        basic.data_readers[:] = 0

    def _evaluate(self, cpu_stack_bytes: int) -> None:
        """Execute EVAL: translate the string on top of the stack if it is new, and call it."""
        basic = self.basic
        text = pop_value(basic)
        if text not in self._evaluations:
            self._reclaim_code()
            try:
                # Tokenise it as the line `0=text`, then drop the header, "=" and end marker.
                tokens = bytes(tokenise("0=" + text.partition("\r")[0]))[5:-2].decode("latin-1")
            except (TokeniseError, UnicodeError):
                raise UnsupportedError(f"EVAL of {text!r:.40}") from None
            self._evaluations[text] = self.translation.translate_eval(tokens)
            self._copy_code()
        push_return_frame(basic, EVAL_FRAME, len(text) + 2)
        spill_top(basic)
        basic.cpu_stack_bytes += cpu_stack_bytes
        basic.pc = self._evaluations[text]

    def _await_key(self) -> None:
        """Stop for want of a key. If one is queued, it must be due after the time limit."""
        is_past_limit = self.basic.keys_taken < self.basic.key_count
        if is_past_limit:
            wait_until(self.basic, self.basic.cycle_limit)
        self.ending = Ending("time" if is_past_limit else "key", self.line)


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
    """Return an interpreter for a tokenised program, as just after RUN on a fresh machine.

    `budget` limits the bytes for the program, its variables and its stack. `seconds` limits the
    emulated time. With no `filing`, the disc is empty.
    """
    basic = Basic.zeroed()
    switch_on(basic, TELETEXT, font)
    if has_second_processor:
        basic.bank, basic.himem = 0x10000, 0x8000
    else:
        basic.bank, basic.himem = 0, MODES[TELETEXT].start
    basic.page = page
    basic.budget = budget
    basic.cycle_limit = round(seconds * HERTZ)
    basic.random_register = POWER_ON_RANDOM
    return Interpreter(basic, program, filing or Filing(lambda name: None))
