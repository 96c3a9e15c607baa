"""Diffusion-limited aggregation, against plain walkers that go one at a time."""

import math

import numpy as np
import pytest
from scipy import ndimage, stats

from bbcmode_engine.growth import clearance, jumps
from bbcmode_engine.growth.dla import DlaModel
from bbcmode_engine.lattice import NEIGHBOUR_OFFSETS
from bbcmode_engine.measure.cluster import cluster_statistics
from bbcmode_engine.rng import hash_key, uniform_from_key
from tools.benchmarks.baselines import simple_walker


def statistics(cells):
    return cluster_statistics(*cells.T, np.hypot(*cells.T))


@pytest.mark.parametrize("neighbours", [4, 8])
@pytest.mark.parametrize("reach", [1, 2, 3, 6])
def test_a_jump_lands_where_single_steps_would(reach, neighbours):
    chance = np.pad([[1.0]], reach + 1)
    inside, landed = np.pad(np.ones((2 * reach - 1,) * 2), 2), 0
    for _ in range(3000):
        chance = (
            sum(np.roll(chance, step, (0, 1)) for step in NEIGHBOUR_OFFSETS[:neighbours])
            / neighbours
        )
        landed, chance = landed + chance * (1 - inside), chance * inside
    along = np.abs(np.indices(landed.shape) - reach - 1).min(axis=0)
    expected = np.bincount(along.ravel(), landed.ravel())[: reach + 1]
    offsets = jumps.exit_offsets(neighbours)[:, jumps.JUMP_DISTANCES.index(reach)]
    assert np.allclose(
        np.bincount(offsets, minlength=reach + 1) / len(offsets), expected, atol=1e-3
    )


def test_no_jump_can_pass_over_the_cluster():
    cluster = DlaModel(2000, 8, 1.0, 1)
    cluster.grow(2000)
    near, middle = cluster.clearance_map, cluster.middle
    y, x = np.mgrid[-900:900, -900:900] + middle
    codes = near.cells[
        near.blocks[near.districts[y >> 6, x >> 6], y >> 3 & 7, x >> 3 & 7], y & 7, x & 7
    ]
    distances, free = ndimage.distance_transform_cdt(codes != 0), codes >= clearance.FREE
    assert (codes == 0).sum() == 2000
    assert np.array_equal(distances == 1, codes == clearance.ADJACENT)
    assert (np.array(jumps.JUMP_DISTANCES)[codes[free] - clearance.FREE] < distances[free]).all()


@pytest.mark.parametrize(("neighbours", "stickiness"), [(8, 1.0), (4, 1.0), (8, 0.2)])
@pytest.mark.slow
def test_clusters_are_those_of_a_walker_that_never_jumps(neighbours, stickiness):
    ours, plain = [], []
    for seed in range(150):
        cluster = DlaModel(400, neighbours, stickiness, seed)
        cluster.grow(400)
        ours.append(statistics(cluster.cells))
        plain.append(statistics(simple_walker(400, neighbours, stickiness, seed, 1)))
    for key in "mean_radius", "max_radius", "neighbours":
        assert (
            stats.ttest_ind(*([run[key] for run in runs] for runs in (ours, plain))).pvalue > 0.002
        )


def clear_distance(cells, x, y):
    """How far a walker may jump, judged on the finest grid of blocks that has a cell nearby."""
    for level in range(10):
        ring = abs((cells >> level) - (x >> level, y >> level)).max(axis=1).min()
        if ring <= 3:
            return (2 << level if ring == 3 else 3 << level >> 1) if ring > 1 or level else 0
    return 1536


def launch(radius, key):
    while True:
        key = hash_key(key)
        x, y = 2 * uniform_from_key(key) - 1, 2 * uniform_from_key(key + 1) - 1
        length = math.hypot(x, y)
        if 0.01 < length <= 1:
            return round((radius + 5) * x / length), round((radius + 5) * y / length)


def jump(distance, neighbours, bits):
    """To the edge of a square. Three bits choose the symmetry, and ten the place along a side."""
    column = jumps.JUMP_DISTANCES.index(distance)
    along = int(jumps.exit_offsets(neighbours)[bits // 8 % 1024, column])
    dx, dy = (along, distance) if bits & 1 else (distance, along)
    return -dx if bits & 4 else dx, -dy if bits & 2 else dy


def walk_until_stuck(cells, neighbours, stickiness, key):
    radius, built = math.ceil(np.hypot(*cells.T).max()), set(map(tuple, cells.tolist()))
    x, y = launch(radius, key)
    while True:
        key += 1
        bits, distance = hash_key(key), clear_distance(cells, x, y)
        if distance:
            dx, dy = jump(distance, neighbours, bits)
            x, y = x + dx, y + dy
            if math.hypot(x, y) > max(3 * radius, radius + 15):
                x, y = launch(radius, key)
            continue
        around = [(x + dx, y + dy) for dx, dy in NEIGHBOUR_OFFSETS[:neighbours].tolist()]
        if built.intersection(around) and uniform_from_key(bits) < stickiness:
            return x, y
        if around[bits % neighbours] not in built:
            x, y = around[bits % neighbours]


@pytest.mark.parametrize(("neighbours", "stickiness"), [(8, 1.0), (4, 0.4)])
def test_the_cluster_is_exactly_that_of_one_particle_at_a_time(neighbours, stickiness):
    cells = np.zeros((1, 2), int)
    for number in range(1, 70):
        key = hash_key(hash_key(3 + 1) + number)
        cells = np.vstack([cells, walk_until_stuck(cells, neighbours, stickiness, key)])
    cluster = DlaModel(70, neighbours, stickiness, 3)
    for count, total in (0, 0), (1, 1), (9, 10), (60, 70):
        cluster.grow(count)
        assert np.array_equal(cluster.cells, cells[:total])


@pytest.mark.parametrize("particles", [1, 100_000, 1_000_000])
def test_the_lattice_has_room_for_four_times_the_usual_radius(particles):
    assert DlaModel(particles, 8, 1.0, 1).middle > 4 * particles**0.6


def test_running_out_of_tables_enlarges_them_and_does_not_change_the_cluster():
    roomy, cramped = DlaModel(300, 8, 1.0, 1), DlaModel(300, 8, 1.0, 1)
    cramped.clearance_map = cramped.clearance_map._replace(
        cells=cramped.clearance_map.cells[:60].copy()
    )
    for cluster in roomy, cramped:
        cluster.grow(300)
    assert len(cramped.clearance_map.cells) > 60
    assert np.array_equal(cramped.cells, roomy.cells)
