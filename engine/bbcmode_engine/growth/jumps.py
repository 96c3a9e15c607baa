"""Where a lattice walk that starts in the middle of an empty square first reaches its edge.

Drawing from this distribution replaces the whole walk, and does not bias it.
"""

import functools

import numpy as np
from numpy.typing import NDArray

from bbcmode_engine.record import Floats

# The distances to the edge: 1, 2, 3, 4, 6, 8, 12 and so on, to 1,536.
JUMP_DISTANCES = (1, *(factor << level for level in range(10) for factor in (2, 3)))
QUANTILE_BITS = 10
_LARGEST_SOLVED = 128  # Beyond this, the lattice no longer shows in the quantiles.


def exit_probabilities(reach: int, neighbours: int) -> Floats:
    """Of leaving at 0, 1, ... `reach` cells from the middle of whichever side it is."""
    places = np.arange(1, 2 * reach)
    angles = np.pi * places / (2 * reach)
    modes, cosines = np.sin(np.outer(places, angles)), np.cos(angles)
    # The sine modes are the walk's eigenvectors, and these are its eigenvalues.
    decay = (cosines + cosines[:, None]) / 2
    if neighbours == 8:
        decay = (np.outer(1 + 2 * cosines, 1 + 2 * cosines) - 1) / 8
    middle = modes[reach - 1]
    visits = (modes[0] * middle) @ (middle / (1 - decay)) @ modes.T  # of the row inside a side
    along = np.convolve(visits, [1, 1, 1] if neighbours == 8 else [0, 1, 0])[reach:]
    along[1:-1] *= 2  # to either hand; a corner is shared with the next side
    return np.asarray(along / along.sum())


@functools.cache
def exit_offsets(neighbours: int) -> NDArray[np.int16]:
    """Equally likely distances from the middle of a side, with a column for each reach."""
    quantiles = (np.arange(1 << QUANTILE_BITS) + 0.5) / (1 << QUANTILE_BITS)
    offsets = np.empty((len(quantiles), len(JUMP_DISTANCES)), np.int16)
    for column, reach in enumerate(JUMP_DISTANCES):
        if reach <= _LARGEST_SOLVED:
            below = np.cumsum(exit_probabilities(reach, neighbours)).round(12)
            offsets[:, column] = np.searchsorted(below, quantiles)
        else:
            ends = np.minimum(np.arange(len(below)) + 0.5, _LARGEST_SOLVED)
            places = np.interp(quantiles, [0, *below], [0, *ends])
            offsets[:, column] = np.rint(places * reach / _LARGEST_SOLVED)
    return offsets
