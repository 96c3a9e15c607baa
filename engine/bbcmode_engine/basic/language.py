"""BASIC as a language ROM: starts it, loads and runs programs, and keeps its caches valid."""

from bbcmode_engine.basic import program_text, stack_image, workspace
from bbcmode_engine.basic.code_cache import CodeCache
from bbcmode_engine.basic.heap import Heap
from bbcmode_engine.basic.input_items import InputItems
from bbcmode_engine.basic.stack import heap_limit, update_watermark
from bbcmode_engine.basic.state import WORK, Basic
from bbcmode_engine.basic.storage import publish_pointers
from bbcmode_engine.basic.workspace import Workspace
from bbcmode_engine.beeb.cycle_costs import CYCLES
from bbcmode_engine.beeb.errors import ErrorBlock, Fault, MachineError, UnsupportedError
from bbcmode_engine.beeb.machine import SCREEN_END
from bbcmode_engine.beeb.memory import (
    LANGUAGE_STATE,
    PROGRAM_TEXT,
    UNEMULATED,
    UNKNOWN,
    VECTOR,
    Memory,
)
from bbcmode_engine.beeb.os.calls import OperatingSystem
from bbcmode_engine.beeb.os.start_up import SECOND_PROCESSOR_PAGE

_POWER_ON_RANDOM = 0x575241  # RND's register when BASIC starts
_DEFAULT_PRINT_FORMAT = 0x90A
_NO_WIDTH = 0xFF
# Until there is an error, the OS's pointer to the last one points at the ROM's copyright notice.
_FIRST_REPORT = ErrorBlock(0, "(C)1982 Acorn\n\r")


class Language:
    """BASIC's memory, heap and translated code, on a computer whose OS is running."""

    def __init__(self, basic: Basic, system: OperatingSystem) -> None:
        self.basic, self.system = basic, system
        self.workspace = Workspace(basic)
        self.heap = Heap(basic)
        self.input_items = InputItems(basic, system.input)
        self.programs_started = 0
        # Whether CLEAR or HIMEM has emptied the stack inside a routine. Its end would crash BASIC.
        self.has_lost_calls = False
        self._slots_in_ram = 0  # how many of the stack's slots must be read back from there
        basic.work_costs[: len(WORK)] = [1, *(CYCLES.get(kind, 0) for kind in WORK[1:])]

        memory = Memory(basic)
        for start, end in workspace.NOT_EMULATED:
            memory.watch(start, end, UNKNOWN | UNEMULATED)
        memory.watch(*workspace.BUFFERS, UNKNOWN)
        memory.watch(workspace.TEXT_POINTER, workspace.TEXT_POINTER + 2, UNEMULATED)
        for start, end in workspace.WATCHED:
            memory.watch(start, end, LANGUAGE_STATE)
        self.seed_random(_POWER_ON_RANDOM)
        self._reset_workspace()
        self.cache = CodeCache(basic, self.heap)

    def _reset_workspace(self) -> None:
        basic, raw = self.basic, self.workspace.raw
        raw[workspace.PAGE] = SECOND_PROCESSOR_PAGE >> 8 if basic.bank else basic.high_water_page
        self.workspace.set_word(workspace.HIMEM, SCREEN_END if basic.bank else int(basic.start))
        raw[workspace.PRINT_FORMAT :][:4] = _DEFAULT_PRINT_FORMAT.to_bytes(4, "little")
        raw[workspace.LAST_COLUMN] = _NO_WIDTH
        raw[workspace.LIST_OPTION] = raw[workspace.IS_TRACING] = 0
        self.system.store_error(_FIRST_REPORT)
        program_text.new_program(self.workspace)
        self.clear()

    def restart(self) -> None:
        """Start BASIC afresh, as *BASIC does. The program is lost, as after NEW."""
        self._reset_workspace()
        self.cache.load()

    def seed_random(self, register: int) -> None:
        """Load the shift register that RND uses."""
        content = register.to_bytes(workspace.RANDOM_REGISTER_BYTES, "little")
        self.workspace.raw[workspace.RANDOM_REGISTER :][: len(content)] = content

    def clear(self) -> None:
        """Forget the variables, and abandon every loop and call."""
        self.heap.clear(self.workspace.word(workspace.TOP))
        self.unwind()

    def unwind(self) -> None:
        """Abandon every expression, call and loop, and go back to the first DATA."""
        raw = self.workspace.raw
        self.abandon_calls()
        self.has_lost_calls = False
        raw[workspace.FOR_STACK_BYTES] = raw[workspace.REPEAT_COUNT] = raw[
            workspace.GOSUB_COUNT
        ] = 0
        raw[workspace.ASSEMBLER_OPTION] = workspace.NOT_ASSEMBLING
        self.workspace.set_word(workspace.DATA_POINTER, self.workspace.page)
        self.move_stack(self.workspace.word(workspace.HIMEM))
        self.input_items.has_asked = False

    def abandon_calls(self) -> None:
        """Empty the stack, so that no PROC or FN that is under way can return."""
        basic = self.basic
        self.has_lost_calls |= bool(basic.frame)
        basic.top = basic.frame = basic.cpu_stack_bytes = basic.string_end = 0
        self._slots_in_ram = 0

    def move_stack(self, himem: int) -> None:
        """Start the stack, which must be empty, at a new address."""
        if himem > SCREEN_END:
            raise UnsupportedError("HIMEM outside the RAM")
        self.workspace.set_word(workspace.HIMEM, himem)
        self.workspace.set_word(workspace.STACK_POINTER, himem)
        self.basic.stack_pointers[0] = self.basic.published_stack_pointer = himem
        update_watermark(self.basic)

    def reset_error_handler(self) -> None:
        self.workspace.set_word(workspace.ERROR_HANDLER, workspace.DEFAULT_ERROR_HANDLER)

    # Programs.

    def take_program(self, content: bytes) -> None:
        """Put a tokenised program at PAGE, with any data that follow it, as LOAD does."""
        page = self.workspace.page
        Memory(self.basic).write(page, content[: max(SCREEN_END - page, 0)])
        self.accept_program(len(content))

    def load(self, name: str) -> None:
        """Execute LOAD, or the first half of CHAIN."""
        filing = self.system.filing
        entry = filing.require(filing.name_in(name.partition("\r")[0]))
        filing.load(entry, self.workspace.page)
        self.accept_program(len(entry.content))

    def accept_program(self, file_size: int = 0) -> None:
        """Clear the variables, and translate the program that is now at PAGE."""
        if self.workspace.page + file_size > SCREEN_END + 0x100:
            raise MachineError(Fault.NO_ROOM)
        program_text.find_top(self.workspace)
        self.clear()
        page, himem = self.workspace.page, self.workspace.word(workspace.HIMEM)
        Memory(self.basic).unwatch(page, max(himem, page), UNKNOWN)
        if self.workspace.word(workspace.TOP) > heap_limit(self.basic, himem):
            raise MachineError(Fault.NO_ROOM)
        self.basic.changes &= ~PROGRAM_TEXT
        self.basic.statement_pc = 0
        self.cache.load()

    def run(self) -> None:
        """Execute RUN: clear the variables and stacks, and go to the first line."""
        self.clear()
        self.reset_error_handler()
        self.programs_started += 1
        self.basic.pc = self.cache.pc_at(self.cache.translation.start)

    @property
    def program(self) -> bytes:
        """The tokenised program at PAGE, as far as its lines are whole."""
        lines = self.cache.translation.lines
        start = self.cache.translation.page
        return bytes(self.workspace.raw[start : lines[-1].end if lines else start]) + b"\r\xff"

    # What a program can see and change.

    def expose_stack(self, last_slot: int) -> None:
        """Bring RAM up to date with the stack, before a program or machine code looks at it."""
        publish_pointers(self.basic, int(self.basic.stack_pointers[last_slot]))
        stack_image.write_stack(self.basic, last_slot)
        self._slots_in_ram = last_slot

    def take_back_stack(self) -> None:
        """Read the stack from RAM again, after a program or machine code may have changed it."""
        stack_image.read_stack(self.basic, min(self._slots_in_ram, int(self.basic.top)))
        self._slots_in_ram = 0

    def forget_stack_image(self) -> None:
        self._slots_in_ram = 0

    def follow_changes(self) -> None:
        """Renew whatever depends on the watched bytes that a program has changed."""
        basic = self.basic
        changes, basic.changes = int(basic.changes), 0
        if changes & VECTOR:
            self.system.check_vectors()
        if changes & LANGUAGE_STATE:
            if self.workspace.word(workspace.STACK_POINTER) != basic.published_stack_pointer:
                raise UnsupportedError("Moving BASIC's stack pointer, at &4,")
            self.take_back_stack()
            self.heap.reindex(self.cache.code)
            update_watermark(basic)
        if changes & PROGRAM_TEXT or self.cache.is_outdated:
            self.cache.invalidate()
