"""The screen modes: where each lies in memory, and how its bytes hold pixels."""

from typing import NamedTuple

import numpy as np

from bbcmode_engine.record import Bytes, Integers

TELETEXT = 7
ROWS = 256  # pixels, in every mode
UNITS_WIDE, UNITS_HIGH = 1280, 1024  # graphics coordinates, in every mode


class Mode(NamedTuple):
    """The layout of one screen mode. `size` is in bytes, and `columns` in pixels."""

    start: int  # the address of screen memory
    bits: int  # per pixel
    text_columns: int
    text_rows: int

    @property
    def size(self) -> int:
        return 0x8000 - self.start

    @property
    def columns(self) -> int:
        return 8 * self.text_columns


MODES = (
    Mode(0x3000, 1, 80, 32),
    Mode(0x3000, 2, 40, 32),
    Mode(0x3000, 4, 20, 32),
    Mode(0x4000, 1, 80, 25),
    Mode(0x5800, 1, 40, 32),
    Mode(0x5800, 2, 20, 32),
    Mode(0x6000, 1, 40, 25),
    Mode(0x7C00, 1, 40, 25),
)
# Kernels cannot read a `Mode`, so they use this array and the indices of its columns.
MODE_TABLE = np.array(MODES)
START, BITS, TEXT_COLUMNS, TEXT_ROWS = range(4)
# The scenes all use MODE 2, so its dimensions have short names.
COLUMNS, SCREEN_START, SCREEN_BYTES = MODES[2].columns, MODES[2].start, MODES[2].size


def _pixel_tables() -> tuple[Integers, Integers, Integers]:
    """Build the three tables below. A pixel's bits are spread evenly through its byte."""
    masks = np.zeros((5, 8), np.int64)
    filled = np.zeros((5, 16), np.int64)
    colours = np.zeros((5, 256, 8), np.int64)
    for bits in 1, 2, 4:
        pixels_per_byte = 8 // bits
        for pixel in range(pixels_per_byte):
            for bit in range(bits):
                shift = pixels_per_byte * (bit + 1) - 1 - pixel
                masks[bits, pixel] |= 1 << shift
                filled[bits] |= (np.arange(16) >> bit & 1) << shift
                colours[bits, :, pixel] |= (np.arange(256) >> shift & 1) << bit
    return masks, filled, colours


# The first index of each table is the number of bits per pixel.
#   PIXEL_MASKS[bits, pixel]          the bits of a byte that hold that pixel
#   FILLED[bits, colour]              a byte whose pixels all have that colour
#   PIXEL_COLOURS[bits, byte, pixel]  the colour of that pixel of that byte
#   FIRST_PALETTES[bits, colour]      the default physical colour of a logical colour
PIXEL_MASKS, FILLED, PIXEL_COLOURS = _pixel_tables()
FIRST_PALETTES = np.zeros((5, 16), np.uint8)
FIRST_PALETTES[1, :2] = 0, 7
FIRST_PALETTES[2, :4] = 0, 1, 3, 7
FIRST_PALETTES[4] = range(16)

# The byte that MODE 7 stores for each character. Teletext has #, _ and £ in different places.
TELETEXT_CODES = np.arange(256, dtype=np.uint8)
TELETEXT_CODES[[0x23, 0x5F, 0x60]] = 0x5F, 0x60, 0x23


def pixels_of(memory: Bytes, mode_number: int, scrolled: int, glyphs: Bytes) -> Bytes:
    """Return the logical colours that screen memory shows, with the top row first.

    `scrolled` is the offset of the byte that is shown first. Teletext is drawn as plain text in
    `glyphs`, without its colours and block graphics.
    """
    mode = MODES[mode_number]
    cells = np.roll(memory, -scrolled) if scrolled else memory
    if mode_number == TELETEXT:
        # Control codes and Delete are shown as spaces.
        codes = np.argsort(TELETEXT_CODES)[cells[:1000] & 127].clip(32, None) % 127
        cells = glyphs.reshape(-1, 8)[codes.clip(32, None) - 32].ravel()
    bytes_across = mode.text_columns * mode.bits
    rows = (
        cells[: mode.text_rows * bytes_across * 8].reshape(-1, bytes_across, 8).transpose(0, 2, 1)
    )
    colours = PIXEL_COLOURS[mode.bits, :, : 8 // mode.bits].astype(np.uint8)
    pixels = colours.take(rows, axis=0).reshape(-1, 8, mode.columns)
    if mode.text_rows == 32:
        return pixels.reshape(ROWS, -1)
    # Modes with 25 rows have two blank lines under each. Their 250 lines are centred in 256.
    spaced = np.pad(pixels, [(0, 0), (0, 2), (0, 0)]).reshape(-1, mode.columns)
    return np.pad(spaced, [(3, 3), (0, 0)])


def offset_in(mode_number: int, column: int, row: int) -> int:
    """Return the offset in screen memory of the byte that holds a pixel of `pixels_of`."""
    mode = MODES[mode_number]
    if mode.text_rows == 32:
        text_row, line = divmod(row, 8)
    else:
        text_row, line = divmod(min(max(row - 3, 0), 249), 10)
    if mode_number == TELETEXT:
        return text_row * mode.text_columns + column // 8
    return 8 * (text_row * mode.text_columns * mode.bits + column * mode.bits // 8) + min(line, 7)


def unpack(memory: Bytes) -> Bytes:
    """Return the logical colours in MODE 2 screen memory, as 256 × 160 with the top row first."""
    return pixels_of(memory, 2, scrolled=0, glyphs=np.empty(0, np.uint8))


def pack(pixels: Bytes, mode_number: int = 2) -> Bytes:
    """Return the screen memory that shows these logical colours, in a mode with graphics."""
    bits = MODES[mode_number].bits
    pixels_per_byte = 8 // bits
    filled = FILLED[bits].astype(np.uint8).take(pixels)
    rows = np.zeros((ROWS, filled.shape[1] // pixels_per_byte), np.uint8)
    for pixel, mask in enumerate(PIXEL_MASKS[bits, :pixels_per_byte].astype(np.uint8)):
        rows |= filled[:, pixel::pixels_per_byte] & mask
    return rows.reshape(ROWS // 8, 8, -1).transpose(0, 2, 1).ravel()
