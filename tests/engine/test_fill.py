"""Which pixels a triangle fills, and the counting of pixels."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from bbcmode_engine.fill import count_values, fill_triangles
from bbcmode_engine.view import View


def filled(corners, values, view, shape):
    pixels = np.zeros(shape, np.uint8)
    fill_triangles(pixels, view, np.array(corners, float), np.array(values, np.uint8))
    return pixels


@given(st.lists(st.floats(-20, 60), min_size=6, max_size=6))
def test_a_triangle_fills_the_pixels_whose_centres_it_holds(numbers):
    corners, view = np.reshape(numbers, (3, 2)), View(-4, 38, 50, 40)
    pixels = filled([corners], [1], view, (20, 25))
    x, y = np.arange(-3, 46, 2), np.arange(37, -2, -2)
    sides = np.array(
        [
            (end[0] - start[0]) * (y[:, None] - start[1]) - (end[1] - start[1]) * (x - start[0])
            for start, end in zip(corners, np.roll(corners, -1, axis=0), strict=True)
        ]
    )
    clear = (abs(sides) > 1e-6).all(axis=0)
    inside = (sides > 0).all(axis=0) | (sides < 0).all(axis=0)
    assert np.array_equal(pixels[clear], inside[clear])


@pytest.mark.parametrize("direction", [1, -1])
@pytest.mark.parametrize("first_corner", range(3))
def test_a_centre_on_an_edge_belongs_to_the_triangle_below_or_to_the_right(direction, first_corner):
    upper_left = [(0.5, 4.5), (3.5, 4.5), (0.5, 1.5)]
    lower_right = [(3.5, 4.5), (3.5, 1.5), (0.5, 1.5)]
    corners = np.roll([upper_left, lower_right], first_corner, axis=1)[:, ::direction]
    assert filled(corners, [1, 2], View(0, 5, 4, 5), (5, 4)).tolist() == [
        [1, 1, 1, 0],
        [1, 1, 2, 0],
        [1, 2, 2, 0],
        [0, 0, 0, 0],
        [0, 0, 0, 0],
    ]


def test_later_triangles_cover_earlier_ones_however_many_rows_they_have():
    # Each triangle covers everything to the right of its upright left edge.
    corners = [[(left, -1e4), (left, 1e4), (1e4, 0)] for left in range(12)]
    pixels = filled(corners, range(1, 13), View(0, 300, 12, 300), (300, 12))
    assert (pixels == np.arange(1, 13)).all()


def test_counts_match_bincount():
    pixels = np.random.default_rng(1).integers(0, 256, (31, 17), np.uint8)
    assert np.array_equal(count_values(pixels), np.bincount(pixels.ravel(), minlength=256))
