"""Foragers and their tracks, against a plain restatement of equations (21) to (23)."""

import math

import numpy as np
import pytest

from bbcmode_engine.agents.trails import TrailsModel, random_positions
from bbcmode_engine.lattice import NEIGHBOUR_OFFSETS
from bbcmode_engine.rng import derive_seed, new_stream, next_bits, next_uniform, uniform_array

DIRECTIONS = [tuple(step) for step in NEIGHBOUR_OFFSETS.tolist()]


def straight_route(found, home):
    """The cells of a straight line, leaving out the first."""
    dx, dy = found[0] - home[0], found[1] - home[1]
    length = max(abs(dx), abs(dy))
    parts = [n / length for n in reversed(range(length))]
    return [(home[0] + math.floor(dx * t + 0.5), home[1] + math.floor(dy * t + 0.5)) for t in parts]


class PlainForagers:
    def __init__(self, side, sources, homes, noise, seed):
        self.side, self.sources, self.noise = side, sources, noise
        self.starts, self.cells, self.routes = homes, list(homes), [[] for _ in homes]
        self.tracks, self.footsteps = np.zeros((side, side, 8)), np.zeros((side, side))
        self.visits, self.stream = [0] * len(sources), new_stream(derive_seed("walks", seed))

    def step(self):
        homing = guided = 0
        for n, (x, y) in enumerate(self.cells):
            self.footsteps[y, x] += 1
            if self.routes[n]:
                to_x, to_y = self.cells[n] = self.routes[n].pop(0)
                self.tracks[to_y, to_x, DIRECTIONS.index((x - to_x, y - to_y))] += 1
                homing += 1
            else:
                guided += self.tracks[y, x].any()
                self.search(n, x, y)
        return homing, guided

    def search(self, n, x, y):
        direction, tracks = next_bits(self.stream) % 8, self.tracks[y, x]
        if tracks.any():
            noise = [self.noise * next_uniform(self.stream) for _ in range(8)]
            direction = np.argmax(tracks / (1 + tracks.sum()) + noise)
        self.cells[n] = tuple(
            np.clip(NEIGHBOUR_OFFSETS[direction] + (x, y), 0, self.side - 1).tolist()
        )
        in_reach = np.flatnonzero(abs(self.sources - self.cells[n]).max(axis=1) <= 2)
        if len(in_reach):
            self.visits[in_reach[-1]] += 1
            self.routes[n] = straight_route(self.cells[n], self.starts[n])


def test_random_positions_keep_a_twentieth_of_the_side_from_each_edge():
    expected = np.floor(50 + 900 * uniform_array(3, 40)).reshape(20, 2)
    assert np.array_equal(random_positions(1000, 20, 3), expected)


@pytest.mark.parametrize(("noise", "seed"), [(0.0, 1), (0.6, 2), (1.5, 3)])
def test_foragers_search_and_lay_tracks_home(noise, seed):
    homes = [(0, 0), (15, 15), (2, 13), (14, 1), (8, 8)]
    model = TrailsModel(16, 3, 9, noise, seed)
    assert np.array_equal(model.resources, random_positions(16, 3, derive_seed("resources", seed)))
    model.add_walkers(np.array(homes[:2]))
    model.add_walkers(np.array(homes[2:]))
    assert model.network_potential.tolist() == [0, 0, 0]

    plain = PlainForagers(16, model.resources, homes, noise, seed)
    for _ in range(80):
        assert model.advance() == plain.step()
    assert np.array_equal(model.positions, plain.cells)
    assert np.array_equal(model.homes, homes)
    assert np.array_equal(model.land.tracks, plain.tracks)
    assert np.array_equal(model.land.capacity, plain.tracks.sum(axis=2))
    assert np.array_equal(model.land.paths, plain.footsteps)
    assert model.land.finds.tolist() == plain.visits
    assert model.network_potential == pytest.approx(5 * np.divide(plain.visits, sum(plain.visits)))


def test_each_resource_covers_five_cells_a_side_even_at_the_edge():
    model = TrailsModel(10, 12, 1, 0.0, 1)
    rows, columns = np.indices((10, 10))
    expected = np.zeros((10, 10))
    for number, (x, y) in enumerate(model.resources, 1):
        expected[(abs(columns - x) <= 2) & (abs(rows - y) <= 2)] = number
    assert np.array_equal(model.land.resource_at, expected)
