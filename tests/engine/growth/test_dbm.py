"""The dielectric breakdown model, against a direct solution of the potential."""

import numpy as np
import pytest
from scipy import ndimage, sparse, stats
from scipy.sparse.linalg import spsolve

from bbcmode_engine.growth import domain
from bbcmode_engine.growth.dbm import DbmModel
from bbcmode_engine.lattice import NEIGHBOUR_OFFSETS


def solved(plan, occupied):
    """(8.9), in which a barrier is left out of the mean."""
    free = plan.free & ~occupied
    open_ = plan.free | plan.source
    index, size = np.cumsum(free).reshape(free.shape) - 1, free.sum()
    row, column = np.nonzero(free)
    matrix, right = sparse.csr_array((size, size)), np.zeros(size)
    for down, across in NEIGHBOUR_OFFSETS[:4]:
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
    [
        domain.wedge_domain(51, 360),
        domain.wedge_domain(60, 135),
        domain.land_domain(RIVERS, [(20, 20, 0), (5, 5, 9)]),
    ],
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
    plan, places, random = domain.wedge_domain(17, 360), [], np.random.default_rng(1)
    for seed in range(40):
        discharge = DbmModel(plan, eta, by_bonds, np.inf, seed)
        discharge.grow(20)
        for count in range(5, len(discharge.cells)):
            before, after = (occupied_by(discharge.cells[:n], plan) for n in (count, count + 1))
            bonds = sum(np.roll(before, step, (0, 1)) for step in NEIGHBOUR_OFFSETS[:4]) * ~before
            potential = solved(plan, before)
            weights = (bonds if by_bonds else bonds > 0) * potential**eta * (potential > 1e-12)
            (chosen,) = weights[after & ~before]
            lower, alike = weights < chosen - 1e-12, abs(weights - chosen) <= 1e-12
            assert chosen > 0
            places.append(
                (weights[lower].sum() + random.random() * weights[alike].sum()) / weights.sum()
            )
    assert stats.kstest(places, "uniform").pvalue > 0.01


def grown(plan, eta, stop_radius, seed, count=10_000):
    discharge = DbmModel(plan, eta, True, stop_radius, seed)
    discharge.grow(count)
    return discharge


@pytest.mark.parametrize("eta", [0, 1])
def test_growth_stops_with_the_first_cell_at_the_stopping_radius(eta):
    discharge = grown(domain.wedge_domain(19, 360), eta, 4, 1)
    radii = np.hypot(*discharge.cells.T)
    assert discharge.stopped
    assert radii[:-1].max() < 4 <= radii[-1]


def test_a_cell_exactly_at_the_stopping_radius_stops_growth():
    assert len(grown(domain.wedge_domain(9, 360), 1, 1, 1).cells) == 2


@pytest.mark.parametrize("seed", range(4))
def test_growth_stops_with_the_first_cell_beside_the_source(seed):
    discharge = grown(domain.land_domain(np.ones((7, 7), bool), [(3, 3, 0)]), 1, np.inf, seed)
    rings = abs(discharge.cells).max(axis=1)
    assert discharge.stopped
    assert rings[:-1].max() < 3 == rings[-1]


def test_cells_are_given_east_and_north_of_the_first_seed():
    land = np.zeros((7, 9), bool)
    land[4, 2:5] = land[:4, 4] = True  # a causeway that runs east and then north
    discharge = grown(domain.land_domain(land, [(4, 2, 0)]), 1, np.inf, 1)
    assert discharge.cells.tolist() == [[0, 0], [1, 0], [2, 0], [2, 1], [2, 2], [2, 3], [2, 4]]


def test_the_potential_falls_evenly_along_a_causeway():
    land = np.zeros((3, 6), bool)
    land[1, 1:] = True
    potential = grown(domain.land_domain(land, [(1, 1, 0)]), 1, np.inf, 1, count=1).potential()
    assert potential[2, 1:] == pytest.approx([0, 0, 0.2, 0.4, 0.6, 0.8, 1])


def test_later_seeds_start_after_their_counts_of_cells_unless_already_built():
    seeds = [(6, 6, 0), (9, 10, 5), (6, 6, 2), (3, 9, 3)]
    discharge = grown(domain.land_domain(np.ones((14, 14), bool), seeds), 1, np.inf, 1, count=7)
    assert not discharge.stopped
    assert discharge.cells[[0, 3, 5]].tolist() == [[0, 0], [3, 3], [4, -3]]
    assert len(np.unique(discharge.cells, axis=0)) == len(discharge.cells) == 7


def test_growing_in_parts_and_reading_the_potential_do_not_change_the_cluster():
    plan = domain.wedge_domain(15, 360)
    discharge = grown(plan, 1, np.inf, 2, count=1)
    for count in 0, 5, 9:
        discharge.potential()
        discharge.grow(count)
    assert np.array_equal(discharge.cells, grown(plan, 1, np.inf, 2, count=15).cells)


def test_at_eta_zero_no_cell_grows_in_an_enclosed_hole():
    plan = domain.wedge_domain(27, 360)
    cells = grown(plan, 0, 8, 1).cells
    holes = 0
    for count in range(1, len(cells)):
        before, after = (occupied_by(cells[:n], plan) for n in (count, count + 1))
        enclosed = ndimage.binary_fill_holes(before) & ~before
        assert not (after & enclosed).any()
        holes += enclosed.any()
    assert holes > 0
