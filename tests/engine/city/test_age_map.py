"""Grids of age classes, and where they lie on the screen."""

import numpy as np
import pytest

from bbcmode_engine.city.age_map import (
    AgeGrid,
    AgeMap,
    modal_class_grid,
    resample_to_screen,
    screen_grid,
)

GRID = AgeGrid(np.array([[1, 2, 3], [4, 5, 6]], np.uint8), -100.0, 30.0, 100.0, 20.0)


def random_classes(shape):
    return np.random.default_rng(1).integers(1, 7, shape, np.uint8)


def placement(grid):
    return grid.west, grid.north, grid.cell_width, grid.cell_height


def test_sampling_has_north_at_the_top_and_vacant_land_outside():
    actual = GRID.sample(np.array([-101, -99, 199, 201.0]), np.array([31, 29, -9, -11.0]))
    assert actual.tolist() == [[0, 0, 0, 0], [0, 1, 3, 0], [0, 4, 6, 0], [0, 0, 0, 0]]


def test_single_places_are_looked_up_and_the_far_edges_count_as_inside():
    east, north = np.array([-99, 1, 150, -1, 200.0]), np.array([29, 11, 9, -9, -10.0])
    assert GRID.classes_at(east, north).tolist() == [1, 2, 6, 4, 6]


def test_at_the_usual_scale_a_pixel_is_400_by_200_metres_and_the_centre_is_at_640_560():
    ages = AgeMap.from_screen(random_classes((256, 160)))
    assert ages.units_per_km == 20
    assert placement(ages.detail) == (-32_000, 23_200, 400, 200)


def test_each_pixel_takes_the_class_under_its_middle():
    fine = random_classes((256 * 9, 160 * 9))
    grid = AgeGrid(fine, -64_000.0, 46_400.0, 800 / 9, 400 / 9)
    assert np.array_equal(resample_to_screen(grid, 10), fine[4::9, 4::9])
    assert placement(screen_grid(fine, 10)) == (-64_000, 46_400, 800, 400)


def test_repainting_with_the_same_screen_changes_nothing():
    ages = AgeMap(resample_to_screen(GRID, 20), GRID)
    assert ages.repainted(ages.screen.copy()) is ages


@pytest.mark.parametrize(("cell", "new_cell"), [(300.0, (300, 150)), (1000.0, (1000 / 3, 200))])
def test_repainting_keeps_the_detail_outside_the_painted_pixels(cell, new_cell):
    old = AgeGrid(random_classes((30, 30)), -4130.0, 3270.0, cell, cell)
    screen = resample_to_screen(old, 20)
    painted = screen.copy()
    painted[106:116, 80:85] = 7  # 2 km square, to the north-east of the centre
    painted[:2, :2] = painted[-2:, -2:] = 7
    ages = AgeMap(screen, old, credit="survey").repainted(painted)

    assert ages.screen is painted
    assert ages.credit == "survey"
    assert placement(ages.detail)[2:] == pytest.approx(new_cell)
    east, north = np.arange(-5003.0, 6000, 37), np.arange(4001.0, -7000, -37)
    distance = np.maximum(abs(east - 1000), abs(north[:, None] - 1000))
    actual = ages.detail.sample(east, north)
    assert (actual[distance < 830] == 7).all()
    assert np.array_equal(actual[distance > 1170], old.sample(east, north)[distance > 1170])
    assert resample_to_screen(ages.detail, 20)[[0, -1], [0, -1]].tolist() == [7, 7]


def test_repainting_very_fine_detail_stops_at_16_by_8_cells_to_a_pixel():
    old = AgeGrid(random_classes((9, 9)), 0.0, 0.0, 1.0, 1.0)
    ages = AgeMap(resample_to_screen(old, 20), old).repainted(np.ones((256, 160), np.uint8))
    assert placement(ages.detail) == (-32_000, 23_200, 25, 25)
    assert ages.detail.classes.shape == (256 * 8, 160 * 16)


def test_a_square_takes_the_class_with_most_dwellings_if_it_has_enough():
    east, north, classes, dwellings = zip(
        *[(-150, 250, 2, 3), (-110, 210, 2, 3), (-190, 290, 7, 5)],  # two small groups win
        *[(0, 100, 6, 5), (99, 199, 3, 5)],  # a tie goes to the older class
        *[(-50, -1, 7, 4)],  # just enough
        *[(50, -50, 1, 3.9)],  # too few
        strict=True,
    )
    grid = modal_class_grid(
        *map(np.array, (east, north, classes, dwellings)), side=100, min_dwellings=4
    )
    assert placement(grid) == (-200, 300, 100, 100)
    assert grid.classes.tolist() == [[2, 0, 0], [0, 0, 3], [0, 0, 0], [0, 7, 0]]
