"""Diffusion-limited aggregation by many agents who walk at once within a circle: equation (19).

Positions are x and y from the middle of the lattice, with y upwards.
"""

import math

import numpy as np

from bbcmode_engine.growth.clearance import ADJACENT, FREE, OCCUPIED
from bbcmode_engine.jit import kernel
from bbcmode_engine.lattice import NEIGHBOUR_OFFSETS
from bbcmode_engine.record import Bytes, Integers, Record
from bbcmode_engine.rng import new_stream, next_bits, next_uniform

_STOP_RADIUS = 0.9  # as a share of the circle's radius
_RESPAWN_MARGIN = 1.75  # cells inside the circle
_MOVES_PER_BATCH = 10**7  # Python can notice Ctrl-C only between batches.


class _State(Record):
    """The settings and progress of a run."""

    middle: int  # the middle row and column, which is also the circle's radius
    neighbours: int  # 4 or 8
    cells: int  # the number that have settled
    step: int
    stopped: bool


@kernel
def _respawn(middle: int, agents: Integers, agent: int, stream: Integers) -> None:
    """Put an agent just inside the circle, in a direction drawn by rejection sampling."""
    while True:
        x, y = 2 * next_uniform(stream) - 1, 2 * next_uniform(stream) - 1
        if 1e-4 < x * x + y * y <= 1:
            scale = (middle - _RESPAWN_MARGIN) / math.sqrt(x * x + y * y)
            agents[agent, 0] = math.floor(x * scale + 0.5)
            agents[agent, 1] = math.floor(y * scale + 0.5)
            return


@kernel
def _settle(state: _State, codes: Bytes, settled: Integers, x: int, y: int) -> None:
    """Add a cell to the cluster, and mark its neighbours as places where agents will stick."""
    middle = state.middle
    codes[middle - y, middle + x] = OCCUPIED
    for direction in range(state.neighbours):
        row = middle - y - NEIGHBOUR_OFFSETS[direction, 1]
        column = middle + x + NEIGHBOUR_OFFSETS[direction, 0]
        codes[row, column] = min(codes[row, column], ADJACENT)  # An occupied cell stays so.
    settled[state.cells, 0], settled[state.cells, 1], settled[state.cells, 2] = x, y, state.step
    state.cells += 1
    if x * x + y * y >= (_STOP_RADIUS * middle) ** 2:
        state.stopped = True


@kernel
def _walk(
    state: _State, codes: Bytes, agents: Integers, settled: Integers, stream: Integers, until: int
) -> None:
    """Run until step `until`. Agents that settle or leave the circle start again at its edge."""
    middle = state.middle
    if not state.cells:
        _settle(state, codes, settled, 0, 0)
        for agent in range(len(agents)):
            _respawn(middle, agents, agent, stream)
    while state.step < until and not state.stopped:
        state.step += 1
        for agent in range(len(agents)):
            x, y = agents[agent, 0], agents[agent, 1]
            code = codes[middle - y, middle + x]
            if code == ADJACENT and not state.stopped:
                _settle(state, codes, settled, x, y)
            direction = next_bits(stream) & 3
            x += NEIGHBOUR_OFFSETS[direction, 0]
            y += NEIGHBOUR_OFFSETS[direction, 1]
            agents[agent, 0], agents[agent, 1] = x, y
            if code != FREE or x * x + y * y > (middle - 1) ** 2:
                _respawn(middle, agents, agent, stream)


class WalkersModel:
    """A cluster that grows from the middle, until it is nine tenths of the way to the edge."""

    def __init__(self, side: int, agents: int, neighbours: int, seed: int) -> None:
        self._state = state = _State.zeroed()
        state.middle, state.neighbours = (side - 1) // 2, neighbours
        self._codes = np.full((side, side), FREE, np.uint8)
        self._stream = new_stream(seed)
        self.agents = np.zeros((agents, 2), np.int64)  # x and y from the middle
        self._settled = np.zeros((side * side, 3), np.int64)
        self.walk(0)

    @property
    def settled(self) -> Integers:
        """A row for each cell of the cluster, in order of arrival: its x, y and step."""
        return self._settled[: self._state.cells]

    def walk(self, until: int) -> tuple[int, bool]:
        """Run until step `until`. Return the step reached, and whether growth has stopped."""
        state = self._state
        while True:
            batch_end = min(until, state.step + 1 + _MOVES_PER_BATCH // len(self.agents))
            _walk(state, self._codes, self.agents, self._settled, self._stream, batch_end)
            if state.stopped or state.step >= until:
                return int(state.step), bool(state.stopped)
