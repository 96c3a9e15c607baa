"""(19): aggregation by many agents who walk at once, within a circle."""

import math

import numpy as np

from bbcmode_engine.growth.clearance import ADJACENT, FREE, OCCUPIED
from bbcmode_engine.jit import kernel
from bbcmode_engine.lattice import NEIGHBOUR_OFFSETS
from bbcmode_engine.record import Bytes, Integers, Record
from bbcmode_engine.rng import new_stream, next_bits, next_uniform


class _State(Record):
    middle: int
    neighbours: int
    cells: int
    step: int
    stopped: bool


@kernel
def _to_the_edge(middle: int, agents: Integers, agent: int, stream: Integers) -> None:
    while True:
        x, y = 2 * next_uniform(stream) - 1, 2 * next_uniform(stream) - 1
        if 1e-4 < x * x + y * y <= 1:
            scale = (middle - 1.75) / math.sqrt(x * x + y * y)
            agents[agent, 0], agents[agent, 1] = (
                math.floor(x * scale + 0.5),
                math.floor(y * scale + 0.5),
            )
            return


@kernel
def _settle(state: _State, codes: Bytes, settled: Integers, x: int, y: int) -> None:
    middle = state.middle
    codes[middle - y, middle + x] = OCCUPIED
    for step in range(state.neighbours):
        at = middle - y - NEIGHBOUR_OFFSETS[step, 1], middle + x + NEIGHBOUR_OFFSETS[step, 0]
        codes[at] = min(codes[at], ADJACENT)
    settled[state.cells, 0], settled[state.cells, 1], settled[state.cells, 2] = x, y, state.step
    state.cells += 1
    state.stopped |= x * x + y * y >= (0.9 * middle) ** 2


@kernel
def _walk(
    state: _State, codes: Bytes, agents: Integers, settled: Integers, stream: Integers, until: int
) -> None:
    middle = state.middle
    if not state.cells:
        _settle(state, codes, settled, 0, 0)
        for agent in range(len(agents)):
            _to_the_edge(middle, agents, agent, stream)
    while state.step < until and not state.stopped:
        state.step += 1
        for agent in range(len(agents)):
            x, y = agents[agent, 0], agents[agent, 1]
            code = codes[middle - y, middle + x]
            if code == ADJACENT and not state.stopped:
                _settle(state, codes, settled, x, y)
            step = next_bits(stream) & 3
            agents[agent, 0], agents[agent, 1] = x, y = (
                x + NEIGHBOUR_OFFSETS[step, 0],
                y + NEIGHBOUR_OFFSETS[step, 1],
            )
            if code != FREE or x * x + y * y > (middle - 1) ** 2:
                _to_the_edge(middle, agents, agent, stream)


class WalkersModel:
    """They stop when the cluster is nine tenths of the way to the edge."""

    def __init__(self, side: int, agents: int, neighbours: int, seed: int) -> None:
        self._state = state = _State.zeroed()
        state.middle, state.neighbours = (side - 1) // 2, neighbours
        self._codes, self._stream = np.full((side, side), FREE, np.uint8), new_stream(seed)
        self.agents = np.zeros((agents, 2), np.int64)  # x and y from the middle
        self._settled = np.zeros((side * side, 3), np.int64)
        self.walk(0)

    @property
    def settled(self) -> Integers:
        """x, y and the step, in order."""
        return self._settled[: self._state.cells]

    def walk(self, until: int) -> tuple[int, bool]:
        """Gives the step reached, and whether they have stopped."""
        state = self._state
        while True:
            batch = min(until, state.step + 1 + 10**7 // len(self.agents))
            _walk(state, self._codes, self.agents, self._settled, self._stream, batch)
            if state.stopped or state.step >= until:
                return int(state.step), bool(state.stopped)
