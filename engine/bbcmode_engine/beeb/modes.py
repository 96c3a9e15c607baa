"""The screen modes: where each lies in memory, and how its bytes hold pixels."""

from typing import NamedTuple

import numpy as np

from bbcmode_engine.record import Bytes

TELETEXT = 7
ROWS = 256  # pixels, in every mode
UNITS_WIDE, UNITS_HIGH = 1280, 1024  # graphics coordinates, in every mode


class Mode(NamedTuple):
    start: int  # its address
    bits: int  # to a pixel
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
MODE_TABLE = np.array(MODES)
# The scenes all use MODE 2, so its dimensions have short names.
COLUMNS, SCREEN_START, SCREEN_BYTES = MODES[2].columns, MODES[2].start, MODES[2].size

# These are all by bits to a pixel. A pixel's bits are spread evenly through its byte.
PIXEL_MASKS, FILLED, PIXEL_COLOURS = (
    np.zeros((5, *more), np.int64) for more in ((8,), (16,), (256, 8))
)
for _bits in 1, 2, 4:
    _apart = 8 // _bits
    for _pixel in range(_apart):
        for _bit in range(_bits):
            _place = _apart * (_bit + 1) - 1 - _pixel
            PIXEL_MASKS[_bits, _pixel] |= 1 << _place
            FILLED[_bits] |= (np.arange(16) >> _bit & 1) << _place
            PIXEL_COLOURS[_bits, :, _pixel] |= (np.arange(256) >> _place & 1) << _bit
FIRST_PALETTES = np.zeros((5, 16), np.uint8)
FIRST_PALETTES[1, :2], FIRST_PALETTES[2, :4], FIRST_PALETTES[4] = (0, 7), (0, 1, 3, 7), range(16)
# Teletext keeps three characters in one another's places.
TELETEXT_CODES = np.arange(256, dtype=np.uint8)
TELETEXT_CODES[[0x23, 0x5F, 0x60]] = 0x5F, 0x60, 0x23


def pixels_of(memory: Bytes, number: int, scrolled: int, glyphs: Bytes) -> Bytes:
    """Logical colours, top row first. `scrolled` is the byte that is shown first.

    Teletext is shown plainly, in these glyphs, without its colours and blocks.
    """
    mode = MODES[number]
    cells = np.roll(memory, -scrolled) if scrolled else memory
    if number == TELETEXT:
        codes = np.argsort(TELETEXT_CODES)[cells[:1000] & 127].clip(32, None) % 127
        cells = glyphs.reshape(-1, 8)[codes.clip(32, None) - 32].ravel()
    across = mode.text_columns * mode.bits
    rows = cells[: mode.text_rows * across * 8].reshape(-1, across, 8).transpose(0, 2, 1)
    colours = PIXEL_COLOURS[mode.bits, :, : 8 // mode.bits].astype(np.uint8)
    pixels = colours.take(rows, axis=0).reshape(-1, 8, mode.columns)
    if mode.text_rows == 32:
        return pixels.reshape(ROWS, -1)
    spaced = np.pad(pixels, [(0, 0), (0, 2), (0, 0)]).reshape(-1, mode.columns)
    return np.pad(spaced, [(3, 3), (0, 0)])


def offset_in(number: int, column: int, row: int) -> int:
    """Of the byte that holds a pixel of that picture."""
    mode = MODES[number]
    band, line = divmod(row, 8) if mode.text_rows == 32 else divmod(min(max(row - 3, 0), 249), 10)
    if number == TELETEXT:
        return band * mode.text_columns + column // 8
    return 8 * (band * mode.text_columns * mode.bits + column * mode.bits // 8) + min(line, 7)


def unpack(memory: Bytes) -> Bytes:
    """Return the logical colours in MODE 2 screen memory, as 256 × 160 with the top row first."""
    return pixels_of(memory, 2, scrolled=0, glyphs=np.empty(0, np.uint8))


def pack(pixels: Bytes) -> Bytes:
    """Return the MODE 2 screen memory that shows these logical colours."""
    bits = MODES[2].bits
    filled = FILLED[bits].astype(np.uint8).take(pixels)
    left_mask, right_mask = PIXEL_MASKS[bits, :2].astype(np.uint8)
    rows: Bytes = filled[:, 0::2] & left_mask | filled[:, 1::2] & right_mask
    return rows.reshape(ROWS // 8, 8, COLUMNS // 2).transpose(0, 2, 1).ravel()
