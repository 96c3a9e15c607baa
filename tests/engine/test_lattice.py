"""Neighbourhoods on the square lattice."""

import numpy as np
import pytest
from scipy import ndimage

from bbcmode_engine.lattice import NEIGHBOUR_OFFSETS, neighbour_counts

VON_NEUMANN = [[0, 1, 0], [1, 0, 1], [0, 1, 0]]
MOORE = [[1, 1, 1], [1, 0, 1], [1, 1, 1]]


@pytest.mark.parametrize(("arguments", "footprint"), [((4,), VON_NEUMANN), ((), MOORE)])
def test_neighbour_counts_are_a_convolution_with_nothing_beyond_the_edge(arguments, footprint):
    occupied = np.random.default_rng(1).random((7, 11)) < 0.6
    expected = ndimage.convolve(occupied.astype(int), footprint, mode="constant")
    assert np.array_equal(neighbour_counts(occupied, *arguments), expected)


def test_offsets_turn_anticlockwise_along_the_axes_and_then_the_diagonals():
    quarter_turns = [1, 1j, -1, -1j]
    assert (NEIGHBOUR_OFFSETS @ [1, 1j]).tolist() == quarter_turns + [
        (1 + 1j) * z for z in quarter_turns
    ]
