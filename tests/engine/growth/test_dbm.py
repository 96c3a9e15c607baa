import numpy as np
import pytest
from scipy import sparse, stats
from scipy.sparse.linalg import spsolve

from bbcmode_engine.growth import site
from bbcmode_engine.growth.dbm import DbmModel
from bbcmode_engine.lattice import STEPS


def solved(plan, occupied):
    """(8.9), in which a barrier is left out of the mean."""
    free = plan.free & ~occupied
    open_ = plan.free | plan.source
    index, size = np.cumsum(free).reshape(free.shape) - 1, free.sum()
    row, column = np.nonzero(free)
    matrix, right = sparse.csr_array((size, size)), np.zeros(size)
    for down, across in STEPS[:4]:
        near = row + down, column + across
        links = np.flatnonzero(free[near]), index[near][free[near]]
        matrix += sparse.diags_array(open_[near] * 1.0)
        matrix -= sparse.csr_array((np.ones(len(links[0])), links), (size, size))
        right += plan.source[near]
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
@pytest.mark.parametrize(("eta", "radius"), [(0.5, np.inf), (0, 17)])
def test_the_field_stays_laplaces(plan, eta, radius):
    discharge = DbmModel(plan, eta, True, radius, 1)
    discharge.grow(50)
    discharge.potential()
    discharge.grow(100)
    occupied = occupied_by(discharge.cells, plan)
    assert plan.free[occupied].all()
    assert abs(discharge.potential() - solved(plan, occupied)).max() < 1e-11


@pytest.mark.parametrize(("eta", "by_bonds"), [(0, True), (1, True), (3, False)])
def test_sites_are_drawn_by_equation_8_8(eta, by_bonds):
    """A chosen site's place in the cumulative chances should be uniform, in any order of sites."""
    plan, places, random = site.wedge(17, 360), [], np.random.default_rng(1)
    for seed in range(40):
        discharge = DbmModel(plan, eta, by_bonds, np.inf, seed)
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
