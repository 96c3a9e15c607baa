"""Draws characters and moves the cursor, in the text window or at the graphics cursor."""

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
from bbcmode_engine.beeb.modes import (
    FILLED,
    MODE_TABLE,
    PIXEL_MASKS,
    TELETEXT,
    TELETEXT_CODES,
    TEXT_COLUMNS,
    TEXT_ROWS,
)
from bbcmode_engine.jit import kernel

# VDU codes.
LEFT, RIGHT, DOWN, UP, CLEAR, RETURN, HOME, DELETE = 8, 9, 10, 11, 12, 13, 30, 127
# User-defined characters are kept here. There is room for only 32, so codes that differ by a
# multiple of 32 share a definition.
_DEFINITIONS = 0xC00
_FONT = FONT_ADDRESS - 8 * 32  # where character 0 would be, since the font starts at 32


@kernel
def _glyph_row(machine: Machine, code: int, row: int) -> int:
    """Return one row of a character's 8 × 8 pattern, with its leftmost pixel in the top bit."""
    if code > 127 or machine.redefined >> (code >> 5) & 1:
        return int(np.int64(machine.ram[_DEFINITIONS + 8 * (code & 31) + row]))
    machine.shows_the_font |= code != 32
    return int(np.int64(machine.ram[_FONT + 8 * code + row]))


@kernel
def define_character(machine: Machine, code: int) -> None:
    """Redefine a character from the parameters of VDU 23.

    The first time that one of a group of 32 is redefined, the whole group is copied from the ROM.
    """
    if code < 128 and not machine.redefined >> (code >> 5) & 1:
        machine.redefined |= 1 << (code >> 5)
        for offset in range(256):
            machine.ram[_DEFINITIONS + offset] = machine.ram[_FONT + 8 * (code & ~31) + offset]
    for row in range(8):
        machine.ram[_DEFINITIONS + 8 * (code & 31) + row] = machine.parameters[1 + row]


@kernel
def _cell_bytes(machine: Machine) -> int:
    """Return the bytes of screen memory that one character takes."""
    return 1 if machine.mode == TELETEXT else 8 * machine.bits


@kernel
def _blank_byte(machine: Machine) -> int:
    """Return the byte with which cleared text is filled."""
    background = int(FILLED[machine.bits, machine.text_colour[BACKGROUND]])
    return 32 if machine.mode == TELETEXT else background


@kernel
def _replace_row(machine: Machine, row: int, source: int) -> None:
    """Copy row `source` of the text window to `row`, or clear `row` if `source` is -1."""
    size, blank = _cell_bytes(machine), _blank_byte(machine)
    for offset in range(size * machine.text_left, size * (machine.text_right + 1)):
        source_byte = machine.ram[
            raster.screen_address(machine, max(source, 0) * machine.row_bytes + offset)
        ]
        address = raster.screen_address(machine, row * machine.row_bytes + offset)
        machine.ram[address] = blank if source < 0 else source_byte
    count = size * (machine.text_right + 1 - machine.text_left)
    if source < 0:
        machine.window_bytes_cleared += count
    else:
        machine.bytes_scrolled += count


@kernel
def _scroll(machine: Machine, direction: int) -> None:
    """Scroll the text by a row: up if `direction` is 1, and down if it is -1."""
    top, bottom = machine.text_top, machine.text_bottom
    if machine.has_text_window:
        for row in range(top, bottom) if direction > 0 else range(bottom, top, -1):
            _replace_row(machine, row, row + direction)
    else:
        moved = machine.scrolled + direction * machine.row_bytes
        machine.scrolled = moved % (SCREEN_END - machine.start)
    _replace_row(machine, bottom if direction > 0 else top, -1)


@kernel
def _move_text_cursor(machine: Machine, code: int) -> None:
    """Move one character, wrapping at the window's sides and scrolling at its top and bottom."""
    if code == LEFT or code == RIGHT:
        machine.text_x += 1 if code == RIGHT else -1
        if machine.text_left <= machine.text_x <= machine.text_right:
            return
        machine.text_x = machine.text_left if code == RIGHT else machine.text_right
    direction = 1 if code == RIGHT or code == DOWN else -1
    if machine.text_top <= machine.text_y + direction <= machine.text_bottom:
        machine.text_y += direction
    else:
        _scroll(machine, direction)


@kernel
def _move_graphics_cursor(machine: Machine, code: int) -> None:
    """Move one character, wrapping round the graphics window unless already outside it."""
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
    """Move the cursor left, right, down, up or to the start of the line (VDU 8 to 11, and 13)."""
    if machine.text_at_graphics:
        if code == RETURN:
            machine.cursor_x = machine.window_left
        else:
            _move_graphics_cursor(machine, code)
        graphics.sync_cursor_units(machine)
    elif code == RETURN:
        machine.text_x = machine.text_left
    else:
        _move_text_cursor(machine, code)


@kernel
def tab(machine: Machine, x: int, y: int) -> None:
    """Move the text cursor within the window, as VDU 31 does. A position outside is ignored."""
    x, y = machine.text_left + x & 0xFF, machine.text_top + y & 0xFF
    is_inside = machine.text_left <= x <= machine.text_right
    if is_inside and machine.text_top <= y <= machine.text_bottom and not machine.text_at_graphics:
        machine.text_x, machine.text_y = x, y


@kernel
def home(machine: Machine) -> None:
    """Move the cursor to the top left of its window, as VDU 30 does."""
    if machine.text_at_graphics:
        machine.cursor_x, machine.cursor_y = machine.window_left, machine.window_top
        graphics.sync_cursor_units(machine)
    else:
        machine.text_x, machine.text_y = machine.text_left, machine.text_top


@kernel
def clear(machine: Machine) -> None:
    """Clear the window that text goes to, as CLS does."""
    if machine.text_at_graphics:
        graphics.clear_graphics(machine)
    elif machine.has_text_window:
        for row in range(machine.text_top, machine.text_bottom + 1):
            _replace_row(machine, row, -1)
    else:
        fill_screen(machine, _blank_byte(machine))
    home(machine)


@kernel
def set_text_window(machine: Machine, left: int, bottom: int, right: int, top: int) -> None:
    """Set the text window, as VDU 28 does. One that is inside out or too large is ignored."""
    columns, rows = MODE_TABLE[machine.mode, TEXT_COLUMNS], MODE_TABLE[machine.mode, TEXT_ROWS]
    if left <= right < columns and top <= bottom < rows:
        machine.text_left, machine.text_bottom = left, bottom
        machine.text_right, machine.text_top, machine.has_text_window = right, top, True
        if not (left <= machine.text_x <= right and top <= machine.text_y <= bottom):
            home(machine)


@kernel
def _draw_in_cell(machine: Machine, code: int) -> None:
    """Draw a character and its background at the text cursor."""
    cell = machine.text_y * machine.row_bytes + machine.text_x * _cell_bytes(machine)
    machine.bytes_written += _cell_bytes(machine)
    if machine.mode == TELETEXT:
        character = 32 if code == DELETE else code
        machine.ram[raster.screen_address(machine, cell)] = TELETEXT_CODES[character]
        return
    ink, background = FILLED[machine.bits, machine.text_colour[FOREGROUND]], _blank_byte(machine)
    pixels_per_byte = 1 << machine.byte_shift
    for row in range(8):
        pattern = 0 if code == DELETE else _glyph_row(machine, code, row)
        for byte in range(machine.bits):
            mask = 0
            for pixel in range(pixels_per_byte):
                column = byte * pixels_per_byte + pixel
                if pattern >> 7 - column & 1:
                    mask |= PIXEL_MASKS[machine.bits, pixel]
            address = raster.screen_address(machine, cell + 8 * byte + row)
            machine.ram[address] = ink & mask | background & ~mask


@kernel
def _draw_at_graphics(machine: Machine, code: int) -> None:
    """Draw a character with its top left at the graphics cursor, and with no background."""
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
def write_character(machine: Machine, code: int) -> None:
    """Draw a character and move the cursor on. Delete moves back and rubs one out."""
    if code == DELETE:
        move(machine, LEFT)
    if machine.text_at_graphics:
        _draw_at_graphics(machine, code)
    else:
        _draw_in_cell(machine, code)
    if code != DELETE:
        move(machine, RIGHT)
