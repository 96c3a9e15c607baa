"""Finding the cell of a placed grid that holds a point."""

import numpy as np
import pyproj
import pytest

from bbcmode.files.placement import Placement
from bbcmode_engine.view import View

GRID = Placement(View(530_000, 180_000, 400, 30), "EPSG:27700")  # 3 rows of 4 cells


@pytest.mark.parametrize(
    ("east", "south", "cell"),
    [
        (0, 0, (0, 0)),
        (99, 19, (1, 0)),
        (399, 29, (2, 3)),
        (250, 5, (0, 2)),
        *((east, south, (-1, -1)) for east, south in [(-1, 5), (400, 5), (50, -1), (50, 30)]),
    ],
)
def test_rows_count_from_the_north_and_columns_from_the_west(east, south, cell):
    x, y = np.array([530_000.0 + east]), np.array([180_000.0 - south])
    assert tuple(np.ravel(GRID.cells_at((3, 4), x, y, None))) == cell


def test_points_in_another_system_are_converted_first():
    to_degrees = pyproj.Transformer.from_crs(27700, 4326, always_xy=True)
    x, y = np.array(to_degrees.transform(530_350, 179_985))[:, None]
    assert np.ravel(GRID.cells_at((3, 4), x, y, "EPSG:4326")).tolist() == [1, 3]


@pytest.mark.parametrize(
    ("crs", "length"), [("EPSG:2263", 3937), ("EPSG:27700", 1200), (None, 1200)]
)
def test_metres_become_the_systems_own_unit(crs, length):
    placement = Placement.from_metres(View(1200, 1200, 1200, 1200), crs)
    assert (placement.extent, placement.crs) == (pytest.approx([length] * 4), crs)
