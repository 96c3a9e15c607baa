"""Characters on the screen: in the text window, or at the graphics cursor."""

import numpy as np

from bbcmode_engine.beeb import graphics, raster
from bbcmode_engine.beeb.machine import (
    BACKGROUND,
    FONT_ADDRESS,
    FOREGROUND,
    SCREEN_END,
    Machine,
    fill_screen,
)
from bbcmode_engine.beeb.modes import FILLED, MODE_TABLE, PIXEL_MASKS, TELETEXT, TELETEXT_CODES
from bbcmode_engine.jit import kernel

LEFT, RIGHT, DOWN, UP, CLEAR, RETURN, HOME, DELETE = 8, 9, 10, 11, 12, 13, 30, 127
_DEFINITIONS = 0xC00  # There is room for 32, which every group of 32 characters shares.
_FONT = FONT_ADDRESS - 8 * 32


@kernel
def _glyph_row(machine: Machine, code: int, row: int) -> int:
    if code > 127 or machine.redefined >> (code >> 5) & 1:
        return int(np.int64(machine.ram[_DEFINITIONS + 8 * (code & 31) + row]))
    machine.shows_the_font |= code != 32
    return int(np.int64(machine.ram[_FONT + 8 * code + row]))


@kernel
def define(machine: Machine, code: int) -> None:
    """VDU 23. The first of a group to be defined brings the rest of it from the ROM."""
    if code < 128 and not machine.redefined >> (code >> 5) & 1:
        machine.redefined |= 1 << (code >> 5)
        for at in range(256):
            machine.ram[_DEFINITIONS + at] = machine.ram[_FONT + 8 * (code & ~31) + at]
    for row in range(8):
        machine.ram[_DEFINITIONS + 8 * (code & 31) + row] = machine.parameters[1 + row]


@kernel
def _cell_bytes(machine: Machine) -> int:
    return 1 if machine.mode == TELETEXT else 8 * machine.bits


@kernel
def _blank(machine: Machine) -> int:
    ground = int(FILLED[machine.bits, machine.text_colour[BACKGROUND]])
    return 32 if machine.mode == TELETEXT else ground


@kernel
def _replace_row(machine: Machine, row: int, source: int) -> None:
    """The window's part of it, by that of another row, or by blanks for a source below 0."""
    size, blank = _cell_bytes(machine), _blank(machine)
    for across in range(size * machine.text_left, size * (machine.text_right + 1)):
        found = machine.ram[raster.in_memory(machine, max(source, 0) * machine.row_bytes + across)]
        at = raster.in_memory(machine, row * machine.row_bytes + across)
        machine.ram[at] = blank if source < 0 else found
    count = size * (machine.text_right + 1 - machine.text_left)
    machine.bytes_scrolled += count * (source >= 0)
    machine.window_bytes_cleared += count * (source < 0)


@kernel
def _scroll(machine: Machine, way: int) -> None:
    """1 moves the text up, and -1 down."""
    top, bottom = machine.text_top, machine.text_bottom
    if machine.has_text_window:
        for row in range(top, bottom) if way > 0 else range(bottom, top, -1):
            _replace_row(machine, row, row + way)
    else:
        moved = machine.scrolled + way * machine.row_bytes
        machine.scrolled = moved % (SCREEN_END - machine.start)
    _replace_row(machine, bottom if way > 0 else top, -1)


@kernel
def _move_text_cursor(machine: Machine, code: int) -> None:
    if code == LEFT or code == RIGHT:
        machine.text_x += 1 if code == RIGHT else -1
        if machine.text_left <= machine.text_x <= machine.text_right:
            return
        machine.text_x = machine.text_left if code == RIGHT else machine.text_right
    way = 1 if code == RIGHT or code == DOWN else -1
    if machine.text_top <= machine.text_y + way <= machine.text_bottom:
        machine.text_y += way
    else:
        _scroll(machine, way)


@kernel
def _move_graphics_cursor(machine: Machine, code: int) -> None:
    """It wraps round the graphics window, unless it was already outside."""
    was_inside = raster.is_in_window(machine, machine.cursor_x, machine.cursor_y)
    if code == LEFT or code == RIGHT:
        machine.cursor_x = graphics.signed_word(machine.cursor_x + (8 if code == RIGHT else -8))
        if not was_inside or raster.is_in_window(machine, machine.cursor_x, machine.cursor_y):
            return
        machine.cursor_x = machine.window_left if code == RIGHT else machine.window_right - 7
        was_inside = raster.is_in_window(machine, machine.cursor_x, machine.cursor_y)
    goes_down = code == RIGHT or code == DOWN
    machine.cursor_y = graphics.signed_word(machine.cursor_y + (-8 if goes_down else 8))
    if was_inside and not raster.is_in_window(machine, machine.cursor_x, machine.cursor_y):
        machine.cursor_y = machine.window_top if goes_down else machine.window_bottom + 7


@kernel
def move(machine: Machine, code: int) -> None:
    """VDU 8 to 11, and 13."""
    if machine.text_at_graphics:
        if code == RETURN:
            machine.cursor_x = machine.window_left
        else:
            _move_graphics_cursor(machine, code)
        graphics.follow_the_pixel(machine)
    elif code == RETURN:
        machine.text_x = machine.text_left
    else:
        _move_text_cursor(machine, code)


@kernel
def tab(machine: Machine, x: int, y: int) -> None:
    """VDU 31. A place outside the window is ignored."""
    x, y = machine.text_left + x & 0xFF, machine.text_top + y & 0xFF
    is_inside = machine.text_left <= x <= machine.text_right
    if is_inside and machine.text_top <= y <= machine.text_bottom and not machine.text_at_graphics:
        machine.text_x, machine.text_y = x, y


@kernel
def home(machine: Machine) -> None:
    if machine.text_at_graphics:
        machine.cursor_x, machine.cursor_y = machine.window_left, machine.window_top
        graphics.follow_the_pixel(machine)
    else:
        machine.text_x, machine.text_y = machine.text_left, machine.text_top


@kernel
def clear(machine: Machine) -> None:
    if machine.text_at_graphics:
        graphics.clear_graphics(machine)
    elif machine.has_text_window:
        for row in range(machine.text_top, machine.text_bottom + 1):
            _replace_row(machine, row, -1)
    else:
        fill_screen(machine, _blank(machine))
    home(machine)


@kernel
def set_text_window(machine: Machine, left: int, bottom: int, right: int, top: int) -> None:
    if left <= right < MODE_TABLE[machine.mode, 2] and top <= bottom < MODE_TABLE[machine.mode, 3]:
        machine.text_left, machine.text_bottom = left, bottom
        machine.text_right, machine.text_top, machine.has_text_window = right, top, True
        if not (left <= machine.text_x <= right and top <= machine.text_y <= bottom):
            home(machine)


@kernel
def _draw_in_cell(machine: Machine, code: int) -> None:
    cell = machine.text_y * machine.row_bytes + machine.text_x * _cell_bytes(machine)
    machine.bytes_written += _cell_bytes(machine)
    if machine.mode == TELETEXT:
        machine.ram[raster.in_memory(machine, cell)] = TELETEXT_CODES[
            32 if code == DELETE else code
        ]
        return
    ink, ground = FILLED[machine.bits, machine.text_colour[FOREGROUND]], _blank(machine)
    apart = 1 << machine.byte_shift
    for row in range(8):
        pattern = 0 if code == DELETE else _glyph_row(machine, code, row)
        for byte in range(machine.bits):
            mask = 0
            for pixel in range(apart):
                mask |= PIXEL_MASKS[machine.bits, pixel] * (pattern >> 7 - byte * apart - pixel & 1)
            at = raster.in_memory(machine, cell + 8 * byte + row)
            machine.ram[at] = ink & mask | ground & ~mask


@kernel
def _draw_at_graphics(machine: Machine, code: int) -> None:
    ink = graphics.ink_for(machine, 1)
    if code == DELETE:
        ink = raster.make_ink(machine, raster.SET, machine.colour[BACKGROUND])
    for row in range(8):
        pattern = 0xFF if code == DELETE else _glyph_row(machine, code, row)
        for column in range(8):
            if pattern >> 7 - column & 1:
                machine.glyph_dots += 1
                x = machine.cursor_x + column
                raster.fill_row(machine, ink, machine.cursor_y - row, x, x)


@kernel
def put(machine: Machine, code: int) -> None:
    if code == DELETE:
        move(machine, LEFT)
    if machine.text_at_graphics:
        _draw_at_graphics(machine, code)
    else:
        _draw_in_cell(machine, code)
    if code != DELETE:
        move(machine, RIGHT)
