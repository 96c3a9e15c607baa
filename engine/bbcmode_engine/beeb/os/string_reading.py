"""GSINIT and GSREAD, by which machine code reads a string in the way that * commands do.

The text is at the address in &F2, and Y is the offset of the next character.
"""

from bbcmode_engine.beeb.computer import Computer
from bbcmode_engine.beeb.cpu6502 import CARRY, ZERO, set_flag
from bbcmode_engine.beeb.errors import Fault, MachineError
from bbcmode_engine.beeb.memory import Memory
from bbcmode_engine.beeb.os.addresses import TEXT_POINTER
from bbcmode_engine.beeb.os.command_text import control_code

_STATE = 0xE4  # the OS's byte for these two flags
_IS_QUOTED, _KEEPS_SPACES = 0x80, 0x40
_RETURN, _SPACE, _QUOTE, _BAR, _TOP_BIT_ESCAPE = b'\r "|!'


def _current(computer: Computer) -> int:
    memory = Memory(computer)
    return memory.read_integer(memory.read_integer(TEXT_POINTER, 2) + int(computer.y), 1)


def _take(computer: Computer) -> int:
    character = _current(computer)
    computer.y = computer.y + 1 & 0xFF
    return character


def _skip_spaces(computer: Computer) -> None:
    """Move to the next character that is not a space, and set Z if it ends the line."""
    for _ in range(256):
        if _current(computer) != _SPACE:
            break
        _take(computer)
    computer.a = _current(computer)
    set_flag(computer, ZERO, computer.a == _RETURN)


def gsinit(computer: Computer) -> None:
    """Begin a string. If the carry is clear, a space ends it unless it is in quotation marks."""
    state = _KEEPS_SPACES if computer.flags & CARRY else 0
    _skip_spaces(computer)
    if computer.a == _QUOTE:
        state |= _IS_QUOTED
        _take(computer)
    Memory(computer).raw[_STATE] = state
    set_flag(computer, CARRY, computer.a >= _RETURN)


def gsread(computer: Computer) -> None:
    """Read the string's next character into A, or set the carry if it has ended."""
    state = Memory(computer).raw[_STATE]
    top_bit = 0
    for _ in range(256):
        character = _current(computer)
        if character == _RETURN and not state & _IS_QUOTED:
            return _end_string(computer)
        if character < _SPACE:
            break
        if character == _SPACE and not state:
            return _end_string(computer)
        _take(computer)
        if character == _QUOTE and state & _IS_QUOTED:
            if _current(computer) != _QUOTE:
                return _end_string(computer)
            _take(computer)
        elif character == _BAR:
            escaped = _take(computer)
            if escaped == _TOP_BIT_ESCAPE:
                top_bit = 0x80
                continue
            if escaped < _SPACE:
                break
            character = control_code(chr(escaped))
        computer.a = character | top_bit
        return set_flag(computer, CARRY, False)
    raise MachineError(Fault.BAD_STRING)


def _end_string(computer: Computer) -> None:
    _skip_spaces(computer)
    set_flag(computer, CARRY, True)
