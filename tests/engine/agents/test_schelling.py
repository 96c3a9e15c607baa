"""Schelling's model, against a plain restatement of its rule."""

import numpy as np
import pytest
from scipy import ndimage

from bbcmode_engine.agents.schelling import SchellingModel
from bbcmode_engine.rng import derive_seed, new_stream, next_below, uniform_array


def like_neighbour_shares(cells):
    """For each cell. A vacant cell, or a household with no neighbours, has NaN."""
    ring = [[1, 1, 1], [1, 0, 1], [1, 1, 1]]
    first, second = (ndimage.convolve((cells == n) * 1, ring, mode="wrap") for n in (1, 2))
    neighbours = np.where((cells > 0) & (first + second > 0), first + second, np.nan)
    return np.where(cells == 1, first, second) / neighbours


@pytest.mark.parametrize(
    ("vacant", "minority", "counts"),
    [(0.2, 0.25, [20, 60, 20]), (0.0, 0.5, [1, 49, 50]), (0.107, 0.3, [11, 62, 27])],
)
def test_the_groups_have_their_shares_and_at_least_one_cell_is_vacant(vacant, minority, counts):
    model = SchellingModel(10, vacant, minority, 0.5, 1)
    assert np.bincount(model.cells.ravel()).tolist() == counts


@pytest.mark.parametrize(("vacant", "wanted"), [(0.1, 0.5), (0.3, 0.375), (0.75, 1.0)])
def test_the_unhappy_move_in_random_order_to_random_vacant_cells(vacant, wanted):
    model = SchellingModel(8, vacant, 0.4, wanted, 2)
    cells, stream = model.cells.copy(), new_stream(derive_seed("moves", 2))
    vacancies = np.argsort(uniform_array(2, 64))[: (cells == 0).sum()].tolist()
    assert model.unhappy_count > 0
    for _ in range(4):
        shares = like_neighbour_shares(cells)
        movers = np.flatnonzero(shares < wanted).tolist()
        assert model.unhappy_count == len(movers)
        assert model.like_neighbour_share == pytest.approx(np.nanmean(shares))
        while movers:
            pick, vacancy = next_below(stream, len(movers)), next_below(stream, len(vacancies))
            movers[pick], movers[-1] = movers[-1], movers[pick]
            home = movers.pop()
            cells.flat[vacancies[vacancy]], cells.flat[home] = cells.flat[home], 0
            vacancies[vacancy] = home
        model.advance()
        assert np.array_equal(model.cells, cells)


def test_an_empty_lattice_has_nobody_unhappy():
    model = SchellingModel(4, 1.0, 0.5, 0.5, 1)
    assert (model.unhappy_count, model.like_neighbour_share) == (0, 0)
