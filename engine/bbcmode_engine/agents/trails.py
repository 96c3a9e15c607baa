"""Walkers who search at random, and lay a track home from each resource that they find.

These are equations (21) to (23). A track is kept for each pair of neighbouring cells, and points
towards the resource.
"""

import math
from typing import NamedTuple

import numpy as np

from bbcmode_engine.jit import kernel
from bbcmode_engine.lattice import NEIGHBOUR_OFFSETS
from bbcmode_engine.record import Floats, Integers
from bbcmode_engine.rng import derive_seed, new_stream, next_bits, next_uniform, uniform_array

# The columns of the array of walkers. A walker with no steps left to go home is searching.
_X, _Y, _HOME_X, _HOME_Y, _FOUND_X, _FOUND_Y, _STEPS_HOME = range(7)
# The inverse of NEIGHBOUR_OFFSETS, indexed by dy + 1 and dx + 1.
_DIRECTION_OF_STEP = np.zeros((3, 3), np.int64)
_DIRECTION_OF_STEP[NEIGHBOUR_OFFSETS[:, 1] + 1, NEIGHBOUR_OFFSETS[:, 0] + 1] = range(8)
_RESOURCE_RADIUS = 2  # cells


class Landscape(NamedTuple):
    """The resources, and the marks that walkers have left. Grids are indexed by row and column."""

    resource_at: Integers  # each cell's resource, numbered from 1, or 0
    tracks: Floats  # the strength S of the track that leaves each cell in each direction
    capacity: Floats  # the sum of each cell's tracks
    paths: Integers  # the number of visits to each cell
    finds: Integers  # the number of times that each resource has been found (22)


def random_positions(side: int, count: int, seed: int) -> Integers:
    """Return a row of x and y for each of `count` random cells, avoiding the outer 5% of a side."""
    return (side * (0.05 + 0.9 * uniform_array(seed, 2 * count))).astype(np.int64).reshape(count, 2)


@kernel
def _step_home(land: Landscape, walkers: Integers, n: int) -> None:
    """Move walker `n` one cell along a straight line home, and strengthen the track behind it."""
    x, y = walkers[n, _X], walkers[n, _Y]
    home_x, home_y = walkers[n, _HOME_X], walkers[n, _HOME_Y]
    dx, dy = walkers[n, _FOUND_X] - home_x, walkers[n, _FOUND_Y] - home_y
    walkers[n, _STEPS_HOME] -= 1
    remaining = walkers[n, _STEPS_HOME] / max(abs(dx), abs(dy))
    to_x = home_x + math.floor(dx * remaining + 0.5)
    to_y = home_y + math.floor(dy * remaining + 0.5)
    land.tracks[to_y, to_x, _DIRECTION_OF_STEP[y - to_y + 1, x - to_x + 1]] += 1
    land.capacity[to_y, to_x] += 1
    walkers[n, _X], walkers[n, _Y] = to_x, to_y


@kernel
def _step(land: Landscape, walkers: Integers, noise: float, stream: Integers) -> tuple[int, int]:
    """Move every walker. Return how many are going home, and how many are following a track."""
    last = len(land.paths) - 1
    homing = guided = 0
    for n in range(len(walkers)):
        x, y = walkers[n, _X], walkers[n, _Y]
        land.paths[y, x] += 1
        if walkers[n, _STEPS_HOME]:
            _step_home(land, walkers, n)
            homing += 1
            continue
        chosen = next_bits(stream) & 7  # a random direction, unless there is a track to follow
        if land.capacity[y, x]:
            best_score = 0.0
            for direction in range(8):
                strength = land.tracks[y, x, direction] / (1 + land.capacity[y, x])
                score = strength + noise * next_uniform(stream)
                if score > best_score:
                    best_score, chosen = score, direction
            if best_score > 0:
                guided += 1
        x = min(max(x + NEIGHBOUR_OFFSETS[chosen, 0], 0), last)
        y = min(max(y + NEIGHBOUR_OFFSETS[chosen, 1], 0), last)
        walkers[n, _X], walkers[n, _Y] = x, y
        if land.resource_at[y, x]:
            land.finds[land.resource_at[y, x] - 1] += 1
            walkers[n, _FOUND_X], walkers[n, _FOUND_Y] = x, y
            walkers[n, _STEPS_HOME] = max(
                abs(x - walkers[n, _HOME_X]), abs(y - walkers[n, _HOME_Y])
            )
    return homing, guided


class TrailsModel:
    """A square landscape with randomly placed resources. It starts with no walkers."""

    def __init__(
        self, side: int, resources: int, max_walkers: int, noise: float, seed: int
    ) -> None:
        self.resources = random_positions(side, resources, derive_seed("resources", seed))
        resource_at = np.zeros((side, side), np.int64)
        for number, (x, y) in enumerate(self.resources, 1):
            top, left = max(y - _RESOURCE_RADIUS, 0), max(x - _RESOURCE_RADIUS, 0)
            resource_at[top : y + _RESOURCE_RADIUS + 1, left : x + _RESOURCE_RADIUS + 1] = number
        self.land = Landscape(
            resource_at=resource_at,
            tracks=np.zeros((side, side, 8), np.float32),
            capacity=np.zeros((side, side)),
            paths=np.zeros((side, side), np.int64),
            finds=np.zeros(resources, np.int64),
        )
        self.count = 0  # of walkers so far
        self._walkers = np.zeros((max_walkers, 7), np.int64)
        self._noise = noise
        self._stream = new_stream(derive_seed("walks", seed))

    def add_walkers(self, homes: Integers) -> None:
        """Add a walker at home for each row of x and y."""
        self._walkers[self.count : self.count + len(homes), :_FOUND_X] = np.tile(homes, 2)
        self.count += len(homes)

    @property
    def positions(self) -> Integers:
        """The x and y of each walker."""
        return self._walkers[: self.count, :_HOME_X]

    @property
    def homes(self) -> Integers:
        """The x and y of each walker's home."""
        return self._walkers[: self.count, _HOME_X:_FOUND_X]

    @property
    def network_potential(self) -> Floats:
        """The number of walkers, shared among the resources by how often each is found (23)."""
        return np.asarray(self.land.finds * (self.count / max(self.land.finds.sum(), 1)))

    def advance(self) -> tuple[int, int]:
        """Run one step. Return how many walkers are going home, and how many follow a track."""
        return _step(self.land, self._walkers[: self.count], self._noise, self._stream)
