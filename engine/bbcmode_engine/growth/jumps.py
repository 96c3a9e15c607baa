"""The distribution of where a random walk from the middle of an empty square first meets its edge.

One draw from it replaces the whole walk, without bias.
"""

import functools

import numpy as np
from numpy.typing import NDArray

from bbcmode_engine.record import Floats

# Cells from a square's middle to its edge: 1, 2, 3, 4, 6, 8, 12 and so on, to 1,536.
JUMP_DISTANCES = (1, *(factor << level for level in range(10) for factor in (2, 3)))
QUANTILE_BITS = 10
_MAX_EXACT_DISTANCE = 128  # Larger squares are scaled from this one, as the lattice hardly matters.


def exit_probabilities(reach: int, neighbours: int) -> Floats:
    """Return the probability of leaving 0, 1, ... `reach` cells from the middle of a side.

    `reach` is the distance from the start to each side, and the walk has 4 or 8 `neighbours`.
    """
    positions = np.arange(1, 2 * reach)
    angles = np.pi * positions / (2 * reach)
    modes, cosines = np.sin(np.outer(positions, angles)), np.cos(angles)
    # The sine modes are the walk's eigenvectors, and these are its eigenvalues.
    eigenvalues = (cosines + cosines[:, None]) / 2
    if neighbours == 8:
        eigenvalues = (np.outer(1 + 2 * cosines, 1 + 2 * cosines) - 1) / 8
    middle = modes[reach - 1]
    visits = (
        (modes[0] * middle) @ (middle / (1 - eigenvalues)) @ modes.T
    )  # to the row next to one side
    exits = np.convolve(visits, [1, 1, 1] if neighbours == 8 else [0, 1, 0])[reach:]
    exits[1:-1] *= 2  # An offset may be left or right, but a corner is shared by two sides.
    return np.asarray(exits / exits.sum())


@functools.cache
def exit_offsets(neighbours: int) -> NDArray[np.int16]:
    """Return equally likely offsets from a side's middle, in a column for each jump distance."""
    quantiles = (np.arange(1 << QUANTILE_BITS) + 0.5) / (1 << QUANTILE_BITS)
    offsets = np.empty((len(quantiles), len(JUMP_DISTANCES)), np.int16)
    for column, reach in enumerate(JUMP_DISTANCES):
        if reach <= _MAX_EXACT_DISTANCE:
            cumulative = np.cumsum(exit_probabilities(reach, neighbours)).round(12)
            offsets[:, column] = np.searchsorted(cumulative, quantiles)
        else:
            ends = np.minimum(np.arange(len(cumulative)) + 0.5, _MAX_EXACT_DISTANCE)
            positions = np.interp(quantiles, [0, *cumulative], [0, *ends])
            offsets[:, column] = np.rint(positions * reach / _MAX_EXACT_DISTANCE)
    return offsets
