"""The machine's state: its memory, and the variables of the OS's VDU driver."""

from typing import Annotated

from bbcmode_engine.beeb.font import FONT
from bbcmode_engine.beeb.modes import (
    BITS,
    FIRST_PALETTES,
    MODE_TABLE,
    ROWS,
    START,
    TELETEXT,
    TEXT_COLUMNS,
    TEXT_ROWS,
)
from bbcmode_engine.jit import kernel
from bbcmode_engine.record import Bytes, Integers, Record

FOREGROUND, BACKGROUND = 0, 1  # indices into the pairs of colours and actions
SCREEN_END, FONT_ADDRESS = 0x8000, 0xC000


class Machine(Record):
    """A Model B's memory, screen mode, colours, windows and cursors.

    Graphics positions are in pixels with y upwards, except that those named `_units` are in the
    1280 × 1024 units that programs use. Text positions are in characters with y downwards.
    """

    # The main processor's 64K, whose ROM area holds only a font, and then a second processor's
    # 64K. The spare bytes let a value that starts at the last address be read or written.
    ram: Annotated[Bytes, 0x20008]

    mode: int
    bits: int  # per pixel
    byte_shift: int  # x >> byte_shift is the column of a pixel's byte
    unit_shift: int  # x_units >> unit_shift is a pixel's x
    row_bytes: int  # in a row of characters
    start: int  # the address of screen memory
    scrolled: int  # bytes by which the hardware has moved the picture
    has_graphics: bool

    physical: Annotated[Bytes, 16]  # the physical colour of each logical one
    colour: Annotated[Integers, 2]  # foreground, background
    action: Annotated[Integers, 2]  # their GCOL actions

    window_left: int
    window_bottom: int
    window_right: int
    window_top: int
    origin_x_units: int
    origin_y_units: int
    cursor_x_units: int  # from the origin; relative plots start here
    cursor_y_units: int
    cursor_x: int
    cursor_y: int
    previous_x: int
    previous_y: int

    text_colour: Annotated[Integers, 2]
    text_left: int
    text_bottom: int
    text_right: int
    text_top: int
    text_x: int
    text_y: int
    has_text_window: bool
    text_at_graphics: bool  # VDU 5
    is_disabled: bool  # VDU 21
    redefined: int  # a bit for each 32 characters that are now drawn from RAM
    shows_the_font: bool  # whether the result depends on the glyphs of the built-in font

    command: int  # the VDU code that awaits its parameters
    parameters_awaited: int  # how many of them are still to come
    parameters: Annotated[Integers, 9]

    random_register: int  # RND's 33 bits
    triangles: int  # how many have been filled

    # Counts of the work that the OS has done, from which the time is estimated.
    rows_stepped: int  # by the edges of triangles
    columns_stepped: int  # by the edges of triangles
    pixels_filled: int
    bytes_filled: int
    line_steps: int
    dots: int
    glyph_dots: int  # of characters drawn at the graphics cursor
    pixels_searched: int  # by horizontal fills
    bytes_written: int  # of characters
    bytes_cleared: int
    bytes_scrolled: int
    window_bytes_cleared: int


@kernel
def reset_colours(machine: Machine) -> None:
    """Restore the mode's default palette, colours and GCOL actions, as VDU 20 does."""
    for logical in range(16):
        machine.physical[logical] = FIRST_PALETTES[machine.bits, logical]
    machine.colour[FOREGROUND] = machine.text_colour[FOREGROUND] = (1 << machine.bits) - 1 & 7
    machine.colour[BACKGROUND] = machine.text_colour[BACKGROUND] = 0
    machine.action[FOREGROUND] = machine.action[BACKGROUND] = 0


@kernel
def reset_window(machine: Machine) -> None:
    """Restore the default windows, origin and cursors, as VDU 26 does."""
    columns, rows = MODE_TABLE[machine.mode, TEXT_COLUMNS], MODE_TABLE[machine.mode, TEXT_ROWS]
    machine.window_left = machine.window_bottom = 0
    machine.window_right, machine.window_top = 8 * columns - 1, ROWS - 1
    machine.origin_x_units = machine.origin_y_units = 0
    machine.cursor_x_units = machine.cursor_y_units = 0
    machine.cursor_x = machine.cursor_y = machine.previous_x = machine.previous_y = 0
    machine.text_left = machine.text_top = machine.text_x = machine.text_y = 0
    machine.text_right, machine.text_bottom = columns - 1, rows - 1
    machine.has_text_window = False


@kernel
def fill_screen(machine: Machine, byte: int) -> None:
    """Set every byte of screen memory, and undo any hardware scrolling."""
    screen = machine.ram[machine.start : SCREEN_END]
    for offset in range(len(screen)):
        screen[offset] = byte
    machine.scrolled = 0
    machine.shows_the_font = False
    machine.bytes_cleared += len(screen)


@kernel
def set_mode(machine: Machine, mode: int) -> None:
    """Change to a screen mode and clear the screen, as VDU 22 does."""
    bits, columns = MODE_TABLE[mode, BITS], MODE_TABLE[mode, TEXT_COLUMNS]
    machine.mode = mode
    machine.bits = bits
    machine.start = MODE_TABLE[mode, START]
    machine.byte_shift = 3 - (bits >> 1)  # A byte holds 8, 4 or 2 pixels.
    machine.unit_shift = 3 - columns // 40  # A pixel is 8, 4 or 2 units wide.
    machine.row_bytes = columns if mode == TELETEXT else 8 * bits * columns
    machine.has_graphics = MODE_TABLE[mode, TEXT_ROWS] == 32
    machine.text_at_graphics = False
    reset_colours(machine)
    reset_window(machine)
    fill_screen(machine, 32 if mode == TELETEXT else 0)


def screen_memory(machine: Machine) -> Bytes:
    """Return a view of the current mode's screen memory."""
    return machine.ram[machine.start : SCREEN_END]


def switch_on(machine: Machine, mode: int, font: Bytes = FONT) -> None:
    """Give a zeroed machine its font and its first screen mode."""
    machine.ram[FONT_ADDRESS:][: len(font)] = font
    set_mode(machine, mode)
    machine.bytes_cleared = 0


def switched_on(mode: int = 2) -> Machine:
    """Return a new machine in this screen mode."""
    machine = Machine.zeroed()
    switch_on(machine, mode)
    return machine
