"""Diffusion-limited aggregation (Witten and Sander, 1981), as in section 7.8.

Particles start five cells beyond the cluster, walk until they stick, and start again if they stray
to three times its radius. Away from the cluster, one jump across an empty square replaces many
steps (see `jumps` and `clearance`).

Each jump waits on a read from memory, so the next few particles are walked together speculatively,
and their paths are recorded. Each then takes its turn alone, and keeps its path as far as the
ground is unchanged. A particle's random numbers depend only on its place in the order, so the
result is the same as walking one at a time.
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

_LOOKAHEAD = 32  # particles that are walked together
_MAX_TRACE = 256  # jumps
_LAUNCH_MARGIN = 5  # cells beyond the cluster's radius
_PARTICLES_PER_BATCH = 50_000  # Python can notice Ctrl-C only between batches.
_NUMBER, _KEY, _X, _Y, _CODE = range(5)  # the columns of the array of speculative walkers
_JUMP_DISTANCES = np.array(JUMP_DISTANCES)
# The square's eight symmetries, as flattened 2 × 2 matrices. A table avoids unpredictable branches.
_SYMMETRIES = np.array(
    [turn for a in (1, -1) for b in (1, -1) for turn in ((a, 0, 0, b), (0, a, b, 0))]
)


class _State(Record):
    """The settings and progress of a run."""

    neighbours: int  # 4 or 8
    stickiness: float  # the probability of sticking, at each step beside the cluster
    middle: int  # the middle row and column of the lattice, where the seed is
    key: int  # from which each particle's random numbers are derived
    cells: int  # the number that have stuck
    radius: int  # of the cluster, rounded up
    kill_radius_squared: int


@kernel
def _launch(state: _State, key: int) -> tuple[int, int]:
    """Return a random starting cell just outside the cluster, drawn by rejection sampling."""
    while True:
        key = hash_key(key)
        x, y = 2 * uniform_from_key(key) - 1, 2 * uniform_from_key(key + 1) - 1
        if 1e-4 < x * x + y * y <= 1:
            scale = (state.radius + _LAUNCH_MARGIN) / math.sqrt(x * x + y * y)
            return int(state.middle + x * scale + 0.5), int(state.middle + y * scale + 0.5)


@inlined_kernel
def _jump(state: _State, offsets: _Offsets, x: int, y: int, code: int, key: int) -> tuple[int, int]:
    """Jump to the edge of the empty square that `code` allows, or start again if too far out."""
    bits = hash_key(key)
    size = np.uint64(code - FREE)
    symmetry = np.uint64(bits & 7)
    quantile = np.uint64((bits >> 3) & ((1 << QUANTILE_BITS) - 1))
    outward, sideways = _JUMP_DISTANCES[size], int(np.int64(offsets[quantile, size]))
    to_x = x + _SYMMETRIES[symmetry, 0] * outward + _SYMMETRIES[symmetry, 1] * sideways
    to_y = y + _SYMMETRIES[symmetry, 2] * outward + _SYMMETRIES[symmetry, 3] * sideways
    if (to_x - state.middle) ** 2 + (to_y - state.middle) ** 2 > state.kill_radius_squared:
        return _launch(state, key)
    return to_x, to_y


@kernel
def _walk_speculatively(
    state: _State, clearance_map: Clearance, offsets: _Offsets, traces: _Traces, walkers: Integers
) -> None:
    """Walk the next few particles together, each until it is beside the cluster as it now is.

    Their paths are written to `traces`. `walkers` is scratch space, with a row for each.
    """
    count = len(walkers)
    for n in range(count):
        walkers[n, _NUMBER] = n
        walkers[n, _KEY] = hash_key(state.key + state.cells + n)
        walkers[n, _X], walkers[n, _Y] = _launch(state, walkers[n, _KEY])
    for jump in range(len(traces)):
        # These look-ups have a loop of their own, so that their reads from memory overlap.
        for n in range(count):
            walkers[n, _CODE] = code_at(clearance_map, walkers[n, _X], walkers[n, _Y])
        still_walking = 0
        for n in range(count):
            number, key = walkers[n, _NUMBER], walkers[n, _KEY] + 1
            x, y, code = walkers[n, _X], walkers[n, _Y], walkers[n, _CODE]
            trace = np.uint64(number)
            traces[jump, trace, 0], traces[jump, trace, 1], traces[jump, trace, 2] = x, y, code
            if code > ADJACENT:
                row = np.uint64(
                    still_walking
                )  # Those still walking are packed into the first rows.
                walkers[row, _NUMBER], walkers[row, _KEY] = number, key
                walkers[row, _X], walkers[row, _Y] = _jump(state, offsets, x, y, code, key)
                still_walking += 1
        count = still_walking
        if not count:
            return


@kernel
def _walk_until_stuck(
    state: _State, clearance_map: Clearance, offsets: _Offsets, x: int, y: int, key: int
) -> tuple[int, int]:
    """Walk a particle on from (x, y) until it sticks, occupy that cell, and return it."""
    while True:
        key += 1
        code = code_at(clearance_map, x, y)
        if code > ADJACENT:
            x, y = _jump(state, offsets, x, y, code, key)
            continue
        bits = hash_key(key)
        if uniform_from_key(bits) < state.stickiness:
            for direction in range(state.neighbours):
                beside_x = x + NEIGHBOUR_OFFSETS[direction, 0]
                beside_y = y + NEIGHBOUR_OFFSETS[direction, 1]
                if code_at(clearance_map, beside_x, beside_y) == OCCUPIED:
                    # Above the highest bit in which they differ, the two cells share every block,
                    # so those levels of the map are already right.
                    differing_bits = (x ^ beside_x) | (y ^ beside_y)
                    levels = 1
                    while differing_bits >> levels and levels < clearance.LEVELS:
                        levels += 1
                    occupy(clearance_map, x, y, levels)
                    return x, y
        direction = bits & (state.neighbours - 1)
        to_x, to_y = x + NEIGHBOUR_OFFSETS[direction, 0], y + NEIGHBOUR_OFFSETS[direction, 1]
        if code_at(clearance_map, to_x, to_y) != OCCUPIED:
            x, y = to_x, to_y


@kernel
def _grow(
    state: _State,
    clearance_map: Clearance,
    offsets: _Offsets,
    traces: _Traces,
    walkers: Integers,
    cells: Cells,
    until: int,
) -> None:
    """Add particles until there are `until`, or until the clearance map runs out of tables."""
    while state.cells < until and clearance.has_room(clearance_map):
        radius = state.radius
        count = min(len(walkers), until - state.cells)
        state.kill_radius_squared = min(max(3 * radius, radius + 15), state.middle - 2) ** 2
        _walk_speculatively(state, clearance_map, offsets, traces, walkers[:count])
        for n in range(count):
            # Follow the recorded path until it ends, or meets ground that has since changed.
            for jump in range(len(traces)):
                x, y = int(np.int64(traces[jump, n, 0])), int(np.int64(traces[jump, n, 1]))
                if traces[jump, n, 2] <= ADJACENT or traces[jump, n, 2] != code_at(
                    clearance_map, x, y
                ):
                    break
            x, y = _walk_until_stuck(
                state, clearance_map, offsets, x, y, hash_key(state.key + state.cells) + jump
            )
            x, y = x - state.middle, y - state.middle
            cells[state.cells, 0], cells[state.cells, 1] = x, y
            state.cells += 1
            state.radius = max(radius, math.ceil(math.sqrt(x * x + y * y)))
            # A larger radius moves the launching circle, which spoils the remaining paths.
            if state.radius > radius or not clearance.has_room(clearance_map):
                break


class DlaModel:
    """A cluster of up to `particles` cells, which grows from one seed."""

    def __init__(self, particles: int, neighbours: int, stickiness: float, seed: int) -> None:
        self._cells = np.zeros((particles, 2), np.int32)
        self._state = state = _State.zeroed()
        state.neighbours, state.stickiness, state.key = neighbours, stickiness, hash_key(seed + 1)
        # A cluster's radius is about particles^0.6, and this leaves room for four times that.
        state.middle = (3 + int(4 * particles**0.6) // 2048) * 2048
        self.clearance_map = clearance.new_clearance(2 * state.middle, particles)
        self._traces = np.empty((_MAX_TRACE, _LOOKAHEAD, 3), np.int32)

    @property
    def cells(self) -> Cells:
        """Each cell's x and y from the seed, in order of arrival."""
        return self._cells[: self._state.cells]

    @property
    def middle(self) -> int:
        """The seed's row and column in `clearance_map`."""
        return int(self._state.middle)

    def grow(self, count: int) -> None:
        """Add `count` cells, of which the very first is the seed."""
        state = self._state
        until = state.cells + count
        if count and not state.cells:
            occupy(self.clearance_map, state.middle, state.middle, clearance.LEVELS)
            state.cells = 1
        offsets = exit_offsets(int(state.neighbours))
        walkers = np.empty((_LOOKAHEAD, 5), np.int64)
        while True:
            batch_end = min(until, state.cells + 1 + int(_PARTICLES_PER_BATCH * state.stickiness))
            _grow(state, self.clearance_map, offsets, self._traces, walkers, self._cells, batch_end)
            if state.cells >= until:
                return
            if state.cells < batch_end:
                self.clearance_map = clearance.enlarge(self.clearance_map)
