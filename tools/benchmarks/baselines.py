"""The obvious ways to grow the two clusters, in numba. The tests use them as references too."""

import math

import numba
import numpy as np

from bbcmode_engine.lattice import NEIGHBOUR_OFFSETS
from bbcmode_engine.record import Floats, Integers


@numba.njit(cache=True)  # type: ignore[untyped-decorator]
def simple_walker(
    particles: int, neighbours: int, stickiness: float, seed: int, reach: int
) -> Integers:
    """It leaps by a map of distances to the cluster, up to `reach`. At 1, it only takes steps."""
    np.random.seed(seed)
    middle = 100 + int(2 * particles**0.6)
    touching = 1 if neighbours == 4 else 2  # a squared distance
    squares = np.full((2 * middle + 1, 2 * middle + 1), (reach + 1) ** 2, np.uint16)
    cells, radius, x, y = np.zeros((particles, 2), np.int64), 0.0, 0, 0
    for particle in range(particles):
        distance, square = math.inf, 0
        while particle:
            leap = max(distance - radius, math.sqrt(square)) - 2
            if distance > max(3 * radius, radius + 15):
                angle = 2 * math.pi * np.random.random()
                x, y = round((radius + 5) * math.cos(angle)), round((radius + 5) * math.sin(angle))
            elif reach > 1 and leap > 2:
                angle = 2 * math.pi * np.random.random()
                x, y = x + round(leap * math.cos(angle)), y + round(leap * math.sin(angle))
            else:
                step = int(np.random.random() * neighbours)
                to_x, to_y = x + NEIGHBOUR_OFFSETS[step, 0], y + NEIGHBOUR_OFFSETS[step, 1]
                if square > touching or squares[middle + to_y, middle + to_x]:
                    x, y = to_x, to_y
            distance = math.sqrt(x * x + y * y)
            square = squares[middle + y, middle + x] if distance < radius + reach + 1 else 4
            if square <= touching and np.random.random() < stickiness:
                break
        cells[particle], radius = (x, y), max(radius, math.sqrt(x * x + y * y))
        for dy in range(-reach, reach + 1):
            row = squares[middle + y + dy, middle + x - reach :]
            for n in range(2 * reach + 1):
                row[n] = min(row[n], (n - reach) ** 2 + dy * dy)
    return cells


@numba.njit(cache=True)  # type: ignore[untyped-decorator]
def relax(potential: Floats, free: np.ndarray, tolerance: float, boost: float = 1.91) -> None:
    """Red-black over-relaxation, from whatever is there, until no cell moves by more than this."""
    change = 1.0
    while change > tolerance:
        change = 0.0
        for colour in range(2):
            for y in range(1, len(free) - 1):
                above, here, below = potential[y - 1], potential[y], potential[y + 1]
                for x in range(1 + (y + colour) % 2, len(free) - 1, 2):
                    if free[y, x]:
                        move = boost * (
                            (above[x] + below[x] + here[x - 1] + here[x + 1]) / 4 - here[x]
                        )
                        here[x] += move
                        change = max(change, abs(move))
