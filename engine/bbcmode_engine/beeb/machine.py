"""The part of the machine that draws: its memory, and the variables of the OS's VDU driver."""

from enum import IntEnum, auto
from typing import Annotated

import numpy as np

from bbcmode_engine.beeb.font import FONT
from bbcmode_engine.beeb.modes import (
    BITS,
    FILLED,
    FIRST_PALETTES,
    MODE_TABLE,
    PIXEL_MASKS,
    ROWS,
    START,
    TELETEXT,
    TEXT_COLUMNS,
    TEXT_ROWS,
    UNITS_WIDE,
)
from bbcmode_engine.jit import inlined_kernel, kernel
from bbcmode_engine.record import (
    BYTE,
    SIGNED_BYTE,
    SIGNED_WORD,
    WORD,
    At,
    Bytes,
    Integers,
    Record,
)

SCREEN_END, FONT_ADDRESS = 0x8000, 0xC000
RAM_MASK = SCREEN_END - 1  # A program can poke the driver's variables, so addresses are masked.
SECOND_PROCESSOR = 0x10000  # where its 64K starts in `Machine.ram`
DEFINITIONS_PAGE = 0x0C  # where user-defined characters are kept, unless *FX 20 makes more room

# The bits of `Machine.vdu_status`.
PRINTER_ON, NO_SCROLLING, PAGED, TEXT_WINDOW, TEXT_AT_GRAPHICS, VDU_DISABLED = 1, 2, 4, 8, 32, 128

_SPACE = 32
_UPPER_HALF_IN_RAM = 0x0F  # for `fonts_in_ram`: characters 128 to 255 have no shapes in the ROM
_MEMORY_MAP_TYPES = 0, 0, 0, 1, 2, 2, 3, 4  # by mode, as the OS numbers the sizes of screen
_TEXT_ONLY_SHIFT = 4  # In a mode with no graphics, the OS counts 16 units to a pixel.


class Note(IntEnum):
    """Something that a program may do, although it is not emulated. Its first use is reported."""

    PEEK = 0
    POKE = auto()
    DISPLAY = auto()  # programming the video chips
    SOUND = auto()
    ENVELOPE = auto()
    ANALOGUE_PORT = auto()
    PAGED_MODE = auto()
    OTHER_STREAM = auto()  # input from the serial port, or output that is meant for a printer
    OTHER_FILING_SYSTEM = auto()
    VECTOR = auto()
    FOLDER_CATALOGUE = auto()
    DISC_WORKSPACE = auto()  # using the disc after taking the memory that DFS needs
    MEMORY_AS_BUFFER = auto()  # a command for which the real DFS overwrites the program


class Machine(Record):
    """A Model B's memory, screen mode, colours, windows and cursors.

    The fields that have an address are the OS's own variables, which a program can peek and poke.

    Graphics positions are in pixels with y upwards, except that those named `_units` are in the
    1280 × 1024 units that programs use. Text positions are in characters with y downwards. A colour
    is a byte of screen memory that is filled with it.
    """

    # The main processor's 64K, whose ROM area holds only a font, and then a second processor's
    # 64K. The spare bytes let a value that starts at the last address be read or written.
    ram: Annotated[Bytes, 0x20008]

    # The layout of the screen, as MODE left it.
    mode: int
    bits: int  # per pixel
    byte_shift: int  # x >> byte_shift is the column of a pixel's byte
    unit_shift: int  # x_units >> unit_shift is a pixel's x
    row_bytes: int  # in a row of characters
    start: int  # the address of screen memory
    has_graphics: bool
    scrolled: int  # bytes by which the hardware has moved the picture

    vdu_status: Annotated[int, At(0xD0)]
    # A byte of a character becomes (byte OR text_or_mask) EOR text_eor_mask.
    text_or_mask: Annotated[int, At(0xD2)]
    text_eor_mask: Annotated[int, At(0xD3)]
    text_address: Annotated[int, At(0xD8, WORD)]  # of the character at the text cursor
    queue_position: Annotated[int, At(0x26A, SIGNED_BYTE)]  # minus the parameters still to come

    window_left: Annotated[int, At(0x300, SIGNED_WORD)]
    window_bottom: Annotated[int, At(0x302, SIGNED_WORD)]
    window_right: Annotated[int, At(0x304, SIGNED_WORD)]
    window_top: Annotated[int, At(0x306, SIGNED_WORD)]
    text_left: Annotated[int, At(0x308, SIGNED_BYTE)]
    text_bottom: Annotated[int, At(0x309, SIGNED_BYTE)]
    text_right: Annotated[int, At(0x30A, SIGNED_BYTE)]
    text_top: Annotated[int, At(0x30B, SIGNED_BYTE)]
    origin_x_units: Annotated[int, At(0x30C, SIGNED_WORD)]
    origin_y_units: Annotated[int, At(0x30E, SIGNED_WORD)]
    cursor_x_units: Annotated[int, At(0x310, SIGNED_WORD)]  # Relative plots start here.
    cursor_y_units: Annotated[int, At(0x312, SIGNED_WORD)]
    previous_x: Annotated[int, At(0x314, SIGNED_WORD)]
    previous_y: Annotated[int, At(0x316, SIGNED_WORD)]
    text_x: Annotated[int, At(0x318, SIGNED_BYTE)]
    text_y: Annotated[int, At(0x319, SIGNED_BYTE)]
    queue: Annotated[Bytes, At(0x31B, (BYTE, 9))]  # A command's last parameter is at its end.
    cursor_x: Annotated[int, At(0x324, SIGNED_WORD)]
    cursor_y: Annotated[int, At(0x326, SIGNED_WORD)]
    text_window_bytes: Annotated[int, At(0x34C, WORD)]  # in one of its rows
    start_page: Annotated[int, At(0x34E)]
    character_bytes: Annotated[int, At(0x34F)]
    top_left_address: Annotated[int, At(0x350, WORD)]
    reported_row_bytes: Annotated[int, At(0x352, WORD)]
    screen_pages: Annotated[int, At(0x354)]
    reported_mode: Annotated[int, At(0x355)]
    memory_map_type: Annotated[int, At(0x356)]
    text_foreground: Annotated[int, At(0x357)]
    text_background: Annotated[int, At(0x358)]
    graphics_foreground: Annotated[int, At(0x359)]
    graphics_background: Annotated[int, At(0x35A)]
    foreground_action: Annotated[int, At(0x35B)]  # GCOL's first argument
    background_action: Annotated[int, At(0x35C)]
    last_colour: Annotated[int, At(0x360)]
    last_pixel_in_byte: Annotated[int, At(0x361)]
    left_pixel_mask: Annotated[int, At(0x362)]
    right_pixel_mask: Annotated[int, At(0x363)]
    fonts_in_ram: Annotated[int, At(0x367)]  # a bit for each 32 characters, with the first on top
    font_pages: Annotated[Bytes, At(0x368, (BYTE, 7))]  # for each 32 characters, from 32
    physical: Annotated[Bytes, At(0x36F, (BYTE, 16))]  # the physical colour of each logical one

    command: int  # the VDU code that awaits its parameters
    shows_the_font: bool  # whether the result depends on the glyphs of the built-in font
    random_register: int  # RND's, for the kernels that stand in for BASIC
    triangles: int  # how many have been filled

    notes: Annotated[Integers, len(Note)]  # for each, 0 or else 1 + a detail of its first use
    # Whatever is running must return to Python at its next chance, which it looks for when
    # `steps_to_check` reaches 0.
    needs_attention: bool
    steps_to_check: int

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


@inlined_kernel
def peek(machine: Machine, index: int) -> int:
    """Return a byte of `ram` as an ordinary integer, bypassing the bus."""
    return int(np.int64(machine.ram[np.uint64(index)]))


@kernel
def ask_for_attention(machine: Machine) -> None:
    """Make a running program return to Python before its next statement."""
    machine.needs_attention = True
    machine.steps_to_check = 0


@kernel
def note(machine: Machine, kind: int, detail: int) -> None:
    """Record the first use of a `Note`. `detail` is an address or a number to report, or 0."""
    if not machine.notes[kind]:
        machine.notes[kind] = detail + 1
        ask_for_attention(machine)


@kernel
def update_text_masks(machine: Machine) -> None:
    """Recompute the masks with which characters are drawn, after a text colour has changed."""
    machine.text_eor_mask = machine.text_foreground ^ 0xFF
    machine.text_or_mask = machine.text_foreground ^ 0xFF ^ machine.text_background


@kernel
def reset_colours(machine: Machine) -> None:
    """Restore the mode's default palette, colours and GCOL actions, as VDU 20 does."""
    machine.text_background = machine.graphics_background = 0
    machine.foreground_action = machine.background_action = 0
    if machine.mode == TELETEXT:
        machine.text_foreground = machine.graphics_foreground = 0
        machine.text_background = _SPACE
        return
    for logical in range(1 << machine.bits):
        machine.physical[logical] = FIRST_PALETTES[machine.bits, logical]
    white = FILLED[machine.bits, (1 << machine.bits) - 1 & 7]
    machine.text_foreground = machine.graphics_foreground = white
    update_text_masks(machine)


@kernel
def reset_window(machine: Machine) -> None:
    """Restore the default windows, origin and cursors, as VDU 26 does."""
    columns, rows = MODE_TABLE[machine.mode, TEXT_COLUMNS], MODE_TABLE[machine.mode, TEXT_ROWS]
    machine.window_left = machine.window_bottom = 0
    machine.window_right, machine.window_top = (UNITS_WIDE >> machine.unit_shift) - 1, ROWS - 1
    machine.origin_x_units = machine.origin_y_units = 0
    machine.cursor_x_units = machine.cursor_y_units = 0
    machine.cursor_x = machine.cursor_y = machine.previous_x = machine.previous_y = 0
    machine.text_left = machine.text_top = machine.text_x = machine.text_y = 0
    machine.text_right, machine.text_bottom = columns - 1, rows - 1
    machine.text_window_bytes = machine.row_bytes
    machine.text_address = machine.top_left_address
    machine.vdu_status &= ~TEXT_WINDOW


@kernel
def fill_screen(machine: Machine, byte: int) -> None:
    """Set every byte of screen memory, and undo any hardware scrolling."""
    screen = machine.ram[machine.start : SCREEN_END]
    for offset in range(len(screen)):
        screen[offset] = byte
    machine.scrolled = 0
    machine.top_left_address = 256 * machine.start_page
    machine.shows_the_font = False
    machine.bytes_cleared += len(screen)


@kernel
def _report_layout(machine: Machine) -> None:
    """Set the OS's variables that describe the current mode."""
    mode, bits = machine.mode, machine.bits
    machine.reported_mode, machine.memory_map_type = mode, _MEMORY_MAP_TYPES[mode]
    machine.start_page, machine.screen_pages = machine.start >> 8, SCREEN_END - machine.start >> 8
    machine.character_bytes = 1 if mode == TELETEXT else 8 * bits
    machine.reported_row_bytes = machine.row_bytes
    machine.last_colour = 0 if mode == TELETEXT else (1 << bits) - 1
    last_pixel = 8 // bits - 1
    machine.last_pixel_in_byte = last_pixel if machine.has_graphics else 0
    machine.left_pixel_mask = PIXEL_MASKS[bits, 0]
    machine.right_pixel_mask = PIXEL_MASKS[bits, last_pixel]


@kernel
def set_mode(machine: Machine, mode: int) -> None:
    """Change to a screen mode and clear the screen, as VDU 22 does."""
    bits, columns = MODE_TABLE[mode, BITS], MODE_TABLE[mode, TEXT_COLUMNS]
    machine.mode = mode
    machine.bits = bits
    machine.start = MODE_TABLE[mode, START]
    machine.has_graphics = MODE_TABLE[mode, TEXT_ROWS] == 32
    machine.byte_shift = 3 - (bits >> 1)  # A byte holds 8, 4 or 2 pixels.
    # A pixel is 8, 4 or 2 units wide.
    machine.unit_shift = 3 - columns // 40 if machine.has_graphics else _TEXT_ONLY_SHIFT
    machine.row_bytes = columns if mode == TELETEXT else 8 * bits * columns
    machine.vdu_status &= PRINTER_ON
    _report_layout(machine)
    reset_colours(machine)
    fill_screen(machine, machine.text_background)
    reset_window(machine)


@kernel
def reset_fonts(machine: Machine) -> None:
    """Draw characters 32 to 127 from the ROM again, and keep all definitions in one page."""
    machine.fonts_in_ram = _UPPER_HALF_IN_RAM
    for group in range(len(machine.font_pages)):
        machine.font_pages[group] = DEFINITIONS_PAGE


def screen_memory(machine: Machine) -> Bytes:
    """Return a view of the current mode's screen memory."""
    return machine.ram[machine.start : SCREEN_END]


def shown_palette(machine: Machine) -> tuple[int, ...]:
    """Return the physical colour of each of 16 logical ones, with defaults for those not in use.

    The OS's own table keeps those from an earlier mode, and teletext does not use it at all.
    """
    in_use = 0 if machine.mode == TELETEXT else 1 << int(machine.bits)
    return (*machine.physical[:in_use].tolist(), *FIRST_PALETTES[machine.bits, in_use:].tolist())


def switch_on(machine: Machine, mode: int, font: Bytes = FONT) -> None:
    """Give a zeroed machine its font and its first screen mode."""
    machine.ram[FONT_ADDRESS:][: len(font)] = font
    machine.fonts_in_ram = _UPPER_HALF_IN_RAM
    machine.font_pages[:] = DEFINITIONS_PAGE
    set_mode(machine, mode)
    machine.bytes_cleared = 0


def switched_on(mode: int = 2) -> Machine:
    """Return a new machine in this screen mode."""
    machine = Machine.zeroed()
    switch_on(machine, mode)
    return machine
