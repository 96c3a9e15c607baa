"""Runs machine code together with the OS calls that it makes.

A language makes a call by setting the registers, and using `begin_call` and then `resume`. The same
route serves for the user's own code and for an OS entry point. When the 6502 is about to enter a
ROM, the routine that belongs at that address is carried out here instead.
"""

from collections.abc import Callable, Mapping
from enum import Enum, auto

from bbcmode_engine.beeb import cpu6502
from bbcmode_engine.beeb.computer import Computer
from bbcmode_engine.beeb.cpu6502 import ALWAYS_SET, CARRY, STACK_PAGE, set_flag
from bbcmode_engine.beeb.errors import ErrorBlock, Fault, MachineError, UnsupportedError
from bbcmode_engine.beeb.machine import Note, note
from bbcmode_engine.beeb.memory import ADDRESS_MASK, Memory, word_at
from bbcmode_engine.beeb.os import key_buffer, osbyte, osword, vdu
from bbcmode_engine.beeb.os.addresses import (
    BREAK_ROUTINE,
    DEFAULT_BYTEV,
    DEFAULT_WRCHV,
    DEFAULTS,
    ERROR_BLOCK,
    ERROR_POINTER,
    NO_ACTION,
    RESET_ROUTINE,
    Entry,
    Vector,
)
from bbcmode_engine.beeb.os.dfs import calls as file_calls
from bbcmode_engine.beeb.os.dfs.disc import Side
from bbcmode_engine.beeb.os.dfs.filing import FilingSystem
from bbcmode_engine.beeb.os.osbyte import Call
from bbcmode_engine.beeb.os.oscli import CommandLine, OsbyteCall
from bbcmode_engine.beeb.os.osrdch import Input
from bbcmode_engine.beeb.os.oswrch import LINE_FEED, RETURN, oswrch
from bbcmode_engine.beeb.os.string_reading import gsinit, gsread
from bbcmode_engine.jit import kernel

RETURN_ADDRESS = 0x8F1E  # in the language's ROM. A call has ended when it returns here.
_AFTER_LINE_FEED = 0xFFEC  # where OSNEWL goes on, to send its carriage return
_LANGUAGE_ENTRY = 0x8000
_BASIC_ENTRY = 0x8023  # SAVE gives a program this execution address.
# Rough costs of getting into and out of a routine, in cycles.
_WRITE_CYCLES, _OSBYTE_CYCLES, _PYTHON_CALL_CYCLES = 12, 170, 150
_ESCAPE = 27
_FILING_SYSTEM_NUMBERS = {Call.TAPE: 1, Call.ROM: 3}
_ENTRY_VECTORS = {
    Entry.OSFIND: Vector.FINDV, Entry.OSGBPB: Vector.GBPBV, Entry.OSBPUT: Vector.BPUTV,
    Entry.OSBGET: Vector.BGETV, Entry.OSARGS: Vector.ARGSV, Entry.OSFILE: Vector.FILEV,
    Entry.OSRDCH: Vector.RDCHV, Entry.OSWRCH: Vector.WRCHV, Entry.OSWORD: Vector.WORDV,
    Entry.OSBYTE: Vector.BYTEV, Entry.OSCLI: Vector.CLIV,
}  # fmt: skip
# BASIC's keywords, and the OS's own calls, do not go through any vector but these.
_FOLLOWED_VECTORS = {Vector.USERV, Vector.BRKV, Vector.CLIV, Vector.WRCHV, Vector.EVNTV}
_FOLLOWED_VECTORS |= {Vector.IND1V, Vector.IND2V, Vector.IND3V}


class Stop(Enum):
    """Why `OperatingSystem.resume` returned."""

    RETURNED = auto()
    PAUSED = auto()  # `slice_cycles` are used up, or Python must attend to something.
    ERROR = auto()  # An error has reached the language's handler.
    LANGUAGE = auto()  # The language must start afresh, as after *BASIC.


@kernel
def _run_machine_code(computer: Computer) -> None:
    """Run the 6502, and its commonest OS calls, until it needs Python or its slice is used up."""
    while computer.slice_cycles > 0 and not computer.needs_attention:
        cpu6502.run(computer)
        address, cycles = computer.program_counter, _WRITE_CYCLES
        if address == Entry.OSWRCH or address == Entry.OSBYTE:
            vector = Vector.WRCHV if address == Entry.OSWRCH else Vector.BYTEV
            address = word_at(computer, vector.value)
        if address == DEFAULT_WRCHV:
            oswrch(computer, computer.a)
        elif address == DEFAULT_BYTEV and osbyte.osbyte(computer) != osbyte.FOR_PYTHON:
            cycles = _OSBYTE_CYCLES
        else:
            return
        computer.cycles += cycles
        computer.slice_cycles -= _OSBYTE_CYCLES  # Drawing is charged apart, and may be much more.
        cpu6502.with_flags(computer, computer.a)
        cpu6502.return_from_subroutine(computer)


class OperatingSystem:
    """The OS and DFS on a computer that has been switched on, with some discs in its drives."""

    def __init__(self, computer: Computer, sides: Mapping[int, Side]) -> None:
        self.computer = computer
        self.filing = FilingSystem(computer, sides)
        self.input = Input(computer, self.filing)
        self.command_line = CommandLine(computer, self.filing, self.input)
        self.is_in_call = False

    def vector(self, vector: Vector) -> int:
        return int.from_bytes(Memory(self.computer).raw[vector : vector + 2], "little")

    def is_default(self, vector: Vector) -> bool:
        return self.vector(vector) == DEFAULTS[vector]

    def check_vectors(self) -> None:
        """Refuse an interrupt handler, and give a note for a vector that is not always used."""
        if not (self.is_default(Vector.IRQ1V) and self.is_default(Vector.IRQ2V)):
            raise UnsupportedError("An interrupt handler")
        if not self.is_default(Vector.EVNTV) and osbyte.has_enabled_event(self.computer):
            raise UnsupportedError("An event handler, which is an interrupt handler,")
        for vector in set(Vector) - _FOLLOWED_VECTORS:
            if not self.is_default(vector):
                note(self.computer, Note.VECTOR.value, int(vector))

    # Starting and running calls.

    def begin_call(self, address: int, stack_register: int, flags: int = 0) -> None:
        """Prepare to call a subroutine. A, X and Y must be set already."""
        computer = self.computer
        computer.stack_register, computer.flags = stack_register & 0xFF, flags | ALWAYS_SET
        self._push_return(RETURN_ADDRESS)
        computer.program_counter = address & ADDRESS_MASK
        self.is_in_call = True

    def _push_return(self, address: int) -> None:
        computer = self.computer
        for byte in (address - 1).to_bytes(2, "big"):
            Memory(computer).write(STACK_PAGE + int(computer.stack_register), bytes([byte]))
            computer.stack_register = computer.stack_register - 1 & 0xFF

    def _pull(self, count: int) -> bytes:
        computer, pulled = self.computer, bytearray()
        for _ in range(count):
            computer.stack_register = computer.stack_register + 1 & 0xFF
            pulled.append(Memory(computer).raw[STACK_PAGE + computer.stack_register])
        return bytes(pulled)

    def resume(self) -> Stop:
        """Go on with the current call. After a NoKeyError, it can be resumed again."""
        computer = self.computer
        while True:
            address = int(computer.program_counter)
            if address in _STOPS:
                self.is_in_call = False
                return _STOPS[address]
            if computer.slice_cycles <= 0 or computer.needs_attention:
                return Stop.PAUSED
            if Memory(computer).is_read_only(address):
                self._enter_rom(address)
                continue
            cycles_before = computer.slice_cycles
            _run_machine_code(computer)
            if computer.slice_cycles == cycles_before:
                opcode = Memory(computer).raw[address]
                raise UnsupportedError(
                    f"The undocumented 6502 instruction &{opcode:02X}, at &{address:X},"
                )

    def _enter_rom(self, address: int) -> None:
        """Carry out the routine at an address in a ROM, and return from it or jump onwards."""
        computer = self.computer
        if address in _ENTRY_VECTORS:
            computer.program_counter = self.vector(_ENTRY_VECTORS[Entry(address)])
            self._charge()
            return
        if address not in _ROUTINES:
            raise UnsupportedError(_name_of_missing_routine(address))
        self.filing.write_spooled()
        target = _ROUTINES[address](self)
        if target is None:
            if address not in _SET_THEIR_OWN_FLAGS:  # The others end by loading A.
                cpu6502.with_flags(computer, int(computer.a))
            target = int.from_bytes(self._pull(2), "little") + 1
        computer.program_counter = target & ADDRESS_MASK
        self._charge()

    def _charge(self) -> None:
        """Let time pass for one step within the ROMs, so that an endless series of them ends."""
        self.computer.cycles += _PYTHON_CALL_CYCLES
        self.computer.slice_cycles -= _PYTHON_CALL_CYCLES

    # Errors.

    def raise_error(self, error: ErrorBlock) -> None:
        """Record an error, and begin a jump through the BRK vector, as a BRK instruction does."""
        self.store_error(error)
        self._jump_to_error_handler()

    def store_error(self, error: ErrorBlock) -> None:
        """Make this the last error, which ERR and REPORT give."""
        raw = Memory(self.computer).raw
        block = bytes([error.number]) + error.message.encode("latin-1") + bytes(1)
        raw[ERROR_BLOCK : ERROR_BLOCK + len(block)] = block
        raw[ERROR_POINTER : ERROR_POINTER + 2] = ERROR_BLOCK.to_bytes(2, "little")

    def _jump_to_error_handler(self) -> int:
        self.input.abandon_line()
        self.command_line.disc_commands.dialogue = None
        self.is_in_call = True
        self.computer.slice_cycles -= _PYTHON_CALL_CYCLES  # The handler may itself be an error.
        self.computer.program_counter = self.vector(Vector.BRKV)
        return self.vector(Vector.BRKV)

    @property
    def last_error(self) -> ErrorBlock:
        raw = Memory(self.computer).raw
        address = int.from_bytes(raw[ERROR_POINTER : ERROR_POINTER + 2], "little")
        message = bytes(raw[address + 1 : address + 256]).partition(b"\0")[0]
        return ErrorBlock(raw[address], message.decode("latin-1"))

    # The routines. Each returns an address to jump to, or None to return to its caller.

    def _break(self) -> int:
        """Handle a BRK instruction, which an error's number and message follow."""
        raw, stack = Memory(self.computer).raw, int(self.computer.stack_register)
        low, high = (raw[STACK_PAGE + (stack + offset & 0xFF)] for offset in (2, 3))
        raw[ERROR_POINTER : ERROR_POINTER + 2] = (low + 256 * high - 1 & ADDRESS_MASK).to_bytes(
            2, "little"
        )
        set_flag(self.computer, cpu6502.INTERRUPT_DISABLE, False)
        return self._jump_to_error_handler()

    def _osasci(self) -> int:
        return Entry.OSNEWL if self.computer.a == RETURN else Entry.OSWRCH

    def _osnewl(self) -> int:
        self.computer.a = LINE_FEED
        self._push_return(_AFTER_LINE_FEED)
        return Entry.OSWRCH

    def _finish_osnewl(self) -> int:
        self.computer.a = RETURN
        return Entry.OSWRCH

    def _osrdch(self) -> None:
        character = self.input.read_character()
        self.computer.a = _ESCAPE if character == key_buffer.ESCAPED else character
        set_flag(self.computer, CARRY, character == key_buffer.ESCAPED)

    def _osword(self) -> int | None:
        if self.computer.a >= osword.FIRST_USER_CALL:
            return self.vector(Vector.USERV)
        osword.osword(self.computer, self.input, self.filing)
        return None

    def _oscli(self) -> int | None:
        computer = self.computer
        rest = self.command_line.execute(int(computer.x | computer.y << 8))
        if not isinstance(rest, OsbyteCall):
            return rest
        computer.a, computer.x, computer.y = rest
        if not self.is_default(Vector.BYTEV):
            return Entry.OSBYTE
        target = self._osbyte()
        if target is None and computer.flags & cpu6502.OVERFLOW:
            raise MachineError(Fault.BAD_COMMAND)
        return target

    def _osbyte(self) -> int | None:
        computer = self.computer
        if osbyte.osbyte(computer) != osbyte.FOR_PYTHON:
            return None
        set_flag(computer, cpu6502.OVERFLOW, False)
        call, x, y = int(computer.a), int(computer.x), int(computer.y)
        if call == Call.INKEY:
            osbyte.return_character(computer, self.input.inkey(x | y << 8))
        elif call == Call.ACKNOWLEDGE_ESCAPE:
            computer.x = 0xFF if self.input.acknowledge_escape() else 0
        elif call == Call.ENABLE_EVENT:
            osbyte.set_event(computer, True)
            self.check_vectors()
        elif call == Call.CODE:
            computer.a = 0
            return self.vector(Vector.USERV)
        elif call == Call.ENTER_LANGUAGE:
            return _LANGUAGE_ENTRY
        elif call == Call.SERVICE_CALL:
            raise UnsupportedError("OSBYTE 143, which calls the sideways ROMs,")
        else:
            self._filing_osbyte(call, x, y)
        return None

    def _filing_osbyte(self, call: int, x: int, y: int) -> None:
        computer, filing = self.computer, self.filing
        if call == Call.END_OF_FILE:
            computer.x = 0xFF if filing.is_at_end(x) else 0
        elif call == Call.FAST_BPUT:
            filing.put(y, bytes([x]))
        elif call == Call.OPTIONS:
            filing.set_option(x, y)
        else:  # Changing the filing system closes the two streams too.
            self.input.close_exec_file()
            if computer.spool_channel:
                filing.close(computer.spool_channel)
            if call != Call.CLOSE_STREAMS:
                filing.number = _FILING_SYSTEM_NUMBERS[Call(call)]

    def _bad_command(self) -> None:
        raise MachineError(Fault.BAD_COMMAND)


def _name_of_missing_routine(address: int) -> str:
    """Return the words by which to refuse a jump to an address in a ROM."""
    if address == RESET_ROUTINE:
        return "Resetting the machine"
    if address == _BASIC_ENTRY:
        return "*RUN of a BASIC program, in place of CHAIN,"
    if address in set(Entry):
        return f"The OS call {Entry(address).name}"
    for vector, default in DEFAULTS.items():
        if address == default:
            return f"A call to the OS's routine on the vector {vector.name}"
    return f"A call into the middle of a ROM, at &{address:X},"


def _file_routine(
    call: Callable[[Computer, FilingSystem], None],
) -> Callable[[OperatingSystem], None]:
    return lambda system: call(system.computer, system.filing)


_SET_THEIR_OWN_FLAGS = NO_ACTION, Entry.GSINIT, Entry.GSREAD
_STOPS = {
    RETURN_ADDRESS: Stop.RETURNED,
    DEFAULTS[Vector.BRKV]: Stop.ERROR,
    _LANGUAGE_ENTRY: Stop.LANGUAGE,
}
_ROUTINES: dict[int, Callable[[OperatingSystem], int | None]] = {
    BREAK_ROUTINE: OperatingSystem._break,
    NO_ACTION: lambda system: None,
    Entry.OSASCI: OperatingSystem._osasci,
    Entry.OSNEWL: OperatingSystem._osnewl,
    _AFTER_LINE_FEED: OperatingSystem._finish_osnewl,
    Entry.NVWRCH: lambda system: DEFAULTS[Vector.WRCHV],
    Entry.NVRDCH: lambda system: DEFAULTS[Vector.RDCHV],
    Entry.VDUCHR: lambda system: vdu.write(system.computer, int(system.computer.a)),
    Entry.GSINIT: lambda system: gsinit(system.computer),
    Entry.GSREAD: lambda system: gsread(system.computer),
    DEFAULTS[Vector.USERV]: OperatingSystem._bad_command,
    DEFAULTS[Vector.WRCHV]: lambda system: oswrch(system.computer, int(system.computer.a)),
    DEFAULTS[Vector.RDCHV]: OperatingSystem._osrdch,
    DEFAULTS[Vector.BYTEV]: OperatingSystem._osbyte,
    DEFAULTS[Vector.WORDV]: OperatingSystem._osword,
    DEFAULTS[Vector.CLIV]: OperatingSystem._oscli,
    DEFAULTS[Vector.FINDV]: _file_routine(file_calls.osfind),
    DEFAULTS[Vector.GBPBV]: _file_routine(file_calls.osgbpb),
    DEFAULTS[Vector.BPUTV]: _file_routine(file_calls.osbput),
    DEFAULTS[Vector.BGETV]: _file_routine(file_calls.osbget),
    DEFAULTS[Vector.ARGSV]: _file_routine(file_calls.osargs),
    DEFAULTS[Vector.FILEV]: _file_routine(file_calls.osfile),
}
