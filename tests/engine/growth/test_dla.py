import numpy as np
import pytest
from scipy import ndimage, stats

from bbcmode_engine.growth import clearance, jumps
from bbcmode_engine.growth.dla import DlaModel
from bbcmode_engine.lattice import STEPS
from bbcmode_engine.measure.cluster import cluster_statistics
from tools.benchmarks.baselines import simple_walker


def statistics(cells):
    return cluster_statistics(*cells.T, np.hypot(*cells.T))


@pytest.mark.parametrize("neighbours", [4, 8])
@pytest.mark.parametrize("reach", [1, 2, 3, 6])
def test_a_jump_lands_where_single_steps_would(reach, neighbours):
    chance = np.pad([[1.0]], reach + 1)
    inside, landed = np.pad(np.ones((2 * reach - 1,) * 2), 2), 0
    for _ in range(3000):
        chance = sum(np.roll(chance, step, (0, 1)) for step in STEPS[:neighbours]) / neighbours
        landed, chance = landed + chance * (1 - inside), chance * inside
    along = np.abs(np.indices(landed.shape) - reach - 1).min(axis=0)
    expected = np.bincount(along.ravel(), landed.ravel())[: reach + 1]
    offsets = jumps.exit_offsets(neighbours)[:, jumps.REACHES.index(reach)]
    assert np.allclose(
        np.bincount(offsets, minlength=reach + 1) / len(offsets), expected, atol=1e-3
    )


def test_no_jump_can_pass_over_the_cluster():
    cluster = DlaModel(2000, 8, 1.0, 1)
    cluster.grow(2000)
    near, middle = cluster.near, cluster.middle
    y, x = np.mgrid[-900:900, -900:900] + middle
    codes = near.cells[
        near.blocks[near.districts[y >> 6, x >> 6], y >> 3 & 7, x >> 3 & 7], y & 7, x & 7
    ]
    distances, free = ndimage.distance_transform_cdt(codes != 0), codes >= clearance.FREE
    assert (codes == 0).sum() == 2000
    assert np.array_equal(distances == 1, codes == clearance.BESIDE)
    assert (np.array(jumps.REACHES)[codes[free] - clearance.FREE] < distances[free]).all()


@pytest.mark.parametrize(("neighbours", "stickiness"), [(8, 1.0), (4, 1.0), (8, 0.2)])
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
