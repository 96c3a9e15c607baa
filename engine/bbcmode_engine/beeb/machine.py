"""Everything that the OS and BASIC remember between one statement and the next."""

from typing import Annotated

from bbcmode_engine.beeb.font import FONT
from bbcmode_engine.beeb.modes import FIRST_PALETTES, MODE_TABLE, ROWS, TELETEXT
from bbcmode_engine.jit import kernel
from bbcmode_engine.record import Bytes, Integers, Record

FOREGROUND, BACKGROUND = 0, 1
SCREEN_END, FONT_ADDRESS = 0x8000, 0xC000


class Machine(Record):
    """Positions are in pixels with y upwards, unless they say units, or are of text."""

    # The processor's 64K, in which the ROMs are only a font, and then a second processor's.
    ram: Annotated[Bytes, 0x20008]

    mode: int
    bits: int  # to a pixel
    byte_shift: int  # from a pixel's column to its byte's
    unit_shift: int  # from x in units to that column
    row_bytes: int  # in a row of characters
    start: int  # of the screen, in `ram`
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
    text_bottom: int  # Rows of text count downwards.
    text_right: int
    text_top: int
    text_x: int
    text_y: int
    has_text_window: bool
    text_at_graphics: bool  # VDU 5
    is_disabled: bool  # VDU 21
    redefined: int  # a bit for each 32 characters that are now drawn from RAM
    shows_the_font: bool

    command: int  # the VDU code that awaits its parameters
    awaited: int
    parameters: Annotated[Integers, 9]

    random_register: int
    triangles: int

    # The work that the OS has done, for the clock.
    rows_stepped: int
    columns_stepped: int  # by the edges of triangles
    pixels_filled: int
    bytes_filled: int
    line_steps: int
    dots: int
    glyph_dots: int
    pixels_searched: int
    bytes_written: int  # of characters
    bytes_cleared: int
    bytes_scrolled: int
    window_bytes_cleared: int


@kernel
def reset_colours(machine: Machine) -> None:
    """VDU 20."""
    for logical in range(16):
        machine.physical[logical] = FIRST_PALETTES[machine.bits, logical]
    machine.colour[FOREGROUND] = machine.text_colour[FOREGROUND] = (1 << machine.bits) - 1 & 7
    machine.colour[BACKGROUND] = machine.text_colour[BACKGROUND] = 0
    machine.action[FOREGROUND] = machine.action[BACKGROUND] = 0


@kernel
def reset_window(machine: Machine) -> None:
    """VDU 26, which also takes the origin and both cursors to the bottom left."""
    columns, rows = MODE_TABLE[machine.mode, 2], MODE_TABLE[machine.mode, 3]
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
    screen = machine.ram[machine.start : SCREEN_END]
    for at in range(len(screen)):
        screen[at] = byte
    machine.scrolled, machine.shows_the_font = 0, False
    machine.bytes_cleared += len(screen)


@kernel
def set_mode(machine: Machine, mode: int) -> None:
    bits, columns = MODE_TABLE[mode, 1], MODE_TABLE[mode, 2]
    machine.mode, machine.bits, machine.start = mode, bits, MODE_TABLE[mode, 0]
    machine.byte_shift, machine.unit_shift = 3 - (bits >> 1), 3 - columns // 40
    machine.row_bytes = columns if mode == TELETEXT else 8 * bits * columns
    machine.has_graphics, machine.text_at_graphics = MODE_TABLE[mode, 3] == 32, False
    reset_colours(machine)
    reset_window(machine)
    fill_screen(machine, 32 if mode == TELETEXT else 0)


def screen_memory(machine: Machine) -> Bytes:
    return machine.ram[machine.start : SCREEN_END]


def switch_on(machine: Machine, mode: int, font: Bytes = FONT) -> None:
    machine.ram[FONT_ADDRESS:][: len(font)] = font
    set_mode(machine, mode)
    machine.bytes_cleared = 0


def switched_on(mode: int = 2) -> Machine:
    """A machine just after a change to this mode."""
    switch_on(machine := Machine.zeroed(), mode)
    return machine
