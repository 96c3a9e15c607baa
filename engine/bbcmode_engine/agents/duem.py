"""A model after DUEM (Xie, 1994; Batty, Xie and Sun, 1999), from the sketch in Batty (2003).

A young land use spawns others in the field round it. A spawn survives if its cell is vacant, its
neighbourhood is not too dense, and a street is near. Every use but a street ages and falls vacant.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from bbcmode_engine.jit import kernel
from bbcmode_engine.lattice import NEIGHBOUR_OFFSETS
from bbcmode_engine.record import Bytes, Floats, Integers
from bbcmode_engine.rng import (
    derive_seed,
    new_stream,
    next_bits,
    next_uniform,
    uniform_array,
    uniform_from_key,
)

VACANT, HOUSING, INDUSTRY, SERVICES, STREET, EXCLUDED = range(6)
USES = "housing", "industry", "services", "streets"
INITIATING, MATURE, DECLINING, DEAD = range(4)
_OFFSETS = 4096
_LONGEST_STREET, _BLOCK = 10, 6  # cells
_LIFE_SPREAD = 0.3

Steps = NDArray[np.int32]


class Rules(NamedTuple):
    """Each array has a row for each use, from housing."""

    stage_ends: Floats  # the ages at which it stops initiating, being mature, and declining
    spawn_probabilities: Floats  # the chance, each step, of spawning each use
    offsets: Integers  # equally likely places for it, from its parent
    max_shares: Floats  # the share of the neighbourhood that each use may have, for it to be built
    neighbourhood: int  # its radius
    street_within: int
    renewal: float  # the chance that a use which has died starts again
    lifespan_key: int = 0  # of the random numbers that make each life longer or shorter


def field_offsets(radius: int, decay: float, directions: Floats) -> Integers:
    """By distance to the power −`decay`, and weights for east, north, west and south."""
    y, x = np.mgrid[-radius : radius + 1, -radius : radius + 1].reshape(2, -1)
    distances = np.hypot(x, y)
    towards = np.maximum([x, -y, -x, y], 0) ** 2
    weights = (
        directions @ towards * np.maximum(distances, 1) ** (-2 - decay) * (distances <= radius)
    )
    marks = (np.arange(_OFFSETS) + 0.5) / _OFFSETS
    return np.column_stack([x, y])[
        np.searchsorted((weights / weights.sum()).cumsum().round(12), marks)
    ]


@kernel
def life_stage(rules: Rules, use: int, born: int, step: int, cell: int) -> int:
    ends = rules.stage_ends
    age = (step - born) * (
        1
        + _LIFE_SPREAD
        * (uniform_from_key(rules.lifespan_key + (cell << 20) + int(np.int64(born))) - 0.5)
    )
    stage = int(age > ends[use - 1, 0]) + int(age > ends[use - 1, 1]) + int(age > ends[use - 1, 2])
    return min(stage, MATURE) if use == STREET else stage


@kernel
def _share(uses: Bytes, x: int, y: int, radius: int, use: int) -> float:
    count = 0
    for row in range(max(y - radius, 0), min(y + radius + 1, uses.shape[0])):
        for column in range(max(x - radius, 0), min(x + radius + 1, uses.shape[1])):
            count += uses[row, column] == use
    return count / (2 * radius + 1) ** 2


@kernel
def _pave(uses: Bytes, born: Steps, x: int, y: int, step: int, way: int) -> None:
    """A straight street from here to the first one that way, through whatever is built."""
    dx, dy = NEIGHBOUR_OFFSETS[way, 0], NEIGHBOUR_OFFSETS[way, 1]
    for length in range(1, _LONGEST_STREET + 1):
        to_x, to_y = x + length * dx, y + length * dy
        if (
            not (0 <= to_y < uses.shape[0] and 0 <= to_x < uses.shape[1])
            or uses[to_y, to_x] == EXCLUDED
        ):
            return
        if uses[to_y, to_x] == STREET:
            for along in range(length):
                uses[y + along * dy, x + along * dx], born[y + along * dy, x + along * dx] = (
                    STREET,
                    step,
                )
            return
        if _share(uses, to_x - dx, to_y - dy, 1, STREET):
            return  # It would run alongside another.


@kernel
def _spawn(
    rules: Rules, uses: Bytes, born: Steps, x: int, y: int, use: int, step: int, bits: int
) -> None:
    offset = bits >> 2 & _OFFSETS - 1
    x, y = x + rules.offsets[use - 1, offset, 0], y + rules.offsets[use - 1, offset, 1]
    if not (0 <= y < uses.shape[0] and 0 <= x < uses.shape[1]) or uses[y, x] != VACANT:
        return
    for other in range(HOUSING, EXCLUDED):
        most = rules.max_shares[use - 1, other - 1]
        if most < 1 and _share(uses, x, y, rules.neighbourhood, other) > most:
            return
    is_served = _share(uses, x, y, rules.street_within, STREET) > 0
    if use == STREET and not is_served:
        _pave(uses, born, x, y, step, bits & 3)
    elif use != STREET and is_served:
        uses[y, x], born[y, x] = use, step


@kernel
def _step(rules: Rules, uses: Bytes, born: Steps, step: int, stream: Integers) -> None:
    for y in range(uses.shape[0]):
        for x in range(uses.shape[1]):
            use = int(np.int64(uses[y, x]))
            if use in (VACANT, EXCLUDED) or born[y, x] == step:
                continue
            stage = life_stage(rules, use, born[y, x], step, y * uses.shape[1] + x)
            if stage == DEAD:
                uses[y, x], born[y, x] = use * (next_uniform(stream) < rules.renewal), step
            for child in range(HOUSING, EXCLUDED if stage == INITIATING else 0):
                if next_uniform(stream) < rules.spawn_probabilities[use - 1, child - 1]:
                    _spawn(rules, uses, born, x, y, child, step, next_bits(stream))


@kernel
def _stages(rules: Rules, uses: Bytes, born: Steps, step: int, stages: Bytes) -> None:
    for cell in range(len(uses)):
        if VACANT < uses[cell] < STREET:
            stages[cell] = 1 + min(life_stage(rules, uses[cell], born[cell], step, cell), DECLINING)


def random_seeds(width: int, height: int, seeds: int, seed: int) -> Bytes:
    """This many of each use."""
    uses = np.zeros((height, width), np.uint8)
    uses.flat[(uniform_array(seed, 4 * seeds) * uses.size).astype(int)] = (
        1 + np.arange(4 * seeds) % 4
    )
    return uses


def add_street_grid(uses: Bytes) -> Bytes:
    """A grid of them through the built land, if the map has none."""
    rows, columns = np.ogrid[: uses.shape[0], : uses.shape[1]]
    on_grid = ((rows % _BLOCK == 0) | (columns % _BLOCK == 0)) & (uses > VACANT) & (uses < STREET)
    return uses if (uses == STREET).any() else np.where(on_grid, np.uint8(STREET), uses)


class DuemModel:
    def __init__(self, uses: Bytes, rules: Rules, of_every_age: bool, seed: int) -> None:
        self.uses, self._stream = np.array(uses, order="C"), new_stream(derive_seed("spawns", seed))
        self._rules = rules._replace(lifespan_key=derive_seed("lives", seed))
        self._born = np.zeros(uses.shape, np.int32)
        if of_every_age:
            lives = np.pad(rules.stage_ends[:, 2], 1)[self.uses.ravel()]
            self._born.flat[:] = -lives * uniform_array(derive_seed("ages", seed), uses.size)

    def advance(self, step: int) -> None:
        _step(self._rules, self.uses, self._born, step, self._stream)

    def ages(self, step: int) -> Steps:
        return np.asarray((step - self._born) * ((self.uses > VACANT) & (self.uses < EXCLUDED)))

    def stages(self, step: int) -> Bytes:
        """1 to 3 in place of each use that ages."""
        stages = self.uses.copy()
        _stages(self._rules, self.uses.ravel(), self._born.ravel(), step, stages.ravel())
        return stages
