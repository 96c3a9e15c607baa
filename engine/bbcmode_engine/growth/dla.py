"""Diffusion-limited aggregation (Witten and Sander, 1981), as in section 7.8 of Fractal Cities.

Particles start five cells beyond the cluster, walk until they stick, and are abandoned at three
times its radius.

Each jump waits on memory, so the next few particles are rehearsed side by side. Each then takes
its turn alone, and keeps its rehearsal only as far as the ground is unchanged. A particle's random
numbers depend on nothing but its place in the order, so the result is that of one at a time.
"""

import math

import numpy as np
from numpy.typing import NDArray

from bbcmode_engine.growth import clearance
from bbcmode_engine.growth.clearance import ADJACENT, FREE, OCCUPIED, Clearance, code_at, occupy
from bbcmode_engine.growth.jumps import JUMP_DISTANCES, QUANTILE_BITS, exit_offsets
from bbcmode_engine.jit import inlined_kernel, kernel
from bbcmode_engine.lattice import NEIGHBOUR_OFFSETS
from bbcmode_engine.record import Cells, Integers, Record
from bbcmode_engine.rng import hash_key, uniform_from_key

_Offsets = NDArray[np.int16]
_Traces = NDArray[np.int32]  # by jump and particle: x, y and the code found there

_REHEARSED, _LONGEST_TRACE = 32, 256
_REACHES = np.array(JUMP_DISTANCES)
# The square's eight symmetries. As a table, since the compiler would turn a choice into a branch.
_TURNS = np.array([turn for a in (1, -1) for b in (1, -1) for turn in ((a, 0, 0, b), (0, a, b, 0))])


class _State(Record):
    neighbours: int
    stickiness: float
    middle: int  # of the lattice, where the seed is
    key: int
    cells: int
    radius: int  # rounded up
    lost: int  # the square of the distance at which a particle is abandoned


@kernel
def _launch(state: _State, key: int) -> tuple[int, int]:
    while True:
        key = hash_key(key)
        x, y = 2 * uniform_from_key(key) - 1, 2 * uniform_from_key(key + 1) - 1
        if 1e-4 < x * x + y * y <= 1:
            scale = (state.radius + 5) / math.sqrt(x * x + y * y)
            return int(state.middle + x * scale + 0.5), int(state.middle + y * scale + 0.5)


@inlined_kernel
def _jump(state: _State, offsets: _Offsets, x: int, y: int, code: int, key: int) -> tuple[int, int]:
    bits, size = hash_key(key), np.uint64(code - FREE)
    turn, quantile = np.uint64(bits & 7), np.uint64(bits >> 3 & (1 << QUANTILE_BITS) - 1)
    out, along = _REACHES[size], int(np.int64(offsets[quantile, size]))
    to_x = x + _TURNS[turn, 0] * out + _TURNS[turn, 1] * along
    to_y = y + _TURNS[turn, 2] * out + _TURNS[turn, 3] * along
    if (to_x - state.middle) ** 2 + (to_y - state.middle) ** 2 > state.lost:
        return _launch(state, key)
    return to_x, to_y


@kernel
def _rehearse(
    state: _State, near: Clearance, offsets: _Offsets, traces: _Traces, walking: Integers
) -> None:
    """`walking` is scratch: the number, key, x, y and code of each that is not yet beside."""
    count = len(walking)
    for n in range(count):
        walking[n, 0], walking[n, 1] = n, hash_key(state.key + state.cells + n)
        walking[n, 2], walking[n, 3] = _launch(state, walking[n, 1])
    for jump in range(len(traces)):
        for n in range(count):
            walking[n, 4] = code_at(near, walking[n, 2], walking[n, 3])
        going_on = 0
        for n in range(count):
            number, key, x, y, code = (
                walking[n, 0],
                walking[n, 1] + 1,
                walking[n, 2],
                walking[n, 3],
                walking[n, 4],
            )
            noted, kept = np.uint64(number), np.uint64(going_on)
            traces[jump, noted, 0], traces[jump, noted, 1], traces[jump, noted, 2] = x, y, code
            if code > ADJACENT:
                walking[kept, 0], walking[kept, 1] = number, key
                walking[kept, 2], walking[kept, 3] = _jump(state, offsets, x, y, code, key)
                going_on += 1
        count = going_on
        if not count:
            return


@kernel
def _settle(
    state: _State, near: Clearance, offsets: _Offsets, x: int, y: int, key: int
) -> tuple[int, int]:
    """Walks on from here until it sticks, and gives where."""
    while True:
        key, code = key + 1, code_at(near, x, y)
        if code > ADJACENT:
            x, y = _jump(state, offsets, x, y, code, key)
            continue
        bits = hash_key(key)
        for step in range(state.neighbours if uniform_from_key(bits) < state.stickiness else 0):
            beside_x, beside_y = x + NEIGHBOUR_OFFSETS[step, 0], y + NEIGHBOUR_OFFSETS[step, 1]
            if code_at(near, beside_x, beside_y) == OCCUPIED:
                # The two share every block from the level above the highest bit that parts them.
                levels = 1
                while (x ^ beside_x | y ^ beside_y) >> levels and levels < clearance.LEVELS:
                    levels += 1
                occupy(near, x, y, levels)
                return x, y
        step = bits & state.neighbours - 1
        if (
            code_at(near, x + NEIGHBOUR_OFFSETS[step, 0], y + NEIGHBOUR_OFFSETS[step, 1])
            != OCCUPIED
        ):
            x, y = x + NEIGHBOUR_OFFSETS[step, 0], y + NEIGHBOUR_OFFSETS[step, 1]


@kernel
def _grow(
    state: _State,
    near: Clearance,
    offsets: _Offsets,
    traces: _Traces,
    walking: Integers,
    cells: Cells,
    until: int,
) -> None:
    """Stops early for want of room."""
    while state.cells < until and clearance.has_room(near):
        radius, count = state.radius, min(len(walking), until - state.cells)
        state.lost = min(max(3 * radius, radius + 15), state.middle - 2) ** 2
        _rehearse(state, near, offsets, traces, walking[:count])
        for n in range(count):
            for jump in range(len(traces)):
                x, y = int(np.int64(traces[jump, n, 0])), int(np.int64(traces[jump, n, 1]))
                if traces[jump, n, 2] <= ADJACENT or traces[jump, n, 2] != code_at(near, x, y):
                    break
            x, y = _settle(state, near, offsets, x, y, hash_key(state.key + state.cells) + jump)
            x, y = x - state.middle, y - state.middle
            cells[state.cells, 0], cells[state.cells, 1] = x, y
            state.cells += 1
            state.radius = max(radius, math.ceil(math.sqrt(x * x + y * y)))
            if state.radius > radius or not clearance.has_room(near):
                break


class DlaModel:
    def __init__(self, particles: int, neighbours: int, stickiness: float, seed: int) -> None:
        self._cells = np.zeros((particles, 2), np.int32)
        self._state = state = _State.zeroed()
        state.neighbours, state.stickiness, state.key = neighbours, stickiness, hash_key(seed + 1)
        # Clusters reach about particles^0.6, and this leaves room for four times that.
        state.middle = (3 + int(4 * particles**0.6) // 2048) * 2048
        self.clearance_map = clearance.new_clearance(2 * state.middle, particles)
        self._traces = np.empty((_LONGEST_TRACE, _REHEARSED, 3), np.int32)

    @property
    def cells(self) -> Cells:
        """In order of arrival."""
        return self._cells[: self._state.cells]

    @property
    def middle(self) -> int:
        """The seed's row and column in `near`."""
        return int(self._state.middle)

    def grow(self, count: int) -> None:
        state = self._state
        until = state.cells + count
        if count and not state.cells:
            occupy(self.clearance_map, state.middle, state.middle, clearance.LEVELS)
            state.cells = 1
        offsets, walking = exit_offsets(int(state.neighbours)), np.empty((_REHEARSED, 5), np.int64)
        while True:
            # A batch at a time, so that Ctrl-C is noticed.
            batch = min(until, state.cells + 1 + int(50_000 * state.stickiness))
            _grow(state, self.clearance_map, offsets, self._traces, walking, self._cells, batch)
            if state.cells >= until:
                return
            if state.cells < batch:
                self.clearance_map = clearance.enlarge(self.clearance_map)
