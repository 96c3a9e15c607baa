"""Drawing a lattice on pixels of another size without losing thin features."""

import numpy as np
import pytest

from bbcmode_engine.pooling import pixel_aligned_extent, preserve_thin_features
from bbcmode_engine.view import SCREEN


@pytest.mark.parametrize(
    ("columns", "rows", "cell_side"),
    [
        (40, 10, 32),
        (50, 50, 16),
        (100, 100, 8),
        (128, 128, 8),
        (129, 129, 4),
        (320, 256, 4),
        (321, 10, 2),
        (600, 600, 4 / 3),
    ],
)
def test_a_cell_is_a_whole_multiple_or_fraction_of_a_mode_2_pixel(columns, rows, cell_side):
    width, height = columns * cell_side, rows * cell_side
    centred = 640 - width / 2, 512 + height / 2, width, height
    assert pixel_aligned_extent(columns, rows) == pytest.approx(centred)


def pixels_showing(cell, lattice_shape, picture_shape, extent=SCREEN, mirrored=False):
    """Return the pixels that show a lattice's only thin cell."""
    cells = np.zeros(lattice_shape, np.uint8)
    cells[cell] = 7
    actual = preserve_thin_features(np.zeros(picture_shape, np.uint8), cells, extent, [7], mirrored)
    return [tuple(pixel) for pixel in np.argwhere(actual == 7).tolist()]


def test_a_small_cell_shows_in_the_pixel_that_holds_its_centre():
    for row, column in np.ndindex(7, 11):
        expected = int((row + 0.5) * 3 / 7), int((column + 0.5) * 4 / 11 + 1e-9)
        assert pixels_showing((row, column), (7, 11), (3, 4)) == [expected]


def test_a_large_cell_shows_in_the_pixels_whose_centres_it_holds():
    for cell in np.ndindex(2, 3):
        expected = [
            (row, column)
            for row, column in np.ndindex(6, 8)
            if (row // 3, int((column + 0.5) * 3 / 8)) == cell
        ]
        assert pixels_showing(cell, (2, 3), (6, 8)) == expected


@pytest.mark.parametrize(("cell", "pixel"), [((0, 0), (3, 2)), ((3, 7), (4, 5))])
def test_a_lattice_smaller_than_the_screen_is_centred(cell, pixel):
    assert pixels_showing(cell, (4, 8), (8, 8), SCREEN.resized(640, 256)) == [pixel]


def test_mirroring_shows_the_middle_cell_on_both_sides_of_the_middle():
    assert pixels_showing((2, 2), (5, 5), (2, 2)) == [(1, 1)]
    assert pixels_showing((2, 2), (5, 5), (2, 2), mirrored=True) == list(np.ndindex(2, 2))


def test_mirroring_gives_opposite_cells_opposite_pixels():
    for cell in range(9):
        one = pixels_showing((0, cell), (1, 9), (2, 6), mirrored=True)
        other = pixels_showing((0, 8 - cell), (1, 9), (2, 6), mirrored=True)
        assert one
        assert sorted((row, 5 - column) for row, column in one) == other


def test_the_last_thin_value_wins_and_other_values_are_left_as_sampled():
    cells = np.array([[9, 4, 9, 1, 1, 2, 0, 0, 0, 0]], np.uint8)
    sampled = np.array([[9, 1, 2, 9, 4]], np.uint8)
    assert preserve_thin_features(sampled, cells, SCREEN, [9, 4], False).tolist() == [
        [4, 9, 2, 0, 0]
    ]
