"""Distances to segments, and points in polygons."""

import numpy as np
import pytest

from bbcmode_engine.plane_geometry import distance_to_segment, inside_polygon


@pytest.mark.parametrize("turn", [1, 1j, (3 + 4j) / 5])
def test_distance_is_to_the_nearest_point_of_the_segment(turn):
    places = np.array([5 + 3j, 4 - 1j, 6 + 1j, -1 + 5j, 15 - 11j]) * turn
    actual = distance_to_segment(places, (2 + 1j) * turn, (10 + 1j) * turn)
    assert actual == pytest.approx([2, 2, 0, 5, 13])


def test_a_segment_of_no_length_is_a_point():
    assert distance_to_segment(np.array([4 + 5j]), 1 + 1j, 1 + 1j) == pytest.approx([5])


@pytest.mark.parametrize("direction", [1, -1])
@pytest.mark.parametrize("first_corner", range(5))
def test_points_in_a_concave_polygon(direction, first_corner):
    notched_box = np.roll([1 + 1j, 9 + 1j, 9 + 7j, 5 + 3j, 1 + 7j], first_corner)[::direction]
    x, y = np.meshgrid(np.arange(0.25, 11), np.arange(0.5, 9, 0.5))
    expected = (x > 1) & (x < 9) & (y >= 1) & (y < 3 + abs(x - 5))
    assert np.array_equal(inside_polygon(x + 1j * y, notched_box.tolist()), expected)


def test_a_point_on_a_shared_edge_is_in_exactly_one_polygon():
    place, square = np.array([1 + 0.5j]), np.array([0, 1, 1 + 1j, 1j])
    assert not inside_polygon(place, square.tolist())[0]
    assert inside_polygon(place, (square + 1).tolist())[0]
