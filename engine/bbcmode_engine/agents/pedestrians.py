"""(14) and (20): each walker steps to the free neighbour with the best gradient plus noise.

A walker's resource surface is minus the walking distance to where it is going. That has no false
summit, so nobody is trapped behind a wall.
"""

from typing import NamedTuple

import numpy as np

from bbcmode_engine.agents.floor_plan import FloorPlan
from bbcmode_engine.jit import kernel
from bbcmode_engine.lattice import NEIGHBOUR_OFFSETS
from bbcmode_engine.portable_maths import power
from bbcmode_engine.record import Bytes, Floats, Integers
from bbcmode_engine.rng import new_stream, next_below, next_uniform

_NEAR_ENOUGH, _LONGEST_LOOK = 3, 40  # cells, and steps
_LEAVING = 1 / 8  # the chance of making for the entrance after an exhibit
_BLOCK_BITS = 2  # Crowds are seen in blocks of four cells a side.
_X, _Y, _TARGET, _WAIT = range(4)


class Behaviour(NamedTuple):
    noise: float
    crowding: int  # the most in one cell
    flocking: float


@kernel
def _next_target(
    plan: FloorPlan, pulls: Floats, x: int, y: int, last: int, stream: Integers
) -> int:
    """In proportion to an exhibit's pull over its distance."""
    chosen, total = 0, 0.0
    if last and next_uniform(stream) < _LEAVING:
        return chosen
    for target in range(1, len(pulls)):
        weight = pulls[target] / (10 + plan.distances[target, y, x]) * (target != last)
        total += weight
        chosen = target if next_uniform(stream) * total < weight else chosen
    return chosen


@kernel
def _weigh_exhibits(plan: FloorPlan, flocking: float, walkers: Integers, pulls: Floats) -> None:
    """Its size, times the crowd that is at it or on its way, to the power `flocking`."""
    pulls[:] = 1
    for n in range(len(walkers)):
        pulls[walkers[n, _TARGET]] += 1
    for target in range(len(pulls)):
        pulls[target] = plan.target_areas[target] * power(pulls[target], flocking)


@kernel
def _place(walkers: Integers, n: int, crowd: Bytes, blocks: Integers, change: int) -> None:
    x, y = walkers[n, _X], walkers[n, _Y]
    crowd[y, x] = np.int64(crowd[y, x]) + change
    blocks[(y >> _BLOCK_BITS) + 1, (x >> _BLOCK_BITS) + 1] += change


@kernel
def _step(
    plan: FloorPlan,
    habits: Behaviour,
    walkers: Integers,
    crowd: Bytes,
    blocks: Integers,
    pulls: Floats,
    stream: Integers,
) -> int:
    """Gives how many moved."""
    rooms, moved = plan.rooms, 0
    _weigh_exhibits(plan, habits.flocking, walkers, pulls)
    for n in range(len(walkers)):
        x, y, target = walkers[n, _X], walkers[n, _Y], walkers[n, _TARGET]
        if walkers[n, _WAIT]:
            walkers[n, _WAIT] -= 1
            continue
        here = plan.distances[target, y, x]
        if here <= _NEAR_ENOUGH:
            walkers[n, _TARGET] = _next_target(plan, pulls, x, y, target, stream)
            walkers[n, _WAIT] = next_below(stream, _LONGEST_LOOK) if target else 0
            continue
        best, chosen = -np.inf, -1
        for step in range(8):
            dx, dy = NEIGHBOUR_OFFSETS[step, 0], NEIGHBOUR_OFFSETS[step, 1]
            is_open = rooms[y + dy, x + dx] and rooms[y, x + dx] and rooms[y + dy, x]
            if is_open and crowd[y + dy, x + dx] < habits.crowding:
                gradient = (here - plan.distances[target, y + dy, x + dx]) / (
                    1.4142 if step > 3 else 1
                )
                ahead = blocks[(y >> _BLOCK_BITS) + 1 + dy, (x >> _BLOCK_BITS) + 1 + dx]
                score = gradient + habits.noise * next_uniform(stream)
                score += habits.flocking * ahead / (ahead + 3)
                best, chosen = (score, step) if score > best else (best, chosen)
        if chosen >= 0:
            _place(walkers, n, crowd, blocks, -1)
            walkers[n, _X], walkers[n, _Y] = (
                x + NEIGHBOUR_OFFSETS[chosen, 0],
                y + NEIGHBOUR_OFFSETS[chosen, 1],
            )
            _place(walkers, n, crowd, blocks, 1)
            moved += 1
    return moved


class PedestriansModel:
    """They come in as the entrance has room, and whoever leaves is replaced there."""

    def __init__(self, plan: FloorPlan, habits: Behaviour, count: int, seed: int) -> None:
        self._plan, self._habits, self._stream = plan, habits, new_stream(seed)
        self._walkers, self.inside_count = np.zeros((count, 4), np.int64), 0
        self._entrance = np.argwhere(plan.targets == 1)
        self.occupancy = np.zeros(plan.rooms.shape, np.uint8)
        self._blocks = np.zeros([(side >> _BLOCK_BITS) + 3 for side in plan.rooms.shape], np.int64)

    @property
    def positions(self) -> tuple[Integers, Integers]:
        """Rows and columns."""
        return self._walkers[: self.inside_count, _Y], self._walkers[: self.inside_count, _X]

    def advance(self) -> int:
        """Gives how many moved."""
        everyone, crowd = len(self._walkers), self.occupancy
        for _ in range(min(1 + everyone // 400, everyone - self.inside_count)):
            y, x = self._entrance[next_below(self._stream, len(self._entrance))]
            if crowd[y, x] < self._habits.crowding:
                self._walkers[self.inside_count] = x, y, 0, 0
                _place(self._walkers, self.inside_count, crowd, self._blocks, 1)
                self.inside_count += 1
        inside, pulls = self._walkers[: self.inside_count], np.empty_like(self._plan.target_areas)
        return _step(self._plan, self._habits, inside, crowd, self._blocks, pulls, self._stream)

    @property
    def mean_companions(self) -> float:
        """The mean number of others in a walker's block."""
        blocks = self._blocks.ravel()
        return float(blocks @ blocks / self.inside_count - 1) if self.inside_count else 0.0
