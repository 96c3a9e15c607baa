"""The land-use model after DUEM, against a plain restatement of its rules."""

import numpy as np
import pytest

from bbcmode_engine.agents import duem
from bbcmode_engine.agents.duem import EXCLUDED, HOUSING, INDUSTRY, SERVICES, STREET, VACANT
from bbcmode_engine.lattice import NEIGHBOUR_OFFSETS
from bbcmode_engine.rng import (
    derive_seed,
    new_stream,
    next_bits,
    next_uniform,
    uniform_array,
    uniform_from_key,
)

STAGE_ENDS = np.array([[3.0, 5, 8], [2, 4, 6], [4, 6, 7], [5, 6, 7]])
SPAWNING = np.array(
    [[0.6, 0.1, 0.2, 0.9], [0.3, 0.4, 0, 0.8], [0.5, 0, 0.3, 0.7], [0.4, 0.2, 0.1, 1]]
)
LIMITS = np.array([[0.2, 0.05, 1, 1], [0.1, 1, 1, 0.3], [1, 1, 0.04, 1], [1, 1, 1, 0.2]])
OFFSETS = np.array([duem.field_offsets(radius, 0.0, np.ones(4)) for radius in (3, 4, 2, 9)])
RULES = duem.Rules(STAGE_ENDS, SPAWNING, OFFSETS, LIMITS, 2, 1, 0.4)


def share_of_each_offset(radius, decay, directions):
    offsets = duem.field_offsets(radius, decay, np.array(directions, float))
    found, counts = np.unique(offsets, axis=0, return_counts=True)
    return dict(zip(map(tuple, found.tolist()), counts / len(offsets), strict=True))


def test_the_directions_are_east_north_west_and_south_with_y_downwards():
    expected = {(1, 0): 0.1, (0, -1): 0.2, (-1, 0): 0.3, (0, 1): 0.4}
    assert share_of_each_offset(1, 1.0, [1, 2, 3, 4]) == pytest.approx(expected, abs=3e-4)


@pytest.mark.parametrize("decay", [0.0, 1.5])
def test_offsets_fill_a_disc_and_thin_out_by_a_power_of_distance(decay):
    cells = [(x, y) for x in range(-3, 4) for y in range(-3, 4) if 0 < x * x + y * y <= 9]
    weights = np.hypot(*np.transpose(cells)) ** -decay
    expected = dict(zip(cells, weights / weights.sum(), strict=True))
    assert share_of_each_offset(3, decay, [1, 1, 1, 1]) == pytest.approx(expected, abs=3e-4)


def test_random_seeds_are_equally_many_of_each_use():
    uses = duem.random_seeds(90, 50, 3, 1)
    assert uses.shape == (50, 90)
    assert np.count_nonzero(uses) == 12
    assert uses.flat[(4500 * uniform_array(1, 12)).astype(int)].tolist() == [1, 2, 3, 4] * 3


def test_a_map_without_streets_gets_one_every_six_cells_through_its_built_land():
    uses = np.full((8, 14), HOUSING, np.uint8)
    uses[7] = SERVICES
    expected = uses.copy()
    expected[[0, 6]] = expected[:, [0, 6, 12]] = STREET
    for each in uses, expected:
        each[0, 1:3] = VACANT, EXCLUDED
    assert np.array_equal(duem.add_street_grid(uses), expected)


def test_a_map_with_a_street_is_left_alone():
    uses = np.array([[HOUSING, HOUSING, STREET]], np.uint8)
    assert duem.add_street_grid(uses).tolist() == [[HOUSING, HOUSING, STREET]]


class PlainTown:
    def __init__(self, uses, birth_steps, seed):
        self.grid, self.birth_steps = uses.copy(), birth_steps
        self.stream, self.key = new_stream(derive_seed("spawns", seed)), derive_seed("lives", seed)

    def stage(self, x, y, step):
        """How many stages have ended. Each life runs up to 15% fast or slow."""
        birth, cell = int(self.birth_steps[y, x]), y * self.grid.shape[1] + x
        pace = 0.85 + 0.3 * uniform_from_key(self.key + cell * 2**20 + birth)
        return int(((step - birth) * pace > STAGE_ENDS[self.grid[y, x] - 1]).sum())

    def use_at(self, x, y):
        is_inside = 0 <= y < self.grid.shape[0] and 0 <= x < self.grid.shape[1]
        return self.grid[y, x] if is_inside else EXCLUDED

    def count_near(self, x, y, radius, use):
        square = self.grid[max(y - radius, 0) : y + radius + 1, max(x - radius, 0) : x + radius + 1]
        return (square == use).sum()

    def build(self, x, y, use, step):
        self.grid[y, x], self.birth_steps[y, x] = use, step

    def step(self, step):
        for y, x in np.ndindex(self.grid.shape):
            use = self.grid[y, x]
            if use in (VACANT, EXCLUDED) or self.birth_steps[y, x] == step:
                continue
            stage = self.stage(x, y, step)
            if stage == 3 and use != STREET:
                self.build(x, y, use if next_uniform(self.stream) < 0.4 else VACANT, step)
            elif stage == 0:
                for child in HOUSING, INDUSTRY, SERVICES, STREET:
                    if next_uniform(self.stream) < SPAWNING[use - 1, child - 1]:
                        self.spawn(x, y, child, step)

    def spawn(self, x, y, use, step):
        offset, direction = divmod(next_bits(self.stream), 4)
        x, y = (OFFSETS[use - 1, offset % 4096] + (x, y)).tolist()
        if self.use_at(x, y) != VACANT:
            return
        shares = np.array([self.count_near(x, y, 2, other) for other in range(1, 5)]) / 25
        if (shares > LIMITS[use - 1]).any():
            return
        has_street = self.count_near(x, y, 1, STREET) > 0
        if use != STREET and has_street:
            self.build(x, y, use, step)
        elif use == STREET and not has_street:
            self.pave(x, y, *NEIGHBOUR_OFFSETS[direction].tolist(), step)

    def pave(self, x, y, dx, dy, step):
        route = []
        for _ in range(10):
            route.append((x, y))
            x, y = x + dx, y + dy
            if self.use_at(x, y) == STREET:
                for cell in route:
                    self.build(*cell, STREET, step)
                return
            if self.use_at(x, y) == EXCLUDED or self.count_near(*route[-1], 1, STREET):
                return


def first_uses():
    uses = np.zeros((19, 26), np.uint8)
    uses[0, :] = uses[:, -1] = uses[-1, :6] = uses[9:12, 0] = STREET
    uses[1, 2:20:3], uses[17, 1:4], uses[5:15:3, 24] = HOUSING, INDUSTRY, SERVICES
    uses[3, 8:14] = EXCLUDED
    return uses


@pytest.mark.parametrize(("is_mixed", "seed"), [(False, 1), (False, 2), (True, 3)])
def test_uses_spawn_age_and_die_and_streets_join_the_network(is_mixed, seed):
    uses = first_uses()
    birth_steps = np.zeros(uses.shape, int)
    if is_mixed:
        lifespans = np.array([0, 8, 6, 7, 7, 0])[uses]
        ages = lifespans * uniform_array(derive_seed("ages", seed), uses.size).reshape(uses.shape)
        birth_steps = -ages.astype(int)
    model, plain = duem.DuemModel(uses, RULES, is_mixed, seed), PlainTown(uses, birth_steps, seed)
    for step in range(1, 13):
        model.advance(step)
        plain.step(step)
        assert np.array_equal(model.uses, plain.grid)
    assert np.array_equal(uses, first_uses())
    assert (plain.grid == STREET).sum() > (uses == STREET).sum()

    is_built = ~np.isin(plain.grid, [VACANT, EXCLUDED])
    assert np.array_equal(model.ages(12), np.where(is_built, 12 - plain.birth_steps, 0))
    stages = plain.grid.copy()
    for y, x in np.argwhere(is_built & (plain.grid != STREET)).tolist():
        stages[y, x] = min(1 + plain.stage(x, y, 14), 3)
    assert np.array_equal(model.stages(14), stages)


@pytest.mark.parametrize(("gap", "paved"), [(1, 0), (2, 2), (10, 10), (11, 0)])
def test_a_new_street_is_two_to_ten_cells_long(gap, paved):
    uses = np.zeros((1, 14), np.uint8)
    uses[0, 0], uses[0, 13] = STREET, HOUSING
    only_streets = np.zeros((4, 4))
    only_streets[HOUSING - 1, STREET - 1] = 1
    offsets = np.full(OFFSETS.shape, (gap - 13, 0))
    rules = duem.Rules(STAGE_ENDS * 100, only_streets, offsets, np.ones((4, 4)), 2, 1, 0.0)
    model = duem.DuemModel(uses, rules, False, 1)
    for step in range(1, 40):
        model.advance(step)
    assert np.flatnonzero(model.uses == STREET).tolist() == list(range(paved + 1))
