"""Frames: their hashes, their sampling and the colour of each value."""

import hashlib

import numpy as np
import pytest

import bbcmode_palettes as palettes
from bbcmode.drawing.frame import Frame, physical_colours, screen_frame
from bbcmode.drawing.legend import Entry, Ramp
from bbcmode_engine.view import View

BBC = palettes.load_built_in("bbc")
BLACK, RED, GREEN, YELLOW, BLUE, MAGENTA, CYAN, WHITE = BBC.physical
CELLS = np.arange(1, 21, dtype=np.uint8).reshape(4, 5)
GREY_RAMP = palettes.parse_palette({"ramp": ["#000", "#f0f0f0"], "meaning": {"shop": "#010203"}})


def test_a_modern_hash_is_of_the_pixels_row_by_row():
    expected = hashlib.sha256(bytes(range(1, 21))).hexdigest()
    assert Frame(pixels=CELLS).hash == Frame(pixels=np.asfortranarray(CELLS)).hash == expected


def test_a_screens_hash_is_of_its_memory():
    memory = bytes(range(256)) * 80
    assert screen_frame(memory).hash == hashlib.sha256(memory).hexdigest()


def test_the_array_is_the_measured_quantity_where_there_is_one():
    assert Frame(pixels=CELLS).array is CELLS
    assert Frame(pixels=CELLS, raw_values=lambda: CELLS / 2).array[0, 0] == 0.5


def test_sampling_enlarges_without_turning_the_picture():
    assert np.array_equal(Frame(pixels=CELLS).sample((10, 8)), CELLS.repeat(2, 0).repeat(2, 1))


def test_sampling_into_a_wider_picture_leaves_margins():
    assert np.array_equal(Frame(pixels=CELLS).sample((7, 4)), np.pad(CELLS, [(0, 0), (1, 1)]))


def test_a_view_is_honoured_even_at_the_frames_own_size():
    top_left_cell = View(0, 1024, 256, 256)
    assert (Frame(pixels=CELLS).sample((5, 4), top_left_cell) == 1).all()


def test_a_palettes_meaning_comes_before_the_physical_colour():
    legend = Entry(1, "shop", "Shop", 1), Entry(2, "home", "Home", 4)
    colours = Frame(pixels=CELLS, legend=legend).colours(GREY_RAMP)
    assert colours == [BLACK, (1, 2, 3), BLUE, *[BLACK] * 253]


@pytest.mark.parametrize(
    ("values", "first", "greys"),
    [
        (range(1, 10), 0, [0, 30, 60, 90, 120, 150, 180, 210, 240]),
        (range(1, 4), 0, [0, 40, 80]),
        (range(2, 5), 4, [160, 200, 240]),
    ],
)
def test_a_ramp_is_spread_over_at_least_seven_steps(values, first, greys):
    ramp = Ramp("age", "Age", "", "", values, first_colour=first)
    colours = Frame(pixels=CELLS, legend=(ramp,)).colours(GREY_RAMP)
    assert [colours[value][0] for value in values] == greys


@pytest.mark.parametrize(("key", "last"), [("line", YELLOW), ("shop", (1, 2, 3))])
def test_an_inks_shades_run_between_its_two_colours(key, last):
    ramp = Ramp(key, "", "", "", range(1, 9), between=(4, 3))
    colours = Frame(pixels=CELLS, legend=(ramp,)).colours(GREY_RAMP)
    assert (colours[1], colours[8]) == (BLUE, last)


def test_a_legend_sets_the_machines_palette():
    legend = Entry(9, "a", "A", 3), Ramp("b", "B", "", "", range(1, 4), first_colour=1)
    assert physical_colours(legend) == (0, 1, 5, 2, 4, 5, 6, 7, 8, 3, 10, 11, 12, 13, 14, 15)
    assert screen_frame(bytes(20_480), legend).physical == physical_colours(legend)


@pytest.mark.parametrize(
    ("mode", "colours"),
    [(0, [BLACK, WHITE]), (1, [BLACK, RED, YELLOW, WHITE]), (2, list(BBC.physical))],
)
def test_a_dump_has_its_modes_default_colours(mode, colours):
    assert screen_frame(bytes(20_480), mode=mode).colours(BBC)[: len(colours)] == colours


def test_colours_8_to_15_flash_to_their_complements():
    frame = screen_frame(bytes(20_480))
    steady = list(BBC.physical)
    assert frame.colours(BBC) == steady + steady
    assert frame.colours(BBC, True) == steady + steady[::-1]


@pytest.mark.parametrize(("byte", "flashes"), [(0x3F, False), (0xC0, True)], ids=["7", "8"])
def test_a_screen_flashes_only_if_a_flashing_colour_is_on_it(byte, flashes):
    assert screen_frame(bytes([byte]) + bytes(20_479)).flashes == flashes


def test_a_scrolled_screen_starts_at_that_byte_and_is_read_only():
    frame = screen_frame(bytes(640) + b"\x02" + bytes(19_839), scroll_offset=640)
    assert np.argwhere(frame.pixels).tolist() == [[0, 0]]
    assert (frame.scroll_offset, frame.mode, frame.size) == (640, 2, (640, 512))
    assert not frame.pixels.flags.writeable
