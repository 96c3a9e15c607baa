"""The ground on which a discharge grows: wedges, land among water, and rivers."""

import numpy as np
import pytest
import shapely

from bbcmode_engine.growth import domain


@pytest.mark.parametrize("arc", [45, 90, 135, 180, 200, 270, 360])
@pytest.mark.parametrize(("lattice", "middle"), [(11, 6), (10, 6)])
def test_a_wedge_runs_anticlockwise_from_the_east_and_includes_both_edges(lattice, middle, arc):
    rows, columns = np.indices((lattice + 2, lattice + 2))
    x, y = columns - middle, middle - rows
    angles = np.degrees(np.arctan2(y, x)).round(9) % 360
    in_circle = np.hypot(x, y) < lattice / 2
    wedge = domain.wedge_domain(lattice, arc)
    assert np.array_equal(wedge.free, (angles <= arc) & in_circle)
    assert np.array_equal(wedge.source, (angles <= arc) & ~in_circle)
    assert not wedge.water.any()
    assert list(wedge.seeds) == [(middle, middle, 0)]


LAND = np.ones((5, 7), bool)
LAND[[1, 2, 2, 3], [2, 1, 3, 2]] = False  # The island at (2, 2) touches land only at its corners.


def test_land_gets_a_source_all_round_and_islands_are_left_out():
    ground = domain.land_domain(LAND, [(0, 0, 0), (4, 6, 9)])
    mainland = LAND.copy()
    mainland[2, 2] = False
    assert np.array_equal(ground.free, np.pad(mainland, 1))
    assert np.array_equal(ground.water, np.pad(~LAND, 1))
    assert np.array_equal(~ground.source, np.pad(np.ones((5, 7), bool), 1))
    assert list(ground.seeds) == [(1, 1, 0), (5, 7, 9)]


@pytest.mark.parametrize(("row", "column"), [(2, 2), (1, 2), (-3, 4), (0, -3), (5, 0), (0, 9)])
def test_a_seed_on_an_island_in_water_or_off_the_map_is_refused(row, column):
    with pytest.raises(ValueError, match=rf"column {column}\b.*row {row}\b"):
        domain.land_domain(LAND, [(0, 0, 0), (row, column, 0)])


@pytest.mark.parametrize("width", [2, 3.3])
def test_cells_near_a_line_are_those_within_half_its_width_with_y_upwards(width):
    line = shapely.LineString([(1, 2), (8, 2), (10, 9)])
    rows, columns = np.indices((12, 12))
    expected = shapely.distance(shapely.points(columns, 11 - rows), line) <= width / 2
    assert np.array_equal(domain.polyline_mask(12, [1 + 2j, 8 + 2j, 10 + 9j], width), expected)
