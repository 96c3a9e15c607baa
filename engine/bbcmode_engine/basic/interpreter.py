"""Runs BASIC, by taking turns among the kernel, its traps, machine code and the prompt."""

from collections import deque
from collections.abc import Iterable, Mapping
from typing import Literal, NamedTuple

import numpy as np

from bbcmode_engine.basic import traps, workspace
from bbcmode_engine.basic.execution import execute
from bbcmode_engine.basic.instructions import CELLS, EVAL_FRAME, Op
from bbcmode_engine.basic.language import Language
from bbcmode_engine.basic.prompt import RUN, Action, Message, Prompt
from bbcmode_engine.basic.state import BYTE_SKIPPED, Basic
from bbcmode_engine.basic.text import expand_keywords
from bbcmode_engine.beeb import keyboard
from bbcmode_engine.beeb.clock import now, wait_until
from bbcmode_engine.beeb.computer import HERTZ
from bbcmode_engine.beeb.errors import ErrorBlock, Fault, MachineError, UnsupportedError
from bbcmode_engine.beeb.font import FONT
from bbcmode_engine.beeb.machine import SCREEN_END, Note
from bbcmode_engine.beeb.os import key_buffer
from bbcmode_engine.beeb.os.addresses import Entry
from bbcmode_engine.beeb.os.calls import OperatingSystem, Stop
from bbcmode_engine.beeb.os.dfs.disc import Side
from bbcmode_engine.beeb.os.osrdch import NoKeyError
from bbcmode_engine.beeb.os.oswrch import DIVERTED, TRANSCRIPT, send_text, take_output
from bbcmode_engine.beeb.os.start_up import DISC_HIGH_WATER_MARK, start_computer
from bbcmode_engine.record import Bytes

SLICE_CYCLES = HERTZ // 200  # Each such stretch of machine code counts as a step.
_MAX_START_UP_STEPS = 200  # A boot that takes longer is itself counted as the run.
_MAX_PASSED_ERRORS = 5  # Only the first few are recorded.
_NEEDS_A_CALL = Fault.NO_PROC.block, Fault.NO_FN.block, Fault.NOT_LOCAL.block
_START_UP_MESSAGE = "\nBBC Computer\n\nAcorn DFS\n\n"
_TITLE = "BASIC\n\n"
# What Shift+Break does, by the disc's boot option. BASIC starts before an *EXEC file is read.
_BOOT_SCRIPTS = {
    1: ["*LOAD !BOOT", "*BASIC"],
    2: ["*RUN !BOOT", "*BASIC"],
    3: ["*BASIC", "*EXEC !BOOT"],
}


Reason = Literal["end", "stop", "key", "time", "error", "refused"]


class Ending(NamedTuple):
    """Why a run stopped, and at which line.

    `why` is "end" or "stop" for those statements, "key" while it waits for a key, "time" at the
    time limit, "error" for an error that was not trapped, and "refused" for something that is not
    emulated. If it stopped in a line that was typed at the prompt, that is `command`.
    """

    why: Reason
    line: int
    message: str = ""
    command: str | None = None


class NoteUse(NamedTuple):
    """The first use of something that is not emulated."""

    line: int
    detail: int  # an address, for the notes that have one


class Interpreter:
    """BASIC on a computer that has been switched on, with a script of things to do first.

    `ending` is None while the run can go on. `transcript` is all that it has printed.
    """

    def __init__(self, basic: Basic, sides: Mapping[int, Side], script: Iterable[Action]) -> None:
        self.basic = basic
        self.system = OperatingSystem(basic, sides)
        self.language = Language(basic, self.system)
        self.prompt = Prompt(self.language, script)
        self.ending: Ending | None = None
        self.notes: dict[Note, NoteUse] = {}
        self.transcript = bytearray()
        # Errors after which the run went on, because the machine had more to type at the prompt.
        self.passed_errors: list[Ending] = []
        self._is_starting = True
        self.slices = 0  # how many of the steps were stretches of machine code
        self._is_at_prompt = True
        self._outcome = Ending("end", 0)  # the run's ending, if nothing more is typed
        self._programs_ended = 0  # how many programs had been started when that was last set
        self._diverted: deque[int] = deque()  # output that awaits a program's own OSWRCH routine
        self._is_diverting = False  # whether the current call is to that routine
        basic.slice_cycles = SLICE_CYCLES

    def press(self, key: int, cycle: int) -> None:
        """Queue a key for this cycle or later. A run that was waiting for one can go on."""
        keyboard.press(self.basic, key, cycle)
        if self.ending and self.ending.why == "key":
            self.ending = None

    @property
    def statements(self) -> int:
        """How many statements have begun."""
        return int(self.basic.steps) - self.slices

    @property
    def line(self) -> int:
        """The current line's number. DATA and EVAL count as the line that uses them."""
        return 0 if self._is_at_prompt else self._line_of(int(self.basic.pc))

    def _line_of(self, pc: int) -> int:
        """Return the line of an instruction, or of the READ or EVAL that it was called from."""
        basic, lines = self.basic, self.language.cache.code.lines
        if pc in lines:
            return lines[pc]
        eval_slots = np.flatnonzero(basic.kinds[1 : basic.top + 1] == EVAL_FRAME)[::-1] + 1
        callers = (int(return_pc) - CELLS for return_pc in basic.values[eval_slots])
        fallback = lines.get(int(basic.statement_pc), 0)
        return next((lines[caller] for caller in callers if caller in lines), fallback)

    def _ending(self, why: Reason, message: str = "") -> Ending:
        position = int(self.basic.code[self.basic.statement_pc + 2])
        is_in_buffer = position >> 8 == workspace.INPUT_BUFFER >> 8 and not self.line
        is_typed = is_in_buffer or self._is_at_prompt
        return Ending(why, self.line, message, self.prompt.last_line if is_typed else None)

    def prepare(self) -> None:
        """Carry out the script for as long as that needs no statement to be executed."""
        while self._is_at_prompt and self.prompt.script and not self.ending:
            self._take_turn(until=0)

    def run(self, until: int) -> None:
        """Run until `until` steps have begun in all, or until the run ends."""
        if self._is_starting:
            self._start_first_program()
        while not self.ending and self._take_turn(until):
            pass
        self._collect()

    def _start_first_program(self) -> None:
        """Carry out the commands that lead to the first RUN, from which steps and time count."""
        basic = self.basic
        self._is_starting = False
        while not (self.ending or self.language.programs_started):
            if not self._take_turn(_MAX_START_UP_STEPS):
                return
        if self.language.programs_started:
            basic.steps = self.slices = 0
            basic.slice_cycles = SLICE_CYCLES
            basic.cycles -= now(basic)

    def _take_turn(self, until: int) -> bool:
        """Let whatever is due run for a while. Return False once step `until` is reached."""
        try:
            if self.basic.needs_attention:
                self._attend()
            if self.system.is_in_call:
                return self._continue_call(until)
            if self._diverted:
                self._divert_next_byte()
            elif self._is_at_prompt:
                self._use_prompt()
            else:
                return self._execute(until)
        except NoKeyError:
            self._await_key()
        except UnsupportedError as error:
            self.ending = self._ending("refused", str(error))
        except MachineError as error:
            self._raise_error(error.block)
        return True

    def _raise_error(self, error: ErrorBlock) -> None:
        self._is_diverting = False
        if self.language.has_lost_calls and error in _NEEDS_A_CALL:
            self.ending = self._ending(
                "refused", "Going on with a PROC or FN after CLEAR or HIMEM="
            )
        else:
            self.system.raise_error(error)

    def _execute(self, until: int) -> bool:
        """Run the kernel, and deal with whatever stops it."""
        basic = self.basic
        execute(basic, until)
        pc = int(basic.pc)
        op, *operands = basic.code[pc : pc + CELLS].tolist()
        # The kernel has done half of a routine's first call, so that cannot wait.
        if basic.needs_attention and op != Op.CALL:
            return True
        if op == Op.END:
            self._return_to_prompt(self._ending("end"))
        elif op != Op.STATEMENT:
            self.system.filing.write_spooled()
            traps.handle(self.language, Op(op), traps.Instruction(pc, *operands))
        elif basic.steps >= until:
            return False
        elif now(basic) >= basic.cycle_limit:
            self.ending = self._ending("time")
        return True

    def _collect(self) -> None:
        """Take the kernels' output, and record the line of each new note."""
        basic = self.basic
        self.transcript += take_output(basic, TRANSCRIPT)
        self._diverted += take_output(basic, DIVERTED)
        for kind, detail in zip(Note, basic.notes.tolist(), strict=True):
            if detail and kind not in self.notes:
                self.notes[kind] = NoteUse(self._line_of(int(basic.statement_pc)), detail - 1)

    def _attend(self) -> None:
        """Do what the kernels have asked for."""
        self.basic.needs_attention = False
        self._collect()
        self.system.filing.write_spooled()
        if self.system.is_in_call:
            self.system.check_vectors()  # The rest can wait until BASIC goes on.
            return
        try:
            self.language.follow_changes()
        except UnsupportedError:
            self.basic.pc = self.basic.statement_pc  # That statement made the change.
            raise
        if key_buffer.is_escaping(self.basic) and not self._is_at_prompt:
            raise MachineError(Fault.ESCAPE)

    # Machine code and OS calls.

    def _continue_call(self, until: int) -> bool:
        basic = self.basic
        stop = self.system.resume()
        if stop == Stop.PAUSED:
            return basic.slice_cycles > 0 or self._begin_slice(until)
        basic.needs_attention = True
        was_diverting, self._is_diverting = self._is_diverting, False
        if stop == Stop.ERROR:
            self._handle_error()
        elif stop == Stop.LANGUAGE:
            self._restart_language()
        else:
            self.language.take_back_stack()
            if not was_diverting:
                traps.finish_call(self.language)
        return True

    def _begin_slice(self, until: int) -> bool:
        """Count another stretch of machine code as a step, or return False if none is due."""
        basic = self.basic
        if basic.steps >= until:
            return False
        if now(basic) >= basic.cycle_limit:
            self.ending = self._ending("time")
        else:
            basic.steps += 1
            self.slices += 1
            basic.slice_cycles = SLICE_CYCLES
        return True

    def _divert_next_byte(self) -> None:
        self.basic.a = self._diverted.popleft()
        self._is_diverting = True
        traps.begin_call(self.language, Entry.OSWRCH)

    def _await_key(self) -> None:
        """Stop for want of a key. If one is queued, it must be due after the time limit."""
        if self.basic.needs_attention and not self.system.is_in_call:
            return  # A question may be waiting for a program's own OSWRCH routine.
        is_past_limit = self.basic.keys_taken < self.basic.key_count
        if is_past_limit:
            wait_until(self.basic, int(self.basic.cycle_limit))
        self.ending = self._ending("time" if is_past_limit else "key")

    # Errors and the prompt.

    def _handle_error(self) -> None:
        """Go to the ON ERROR handler, or back to the prompt if the error cannot be trapped."""
        basic, language = self.basic, self.language
        error, line = self.system.last_error, self.line
        ending = self._ending(
            "stop" if error == Fault.STOP.block else "error", expand_keywords(error.message)
        )
        self._collect()
        language.workspace.set_word(workspace.ERROR_LINE, line)
        language.workspace.raw[workspace.IS_TRACING] = 0
        basic.queue_position = 0
        self.system.input.acknowledge_escape()
        handler = language.workspace.word(workspace.ERROR_HANDLER)
        if handler >= SCREEN_END or not error.number or self._is_at_prompt:
            self._return_to_prompt(ending)
            return
        # BASIC finds ERL by searching the program from its start.
        translation = language.cache.translation
        line_ends = (
            each.end - translation.page for each in translation.lines if each.number >= line
        )
        basic.work[BYTE_SKIPPED] += 2 * next(line_ends, 0)
        language.unwind()
        language.follow_changes()
        basic.pc = language.cache.pc_at(handler)

    def _restart_language(self) -> None:
        ending = self._ending("end")
        if ending.command is None:
            send_text(self.basic, _TITLE)
        else:
            self.prompt.print_unrecorded(_TITLE)
        self._collect()
        self.language.restart()
        self._return_to_prompt(ending)

    def _return_to_prompt(self, ending: Ending) -> None:
        """Go back to the prompt after a program, or a typed line, has ended in this way."""
        self._record_outcome(ending)
        self._is_at_prompt = True
        if ending.message:
            self._pass_error(ending)
        self._collect()

    def _record_outcome(self, ending: Ending) -> None:
        """Make this the run's outcome, unless it is only the normal end of a typed line."""
        has_run_a_program = self._programs_ended != self.language.programs_started
        self._programs_ended = self.language.programs_started
        if ending.message or has_run_a_program:
            self._outcome = ending
        elif ending.command is None and not self._outcome.message:
            self._outcome = ending  # A typed GOTO has gone into the program.

    def _pass_error(self, ending: Ending) -> None:
        """Show an error's message, if the machine is going to type more after it."""
        is_listings_command = ending.command is not None and RUN in self.prompt.script
        if not is_listings_command:
            self.prompt.script.clear()  # The rest of the script relied on what has failed.
        if not self.prompt.has_input:
            return
        place = f" at line {ending.line}" if ending.line else ""
        self.prompt.print_unrecorded(f"\n{ending.message}{place}\n")
        if len(self.passed_errors) < _MAX_PASSED_ERRORS:
            self.passed_errors.append(ending)

    def _use_prompt(self) -> None:
        if self.prompt.has_input:
            self._is_at_prompt = not self.prompt.obey_next()
        else:
            self.ending = self._outcome


def start_basic(
    script: Iterable[Action],
    sides: Mapping[int, Side] | None = None,
    *,
    page: int = DISC_HIGH_WATER_MARK,
    has_second_processor: bool = False,
    budget: int = SCREEN_END,
    seconds: float = 3600,
    font: Bytes = FONT,
) -> Interpreter:
    """Switch on a machine with these discs, and return BASIC with a script to carry out.

    `page` is the main processor's PAGE. `budget` limits the bytes for the program, its variables
    and its stack, and `seconds` limits the emulated time. With no `sides`, the disc is empty.
    """
    basic = Basic.zeroed()
    start_computer(basic, page, has_second_processor, font)
    basic.budget = budget
    basic.cycle_limit = round(seconds * HERTZ)
    interpreter = Interpreter(basic, sides or {0: Side()}, script)
    interpreter.prepare()
    return interpreter


def run_script(program: bytes) -> list[Action]:
    """Return the script that loads a tokenised program and runs it."""
    return [program, RUN]


def boot_script(boot_option: int) -> list[Action]:
    """Return the script that does what Shift+Break does with a disc."""
    return [
        Message(_START_UP_MESSAGE),
        f"*FX 138,0,{key_buffer.BREAK_CODE}",
        *_BOOT_SCRIPTS[boot_option],
    ]
