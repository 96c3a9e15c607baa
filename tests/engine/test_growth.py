import numpy as np
import pytest
from scipy import ndimage, sparse, stats
from scipy.sparse.linalg import spsolve

import bbcmode
from bbcmode_engine.growth import clearance, jumps, site
from bbcmode_engine.growth.dbm import Discharge
from bbcmode_engine.growth.dla import Aggregate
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
    cluster = Aggregate(2000, 8, 1.0, 1)
    cluster.grow(2000)
    near, middle = cluster._near, cluster._state.middle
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
        cluster = Aggregate(400, neighbours, stickiness, seed)
        cluster.grow(400)
        ours.append(statistics(cluster.cells))
        plain.append(statistics(simple_walker(400, neighbours, stickiness, seed, 1)))
    for key in "mean_radius", "max_radius", "neighbours":
        assert (
            stats.ttest_ind(*([run[key] for run in runs] for runs in (ours, plain))).pvalue > 0.002
        )


def test_dla_gives_table_7_2():
    runs = [bbcmode.run("dla", seed=seed).stats for seed in range(10)]
    for key, printed in ("max_radius", 248.244), ("mean_radius", 124.620), ("neighbours", 2.394):
        values = [run[key] for run in runs]
        assert abs(np.mean(values) - printed) < 2 * np.std(values)


def solved(plan, occupied):
    """(8.9), in which a barrier is left out of the mean."""
    free = plan.free & ~occupied
    open_ = plan.free | plan.source
    index, size = np.cumsum(free).reshape(free.shape) - 1, free.sum()
    matrix, right = sparse.lil_matrix((size, size)), np.zeros(size)
    for row, column in np.argwhere(free):
        for near in map(tuple, STEPS[:4] + np.array([row, column])):
            matrix[index[row, column], index[row, column]] += open_[near]
            right[index[row, column]] += plan.source[near]
            if free[near]:
                matrix[index[row, column], index[near]] = -1
    potential = plan.source * 1.0
    potential[free] = spsolve(matrix.tocsr(), right)
    return potential


def occupied_by(cells, plan):
    occupied, (row, column, _) = np.zeros_like(plan.free), plan.seeds[0]
    occupied[row - cells[:, 1], column + cells[:, 0]] = True
    return occupied


RIVERS = np.random.default_rng(1).random((41, 50)) > 0.15
RIVERS[20, 20] = RIVERS[5, 5] = True


@pytest.mark.parametrize(
    "plan",
    [site.wedge(51, 360), site.wedge(60, 135), site.on_land(RIVERS, [(20, 20, 0), (5, 5, 9)])],
)
def test_the_field_stays_laplaces(plan):
    discharge = Discharge(plan, 0.5, True, np.inf, 1)
    discharge.grow(150)
    occupied = occupied_by(discharge.cells, plan)
    assert plan.free[occupied].all()
    assert abs(discharge.potential() - solved(plan, occupied)).max() < 1e-11


@pytest.mark.parametrize(("eta", "by_bonds"), [(0, True), (1, True), (3, False)])
def test_sites_are_drawn_by_equation_8_8(eta, by_bonds):
    """A chosen site's place in the cumulative chances should be uniform, in any order of sites."""
    plan, places, random = site.wedge(17, 360), [], np.random.default_rng(1)
    for seed in range(40):
        discharge = Discharge(plan, eta, by_bonds, np.inf, seed)
        discharge.grow(20)
        for count in range(5, len(discharge.cells)):
            before, after = (occupied_by(discharge.cells[:n], plan) for n in (count, count + 1))
            bonds = sum(np.roll(before, step, (0, 1)) for step in STEPS[:4]) * ~before
            potential = solved(plan, before)
            weights = (bonds if by_bonds else bonds > 0) * potential**eta * (potential > 1e-12)
            (chosen,) = weights[after & ~before]
            lower, alike = weights < chosen - 1e-12, abs(weights - chosen) <= 1e-12
            assert chosen > 0
            places.append(
                (weights[lower].sum() + random.random() * weights[alike].sum()) / weights.sum()
            )
    assert stats.kstest(places, "uniform").pvalue > 0.01


def test_thirty_runs_give_the_books_dimension_and_neighbours():
    found = bbcmode.sweep("dbm", runs=30, jobs=1).summary[0]["stats"]
    assert found["dimension"]["mean"] == pytest.approx(1.701, abs=0.015)
    assert found["neighbours"]["mean"] == pytest.approx(4.86, abs=0.05)


def test_each_dimension_of_table_8_9_is_within_three_sd():
    printed = {
        0: 1.971,
        0.25: 1.938,
        0.5: 1.858,
        0.75: 1.782,
        2: 1.409,
        3: 1.187,
        4: 1.11,
        5: 1.009,
    }
    for each in bbcmode.sweep("dbm", {"eta": printed}, runs=10, jobs=1).summary:
        found = each["stats"]["dimension"]
        assert abs(found["mean"] - printed[each["options"]["eta"]]) < 3 * found["sd"]
