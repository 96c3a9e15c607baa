"""Draws characters and moves the cursor, in the text window or at the graphics cursor."""

from bbcmode_engine.beeb.machine import (
    NO_SCROLLING,
    RAM_MASK,
    SCREEN_END,
    TEXT_AT_GRAPHICS,
    TEXT_WINDOW,
    Machine,
    fill_screen,
)
from bbcmode_engine.beeb.modes import (
    MODE_TABLE,
    PIXEL_MASKS,
    TELETEXT,
    TELETEXT_CODES,
    TEXT_COLUMNS,
    TEXT_ROWS,
)
from bbcmode_engine.beeb.os import graphics, raster
from bbcmode_engine.beeb.os.glyphs import glyph_row
from bbcmode_engine.jit import kernel

# VDU codes.
LEFT, RIGHT, DOWN, UP, CLEAR, RETURN, HOME, DELETE = 8, 9, 10, 11, 12, 13, 30, 127


@kernel
def _cell_bytes(machine: Machine) -> int:
    """Return the bytes of screen memory that one character takes."""
    return 1 if machine.mode == TELETEXT else 8 * machine.bits


@kernel
def _locate_cursor(machine: Machine) -> None:
    """Recompute the address of the text cursor's character from its column and row."""
    offset = machine.text_y * machine.row_bytes + machine.text_x * _cell_bytes(machine)
    machine.text_address = int(raster.screen_address(machine, offset))


@kernel
def _replace_row(machine: Machine, row: int, source: int) -> None:
    """Copy row `source` of the text window to `row`, or clear `row` if `source` is -1."""
    size, blank = _cell_bytes(machine), machine.text_background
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
    if machine.vdu_status & TEXT_WINDOW:
        for row in range(top, bottom) if direction > 0 else range(bottom, top, -1):
            _replace_row(machine, row, row + direction)
    else:
        moved = machine.top_left_address - machine.start + direction * machine.row_bytes
        machine.scrolled = moved % (SCREEN_END - machine.start)
        machine.top_left_address = machine.start + machine.scrolled
    _replace_row(machine, bottom if direction > 0 else top, -1)


@kernel
def _move_text_cursor(machine: Machine, code: int) -> None:
    """Move one character, wrapping at the window's sides and scrolling at its top and bottom.

    The cursor can start outside the window, so only the edge that it moves towards is tested.
    """
    if code == LEFT or code == RIGHT:
        machine.text_x += 1 if code == RIGHT else -1
        if code == RIGHT and machine.text_x <= machine.text_right:
            return
        if code == LEFT and machine.text_x >= machine.text_left:
            return
        machine.text_x = machine.text_left if code == RIGHT else machine.text_right
    direction = 1 if code == RIGHT or code == DOWN else -1
    has_room = (
        machine.text_y < machine.text_bottom if direction > 0 else machine.text_y > machine.text_top
    )
    if has_room:
        machine.text_y += direction
    elif machine.vdu_status & NO_SCROLLING:
        machine.text_y = machine.text_top if direction > 0 else machine.text_bottom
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
    if machine.vdu_status & TEXT_AT_GRAPHICS:
        if code == RETURN:
            machine.cursor_x = machine.window_left
        else:
            _move_graphics_cursor(machine, code)
        graphics.sync_cursor_units(machine)
    elif code == RETURN:
        machine.text_x = machine.text_left
        _locate_cursor(machine)
    elif code == RIGHT and machine.text_x < machine.text_right:
        machine.text_x += 1
        address = machine.text_address + _cell_bytes(machine)
        machine.text_address = address - (
            256 * machine.screen_pages if address >= SCREEN_END else 0
        )
    else:
        _move_text_cursor(machine, code)
        _locate_cursor(machine)


@kernel
def tab(machine: Machine, x: int, y: int) -> None:
    """Move the text cursor within the window, as VDU 31 does. A position outside is ignored."""
    x, y = machine.text_left + x & 0xFF, machine.text_top + y & 0xFF
    if machine.vdu_status & TEXT_AT_GRAPHICS:
        return
    if (
        machine.text_left <= x <= machine.text_right
        and machine.text_top <= y <= machine.text_bottom
    ):
        machine.text_x, machine.text_y = x, y
        _locate_cursor(machine)


@kernel
def home(machine: Machine) -> None:
    """Move the cursor to the top left of its window, as VDU 30 does."""
    if machine.vdu_status & TEXT_AT_GRAPHICS:
        machine.cursor_x, machine.cursor_y = machine.window_left, machine.window_top
        graphics.sync_cursor_units(machine)
    else:
        machine.text_x, machine.text_y = machine.text_left, machine.text_top
        _locate_cursor(machine)


@kernel
def clear(machine: Machine) -> None:
    """Clear the window that text goes to, as CLS does."""
    if machine.vdu_status & TEXT_AT_GRAPHICS:
        graphics.clear_graphics(machine)
    elif machine.vdu_status & TEXT_WINDOW:
        for row in range(machine.text_top, machine.text_bottom + 1):
            _replace_row(machine, row, -1)
    else:
        fill_screen(machine, machine.text_background)
    home(machine)


@kernel
def set_text_window(machine: Machine, left: int, bottom: int, right: int, top: int) -> None:
    """Set the text window, as VDU 28 does. One that is inside out or too large is ignored."""
    columns, rows = MODE_TABLE[machine.mode, TEXT_COLUMNS], MODE_TABLE[machine.mode, TEXT_ROWS]
    if left <= right < columns and top <= bottom < rows:
        machine.text_left, machine.text_bottom = left, bottom
        machine.text_right, machine.text_top = right, top
        machine.text_window_bytes = (right + 1 - left) * _cell_bytes(machine)
        machine.vdu_status |= TEXT_WINDOW
        if left <= machine.text_x <= right and top <= machine.text_y <= bottom:
            _locate_cursor(machine)
        else:
            home(machine)


@kernel
def _draw_in_cell(machine: Machine, code: int) -> None:
    """Draw a character and its background at the text cursor."""
    cell = machine.text_address & RAM_MASK
    machine.bytes_written += _cell_bytes(machine)
    if machine.mode == TELETEXT:
        character = 32 if code == DELETE else code
        machine.ram[cell] = TELETEXT_CODES[character]
        return
    pixels_per_byte = 1 << machine.byte_shift
    for row in range(8):
        pattern = 0 if code == DELETE else glyph_row(machine, code, row)
        for byte in range(machine.bits):
            mask = 0
            for pixel in range(pixels_per_byte):
                column = byte * pixels_per_byte + pixel
                if pattern >> 7 - column & 1:
                    mask |= PIXEL_MASKS[machine.bits, pixel]
            address = cell + 8 * byte + row & RAM_MASK
            machine.ram[address] = (mask | machine.text_or_mask) ^ machine.text_eor_mask


@kernel
def _draw_at_graphics(machine: Machine, code: int) -> None:
    """Draw a character with its top left at the graphics cursor, and with no background."""
    ink = graphics.ink_for(machine, 1)
    if code == DELETE:
        ink = raster.make_ink(raster.SET, machine.graphics_background)
    for row in range(8):
        pattern = 0xFF if code == DELETE else glyph_row(machine, code, row)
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
    if machine.vdu_status & TEXT_AT_GRAPHICS:
        _draw_at_graphics(machine, code)
    else:
        _draw_in_cell(machine, code)
    if code != DELETE:
        move(machine, RIGHT)
