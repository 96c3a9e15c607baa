"""The square lattice that the growth and agent models share."""

import numpy as np
from numpy.typing import NDArray

# The x and y of each neighbour. The first four are the von Neumann neighbourhood, and all eight
# are the Moore neighbourhood.
NEIGHBOUR_OFFSETS = np.array([(1, 0), (0, 1), (-1, 0), (0, -1), (1, 1), (-1, 1), (-1, -1), (1, -1)])


def neighbour_counts(occupied: NDArray[np.bool_], neighbours: int = 8) -> NDArray[np.uint8]:
    """Count each cell's occupied neighbours, out of 4 or 8. Cells beyond the edge are empty."""
    rows, columns = occupied.shape
    padded = np.pad(occupied, 1).view(np.uint8)
    counts = np.zeros(occupied.shape, np.uint8)
    for x, y in NEIGHBOUR_OFFSETS[:neighbours] + 1:
        counts += padded[y : y + rows, x : x + columns]
    return counts
