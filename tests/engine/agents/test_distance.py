"""Distances and ring means on a lattice, in cases worked by hand."""

import numpy as np
import pytest

from bbcmode_engine.agents.distance import (
    distances_from,
    nearest_open_cell,
    portable_power,
    ring_means,
)


def test_powers_leave_zero_as_zero_and_do_not_change_their_input():
    values = np.array([[4.0, 0.0], [0.25, 9.0]]).T
    assert portable_power(values, -0.5) == pytest.approx(np.array([[0.5, 2], [0, 1 / 3]]))
    assert values[0, 0] == 4


def test_distances_use_the_width_across_and_the_height_down():
    expected = np.array([[np.hypot(6, 4), 5, 4], [6, 3, 0]])
    assert distances_from((2, 3), (1, 2), (3, 4)) == pytest.approx(expected)


def test_rings_are_centred_on_multiples_of_the_width_and_empty_ones_are_left_out():
    distances = np.array([0.0, 0.9, 1.0, 2.9, 8.0])
    mean_distances, means = ring_means(np.array([1.0, 3, 10, 20, 7]), distances, 2)
    assert mean_distances == pytest.approx([0.45, 1.95, 8])
    assert means == pytest.approx([2, 15, 7])


@pytest.mark.parametrize(
    ("cell", "expected"),
    [((0, 4), (0, 4)), ((0, 2), (0, 4)), ((1, 1), (3, 1)), ((2, 4), (0, 4))],
)
def test_the_nearest_open_cell(cell, expected):
    is_open = np.zeros((4, 6), bool)
    is_open[3, 1] = is_open[0, 4] = True
    assert nearest_open_cell(is_open, cell) == expected
