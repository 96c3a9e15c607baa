"""The system of cities, against equation (24) written with scipy's Laplacian."""

import numpy as np
import pytest
from scipy import ndimage
from scipy.spatial.distance import cdist

from bbcmode_engine.agents.cities import CitiesModel, turnover
from bbcmode_engine.agents.trails import TrailsModel, random_positions
from bbcmode_engine.rng import derive_seed, new_stream, next_below, next_uniform


def draw_index(weights, stream):
    return int((weights.cumsum() < next_uniform(stream) * weights.sum()).sum())


def test_newcomers_settle_by_a_potential_that_trails_and_rare_shocks_feed():
    side, steps, diffusion, noise, seed = 12, 130, 0.2, 0.3, 2
    model = CitiesModel(side, 3, 4, steps, diffusion, noise, seed)
    foragers = TrailsModel(side, 3, 4 + steps, 0.5, seed)
    foragers.add_walkers(random_positions(side, 4, derive_seed("homes", seed)))
    shocks, newcomers = (new_stream(derive_seed(name, seed)) for name in ("shocks", "newcomers"))
    potential, shock_count = np.zeros((side, side)), 0
    while not shock_count:
        foragers.advance()
        for (x, y), amount in zip(foragers.resources, foragers.network_potential, strict=True):
            potential[y, x] += amount / foragers.count
        cell, size = next_below(shocks, side**2), next_uniform(shocks)
        if next_below(shocks, 100) == 0:
            potential.flat[cell] += 100 * noise * size / (1 - size)
            shock_count += 1
        spread = potential + diffusion * ndimage.laplace(potential, mode="nearest")
        potential = 0.98 * spread + 1e-14
        row = draw_index(potential.sum(axis=1), newcomers)
        column = draw_index(potential[row], newcomers)
        potential[row, column] += 1
        foragers.add_walkers(np.array([[column, row]]))

        model.advance()
        assert np.allclose(model.potential, potential, rtol=1e-9, atol=0)
    assert foragers.count > 20
    assert np.array_equal(model.foragers.homes, foragers.homes)


def test_a_home_belongs_to_the_city_of_the_nearest_resource():
    model = CitiesModel(30, 5, 1, 1, 0.1, 0.0, 1)
    homes = np.argwhere(np.ones((30, 30)))
    expected = cdist(homes, model.foragers.resources).argmin(axis=1)
    assert np.array_equal(model.nearest_city(homes), expected)


@pytest.mark.parametrize(
    ("earlier", "later", "share"),
    [([5, 5], [5, 5], 0), ([8, 2], [5, 5], 0.3), ([1, 0], [0, 1], 1), ([0, 0], [0, 0], 0)],
)
def test_turnover_is_the_share_who_would_have_to_move(earlier, later, share):
    assert turnover(np.array(earlier), np.array(later)) == pytest.approx(share)
