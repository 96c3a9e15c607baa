"""Rectangles in screen units, and sampling a grid that lies in one."""

import numpy as np
import pytest

from bbcmode_engine.view import SCREEN, View, sample_grid

VIEW = View(left=10, top=50, width=40, height=20)  # Its centre is (30, 40).


def test_the_screen_is_1280_by_1024_with_its_origin_at_the_bottom_left():
    assert tuple(SCREEN) == (0, 1024, 1280, 1024)


def test_resizing_keeps_the_centre():
    assert VIEW.resized(10, 60) == (25, 70, 10, 60)


@pytest.mark.parametrize(
    ("size", "outer", "inner"),
    [
        ((3, 3), (10, 60, 40, 40), (20, 50, 20, 20)),
        ((800, 200), (-10, 50, 80, 20), (10, 45, 40, 10)),
        ((2, 1), VIEW, VIEW),
    ],
)
def test_a_view_grows_or_shrinks_to_an_aspect_ratio(size, outer, inner):
    assert VIEW.expanded_to_aspect(size) == pytest.approx(outer)
    assert VIEW.shrunk_to_aspect(size) == pytest.approx(inner)


def test_pixel_centres_run_rightwards_and_downwards():
    x, y = VIEW.pixel_centres((4, 5))
    assert x.tolist() == [15, 25, 35, 45]
    assert y.tolist() == [48, 44, 40, 36, 32]


def test_the_pixel_transform_is_the_top_left_corner_and_the_pixels_per_unit():
    assert VIEW.pixel_transform(100) == (10, 50, 2.5)


def test_sampling_includes_the_top_and_left_edges_and_gives_zero_outside():
    cells = np.arange(1, 9).reshape(2, 4)
    x, y = np.array([9.9, 10, 19.9, 20, 49.9, 50]), np.array([50.1, 50, 40.1, 40, 30.1, 30])
    assert sample_grid(cells, VIEW, x, y).tolist() == [
        [0, 0, 0, 0, 0, 0],
        [0, 1, 1, 2, 4, 0],
        [0, 1, 1, 2, 4, 0],
        [0, 5, 5, 6, 8, 0],
        [0, 5, 5, 6, 8, 0],
        [0, 0, 0, 0, 0, 0],
    ]
    assert cells.all()
