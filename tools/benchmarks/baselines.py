"""Textbook algorithms for DLA and DBM in numba, as baselines for benchmarks and tests."""

import math

import numba
import numpy as np

from bbcmode_engine.lattice import NEIGHBOUR_OFFSETS
from bbcmode_engine.record import Floats, Integers


@numba.njit(cache=True)  # type: ignore[untyped-decorator]
def simple_walker(
    particles: int, neighbours: int, stickiness: float, seed: int, reach: int
) -> Integers:
    """Grow a cluster by diffusion-limited aggregation, and return its cells in order of arrival.

    Each cell within `reach` of the cluster records its squared distance from it, so that a walker
    can jump across empty space. With a `reach` of 1, walkers only take single steps.
    """
    np.random.seed(seed)
    centre = 100 + int(2 * particles**0.6)
    contact = 1 if neighbours == 4 else 2  # the greatest squared distance of a neighbour
    squared_gaps = np.full((2 * centre + 1, 2 * centre + 1), (reach + 1) ** 2, np.uint16)
    cells = np.zeros((particles, 2), np.int64)
    radius = 0.0
    x = y = 0
    for particle in range(particles):
        distance, squared_gap = math.inf, 0
        while particle > 0:  # The first particle is the seed, and stays at the origin.
            jump = max(distance - radius, math.sqrt(squared_gap)) - 2
            if distance > max(3 * radius, radius + 15):  # Launch a new walker.
                angle = 2 * math.pi * np.random.random()
                x, y = round((radius + 5) * math.cos(angle)), round((radius + 5) * math.sin(angle))
            elif reach > 1 and jump > 2:
                angle = 2 * math.pi * np.random.random()
                x, y = x + round(jump * math.cos(angle)), y + round(jump * math.sin(angle))
            else:
                step = int(np.random.random() * neighbours)
                to_x, to_y = x + NEIGHBOUR_OFFSETS[step, 0], y + NEIGHBOUR_OFFSETS[step, 1]
                if squared_gap > contact or squared_gaps[centre + to_y, centre + to_x]:
                    x, y = to_x, to_y
            distance = math.sqrt(x * x + y * y)
            if distance < radius + reach + 1:
                squared_gap = squared_gaps[centre + y, centre + x]
            else:  # The walker may be off the array, and is certainly not touching the cluster.
                squared_gap = 4
            if squared_gap <= contact and np.random.random() < stickiness:
                break
        cells[particle] = x, y
        radius = max(radius, math.sqrt(x * x + y * y))
        for dy in range(-reach, reach + 1):
            row = squared_gaps[centre + y + dy, centre + x - reach :]
            for n in range(2 * reach + 1):
                row[n] = min(row[n], (n - reach) ** 2 + dy * dy)
    return cells


@numba.njit(cache=True)  # type: ignore[untyped-decorator]
def relax(potential: Floats, free: np.ndarray, tolerance: float, omega: float = 1.91) -> None:
    """Solve Laplace's equation on the `free` cells, by red-black successive over-relaxation.

    It starts from the values in `potential`, and stops when no cell changes by over `tolerance`.
    `omega` is the relaxation factor.
    """
    max_change = 1.0
    while max_change > tolerance:
        max_change = 0.0
        for colour in range(2):
            for y in range(1, len(free) - 1):
                above, here, below = potential[y - 1], potential[y], potential[y + 1]
                for x in range(1 + (y + colour) % 2, len(free) - 1, 2):
                    if free[y, x]:
                        mean = (above[x] + below[x] + here[x - 1] + here[x + 1]) / 4
                        correction = omega * (mean - here[x])
                        here[x] += correction
                        max_change = max(max_change, abs(correction))
