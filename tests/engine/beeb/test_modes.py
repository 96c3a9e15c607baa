"""Where each screen mode keeps its pixels."""

import numpy as np
import pytest

from bbcmode_engine.beeb.font import FONT
from bbcmode_engine.beeb.modes import MODES, offset_in, pixels_of


def picture(mode, bytes_at, scrolled=0):
    memory = np.zeros(MODES[mode].size, np.uint8)
    memory[list(bytes_at)] = list(bytes_at.values())
    return pixels_of(memory, mode, scrolled, FONT)


def glyph(character):
    return np.unpackbits(FONT.reshape(-1, 8, 1)[ord(character) - 32], axis=1)


@pytest.mark.parametrize(
    ("mode", "kilobytes", "columns"),
    [
        (0, 20, 640),
        (1, 20, 320),
        (2, 20, 160),
        (3, 16, 640),
        (4, 10, 320),
        (5, 10, 160),
        (6, 8, 320),
        (7, 1, 320),
    ],
)
def test_each_mode_has_its_documented_size(mode, kilobytes, columns):
    assert MODES[mode].size == 1024 * kilobytes
    assert picture(mode, {0: 0}).shape == (256, columns)


@pytest.mark.parametrize(
    ("mode", "colours"), [(0, [1, 1, 0, 0, 1, 0, 0, 1]), (1, [3, 2, 0, 1]), (2, [0b1010, 0b1001])]
)
def test_the_bits_of_a_bytes_pixels_are_interleaved(mode, colours):
    assert picture(mode, {0: 0b11001001})[0, : len(colours)].tolist() == colours


@pytest.mark.parametrize(
    ("mode", "column", "row", "offset"),
    [
        (0, 639, 255, 20_479),
        (1, 21, 10, 640 + 8 * 5 + 2),
        (2, 21, 10, 640 + 8 * 10 + 2),
        (4, 21, 31, 3 * 320 + 8 * 2 + 7),
        (5, 21, 10, 320 + 8 * 5 + 2),
        # Text modes have 25 rows of 10 lines, the last two blank, below a margin of 3 lines.
        (3, 21, 3, 8 * 2),
        (3, 21, 25, 2 * 640 + 8 * 2 + 2),
        (6, 319, 250, 7999),
    ],
)
def test_a_pixel_is_in_the_byte_that_its_offset_names(mode, column, row, offset):
    assert offset_in(mode, column, row) == offset
    lit = picture(mode, {offset: 255})
    assert lit[row, column]
    assert np.count_nonzero(lit) == 8 // MODES[mode].bits


@pytest.mark.parametrize(("row", "offset"), [(0, 0), (12, 7), (13, 320), (255, 24 * 320 + 7)])
def test_a_blank_line_of_a_text_mode_belongs_to_the_nearest_byte(row, offset):
    assert offset_in(6, 0, row) == offset


def test_scrolling_shows_memory_from_a_later_byte_and_wraps_round():
    assert np.array_equal(picture(2, {640: 1, 0: 2}, 640), picture(2, {0: 1, 31 * 640: 2}))


@pytest.mark.parametrize(
    ("code", "character"),
    [
        (0x41, "A"),
        (0xC1, "A"),
        (0x21, "!"),
        (0x7E, "~"),
        (0x5F, "#"),
        (0x60, "_"),
        (0x23, "`"),
        (0x81, " "),
        (0x7F, " "),
    ],
)
def test_teletext_shows_one_character_for_each_byte(code, character):
    expected = np.zeros((256, 320))
    expected[23:31, 40:48] = glyph(character)
    assert np.array_equal(picture(7, {85: code}), expected)
    assert offset_in(7, 47, 30) == 85


def test_the_font_is_upright_with_a_margin_on_the_left():
    rows = ["".join(" #"[bit] for bit in row) for row in glyph("L")]
    assert rows == [" #      "] * 6 + [" #####  ", "        "]


def test_every_character_has_its_own_glyph_and_delete_is_solid():
    assert len({glyph(chr(code)).tobytes() for code in range(32, 128)}) == 96
    assert glyph("\x7f").all()
    assert not glyph("~")[-1].any()
