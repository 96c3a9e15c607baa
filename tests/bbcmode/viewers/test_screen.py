import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from PIL import Image

import bbcmode
from bbcmode_engine.beeb.screen import pack, unpack
from tools.rom import streams


@given(st.integers(0, 159), st.integers(0, 255), st.integers(0, 15))
def test_a_pixel_lands_where_the_hardware_reads_it(column, row, colour):
    screen = bbcmode.Screen()
    screen.gcol(0, colour)
    screen.plot(69, 8 * column, 4 * (255 - row))
    expected = bytearray(20_480)
    right_pixel = int("0".join(f"{colour:04b}"), 2)
    expected[640 * (row // 8) + 8 * (column // 2) + row % 8] = right_pixel << (1 - column % 2)
    assert screen.memory == expected
    assert screen.pixels[row, column] == screen.pixels.sum() == colour


def test_packing_undoes_unpacking():
    memory = np.random.default_rng(1).integers(0, 256, 20_480, np.uint8)
    assert (pack(unpack(memory)) == memory).all()


@given(st.integers(0, 1000), st.integers(1, 9))
def test_a_stream_may_be_split_anywhere(seed, length):
    stream = b"".join(bytes.fromhex(piece)[:-4] for piece in streams.make_cases(1, seed)[0])
    whole, split = bbcmode.Screen(), bbcmode.Screen()
    whole.vdu(stream)
    for start in range(0, len(stream), length):
        split.vdu(stream[start : start + length])
    assert (split.memory, split.palette) == (whole.memory, whole.palette)


@pytest.mark.parametrize(
    ("stream", "name"),
    [
        (b"A", r"VDU 65 \(text\)"),
        ([22, 1], r"VDU 22 \(MODE\)"),
        ([18, 5, 1], "GCOL action 5"),
        ([25, 77, 0, 0, 0, 0], "PLOT 77"),
    ],
)
def test_what_is_not_implemented_is_refused_by_name(stream, name):
    screen = bbcmode.Screen()
    with pytest.raises(bbcmode.Error, match=name):
        screen.vdu(stream)
    screen.draw(100, 0)
    assert screen.point(50, 0) == 7


def test_coordinates_are_truncated_toward_zero():
    screen = bbcmode.Screen()
    assert [screen.point(x, 0) for x in (-0.9, -1, 1279.9, 1280)] == [0, -1, 0, -1]


def test_a_saved_picture_has_the_palette(tmp_path):
    screen = bbcmode.Screen()
    screen.vdu([19, 0, 4, 0, 0, 0])
    screen.save(tmp_path / "blue.png")
    with Image.open(tmp_path / "blue.png") as picture:
        assert picture.convert("RGB").getcolors() == [(640 * 512, (0, 0, 255))]
