"""The VDU driver: a stream of bytes in, graphics and text out."""

import numpy as np

from bbcmode_engine.beeb import graphics, raster, text
from bbcmode_engine.beeb.machine import Machine, reset_colours, reset_window, set_mode
from bbcmode_engine.beeb.modes import MODE_TABLE, ROWS, TELETEXT, TEXT_COLUMNS
from bbcmode_engine.jit import kernel
from bbcmode_engine.record import Bytes

# How many bytes follow each control code.
_PARAMETER_BYTES = np.zeros(32, np.int64)
_PARAMETER_BYTES[[1, 17, 18, 19, 22, 23, 24, 25, 28, 29, 31]] = 1, 1, 2, 5, 1, 9, 8, 5, 4, 4, 2


class UnsupportedError(ValueError):
    """Something that a real machine does and that is not emulated. The message names it."""


@kernel
def _word(machine: Machine, index: int) -> int:
    """Return the signed 16-bit parameter whose low byte is at this index."""
    return graphics.signed_word(machine.parameters[index] + 256 * machine.parameters[index + 1])


@kernel
def _set_graphics_window(machine: Machine, left: int, bottom: int, right: int, top: int) -> None:
    """Execute VDU 24. A window that is inside out or not wholly on the screen is ignored."""
    if (right - left) & 0x8000 or (top - bottom) & 0x8000:
        return
    left, bottom = graphics.to_pixel(machine, left, bottom)
    right, top = graphics.to_pixel(machine, right, top)
    columns = 8 * MODE_TABLE[machine.mode, TEXT_COLUMNS]
    if 0 <= left <= right < columns and 0 <= bottom <= top < ROWS:
        machine.window_left, machine.window_bottom = left, bottom
        machine.window_right, machine.window_top = right, top


@kernel
def _execute_graphics(machine: Machine, code: int) -> None:
    """Execute a control code for graphics, and ignore any other."""
    parameters = machine.parameters
    if code == 5:  # text at the graphics cursor
        machine.text_at_graphics = True
    elif code == 16:  # CLG
        graphics.clear_graphics(machine)
    elif code == 18:  # GCOL
        if parameters[0] > raster.INVERT:
            raise UnsupportedError("A GCOL action above 4")
        graphics.gcol(machine, parameters[0], parameters[1])
    elif code == 24:
        _set_graphics_window(
            machine, _word(machine, 0), _word(machine, 2), _word(machine, 4), _word(machine, 6)
        )
    elif code == 25:  # PLOT
        graphics.plot(machine, parameters[0], _word(machine, 1), _word(machine, 3))
    elif code == 29:
        graphics.set_origin(machine, _word(machine, 0), _word(machine, 2))


@kernel
def _execute(machine: Machine, code: int) -> None:
    """Execute a control code whose parameters have all arrived."""
    parameters, colour_mask = machine.parameters, (1 << machine.bits) - 1
    if text.LEFT <= code <= text.UP or code == text.RETURN:
        text.move(machine, code)
    elif code == 4:  # text at the text cursor
        machine.text_at_graphics = False
    elif code == text.CLEAR:
        text.clear(machine)
    elif code == 17:  # COLOUR
        machine.text_colour[parameters[0] >> 7] = parameters[0] & colour_mask
    elif code == 19 and machine.mode != TELETEXT:  # change the palette
        machine.physical[parameters[0] & colour_mask] = parameters[1] & 15
    elif code == 20:
        reset_colours(machine)
    elif code == 21:
        machine.is_disabled = True
    elif code == 22:  # MODE
        set_mode(machine, parameters[0] & 7)
    elif code == 23 and parameters[0] >= 32:
        text.define_character(machine, parameters[0])
    elif code == 26:
        reset_window(machine)
    elif code == 28:
        text.set_text_window(machine, parameters[0], parameters[1], parameters[2], parameters[3])
    elif code == text.HOME:
        text.home(machine)
    elif code == 31:
        text.tab(machine, parameters[0], parameters[1])
    elif machine.has_graphics or code == 24 or code == 29:
        _execute_graphics(machine, code)


@kernel
def write(machine: Machine, byte: int) -> bool:
    """Send one byte to the VDU driver. Return False if it was a parameter of a control code.

    A control code takes effect when its last parameter arrives.
    """
    is_parameter = machine.parameters_awaited > 0
    if is_parameter:
        machine.parameters[_PARAMETER_BYTES[machine.command] - machine.parameters_awaited] = byte
        machine.parameters_awaited -= 1
    else:
        machine.command = byte
        machine.parameters_awaited = _PARAMETER_BYTES[byte] if byte < 32 else 0
    if machine.is_disabled:
        machine.is_disabled = machine.command != 6  # Only VDU 6 undoes VDU 21.
    elif machine.command >= 32:
        text.write_character(machine, byte)
    elif not machine.parameters_awaited:
        _execute(machine, machine.command)
    return not is_parameter


@kernel
def write_all(machine: Machine, stream: Bytes) -> None:
    for byte in stream:
        write(machine, int(np.int64(byte)))
