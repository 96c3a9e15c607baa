"""Telling the figure in a picture from its ground."""

import numpy as np
import pytest

from bbcmode_engine.measure.foreground import border_values, foreground_mask, otsu_threshold


def test_the_border_has_each_edge_cell_once():
    values = np.arange(20).reshape(4, 5)
    assert sorted(border_values(values)) == sorted({*range(20)} - {6, 7, 8, 11, 12, 13})


@pytest.mark.parametrize(("dark", "light", "level"), [(0, 255, 127), (10, 21, 15), (7, 8, 7)])
def test_two_levels_are_divided_halfway(dark, light, level):
    assert otsu_threshold(np.array([[dark, light, light]], np.uint8)) == level


@pytest.mark.parametrize("seed", range(3))
def test_the_threshold_leaves_the_least_variance_within_the_two_classes(seed):
    levels = (255 * np.random.default_rng(seed).random(900) ** 2).astype(np.uint8)

    def within(threshold):
        classes = levels[levels <= threshold], levels[levels > threshold]
        return sum(len(each) * each.var() for each in classes)

    least = min(map(within, range(levels.min(), levels.max())))
    assert within(otsu_threshold(levels)) == pytest.approx(least)


def blob(rows=60, columns=80):
    figure = np.zeros((rows, columns), bool)
    figure[20:36, 25:50] = True
    return figure


def grid_of_lines(spacing, thickness):
    lines = np.arange(3 * spacing + thickness) % spacing < thickness
    return lines | lines[:, None]


def assert_is_found_in_either_colour(picture, figure):
    assert np.array_equal(foreground_mask(picture), figure)
    assert np.array_equal(foreground_mask(~picture), figure)


def test_the_figure_is_what_the_other_colour_surrounds():
    assert_is_found_in_either_colour(blob(), blob())


def test_a_figure_may_fill_most_of_the_picture():
    figure = np.pad(np.ones((50, 60), bool), 2)
    assert_is_found_in_either_colour(figure, figure)


def test_a_blank_picture_has_no_figure():
    blank = np.zeros((9, 12), bool)
    assert_is_found_in_either_colour(blank, blank)


@pytest.mark.parametrize(("share", "is_figure"), [(0.4, True), (0.6, False)])
def test_of_two_thick_halves_the_figure_has_less_of_the_border(share, is_figure):
    left = np.tile(np.arange(50) < 50 * share, (50, 1))
    assert_is_found_in_either_colour(left, left if is_figure else ~left)


def test_a_carpet_cut_close_is_the_figure_although_it_holds_the_border():
    ring = np.array([[1, 1, 1], [1, 0, 1], [1, 1, 1]], bool)
    carpet = np.kron(np.kron(ring, ring), np.kron(ring, ring))
    assert_is_found_in_either_colour(carpet, carpet)


def test_a_gasket_cut_close_is_the_figure():
    rows, columns = np.indices((128, 128))
    gasket = rows & columns == 0
    assert_is_found_in_either_colour(gasket, gasket)


def test_lines_between_blocks_that_are_not_much_thicker_are_the_ground():
    streets = grid_of_lines(12, 4)
    assert_is_found_in_either_colour(streets, ~streets)


@pytest.mark.parametrize(
    ("shape", "margins", "is_frame"),
    [
        ((60, 80), [(1, 2), (3, 1)], True),
        ((60, 80), [(4, 4), (4, 4)], True),  # Eight cells of frame are allowed in any picture,
        ((60, 80), [(4, 5), (4, 4)], False),
        ((220, 220), [(10, 10), (10, 10)], True),  # and a twelfth of a large one.
        ((220, 220), [(10, 10), (10, 11)], False),
    ],
)
def test_a_thin_frame_round_the_picture_is_left_out(shape, margins, is_frame):
    picture = np.pad(blob(*shape), margins, constant_values=True)
    # A thicker frame is taken for the ground, and the paper that it surrounds for the figure.
    figure = np.pad(blob(*shape), margins) if is_frame else ~picture
    assert_is_found_in_either_colour(picture, figure)
