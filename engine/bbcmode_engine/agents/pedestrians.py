"""Visitors who walk between the exhibits of a building: equations (14) and (20).

Each walker steps to the free neighbour with the best gradient plus noise. The surface that it
climbs is minus the walking distance to its target. That has no local maximum, so nobody is trapped
behind a wall.
"""

from typing import NamedTuple

import numpy as np

from bbcmode_engine.agents.floor_plan import FloorPlan
from bbcmode_engine.jit import kernel
from bbcmode_engine.lattice import NEIGHBOUR_OFFSETS
from bbcmode_engine.portable_maths import power
from bbcmode_engine.record import Bytes, Floats, Integers
from bbcmode_engine.rng import new_stream, next_below, next_uniform

_ARRIVAL_DISTANCE = 3  # cells from a target
_MAX_WAIT = 40  # steps spent at an exhibit
_LEAVE_PROBABILITY = 1 / 8  # of making for the entrance after an exhibit
_ENTRANCE_TARGET = 0
_DISTANCE_OFFSET = 10  # cells added to each distance, so that the nearest exhibit does not dominate
_DIAGONAL_LENGTH = 1.4142
_BLOCK_BITS = 2  # Walkers see crowds in blocks of four cells a side.
_HALF_CROWD = 3  # A block with this many walkers has half the greatest attraction.
_WALKERS_PER_ARRIVAL = 400  # One more may enter in each step, for every so many in all.
_X, _Y, _TARGET, _WAIT = range(4)  # the columns of the array of walkers


class Behaviour(NamedTuple):
    """How the walkers choose their steps."""

    noise: float  # the largest random addition to a step's score
    crowding: int  # the most walkers that one cell can hold
    flocking: float  # how strongly they are drawn to other walkers


@kernel
def _choose_target(
    plan: FloorPlan, attractions: Floats, x: int, y: int, previous: int, stream: Integers
) -> int:
    """Return the entrance, or another exhibit in proportion to its attraction over its distance."""
    if previous != _ENTRANCE_TARGET and next_uniform(stream) < _LEAVE_PROBABILITY:
        return _ENTRANCE_TARGET
    # This is weighted reservoir sampling, which needs only one pass.
    chosen = _ENTRANCE_TARGET
    total = 0.0
    for target in range(1, len(attractions)):
        weight = 0.0
        if target != previous:
            weight = attractions[target] / (_DISTANCE_OFFSET + plan.distances[target, y, x])
        total += weight
        if next_uniform(stream) * total < weight:
            chosen = target
    return chosen


@kernel
def _weigh_exhibits(
    plan: FloorPlan, flocking: float, walkers: Integers, attractions: Floats
) -> None:
    """Set each target's attraction to area × (1 + walkers at it or heading for it) ^ flocking."""
    attractions[:] = 1
    for n in range(len(walkers)):
        attractions[walkers[n, _TARGET]] += 1
    for target in range(len(attractions)):
        attractions[target] = plan.target_areas[target] * power(attractions[target], flocking)


@kernel
def _add_to_counts(
    walkers: Integers, n: int, occupancy: Bytes, block_counts: Integers, change: int
) -> None:
    """Add `change` to the counts of the cell and the block in which walker `n` stands."""
    x, y = walkers[n, _X], walkers[n, _Y]
    occupancy[y, x] = np.int64(occupancy[y, x]) + change
    block_counts[(y >> _BLOCK_BITS) + 1, (x >> _BLOCK_BITS) + 1] += change


@kernel
def _step(
    plan: FloorPlan,
    behaviour: Behaviour,
    walkers: Integers,
    occupancy: Bytes,
    block_counts: Integers,
    attractions: Floats,
    stream: Integers,
) -> int:
    """Let each walker wait, choose a new target or take a step. Return how many moved."""
    rooms = plan.rooms
    moved = 0
    _weigh_exhibits(plan, behaviour.flocking, walkers, attractions)
    for n in range(len(walkers)):
        x, y, target = walkers[n, _X], walkers[n, _Y], walkers[n, _TARGET]
        if walkers[n, _WAIT]:
            walkers[n, _WAIT] -= 1
            continue
        distance = plan.distances[target, y, x]
        if distance <= _ARRIVAL_DISTANCE:
            walkers[n, _TARGET] = _choose_target(plan, attractions, x, y, target, stream)
            walkers[n, _WAIT] = next_below(stream, _MAX_WAIT) if target else 0
            continue
        best_score, chosen = -np.inf, -1
        for direction in range(8):
            dx, dy = NEIGHBOUR_OFFSETS[direction, 0], NEIGHBOUR_OFFSETS[direction, 1]
            is_open = rooms[y + dy, x + dx] and rooms[y, x + dx] and rooms[y + dy, x]
            if is_open and occupancy[y + dy, x + dx] < behaviour.crowding:
                length = _DIAGONAL_LENGTH if direction > 3 else 1
                gradient = (distance - plan.distances[target, y + dy, x + dx]) / length
                crowd_ahead = block_counts[(y >> _BLOCK_BITS) + 1 + dy, (x >> _BLOCK_BITS) + 1 + dx]
                score = gradient + behaviour.noise * next_uniform(stream)
                score += behaviour.flocking * crowd_ahead / (crowd_ahead + _HALF_CROWD)
                if score > best_score:
                    best_score, chosen = score, direction
        if chosen >= 0:
            _add_to_counts(walkers, n, occupancy, block_counts, -1)
            walkers[n, _X] = x + NEIGHBOUR_OFFSETS[chosen, 0]
            walkers[n, _Y] = y + NEIGHBOUR_OFFSETS[chosen, 1]
            _add_to_counts(walkers, n, occupancy, block_counts, 1)
            moved += 1
    return moved


class PedestriansModel:
    """`count` walkers in a building.

    They come in as the entrance has room, and whoever leaves is replaced there.
    """

    def __init__(self, plan: FloorPlan, behaviour: Behaviour, count: int, seed: int) -> None:
        self._plan = plan
        self._behaviour = behaviour
        self._stream = new_stream(seed)
        self._walkers = np.zeros((count, 4), np.int64)
        self.inside_count = 0
        self._entrance = np.argwhere(plan.targets == 1)
        self.occupancy = np.zeros(plan.rooms.shape, np.uint8)
        self._block_counts = np.zeros(
            [(side >> _BLOCK_BITS) + 3 for side in plan.rooms.shape], np.int64
        )

    @property
    def positions(self) -> tuple[Integers, Integers]:
        """The rows and columns of the walkers who are inside."""
        return self._walkers[: self.inside_count, _Y], self._walkers[: self.inside_count, _X]

    def advance(self) -> int:
        """Run one step, and return how many walkers moved."""
        self._admit_walkers()
        inside = self._walkers[: self.inside_count]
        attractions = np.empty_like(self._plan.target_areas)
        return _step(
            self._plan,
            self._behaviour,
            inside,
            self.occupancy,
            self._block_counts,
            attractions,
            self._stream,
        )

    def _admit_walkers(self) -> None:
        """Let a few of those outside enter, each at a random entrance cell if it has room."""
        total = len(self._walkers)
        for _ in range(min(1 + total // _WALKERS_PER_ARRIVAL, total - self.inside_count)):
            y, x = self._entrance[next_below(self._stream, len(self._entrance))]
            if self.occupancy[y, x] < self._behaviour.crowding:
                self._walkers[self.inside_count] = x, y, _ENTRANCE_TARGET, 0
                _add_to_counts(
                    self._walkers, self.inside_count, self.occupancy, self._block_counts, 1
                )
                self.inside_count += 1

    @property
    def mean_companions(self) -> float:
        """The mean number of others in a walker's block."""
        block_counts = self._block_counts.ravel()
        return (
            float(block_counts @ block_counts / self.inside_count - 1) if self.inside_count else 0.0
        )
