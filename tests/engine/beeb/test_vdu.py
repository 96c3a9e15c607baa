"""Small cases for each VDU code. Apart from one refusal, the real ROMs give the same results."""

import struct

import numpy as np
import pytest

import bbcmode

DOT = 224
# A character whose only pixel is at its top left.
DEFINE_DOT = [23, DOT, 0x80, 0, 0, 0, 0, 0, 0, 0]
TEXT_WINDOW = [28, 2, 5, 4, 3]  # columns 2 to 4, and rows 3 to 5
LEFT, RIGHT, DOWN, UP = 8, 9, 10, 11


def words(*values):
    return [*struct.pack(f"<{len(values)}h", *values)]


def plot(number, x, y):
    """In MODE 2's pixels."""
    return [25, number, *words(8 * x, 4 * y)]


def window(left, bottom, right, top):
    """In MODE 2's pixels."""
    return [24, *words(8 * left, 4 * bottom, 8 * right, 4 * top)]


def screen_after(stream, mode=2):
    screen = bbcmode.Screen(mode=mode)
    screen.vdu(DEFINE_DOT + stream)
    return screen


def lit_pixels(stream):
    """The x and y of every pixel that is not black, with y upwards."""
    return {(x, 255 - row) for row, x in np.argwhere(screen_after(stream).pixels).tolist()}


def dotted_cells(stream):
    """The column and row of every character cell with a dot in it."""
    return {(x / 8, (255 - y) / 8) for x, y in lit_pixels(stream)}


def rectangle(left, bottom, right, top):
    return {(x, y) for x in range(left, right + 1) for y in range(bottom, top + 1)}


@pytest.mark.parametrize(
    ("action", "colour"), [(0, 0b0101), (1, 0b0111), (2, 0b0001), (3, 0b0110), (4, 0b1100)]
)
def test_gcol_actions_combine_the_new_colour_with_the_old(action, colour):
    stream = [18, 0, 0b0011, *plot(69, 0, 255), 18, action, 0b0101, *plot(69, 0, 255)]
    assert screen_after(stream).pixels[0, 0] == colour


@pytest.mark.parametrize(("number", "colour"), [(68, 0), (69, 3), (70, 15), (71, 5)])
def test_plot_moves_or_uses_the_foreground_the_inverse_or_the_background(number, colour):
    assert screen_after([18, 0, 3, 18, 0, 133, *plot(number, 0, 255)]).pixels[0, 0] == colour


@pytest.mark.parametrize(
    ("stream", "expected"),
    [
        (plot(5, 4, 2), {(0, 0), (1, 0), (2, 1), (3, 1), (4, 2)}),
        (plot(4, 4, 2) + plot(5, 0, 0), {(0, 0), (1, 0), (2, 1), (3, 1), (4, 2)}),
        (plot(5, 1, 3), {(0, 0), (0, 1), (1, 2), (1, 3)}),
        (plot(4, 5, 5) + plot(1, 2, 0), rectangle(5, 5, 7, 5)),
        (plot(21, 5, 0), {(0, 0), (2, 0), (4, 0)}),
        (plot(21, 3, 3), {(0, 0), (2, 2)}),
        (plot(4, 0, 3) + plot(21, 3, 0), {(3, 0), (1, 2)}),
        (plot(14, 3, 0), rectangle(0, 0, 2, 0)),
        (plot(4, 2, 0) + plot(85, 0, 2), {(0, 0), (1, 0), (2, 0), (0, 1), (1, 1), (0, 2)}),
        ([29, *words(80, 40), *plot(69, -1, 2)], {(9, 12)}),
        ([29, *words(80, 40), *window(1, 1, 2, 2), 26, *plot(69, 3, 4)], {(3, 4)}),
        (plot(37, 5, 5) + plot(101, 5, 5) + plot(133, 5, 5), set()),
    ],
)
def test_lines_triangles_and_the_origin(stream, expected):
    assert lit_pixels(stream) == expected


@pytest.mark.parametrize(
    ("edges", "is_accepted"),
    [
        ((3, 4, 5, 9), True),
        ((0, 0, 0, 0), True),
        ((159, 255, 159, 255), True),
        ((-1, 4, 5, 9), False),
        ((3, -1, 5, 9), False),
        ((3, 4, 160, 9), False),
        ((3, 4, 5, 256), False),
        ((5, 4, 3, 9), False),
        ((3, 9, 5, 4), False),
    ],
)
def test_a_graphics_window_must_be_on_the_screen_and_the_right_way_round(edges, is_accepted):
    stream = [*window(7, 7, 8, 8), *window(*edges), 18, 0, 129, 16]
    assert lit_pixels(stream) == rectangle(*(edges if is_accepted else (7, 7, 8, 8)))


def test_a_triangle_is_clipped_to_the_graphics_window():
    stream = window(3, 4, 5, 9) + plot(4, 100, 0) + plot(85, 0, 100)
    assert lit_pixels(stream) == rectangle(3, 4, 5, 9)


def test_plot_77_fills_both_ways_up_to_other_colours():
    stream = plot(69, 2, 5) + plot(69, 9, 5) + plot(77, 4, 5)
    assert lit_pixels(stream) == rectangle(2, 5, 9, 5)


def test_plot_95_blanks_rightwards_up_to_the_background():
    stream = plot(4, 2, 5) + plot(5, 9, 5) + plot(69, 11, 5) + plot(95, 4, 5)
    assert lit_pixels(stream) == {(2, 5), (3, 5), (11, 5)}


@pytest.mark.parametrize(
    ("stream", "expected"),
    [
        ([DOT, DOT], {(0, 0), (1, 0)}),
        ([31, 19, 31, UP, DOT, DOT], {(19, 30), (0, 31)}),
        ([31, 5, 6, LEFT, UP, DOT, RIGHT, DOWN, DOT], {(4, 5), (6, 6)}),
        ([31, 0, 6, LEFT, DOT], {(19, 5)}),
        ([31, 5, 6, 13, DOT, 30, DOT], {(0, 6), (0, 0)}),
        ([31, 20, 6, DOT, 31, 6, 32, DOT], {(0, 0), (1, 0)}),
        ([DOT, DOT, 127, DOWN, DOT], {(0, 0), (1, 1)}),
        ([31, 5, 6, DOT, 12, DOT], {(0, 0)}),
        ([DOT, 31, 3, 31, DOT, DOWN], {(3, 30)}),
        ([31, 3, 31, DOT, 30, DOT, UP], {(0, 1)}),
        ([21, DOT, 31, 6, 6, DOT, 6, DOT], {(0, 0)}),
        ([1, DOT, DOT], {(0, 0)}),
        ([*TEXT_WINDOW, *[DOT] * 4], {(2, 3), (3, 3), (4, 3), (2, 4)}),
        ([*TEXT_WINDOW, 31, 1, 2, DOT, 31, 3, 0, UP, DOT], {(3, 5), (4, 4)}),
        ([31, 4, 5, *TEXT_WINDOW, LEFT, DOT], {(3, 5)}),
        ([31, 2, 3, DOT, 31, 4, 5, DOT, DOT, *TEXT_WINDOW, 12], {(5, 5)}),
        ([31, 4, 5, DOT, DOT, *TEXT_WINDOW, DOWN, DOWN, DOWN], {(4, 4), (5, 5)}),
        ([31, 1, 3, DOT, DOT, 31, 2, 4, DOT, *TEXT_WINDOW, UP, UP], {(1, 3), (2, 4), (2, 5)}),
        ([*TEXT_WINDOW, 26, *[DOT] * 4], rectangle(0, 0, 3, 0)),
        ([28, 18, 31, 19, 31, DOT], {(18, 31)}),
        ([28, 2, 5, 20, 3, 28, 2, 32, 4, 3, 28, 4, 5, 2, 3, 28, 2, 3, 4, 5, DOT], {(0, 0)}),
    ],
)
def test_the_text_cursor_moves_wraps_and_scrolls(stream, expected):
    assert dotted_cells(stream) == expected


@pytest.mark.parametrize(
    ("stream", "expected"),
    [
        ([DOT, DOT], {(20, 50), (28, 50)}),
        ([UP, LEFT, DOT, DOWN, DOWN, DOT], {(12, 58), (20, 42)}),
        ([13, DOT, 30, DOT], {(10, 50), (10, 60)}),
        ([RIGHT, RIGHT, RIGHT, DOT], {(10, 42)}),
        ([LEFT, LEFT, DOT], {(33, 58)}),
        ([DOWN, DOWN, DOWN, DOT], {(20, 60)}),
        ([UP, UP, DOT], {(20, 37)}),
        ([DOT, DOT, 127], {(20, 50)}),
        ([DOT, 12, DOT], {(10, 60)}),
        ([31, 3, 3, 4, DOT], {(0, 255)}),
    ],
)
def test_text_at_the_graphics_cursor_wraps_within_the_graphics_window(stream, expected):
    assert lit_pixels([*window(10, 30, 40, 60), *plot(4, 20, 50), 5, *stream]) == expected


@pytest.mark.parametrize(("mode", "ink", "ground"), [(0, 0, 1), (1, 2, 1), (2, 14, 13), (5, 2, 1)])
def test_a_character_is_drawn_in_the_text_colours_that_the_mode_has(mode, ink, ground):
    rows = [0x81, 0x42, 0x25, 0x18, 0xF0, 0x0E, 0x00, 0xC3]
    screen = screen_after([23, 65, *rows, 17, 14, 17, 128 + 13, 65], mode)
    pattern = np.unpackbits(np.array(rows, np.uint8)).reshape(8, 8)
    assert np.array_equal(screen.pixels[:8, :8], np.where(pattern, ink, ground))


def test_teletext_stores_codes_and_exchanges_three_of_them():
    assert screen_after([*b"A#_`", 129, 66, 127], 7).memory[:7] == b"A_`#\x81  "


@pytest.mark.parametrize(
    ("mode", "stream", "palette"),
    [
        (0, [], [0, 7]),
        (1, [], [0, 1, 3, 7]),
        (1, [19, 6, 28, 0, 0, 0], [0, 1, 12, 7]),
        (1, [19, 2, 4, 0, 0, 0, 20], [0, 1, 3, 7]),
        (0, [22, 8 + 2], [*range(16)]),
    ],
)
def test_the_palette_is_set_by_the_mode_and_by_vdu_19_and_20(mode, stream, palette):
    assert list(screen_after(stream, mode).palette)[: len(palette)] == palette
