"""Perimeters, coastlines and the walk of dividers, on shapes worked by hand."""

import numpy as np
import pytest

from bbcmode_engine.measure import outlines


def picture(*rows):
    return np.array([list(row) for row in rows]) == "#"


def test_islands_join_at_corners_and_their_perimeters_include_holes():
    built = picture(
        "###.#...##",
        "#.#..#..##",
        "###.....##",
    )
    perimeters, areas = outlines.perimeters_and_areas(built)
    assert perimeters.tolist() == [16, 8, 10]
    assert areas.tolist() == [8, 2, 6]


@pytest.mark.parametrize(
    ("built", "cells"),
    [
        (picture("#"), [(0, 0)]),
        (picture("###"), [(0, 0), (1, 0), (2, 0), (1, 0)]),
        (picture("#.", ".#"), [(0, 0), (1, 1)]),
        (picture(".#.", "###", ".#."), [(0, 0), (1, 1), (0, 2), (-1, 1)]),
        (
            picture("#.###", "..#.#", "..###"),
            [(0, 0), (1, 0), (2, 0), (2, 1), (2, 2), (1, 2), (0, 2), (0, 1)],
        ),
    ],
)
def test_the_coastline_goes_clockwise_round_the_outside_of_the_largest_island(built, cells):
    points = outlines.coastline(built)
    found = [tuple(each) for each in (points - points[0]).tolist()]
    assert found in (cells, [*cells, (0, 0)])  # The loop may be closed by its first cell again.


@pytest.mark.parametrize("sides", [3, 5, 12])
def test_dividers_set_to_the_side_of_a_regular_polygon_measure_its_perimeter(sides):
    angles = np.linspace(0, 2 * np.pi, 240, endpoint=False)
    circle = np.column_stack([3 + 10 * np.cos(angles), 10 * np.sin(angles) - 7])
    span = 20 * np.sin(np.pi / sides)
    assert outlines.divider_lengths(circle, np.array([span])) == pytest.approx([sides * span])


def test_dividers_cut_corners_and_add_what_is_left_over():
    square = np.array([[0.0, 0], [7, 0], [7, 7], [0, 7]])
    # From (0, 0), steps of 5 reach (5, 0), (7, √21), and then the third side and the fourth.
    third_x = 7 - np.sqrt(25 - (7 - 21**0.5) ** 2)
    fourth_y = 7 - np.sqrt(25 - third_x**2)
    lengths = outlines.divider_lengths(square, np.array([1.0, 5, 20]))
    assert lengths == pytest.approx([28, 20 + fourth_y, 0])


def test_the_length_is_the_mean_over_eight_evenly_spaced_starts():
    points = np.zeros((16, 2))
    points[2] = 3, 0
    points[3] = -3, 0
    # Only a walk that starts at (3, 0) can open dividers of 5: to (−2, 0), and back again.
    assert outlines.divider_lengths(points, np.array([5.0])) == pytest.approx([10 / 8])
