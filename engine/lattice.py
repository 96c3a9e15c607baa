"""The square lattice that the growth and agent models share."""

import numpy as np

# To each neighbour, as x and y: von Neumann's four, and then the rest of Moore's eight.
STEPS = np.array([(1, 0), (0, 1), (-1, 0), (0, -1), (1, 1), (-1, 1), (-1, -1), (1, -1)])
