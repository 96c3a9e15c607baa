"""The layout of MODE 2's screen memory."""

import numpy as np

from bbcmode_engine.record import Bytes

COLUMNS, ROWS = 160, 256
UNITS_WIDE, UNITS_HIGH = 1280, 1024
SCREEN_START, SCREEN_BYTES = 0x3000, 20_480

# A byte holds two pixels, interleaved: the left in bits 7, 5, 3, 1 and the right in 6, 4, 2, 0.
LEFT_PIXEL, RIGHT_PIXEL = 0xAA, 0x55
# For each logical colour, the byte that has it in both pixels.
COLOUR_BYTES = np.array(
    [sum(3 << (2 * bit) for bit in range(4) if colour >> bit & 1) for colour in range(16)], np.uint8
)
# For each byte, the logical colours of its left and right pixels.
BYTE_COLOURS = np.empty((256, 2), np.uint8)
for _left in range(16):
    for _right in range(16):
        _byte = COLOUR_BYTES[_left] & LEFT_PIXEL | COLOUR_BYTES[_right] & RIGHT_PIXEL
        BYTE_COLOURS[_byte] = _left, _right


def offset(column: int, row: int) -> int:
    """Where in screen memory a pixel lives. Row 0 is at the top."""
    return 640 * (row >> 3) + 8 * (column >> 1) + (row & 7)


def unpack(memory: Bytes) -> Bytes:
    """Logical colours, 256 × 160 with the top row first."""
    rows = memory.reshape(ROWS // 8, COLUMNS // 2, 8).transpose(0, 2, 1)
    return BYTE_COLOURS.take(rows, axis=0).reshape(ROWS, COLUMNS)


def pack(pixels: Bytes) -> Bytes:
    """The screen memory that shows these logical colours."""
    doubled = COLOUR_BYTES.take(pixels)
    rows = (doubled[:, 0::2] & LEFT_PIXEL | doubled[:, 1::2] & RIGHT_PIXEL).astype(np.uint8)
    return rows.reshape(ROWS // 8, 8, COLUMNS // 2).transpose(0, 2, 1).ravel()
