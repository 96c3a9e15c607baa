"""The VDU driver: a stream of bytes in, graphics and text out."""

import numpy as np

from bbcmode_engine.beeb.machine import (
    PAGED,
    PRINTER_ON,
    TEXT_AT_GRAPHICS,
    VDU_DISABLED,
    Machine,
    Note,
    note,
    reset_colours,
    reset_window,
    set_mode,
    update_text_masks,
)
from bbcmode_engine.beeb.modes import FILLED, ROWS, TELETEXT, UNITS_WIDE
from bbcmode_engine.beeb.os import glyphs, graphics, text
from bbcmode_engine.jit import kernel
from bbcmode_engine.record import Bytes

# The control codes, apart from those that text.py names.
_TO_PRINTER, _PRINTER_ON, _PRINTER_OFF, _TEXT_CURSOR, _GRAPHICS_CURSOR, _ENABLE = range(1, 7)
_PAGED, _UNPAGED, CLG, COLOUR, GCOL, _PALETTE, _RESET_COLOURS, DISABLE, MODE = range(14, 23)
_DEFINE, _GRAPHICS_WINDOW, PLOT, _RESET_WINDOWS = range(23, 27)
_TEXT_WINDOW, _ORIGIN, TAB = 28, 29, 31
FIRST_CHARACTER = 32

_PARAMETER_COUNTS = np.zeros(FIRST_CHARACTER, np.int64)
for _code, _count in {
    _TO_PRINTER: 1, COLOUR: 1, GCOL: 2, _PALETTE: 5, MODE: 1, _DEFINE: 9, _GRAPHICS_WINDOW: 8,
    PLOT: 5, _TEXT_WINDOW: 4, _ORIGIN: 4, TAB: 2,
}.items():  # fmt: skip
    _PARAMETER_COUNTS[_code] = _count

# Of the 6845 CRT controller's registers, these set only the picture's position on the tube, the
# interlace and the cursor, none of which we show.
_INVISIBLE_REGISTERS = 2, 3, 5, 7, 8, 10, 11, 14, 15


@kernel
def _byte(machine: Machine, index: int) -> int:
    """Return one of the current command's parameters."""
    first = len(machine.queue) - _PARAMETER_COUNTS[machine.command]
    return int(np.int64(machine.queue[first + index]))


@kernel
def _word(machine: Machine, index: int) -> int:
    """Return the signed 16-bit parameter whose low byte is at this index."""
    return graphics.signed_word(_byte(machine, index) + 256 * _byte(machine, index + 1))


@kernel
def _set_graphics_window(machine: Machine, left: int, bottom: int, right: int, top: int) -> None:
    """Execute VDU 24. A window that is inside out or not wholly on the screen is ignored."""
    if (right - left) & 0x8000 or (top - bottom) & 0x8000:
        return
    left, bottom = graphics.to_pixel(machine, left, bottom)
    right, top = graphics.to_pixel(machine, right, top)
    columns = UNITS_WIDE >> machine.unit_shift
    if 0 <= left <= right < columns and 0 <= bottom <= top < ROWS:
        machine.window_left, machine.window_bottom = left, bottom
        machine.window_right, machine.window_top = right, top


@kernel
def set_palette(machine: Machine, logical: int, physical: int) -> None:
    """Give a logical colour a physical one, as VDU 19 does. Teletext has no palette."""
    if machine.mode != TELETEXT:
        machine.physical[logical & (1 << machine.bits) - 1] = physical & 15


@kernel
def _set_text_colour(machine: Machine, colour: int) -> None:
    filled = FILLED[machine.bits, colour & (1 << machine.bits) - 1]
    if colour & graphics.BACKGROUND:
        machine.text_background = filled
    else:
        machine.text_foreground = filled
    update_text_masks(machine)


@kernel
def _define(machine: Machine, code: int, register: int) -> None:
    """Execute VDU 23, which defines a character or, with a code of 0, sets a video register."""
    if code >= FIRST_CHARACTER:
        glyphs.define_character(machine, code)
    elif code == 0:
        for invisible in _INVISIBLE_REGISTERS:
            if register == invisible:
                return
        note(machine, Note.DISPLAY.value, 0)


@kernel
def _execute_switch(machine: Machine, code: int) -> None:
    """Execute a control code that only changes the driver's status, and ignore any other."""
    if code == _PRINTER_ON:
        machine.vdu_status |= PRINTER_ON
    elif code == _PRINTER_OFF:
        machine.vdu_status &= ~PRINTER_ON
    elif code == _GRAPHICS_CURSOR and machine.has_graphics:
        machine.vdu_status |= TEXT_AT_GRAPHICS
    elif code == _TEXT_CURSOR:
        machine.vdu_status &= ~TEXT_AT_GRAPHICS
    elif code == _PAGED:
        machine.vdu_status |= PAGED
        note(machine, Note.PAGED_MODE.value, 0)
    elif code == _UNPAGED:
        machine.vdu_status &= ~PAGED
    elif code == DISABLE:
        machine.vdu_status |= VDU_DISABLED


@kernel
def _execute(machine: Machine, code: int) -> None:  # noqa: C901 (dispatch on the code)
    """Execute a control code whose parameters have all arrived."""
    if code == PLOT:
        graphics.plot(machine, _byte(machine, 0), _word(machine, 1), _word(machine, 3))
    elif text.LEFT <= code <= text.UP or code == text.RETURN:
        text.move(machine, code)
    elif code == text.CLEAR:
        text.clear(machine)
    elif code == CLG and machine.has_graphics:
        graphics.clear_graphics(machine)
    elif code == COLOUR and machine.mode != TELETEXT:
        _set_text_colour(machine, _byte(machine, 0))
    elif code == GCOL and machine.mode != TELETEXT:
        graphics.gcol(machine, _byte(machine, 0), _byte(machine, 1))
    elif code == _PALETTE:
        set_palette(machine, _byte(machine, 0), _byte(machine, 1))
    elif code == _RESET_COLOURS:
        reset_colours(machine)
    elif code == MODE:
        set_mode(machine, _byte(machine, 0) & 7)
    elif code == _DEFINE:
        _define(machine, _byte(machine, 0), _byte(machine, 1))
    elif code == _GRAPHICS_WINDOW:
        _set_graphics_window(
            machine, _word(machine, 0), _word(machine, 2), _word(machine, 4), _word(machine, 6)
        )
    elif code == _RESET_WINDOWS:
        reset_window(machine)
    elif code == _TEXT_WINDOW:
        text.set_text_window(
            machine, _byte(machine, 0), _byte(machine, 1), _byte(machine, 2), _byte(machine, 3)
        )
    elif code == _ORIGIN:
        graphics.set_origin(machine, _word(machine, 0), _word(machine, 2))
    elif code == text.HOME:
        text.home(machine)
    elif code == TAB:
        text.tab(machine, _byte(machine, 0), _byte(machine, 1))
    else:
        _execute_switch(machine, code)


@kernel
def write(machine: Machine, byte: int) -> None:
    """Send one byte to the VDU driver. A control code acts when its last parameter arrives."""
    if machine.queue_position:
        machine.queue[max(len(machine.queue) - abs(machine.queue_position), 0)] = byte
        machine.queue_position += 1
    elif byte < FIRST_CHARACTER:
        machine.command = byte
        machine.queue_position = -_PARAMETER_COUNTS[byte]
    else:
        if not machine.vdu_status & VDU_DISABLED:
            text.write_character(machine, byte)
        return
    if machine.command == _ENABLE:
        machine.vdu_status &= ~VDU_DISABLED
    elif not (machine.queue_position or machine.vdu_status & VDU_DISABLED):
        _execute(machine, machine.command)


@kernel
def write_all(machine: Machine, stream: Bytes) -> None:
    for byte in stream:
        write(machine, int(np.int64(byte)))
