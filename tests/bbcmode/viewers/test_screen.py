import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from PIL import Image

import bbcmode
from bbcmode_engine.beeb.modes import pack, unpack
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


def test_gcol_action_5_leaves_the_screen_as_it_is():
    screen = bbcmode.Screen()
    screen.draw(100, 0)
    screen.gcol(5, 1)
    screen.draw(0, 0)
    assert screen.point(50, 0) == 7


@pytest.mark.parametrize(("mode", "columns"), [(0, 640), (1, 320), (4, 320), (5, 160)])
def test_a_dump_of_another_mode_is_shown_in_that_mode(command, mode, columns):
    screen = bbcmode.Screen(mode=mode)
    screen.plot(69, 1279, 1023)
    screen.save("a.bin")
    assert command(f"show a.bin --mode {mode} -o a.npy").status == 0
    assert np.argwhere(np.load("a.npy")).tolist() == [[0, columns - 1]]


def test_coordinates_are_truncated_toward_zero():
    screen = bbcmode.Screen()
    assert [screen.point(x, 0) for x in (-0.9, -1, 1279.9, 1280)] == [0, -1, 0, -1]


def test_a_saved_picture_has_the_palette(tmp_path):
    screen = bbcmode.Screen()
    screen.vdu([19, 0, 4, 0, 0, 0])
    screen.save(tmp_path / "blue.png")
    with Image.open(tmp_path / "blue.png") as picture:
        assert picture.convert("RGB").getcolors() == [(640 * 512, (0, 0, 255))]


@pytest.mark.parametrize(("mode", "size"), [(0, 20_480), (3, 16_384), (6, 8192), (7, 1024)])
def test_a_dump_must_be_the_size_of_its_mode(mode, size):
    screen = bbcmode.Screen(b"A" * size, mode)
    assert (screen.mode, screen.memory) == (mode, b"A" * size)
    with pytest.raises(bbcmode.Error, match=f"{size:,}.*{size - 1:,}"):
        bbcmode.Screen(bytes(size - 1), mode)


@pytest.mark.parametrize("mode", [-1, 8])
def test_there_are_eight_modes(mode):
    with pytest.raises(bbcmode.Error, match="0 to 7"):
        bbcmode.Screen(mode=mode)


def test_arguments_are_cut_to_bytes_and_words_as_basic_cuts_them():
    screen = bbcmode.Screen()
    screen.gcol(256, 256 + 3)
    screen.plot(256 + 69, 65_536 + 8, 4)
    assert screen.pixels[254, 1] == screen.pixels.sum() == 3


def test_move_draws_nothing_and_draw_goes_on_from_there():
    screen = bbcmode.Screen()
    screen.move(16, 1020)
    screen.draw(32, 1020)
    assert np.argwhere(screen.pixels).tolist() == [[0, 2], [0, 3], [0, 4]]
    assert screen._repr_png_().startswith(b"\x89PNG")


@pytest.mark.parametrize("mode", [1, 4, 7])
def test_a_mode_shows_nothing_of_the_palette_before_it(mode):
    screen = bbcmode.Screen()
    screen.vdu([19, 1, 4, 0, 0, 0, 19, 9, 2, 0, 0, 0, 22, mode])
    assert screen.palette == bbcmode.Screen(mode=mode).palette
    assert screen.palette[1] == (1 if mode == 1 else 7)
