"""The square lattice that the growth and agent models share."""

import numpy as np
from numpy.typing import NDArray

# To each neighbour, as x and y: von Neumann's four, and then the rest of Moore's eight.
NEIGHBOUR_OFFSETS = np.array([(1, 0), (0, 1), (-1, 0), (0, -1), (1, 1), (-1, 1), (-1, -1), (1, -1)])


def neighbour_counts(occupied: NDArray[np.bool_], neighbours: int = 8) -> NDArray[np.uint8]:
    """Nothing lies beyond the edge."""
    padded, (rows, columns) = np.pad(occupied, 1).view(np.uint8), occupied.shape
    counts = np.zeros(occupied.shape, np.uint8)
    for x, y in NEIGHBOUR_OFFSETS[:neighbours] + 1:
        counts += padded[y : y + rows, x : x + columns]
    return counts
