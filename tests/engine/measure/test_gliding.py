"""Gliding box counts, against Steiner's formula for rectangles."""

import numpy as np
import pytest

from bbcmode_engine.measure.gliding import box_noise, convex_dimension, gliding_counts

SIDES = np.array([1, 2, 3, 5, 9])


@pytest.mark.parametrize(("rows", "columns"), [(1, 1), (3, 63), (2, 64), (5, 130)])
@pytest.mark.parametrize("sides", [[1, 2, 7], [3, 64, 65, 200]])
def test_the_counts_of_a_rectangle(rows, columns, sides):
    sides = np.array(sides)
    expected = (rows + sides - 1) * (columns + sides - 1) / sides**2
    assert gliding_counts(np.ones((rows, columns), bool), sides) == pytest.approx(expected)


@pytest.mark.parametrize(("rows", "columns", "dimension"), [(1, 90, 1), (11, 13, 1), (12, 13, 2)])
def test_a_convex_shape_is_a_solid_if_its_area_is_six_times_its_girth(rows, columns, dimension):
    counts = (rows + SIDES - 1) * (columns + SIDES - 1) / SIDES**2
    assert convex_dimension(SIDES * 1.0, counts) == dimension


def test_one_missing_cell_shows_that_a_shape_is_not_convex():
    built = np.ones((30, 30), bool)
    built[9, 9] = False
    assert convex_dimension(SIDES * 1.0, gliding_counts(built, SIDES)) is None


@pytest.mark.parametrize(("count", "dimension"), [(3, None), (4, 2)])
def test_convexity_needs_four_sizes(count, dimension):
    sides = SIDES[:count] * 1.0
    assert convex_dimension(sides, (29 + sides) ** 2 / sides**2) == dimension


def test_few_boxes_and_small_boxes_are_noisier():
    noise = box_noise(np.array([10**6, 10**6, 1, 2]), np.array([1e12, 1.25, 1e12, 40]))
    assert noise == pytest.approx([1, 3, 4, 5**0.5])
