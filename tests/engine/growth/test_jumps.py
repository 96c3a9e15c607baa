"""Where a walk leaves a square, against cases worked by hand and Brownian motion."""

import numpy as np
import pytest

from bbcmode_engine.growth import jumps


def test_jump_distances_are_the_powers_of_two_and_three_times_them():
    expected = {2**n for n in range(11)} | {3 * 2**n for n in range(10)}
    assert list(jumps.JUMP_DISTANCES) == sorted(expected)


@pytest.mark.parametrize(
    ("distance", "neighbours", "expected"),
    [(1, 4, [1, 0]), (1, 8, [0.5, 0.5]), (2, 4, [0.5, 0.5, 0])],
)
def test_exits_from_small_squares(distance, neighbours, expected):
    assert jumps.exit_probabilities(distance, neighbours) == pytest.approx(expected)


@pytest.mark.parametrize("distance", [96, 128, 192, 1536])
def test_long_jumps_follow_the_harmonic_measure_of_a_square(distance):
    offsets = jumps.exit_offsets(4)[:, jumps.JUMP_DISTANCES.index(distance)]
    odd = np.arange(1, 40, 2)[:, None]
    places = np.linspace(0, 1, 2001)
    terms = np.sin(odd * np.pi * places / 2) / (odd * np.cosh(odd * np.pi / 2))
    expected = np.interp((np.arange(1024) + 0.5) / 1024, 8 / np.pi * terms.sum(axis=0), places)
    assert abs(offsets - distance * expected)[:-8].max() < 0.7
