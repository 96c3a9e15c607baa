"""The VDU driver: a stream of bytes in, graphics and text out."""

import numpy as np

from bbcmode_engine.beeb import graphics, raster, text
from bbcmode_engine.beeb.machine import Machine, reset_colours, reset_window, set_mode
from bbcmode_engine.beeb.modes import MODE_TABLE, ROWS, TELETEXT
from bbcmode_engine.jit import kernel
from bbcmode_engine.record import Bytes

_PARAMETER_BYTES = np.zeros(32, np.int64)
_PARAMETER_BYTES[[1, 17, 18, 19, 22, 23, 24, 25, 28, 29, 31]] = 1, 1, 2, 5, 1, 9, 8, 5, 4, 4, 2


class UnsupportedError(ValueError):
    """The real machine does this, and we do not."""


@kernel
def _word(machine: Machine, at: int) -> int:
    return graphics.signed_word(machine.parameters[at] + 256 * machine.parameters[at + 1])


@kernel
def _set_window(machine: Machine, left: int, bottom: int, right: int, top: int) -> None:
    """A window that is inside out or not wholly on the screen is ignored."""
    if (right - left) & 0x8000 or (top - bottom) & 0x8000:
        return
    left, bottom = graphics.to_pixel(machine, left, bottom)
    right, top = graphics.to_pixel(machine, right, top)
    if 0 <= left <= right < 8 * MODE_TABLE[machine.mode, 2] and 0 <= bottom <= top < ROWS:
        machine.window_left, machine.window_bottom = left, bottom
        machine.window_right, machine.window_top = right, top


@kernel
def _obey_graphics(machine: Machine, code: int) -> None:
    given = machine.parameters
    if code == 5:
        machine.text_at_graphics = True
    elif code == 16:
        graphics.clear_graphics(machine)
    elif code == 18:
        if given[0] > raster.INVERT:
            raise UnsupportedError("A GCOL action above 4")
        graphics.gcol(machine, given[0], given[1])
    elif code == 24:
        _set_window(
            machine, _word(machine, 0), _word(machine, 2), _word(machine, 4), _word(machine, 6)
        )
    elif code == 25:
        graphics.plot(machine, given[0], _word(machine, 1), _word(machine, 3))
    elif code == 29:
        graphics.set_origin(machine, _word(machine, 0), _word(machine, 2))


@kernel
def _obey(machine: Machine, code: int) -> None:
    given, colours = machine.parameters, (1 << machine.bits) - 1
    if text.LEFT <= code <= text.UP or code == text.RETURN:
        text.move(machine, code)
    elif code == 4:
        machine.text_at_graphics = False
    elif code == text.CLEAR:
        text.clear(machine)
    elif code == 17:
        machine.text_colour[given[0] >> 7] = given[0] & colours
    elif code == 19 and machine.mode != TELETEXT:
        machine.physical[given[0] & colours] = given[1] & 15
    elif code == 20:
        reset_colours(machine)
    elif code == 21:
        machine.is_disabled = True
    elif code == 22:
        set_mode(machine, given[0] & 7)
    elif code == 23 and given[0] >= 32:
        text.define(machine, given[0])
    elif code == 26:
        reset_window(machine)
    elif code == 28:
        text.set_text_window(machine, given[0], given[1], given[2], given[3])
    elif code == text.HOME:
        text.home(machine)
    elif code == 31:
        text.tab(machine, given[0], given[1])
    elif machine.has_graphics or code == 24 or code == 29:
        _obey_graphics(machine, code)


@kernel
def write(machine: Machine, byte: int) -> bool:
    """A command is obeyed as its last byte arrives. True if this one was no parameter."""
    is_parameter = machine.awaited > 0
    if is_parameter:
        machine.parameters[_PARAMETER_BYTES[machine.command] - machine.awaited] = byte
        machine.awaited -= 1
    else:
        machine.command, machine.awaited = byte, _PARAMETER_BYTES[byte] if byte < 32 else 0
    if machine.is_disabled:
        machine.is_disabled = machine.command != 6
    elif machine.command >= 32:
        text.put(machine, byte)
    elif not machine.awaited:
        _obey(machine, machine.command)
    return not is_parameter


@kernel
def write_all(machine: Machine, stream: Bytes) -> None:
    for byte in stream:
        write(machine, int(np.int64(byte)))
