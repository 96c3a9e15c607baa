"""(21) to (23): walkers search at random, and lay a track home from each resource that they find.

A track is kept for each pair of neighbouring cells, and points towards the resource.
"""

import math
from typing import NamedTuple

import numpy as np

from bbcmode_engine.jit import kernel
from bbcmode_engine.lattice import NEIGHBOUR_OFFSETS
from bbcmode_engine.record import Floats, Integers
from bbcmode_engine.rng import derive_seed, new_stream, next_bits, next_uniform, uniform_array

_X, _Y, _HOME_X, _HOME_Y, _FOUND_X, _FOUND_Y, _STEPS_HOME = range(7)
_STEP_NUMBERS = np.zeros((3, 3), np.int64)
_STEP_NUMBERS[NEIGHBOUR_OFFSETS[:, 1] + 1, NEIGHBOUR_OFFSETS[:, 0] + 1] = range(8)
_RESOURCE_RADIUS = 2


class Landscape(NamedTuple):
    resource_at: Integers  # from 1
    tracks: Floats  # S, by row, column and direction
    capacity: Floats  # the sum of each cell's tracks
    paths: Integers  # every footstep
    finds: Integers  # (22), by resource


def random_positions(side: int, count: int, seed: int) -> Integers:
    """Places, as x and y, away from the edge."""
    return (side * (0.05 + 0.9 * uniform_array(seed, 2 * count))).astype(np.int64).reshape(count, 2)


@kernel
def _go_home(land: Landscape, walkers: Integers, n: int) -> None:
    x, y, home_x, home_y = walkers[n, _X], walkers[n, _Y], walkers[n, _HOME_X], walkers[n, _HOME_Y]
    dx, dy = walkers[n, _FOUND_X] - home_x, walkers[n, _FOUND_Y] - home_y
    walkers[n, _STEPS_HOME] -= 1
    part = walkers[n, _STEPS_HOME] / max(abs(dx), abs(dy))
    to_x, to_y = home_x + math.floor(dx * part + 0.5), home_y + math.floor(dy * part + 0.5)
    land.tracks[to_y, to_x, _STEP_NUMBERS[y - to_y + 1, x - to_x + 1]] += 1
    land.capacity[to_y, to_x] += 1
    walkers[n, _X], walkers[n, _Y] = to_x, to_y


@kernel
def _step(land: Landscape, walkers: Integers, noise: float, stream: Integers) -> tuple[int, int]:
    """Gives how many are going home, and how many searchers are on a track."""
    last, homing, guided = len(land.paths) - 1, 0, 0
    for n in range(len(walkers)):
        x, y = walkers[n, _X], walkers[n, _Y]
        land.paths[y, x] += 1
        if walkers[n, _STEPS_HOME]:
            _go_home(land, walkers, n)
            homing += 1
            continue
        best, chosen = 0.0, next_bits(stream) & 7
        for step in range(8 if land.capacity[y, x] else 0):
            score = land.tracks[y, x, step] / (1 + land.capacity[y, x]) + noise * next_uniform(
                stream
            )
            best, chosen = (score, step) if score > best else (best, chosen)
        guided += best > 0
        x, y = (
            min(max(x + NEIGHBOUR_OFFSETS[chosen, 0], 0), last),
            min(max(y + NEIGHBOUR_OFFSETS[chosen, 1], 0), last),
        )
        walkers[n, _X], walkers[n, _Y] = x, y
        if land.resource_at[y, x]:
            land.finds[land.resource_at[y, x] - 1] += 1
            walkers[n, _FOUND_X], walkers[n, _FOUND_Y] = x, y
            walkers[n, _STEPS_HOME] = max(
                abs(x - walkers[n, _HOME_X]), abs(y - walkers[n, _HOME_Y])
            )
    return homing, guided


class TrailsModel:
    def __init__(
        self, side: int, resources: int, most_walkers: int, noise: float, seed: int
    ) -> None:
        self.resources, self.count = (
            random_positions(side, resources, derive_seed("resources", seed)),
            0,
        )
        resource_at, paths = np.zeros((2, side, side), np.int64)
        for number, (x, y) in enumerate(self.resources, 1):
            reach = _RESOURCE_RADIUS
            resource_at[max(y - reach, 0) : y + reach + 1, max(x - reach, 0) : x + reach + 1] = (
                number
            )
        tracks, finds = np.zeros((side, side, 8), np.float32), np.zeros(resources, np.int64)
        self.land = Landscape(resource_at, tracks, np.zeros((side, side)), paths, finds)
        self._walkers = np.zeros((most_walkers, 7), np.int64)
        self._noise, self._stream = noise, new_stream(derive_seed("walks", seed))

    def add_walkers(self, homes: Integers) -> None:
        self._walkers[self.count : self.count + len(homes), :_FOUND_X] = np.tile(homes, 2)
        self.count += len(homes)

    @property
    def positions(self) -> Integers:
        return self._walkers[: self.count, :_HOME_X]

    @property
    def homes(self) -> Integers:
        return self._walkers[: self.count, _HOME_X:_FOUND_X]

    @property
    def network_potential(self) -> Floats:
        """(23): the walkers, shared among the resources by how often each is visited."""
        return np.asarray(self.land.finds * (self.count / max(self.land.finds.sum(), 1)))

    def advance(self) -> tuple[int, int]:
        return _step(self.land, self._walkers[: self.count], self._noise, self._stream)
