"""The bus, through which a program's peeks, pokes, machine code and loaded files reach memory.

Each byte has flags in `Computer.watches`. Most have none, and are plain RAM. The flags make a ROM
read-only, give a note where the real machine would act in a way that we do not emulate, and tell
Python when a byte on which it relies has changed.
"""

import numpy as np

from bbcmode_engine.beeb.computer import Computer
from bbcmode_engine.beeb.machine import Note, ask_for_attention, note, peek
from bbcmode_engine.jit import inlined_kernel, kernel, rare_kernel
from bbcmode_engine.record import Bytes

ADDRESS_MASK = 0xFFFF

UNKNOWN = 1  # Its real value is not known, until the program itself writes one.
UNEMULATED = 2  # Writing to it would have an effect that is not emulated.
READ_ONLY = 4  # It is a ROM or a chip.
FONT = 8  # It is part of the font, which is ours and not Acorn's.
# A change to one of these bytes is recorded in `Computer.changes`.
VECTOR, LANGUAGE_STATE, PROGRAM_TEXT = 16, 32, 64
_REPORTED = VECTOR | LANGUAGE_STATE | PROGRAM_TEXT


@rare_kernel
def _note_read(computer: Computer, index: int) -> None:
    if computer.watches[index] & FONT:
        computer.shows_the_font = True
    note(computer, Note.PEEK.value, index & ADDRESS_MASK)


@inlined_kernel
def check_read(computer: Computer, index: int) -> None:
    """Give a note if the real value of this byte of `ram` is not known."""
    if computer.watches[np.uint64(index)] & UNKNOWN:
        _note_read(computer, index)


@inlined_kernel
def read_at(computer: Computer, index: int) -> int:
    """Read a byte by its index in `ram`, which may be in either processor's memory."""
    check_read(computer, index)
    return peek(computer, index)


@inlined_kernel
def read(computer: Computer, address: int) -> int:
    """Read a byte of the language's memory."""
    return read_at(computer, computer.bank + (address & ADDRESS_MASK))


@rare_kernel
def _write_watched(computer: Computer, index: int, byte: int) -> None:
    flags = int(np.int64(computer.watches[index]))
    if flags & UNEMULATED:
        note(computer, Note.POKE.value, index & ADDRESS_MASK)
    if flags & READ_ONLY:
        return
    if flags & _REPORTED and peek(computer, index) != byte:
        computer.changes |= flags & _REPORTED
        ask_for_attention(computer)
    computer.watches[index] = flags & ~UNKNOWN
    computer.ram[index] = byte


@inlined_kernel
def write_at(computer: Computer, index: int, byte: int) -> None:
    """Write the low byte of a value, by its index in `ram`."""
    if computer.watches[np.uint64(index)]:
        _write_watched(computer, index, byte & 0xFF)
    else:
        computer.ram[np.uint64(index)] = byte & 0xFF


@inlined_kernel
def write(computer: Computer, address: int, byte: int) -> None:
    """Write the low byte of a value to the language's memory."""
    write_at(computer, computer.bank + (address & ADDRESS_MASK), byte)


@kernel
def word_at(computer: Computer, address: int) -> int:
    """Return two bytes of the language's memory, low byte first, without any note."""
    index = computer.bank + (address & ADDRESS_MASK)
    return peek(computer, index) | peek(computer, index + 1) << 8


@kernel
def _read_into(computer: Computer, index: int, block: Bytes) -> None:
    for offset in range(len(block)):
        block[offset] = read_at(computer, index & ~ADDRESS_MASK | index + offset & ADDRESS_MASK)


@kernel
def _write_from(computer: Computer, index: int, block: Bytes) -> None:
    for offset in range(len(block)):
        byte = int(np.int64(block[offset]))
        write_at(computer, index & ~ADDRESS_MASK | index + offset & ADDRESS_MASK, byte)


class Memory:
    """One processor's 64K, as Python's part of the OS and the language reads and writes it.

    `bank` is its offset in `ram`. By default, it is the language's.
    """

    def __init__(self, computer: Computer, bank: int | None = None) -> None:
        self._computer = computer
        self._bank = int(computer.bank) if bank is None else bank

    @property
    def raw(self) -> memoryview:
        """The bytes themselves, for the ROMs' own bookkeeping, which bypasses the bus."""
        return self._computer.ram[self._bank :][: ADDRESS_MASK + 1].data

    def read(self, address: int, count: int) -> bytes:
        block = np.empty(count, np.uint8)
        _read_into(self._computer, self._bank + (address & ADDRESS_MASK), block)
        return block.tobytes()

    def write(self, address: int, content: bytes) -> None:
        block = np.frombuffer(bytearray(content), np.uint8)
        _write_from(self._computer, self._bank + (address & ADDRESS_MASK), block)

    def read_integer(self, address: int, size: int) -> int:
        """Read an unsigned little-endian integer."""
        return int.from_bytes(self.read(address, size), "little")

    def write_integer(self, address: int, size: int, value: int) -> None:
        self.write(address, (value % 256**size).to_bytes(size, "little"))

    def read_line(self, address: int) -> str:
        """Read up to 256 characters that end with a carriage return, and leave that out."""
        address &= ADDRESS_MASK
        length = len(bytes(self.raw[address : address + 256]).partition(b"\r")[0])
        return self.read(address, length).decode("latin-1")

    def is_read_only(self, address: int) -> bool:
        return bool(self._computer.watches[self._bank + address] & READ_ONLY)

    def watch(self, start: int, end: int, flags: int) -> None:
        """Add flags to the bytes from `start` up to but excluding `end`."""
        self._computer.watches[self._bank + start : self._bank + end] |= flags

    def unwatch(self, start: int, end: int, flags: int) -> None:
        self._computer.watches[self._bank + start : self._bank + end] &= flags ^ 0xFF
