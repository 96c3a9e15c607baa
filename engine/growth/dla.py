"""Diffusion-limited aggregation (Witten and Sander, 1981), as in section 7.8 of Fractal Cities.

Particles start five cells beyond the cluster, walk until they stick, and are abandoned at three
times its radius.
"""

import math

import numpy as np
from numpy.typing import NDArray

from engine.chance import fraction_of, new_stream, scramble
from engine.growth.clearance import (
    BESIDE,
    FREE,
    OCCUPIED,
    Clearance,
    code_at,
    enlarged,
    has_room,
    new_clearance,
    occupy,
)
from engine.growth.jumps import LEVELS, QUANTILE_BITS, exit_offsets
from engine.jit import kernel
from engine.lattice import STEPS
from engine.record import Record

Cells = NDArray[np.int32]  # n × 2: x and y from the seed
_LONGEST_JUMP = 1 << LEVELS - 1


class _State(Record):
    neighbours: int
    stickiness: float
    middle: int  # of the lattice, where the seed is
    key: int
    cells: int
    radius: float


@kernel
def _launch(state: _State) -> tuple[int, int]:
    while True:
        state.key += 2
        x, y = 2 * fraction_of(state.key - 1) - 1, 2 * fraction_of(state.key) - 1
        if 1e-4 < x * x + y * y <= 1:
            scale = (state.radius + 5) / math.sqrt(x * x + y * y)
            return int(state.middle + x * scale + 0.5), int(state.middle + y * scale + 0.5)


@kernel
def _wander(
    state: _State, near: Clearance, offsets: NDArray[np.int16], x: int, y: int
) -> tuple[int, int]:
    """From a place, to the first that is beside the cluster."""
    middle, key = state.middle, state.key
    lost = int(min(max(3 * state.radius, state.radius + 15), middle - 2)) ** 2
    code = code_at(near, x, y)
    while code > BESIDE:
        key += 1
        bits, level = scramble(key), code - FREE
        offset = offsets[np.uint64(level), np.uint64(bits >> 3 & (1 << QUANTILE_BITS) - 1)]
        out, along = (1 - (bits & 2)) << level, (1 - (bits >> 1 & 2)) * int(np.int64(offset))
        swap = (out - along) * (bits & 1)  # Arithmetic, since a branch here would be a coin toss.
        x, y = x + out - swap, y + along + swap
        if (x - middle) ** 2 + (y - middle) ** 2 > lost:
            state.key = key
            x, y = _launch(state)
            key = state.key
        code = code_at(near, x, y)
    state.key = key
    return x, y


@kernel
def _grow(
    state: _State,
    near: Clearance,
    offsets: NDArray[np.int16],
    cells: Cells,
    until: int,
) -> None:
    """Stops early for want of room."""
    while state.cells < until and has_room(near):
        x, y = _launch(state)
        while True:
            x, y = _wander(state, near, offsets, x, y)
            parted = 0  # the bits in which this place differs from an occupied neighbour's
            for step in range(state.neighbours):
                near_x, near_y = x + STEPS[step, 0], y + STEPS[step, 1]
                if code_at(near, near_x, near_y) == OCCUPIED:
                    parted = x ^ near_x | y ^ near_y
                    break
            state.key += 2
            if parted and fraction_of(state.key - 1) < state.stickiness:
                break
            step = scramble(state.key) & state.neighbours - 1
            if code_at(near, x + STEPS[step, 0], y + STEPS[step, 1]) != OCCUPIED:
                x, y = x + STEPS[step, 0], y + STEPS[step, 1]

        levels = 1
        while parted >> levels and levels < LEVELS:
            levels += 1
        occupy(near, x, y, levels)
        x, y = x - state.middle, y - state.middle
        cells[state.cells, 0], cells[state.cells, 1] = x, y
        state.cells += 1
        state.radius = max(state.radius, math.sqrt(x * x + y * y))


class Aggregate:
    def __init__(self, particles: int, neighbours: int, stickiness: float, seed: int) -> None:
        self._cells = np.zeros((particles, 2), np.int32)
        self._state = state = _State.zeroed()
        state.neighbours, state.stickiness, state.key = neighbours, stickiness, new_stream(seed)[0]
        # Clusters reach about particles^0.6, and this leaves room for four times that.
        state.middle = (3 + int(4 * particles**0.6) // _LONGEST_JUMP) * _LONGEST_JUMP
        self._near = new_clearance(2 * state.middle, particles)

    @property
    def cells(self) -> Cells:
        """In order of arrival."""
        return self._cells[: self._state.cells]

    def grow(self, count: int) -> None:
        state = self._state
        until = state.cells + count
        if count and not state.cells:
            occupy(self._near, state.middle, state.middle, LEVELS)
            state.cells = 1
        offsets = exit_offsets(int(state.neighbours))
        while True:
            # A batch at a time, so that Ctrl-C is noticed.
            batch = min(until, state.cells + 1 + int(50_000 * state.stickiness))
            _grow(state, self._near, offsets, self._cells, batch)
            if state.cells >= until:
                return
            if state.cells < batch:
                self._near = enlarged(self._near)
