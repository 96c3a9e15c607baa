"""Doubling a picture's resolution near its edges, and halving it again."""

import numpy as np
import pytest

from bbcmode_engine.supersampling import downsample_by_two, triangles_near_edges, upsample_onto
from bbcmode_engine.view import View

VIEW = View(-20.0, 50.0, 40.0, 60.0)  # for 20 columns and 30 rows, of 2 units each
# Together these reach columns 4 to 8 and rows 10 to 16. Only the first reaches the right and top.
TRIANGLES = np.array([[(-7, 23), (-3, 24), (-6, 29)], [(-11, 22), (-8, 17), (-7, 23)]], float)


def uniform_picture():
    return np.full((30, 20), 3, np.uint8)


def count_kept(picture, corners=TRIANGLES, values=(3, 3)):
    return len(triangles_near_edges(picture, VIEW, corners.copy(), np.array(values, np.uint8))[1])


def test_enlarging_repeats_each_pixel_and_leaves_zeros_alone():
    fine = np.array([[9, 9, 9, 0], [0, 9, 9, 9], [9, 0, 9, 9], [9, 9, 0, 9]], np.uint8)
    upsample_onto(fine, np.array([[1, 2], [3, 4]], np.uint8))
    assert fine.tolist() == [[1, 1, 2, 0], [0, 1, 2, 2], [3, 0, 4, 4], [3, 3, 0, 4]]


@pytest.mark.parametrize("first_corner", range(3))
@pytest.mark.parametrize("order", [1, -1])
def test_triangles_are_kept_only_for_a_different_pixel_in_their_bounding_box(first_corner, order):
    corners = np.roll(TRIANGLES, first_corner, axis=1)[::order]
    kept, expected = np.zeros((2, 30, 20), int)
    expected[10:17, 4:9] = 2
    for pixel in np.ndindex(kept.shape):
        picture = uniform_picture()
        picture[pixel] = 1
        kept[pixel] = count_kept(picture, corners)
    assert np.array_equal(kept, expected)


@pytest.mark.parametrize("values", [(3, 1), (1, 3), (1, 1)])
def test_triangles_that_differ_from_the_picture_are_kept(values):
    assert count_kept(uniform_picture(), values=values) == 2


@pytest.mark.parametrize("pixel", [(0, 0), (29, 19)])
def test_a_triangle_larger_than_the_picture_sees_its_corners(pixel):
    picture, huge = uniform_picture(), np.array([[(-99, -99), (300, -99), (-99, 300)]], float)
    assert count_kept(picture, huge, [3]) == 0
    picture[pixel] = 1
    assert count_kept(picture, huge, [3]) == 1


def test_kept_triangles_keep_their_corners_and_values():
    corners = np.random.default_rng(1).uniform(0, 10, (70, 3, 2))
    values = np.array([3] * 64 + [4, 5, 6, 7, 8, 9], np.uint8)
    kept_corners, kept_values = triangles_near_edges(
        uniform_picture(), VIEW, corners.copy(), values
    )
    assert kept_values.tolist() == [4, 5, 6, 7, 8, 9]
    assert np.array_equal(kept_corners, corners[64:])


def test_halving_looks_up_the_sum_of_each_blocks_weights():
    fine = np.random.default_rng(1).integers(0, 3, (6, 8), np.uint8)
    weights, coarse = np.array([0, 1, 5], np.uint16), np.zeros((3, 4), np.uint8)
    downsample_by_two(fine, weights, np.arange(100, 121, dtype=np.uint8), coarse)
    assert np.array_equal(coarse, 100 + weights[fine].reshape(3, 2, 4, 2).sum(axis=(1, 3)))
