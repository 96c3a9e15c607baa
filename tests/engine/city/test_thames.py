"""The river's ribbon in modern pictures."""

import numpy as np
import pytest

from bbcmode_engine.city.thames import BENDS, thames_triangles

POINTS = np.array(BENDS) @ [1, 1j]


def banks():
    corners = thames_triangles() @ [1, 1j]
    left, right = np.append(corners[::2, :2], corners[-1:, :0:-1], axis=0).T
    return left, right


def test_the_ribbon_widens_steadily_from_west_to_east():
    left, right = banks()
    assert abs(left - right) == pytest.approx(np.linspace(2.4, 10, len(left)))


def test_the_banks_are_square_to_the_stream():
    left, right = banks()
    assert np.angle((left - right) / np.gradient(left + right)) == pytest.approx(np.pi / 2)


def test_the_middle_of_the_ribbon_is_the_quadratic_b_spline_of_the_bends():
    middle = sum(banks()) / 2
    assert middle[[0, -1]] == pytest.approx(POINTS[[0, -1]])
    # Chaikin's method converges on the spline, which passes through these points.
    on_spline = (POINTS[:-2] + 6 * POINTS[1:-1] + POINTS[2:]) / 8
    segment_middles = (middle[:-1] + middle[1:]) / 2
    assert abs(on_spline[:, None] - segment_middles).min(axis=1).max() < 0.1


def test_pairs_of_triangles_join_up_without_gaps():
    corners = thames_triangles() @ [1, 1j]
    first, second = corners[::2], corners[1::2]
    assert np.array_equal(first[:, 1:], second[:, ::2])
    assert np.array_equal(first[1:, :2], second[:-1, :0:-1])
