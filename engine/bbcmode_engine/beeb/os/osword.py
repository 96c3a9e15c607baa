"""OSWORD. A holds the call's number, and X and Y the address of a block of parameters."""

import struct
from enum import IntEnum

from bbcmode_engine.beeb import clock, sound
from bbcmode_engine.beeb.computer import CENTISECOND, Computer
from bbcmode_engine.beeb.cpu6502 import CARRY, set_flag
from bbcmode_engine.beeb.errors import UnsupportedError
from bbcmode_engine.beeb.machine import Note, note
from bbcmode_engine.beeb.memory import Memory
from bbcmode_engine.beeb.os import glyphs, graphics, vdu
from bbcmode_engine.beeb.os.dfs.filing import FilingSystem
from bbcmode_engine.beeb.os.osrdch import Input

FIRST_USER_CALL = 0xE0  # This and the higher calls are passed to USERV.
_TIME_BYTES = 5
_SECTOR_BYTES = 256


class Call(IntEnum):
    """The numbers of the calls. The OS ignores any other."""

    READ_LINE, READ_CLOCK, WRITE_CLOCK, READ_TIMER, WRITE_TIMER, READ_HOST, WRITE_HOST = range(7)
    SOUND, ENVELOPE, POINT, READ_CHARACTER, READ_PALETTE, WRITE_PALETTE, CURSORS = range(7, 14)
    DISC_CYCLE, DISC_SIZE, DISC_CONTROLLER = range(0x7D, 0x80)


def osword(computer: Computer, keyboard: Input, filing: FilingSystem) -> None:
    """Carry out the call in the registers."""
    memory, call, block = Memory(computer), int(computer.a), int(computer.x | computer.y << 8)
    if call == Call.READ_LINE:
        _read_line(computer, keyboard, block)
    elif call in (Call.READ_CLOCK, Call.WRITE_CLOCK, Call.READ_TIMER, Call.WRITE_TIMER):
        _time_call(computer, call, block)
    elif call == Call.READ_HOST:
        memory.write(block + 4, Memory(computer, bank=0).read(memory.read_integer(block, 2), 1))
    elif call == Call.WRITE_HOST:
        Memory(computer, bank=0).write(memory.read_integer(block, 2), memory.read(block + 4, 1))
    elif call == Call.SOUND:
        sound.play(computer, memory.read_integer(block, 2), memory.read_integer(block + 6, 2))
    elif call == Call.ENVELOPE:
        note(computer, Note.ENVELOPE.value, 0)
    elif call == Call.DISC_CYCLE:
        memory.write_integer(block, 1, filing.side().cycle)
    elif call == Call.DISC_SIZE:
        memory.write_integer(block, 3, _SECTOR_BYTES * filing.side().sector_count)
    elif call == Call.DISC_CONTROLLER:
        raise UnsupportedError("OSWORD &7F, which reads and writes raw disc sectors,")
    else:
        _screen_call(computer, call, block)


def _read_line(computer: Computer, keyboard: Input, block: int) -> None:
    """Read a line into a buffer. Return its length in Y, with the carry set after Escape."""
    memory = Memory(computer)
    buffer, max_length, lowest, highest = struct.unpack("<H3B", memory.read(block, 5))
    line, has_escaped = keyboard.read_line(max_length, range(lowest, highest + 1))
    memory.write(buffer, line if has_escaped else line + b"\r")
    computer.y = len(line)
    set_flag(computer, CARRY, has_escaped)


def _time_call(computer: Computer, call: int, block: int) -> None:
    """Read or write the system clock or the interval timer, which both count centiseconds."""
    memory = Memory(computer)
    if call == Call.READ_CLOCK:
        memory.write_integer(block, _TIME_BYTES, int(clock.read_time(computer)))
    elif call == Call.WRITE_CLOCK:
        clock.set_time(computer, memory.read_integer(block, _TIME_BYTES))
    elif call == Call.READ_TIMER:
        elapsed = int(clock.now(computer) - computer.timer_origin) // CENTISECOND
        memory.write_integer(block, _TIME_BYTES, elapsed)
    else:
        start = CENTISECOND * memory.read_integer(block, _TIME_BYTES)
        computer.timer_origin = clock.now(computer) - start


def _screen_call(computer: Computer, call: int, block: int) -> None:
    """Carry out a call that reads the screen or the VDU driver's state, and ignore any other."""
    memory = Memory(computer)
    if call == Call.POINT:
        x, y = struct.unpack("<2h", memory.read(block, 4))
        memory.write_integer(block + 4, 1, int(graphics.point(computer, x, y)))
    elif call == Call.READ_CHARACTER:
        code = memory.read_integer(block, 1)
        memory.write(block + 1, bytes(glyphs.glyph_row(computer, code, row) for row in range(8)))
    elif call == Call.READ_PALETTE:
        logical = memory.read_integer(block, 1) & computer.last_colour & 15
        memory.write_integer(block + 1, 4, int(computer.physical[logical]))
    elif call == Call.WRITE_PALETTE:
        vdu.set_palette(computer, *memory.read(block, 2))
    elif call == Call.CURSORS:
        # The OS leaves the last of these as the base of the next relative PLOT.
        for offset, (x, y) in (
            (0, (computer.previous_x, computer.previous_y)),
            (4, (computer.cursor_x, computer.cursor_y)),
        ):
            computer.cursor_x_units = (x << computer.unit_shift) - computer.origin_x_units
            computer.cursor_y_units = (y << 2) - computer.origin_y_units
            position = struct.pack("<2h", computer.cursor_x_units, computer.cursor_y_units)
            memory.write(block + offset, position)
