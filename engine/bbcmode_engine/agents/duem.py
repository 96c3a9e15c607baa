"""A model of land use after DUEM, the Dynamic Urban Evolutionary Model.

DUEM is by Xie (1994) and Batty, Xie and Sun (1999). This follows the sketch in Batty (2003).

A young land use spawns others in the field round it. A spawn survives if its cell is vacant, its
neighbourhood is not too dense, and a street is near. Every use but a street ages and falls vacant.
`uses` is the grid of land uses, and `born` has the step at which each cell's use began.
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
_OFFSET_COUNT = 4096  # a power of two, so that random bits can index the table
_MAX_STREET_LENGTH = 10  # cells
_STREET_SPACING = 6  # cells
_LIFESPAN_SPREAD = 0.3  # Each cell ages up to 15% faster or slower than usual.

Steps = NDArray[np.int32]


class Rules(NamedTuple):
    """The model's parameters. Each array has a row for each use, from housing to streets."""

    stage_ends: Floats  # the ages at which it stops initiating, being mature, and declining
    spawn_probabilities: Floats  # the chance, each step, of spawning each use
    offsets: Integers  # equally likely x and y of a new cell of this use, from its parent
    max_shares: Floats  # the most of the neighbourhood that each use may have, for this to be built
    neighbourhood: int  # the neighbourhood's radius, in cells
    street_within: int  # the greatest distance from a street at which a cell can be built on
    renewal: float  # the chance that a use which has died starts again
    lifespan_key: int = 0  # of the random numbers that make each life longer or shorter


def field_offsets(radius: int, decay: float, directions: Floats) -> Integers:
    """Return a table of x and y offsets, from which a uniform draw gives a spawn's position.

    An offset within `radius` appears in proportion to its distance to the power −`decay`, times a
    blend of the weights in `directions`, which are for east, north, west and south.
    """
    y, x = np.mgrid[-radius : radius + 1, -radius : radius + 1].reshape(2, -1)
    distances = np.hypot(x, y)
    towards = np.maximum([x, -y, -x, y], 0) ** 2
    weights = (
        directions @ towards * np.maximum(distances, 1) ** (-2 - decay) * (distances <= radius)
    )
    quantiles = (np.arange(_OFFSET_COUNT) + 0.5) / _OFFSET_COUNT
    cumulative = (weights / weights.sum()).cumsum().round(12)
    return np.column_stack([x, y])[np.searchsorted(cumulative, quantiles)]


@kernel
def life_stage(rules: Rules, use: int, born: int, step: int, cell: int) -> int:
    """Return INITIATING, MATURE, DECLINING or DEAD for the use in a cell, given by flat index."""
    draw = uniform_from_key(rules.lifespan_key + (cell << 20) + int(np.int64(born)))
    age = (step - born) * (1 + _LIFESPAN_SPREAD * (draw - 0.5))
    # The stage is the number of stages that have ended.
    ends = rules.stage_ends
    stage = int(age > ends[use - 1, 0]) + int(age > ends[use - 1, 1]) + int(age > ends[use - 1, 2])
    return min(stage, MATURE) if use == STREET else stage


@kernel
def _local_share(uses: Bytes, x: int, y: int, radius: int, use: int) -> float:
    """Return the share of the square within `radius` of a cell that has this use."""
    count = 0
    for row in range(max(y - radius, 0), min(y + radius + 1, uses.shape[0])):
        for column in range(max(x - radius, 0), min(x + radius + 1, uses.shape[1])):
            count += uses[row, column] == use
    return count / (2 * radius + 1) ** 2


@kernel
def _pave(uses: Bytes, born: Steps, x: int, y: int, step: int, direction: int) -> None:
    """Lay a straight street from a cell to the first street in one direction, if one is near.

    It replaces whatever is built on its way.
    """
    dx, dy = NEIGHBOUR_OFFSETS[direction, 0], NEIGHBOUR_OFFSETS[direction, 1]
    for length in range(1, _MAX_STREET_LENGTH + 1):
        to_x, to_y = x + length * dx, y + length * dy
        is_inside = 0 <= to_y < uses.shape[0] and 0 <= to_x < uses.shape[1]
        if not is_inside or uses[to_y, to_x] == EXCLUDED:
            return
        if uses[to_y, to_x] == STREET:
            for along in range(length):
                uses[y + along * dy, x + along * dx] = STREET
                born[y + along * dy, x + along * dx] = step
            return
        if _local_share(uses, to_x - dx, to_y - dy, 1, STREET):
            return  # It would run alongside another.


@kernel
def _spawn(
    rules: Rules, uses: Bytes, born: Steps, x: int, y: int, use: int, step: int, bits: int
) -> None:
    """Try to start a `use` near its parent at (x, y). The random `bits` choose where."""
    offset = (bits >> 2) & (_OFFSET_COUNT - 1)
    x, y = x + rules.offsets[use - 1, offset, 0], y + rules.offsets[use - 1, offset, 1]
    if not (0 <= y < uses.shape[0] and 0 <= x < uses.shape[1]) or uses[y, x] != VACANT:
        return
    for other in range(HOUSING, EXCLUDED):
        max_share = rules.max_shares[use - 1, other - 1]
        if max_share < 1 and _local_share(uses, x, y, rules.neighbourhood, other) > max_share:
            return
    is_served = _local_share(uses, x, y, rules.street_within, STREET) > 0
    if use == STREET and not is_served:
        _pave(uses, born, x, y, step, bits & 3)
    elif use != STREET and is_served:
        uses[y, x], born[y, x] = use, step


@kernel
def _step(rules: Rules, uses: Bytes, born: Steps, step: int, stream: Integers) -> None:
    """Visit every cell once: dead uses are renewed or cleared, and young ones spawn."""
    for y in range(uses.shape[0]):
        for x in range(uses.shape[1]):
            use = int(np.int64(uses[y, x]))
            if use in (VACANT, EXCLUDED) or born[y, x] == step:
                continue
            stage = life_stage(rules, use, born[y, x], step, y * uses.shape[1] + x)
            if stage == DEAD:
                is_renewed = next_uniform(stream) < rules.renewal
                uses[y, x] = use if is_renewed else VACANT
                born[y, x] = step
            elif stage == INITIATING:
                for child in range(HOUSING, EXCLUDED):
                    if next_uniform(stream) < rules.spawn_probabilities[use - 1, child - 1]:
                        _spawn(rules, uses, born, x, y, child, step, next_bits(stream))


@kernel
def _fill_stages(rules: Rules, uses: Bytes, born: Steps, step: int, stages: Bytes) -> None:
    """Write 1 plus the life stage of each cell whose use ages. The arrays are flat."""
    for cell in range(len(uses)):
        if VACANT < uses[cell] < STREET:
            stages[cell] = 1 + min(life_stage(rules, uses[cell], born[cell], step, cell), DECLINING)


def random_seeds(width: int, height: int, seeds: int, seed: int) -> Bytes:
    """Return a vacant grid with `seeds` cells of each use placed at random."""
    uses = np.zeros((height, width), np.uint8)
    count = len(USES) * seeds
    cells = (uniform_array(seed, count) * uses.size).astype(int)
    uses.flat[cells] = HOUSING + np.arange(count) % len(USES)
    return uses


def add_street_grid(uses: Bytes) -> Bytes:
    """Return a map with a grid of streets through its built land, unless it has streets already."""
    if (uses == STREET).any():
        return uses
    rows, columns = np.ogrid[: uses.shape[0], : uses.shape[1]]
    on_grid = (rows % _STREET_SPACING == 0) | (columns % _STREET_SPACING == 0)
    is_built = (uses > VACANT) & (uses < STREET)
    return np.where(on_grid & is_built, np.uint8(STREET), uses)


class DuemModel:
    """A grid of land uses that evolves. With `random_ages`, they start part-way through life."""

    def __init__(self, uses: Bytes, rules: Rules, random_ages: bool, seed: int) -> None:
        self.uses = np.array(uses, order="C")
        self._stream = new_stream(derive_seed("spawns", seed))
        self._rules = rules._replace(lifespan_key=derive_seed("lives", seed))
        self._born = np.zeros(uses.shape, np.int32)
        if random_ages:
            lifespans = np.pad(rules.stage_ends[:, 2], 1)[self.uses.ravel()]
            self._born.flat[:] = -lifespans * uniform_array(derive_seed("ages", seed), uses.size)

    def advance(self, step: int) -> None:
        _step(self._rules, self.uses, self._born, step, self._stream)

    def ages(self, step: int) -> Steps:
        """Return the age of each cell's use in steps, or 0 where there is none."""
        is_in_use = (self.uses > VACANT) & (self.uses < EXCLUDED)
        return np.asarray((step - self._born) * is_in_use)

    def stages(self, step: int) -> Bytes:
        """Return the map with 1 (initiating), 2 (mature) or 3 (declining) for uses that age."""
        stages = self.uses.copy()
        _fill_stages(self._rules, self.uses.ravel(), self._born.ravel(), step, stages.ravel())
        return stages
