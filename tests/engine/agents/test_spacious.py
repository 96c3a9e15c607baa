"""Growth that takes the most spacious sites, checked cell by cell."""

import numpy as np
import pytest

from bbcmode_engine.agents import spacious
from bbcmode_engine.lattice import neighbour_counts


@pytest.mark.parametrize("neighbours", [4, 8])
@pytest.mark.parametrize(("side", "middle"), [(7, 3), (8, 4)])
def test_each_cell_adjoins_the_town_and_has_the_fewest_neighbours(side, middle, neighbours):
    rows, columns = spacious.spacious_order(side, 1000, neighbours, 1)
    assert (rows[0], columns[0], len(rows)) == (middle, middle, side**2)
    built = np.zeros((side, side), bool)
    built[middle, middle] = True
    for cell in zip(rows[1:], columns[1:], strict=True):
        counts = neighbour_counts(built, neighbours) * ~built
        assert counts[cell] == counts[counts > 0].min()
        built[cell] = True


def test_it_stops_at_the_number_of_cells_asked_for():
    rows, columns = spacious.spacious_order(9, 12, 8, 1)
    assert len(rows) == len(columns) == 12


def test_the_seed_decides_among_equally_spacious_sites():
    orders = [spacious.spacious_order(5, 2, 4, seed) for seed in range(30)]
    assert {(rows[1], columns[1]) for rows, columns in orders} == {(1, 2), (3, 2), (2, 1), (2, 3)}


@pytest.mark.parametrize("cells", [3, 30])
def test_running_totals_are_those_counted_afresh_after_each_cell(cells):
    rows, columns = np.divmod(np.random.default_rng(1).permutation(36)[:cells], 6)
    links = spacious.cumulative_links(6, rows, columns)
    touched, touches = spacious.cumulative_neighbours(6, rows, columns)
    assert len(links) == len(touched) == len(touches) == cells
    built = np.zeros((6, 6), bool)
    for n in range(cells):
        built[rows[n], columns[n]] = True
        counts = neighbour_counts(built)
        assert links[n] == counts[built].sum() / 2
        assert (touched[n], touches[n]) == (np.count_nonzero(counts), counts.sum())
