"""Lattices that come from a user's files: their grids, excluded land and reading options."""

from pathlib import Path

import numpy as np
import pytest

import bbcmode
from tests.bbcmode.scenes.lattice_helpers import (
    NO_DATA,
    NORTH,
    WEST,
    assert_refused,
    legend_items,
    scene_with,
    write_geotiff,
    write_picture,
)

pytestmark = pytest.mark.usefixtures("folder")

READING_OPTIONS = {
    "cell": 100,
    "column": "jobs",
    "x": "east",
    "y": "north",
    "crs": "EPSG:27700",
    "units": "km",
    "missing": "-9",
    "map_layer": "first",
    "band": 2,
}


@pytest.fixture
def jobs():
    """A raster of 6 rows and 8 columns, with cells of 500 m."""
    return write_geotiff("jobs.tif", np.eye(6, 8) * 100)


def excluded_cells(**options):
    excluded = bbcmode.run("lowry", steps=0, **options).fields["excluded"]
    return [tuple(cell) for cell in np.argwhere(excluded).tolist()]


def mask_with(shape, *cells):
    mask = np.zeros(shape)
    for cell in cells:
        mask[cell] = 1
    return mask


@pytest.mark.parametrize("option", READING_OPTIONS)
@pytest.mark.parametrize(
    ("name", "file"), [("lowry", "jobs"), ("hansen", "centres"), ("duem", "map")]
)
def test_an_option_for_reading_a_file_needs_that_file(name, file, option):
    assert_refused(name, {option: READING_OPTIONS[option]}, option, file)
    assert option in scene_with(name).hidden_in_window


def test_the_reading_options_choose_the_columns_units_and_cells_of_a_table():
    Path("jobs.csv").write_text("e,n,shops,mills\n0.5,0.5,1,10\n3.5,2.5,2,30\n1.5,0.5,3,-9\n")
    options = {"x": "e", "y": "n", "column": "mills", "units": "km", "cell": 1000, "missing": "-9"}
    result = bbcmode.run("lowry", jobs="jobs.csv", steps=0, **options)
    jobs = result.fields["basic_employment"]
    north_east, south_west = np.argwhere(jobs)
    assert jobs[jobs > 0] == pytest.approx([30, 10])
    assert (north_east - south_west).tolist() == [-2, 3]
    assert min(jobs.shape) in (11, 12)  # Points get a margin, up to the smallest lattice.
    assert sum("1 row" in note for note in result.notes) == 1


def test_an_error_about_a_files_layer_names_the_map_layer_option(jobs):
    assert_refused("lowry", {"jobs": jobs, "map_layer": "first"}, "map_layer")


def test_only_a_lattice_that_lies_on_the_ground_can_be_saved_as_a_geotiff(jobs):
    assert {".tif", ".tiff", ".csv", ".png"} <= set(scene_with("lowry", jobs=jobs).output_suffixes)
    assert not {".tif", ".tiff"} & set(scene_with("lowry", jobs=np.eye(6)).output_suffixes)


def test_every_cell_of_a_raster_that_is_not_zero_is_excluded():
    assert excluded_cells(excluded=np.array([[0, 2, 0], [0, 0, 0.5]])) == [(0, 1), (1, 2)]


def test_no_data_is_excluded_in_a_mask_that_has_zeros():
    mask = write_geotiff("mask.tif", np.array([[0, 1, 0], [NO_DATA, 0, 0]]))
    assert excluded_cells(excluded=mask) == [(0, 1), (1, 0)]


def test_no_data_is_open_land_in_a_mask_that_has_no_zeros():
    mask = write_geotiff("mask.tif", np.where(mask_with((2, 3), (0, 1)), 1, NO_DATA))
    assert excluded_cells(excluded=mask) == [(0, 1)]


def test_the_ink_of_a_picture_is_excluded():
    picture = write_picture("mask.png", 255 - 255 * mask_with((12, 15), (2, 9), (3, 9)))
    assert excluded_cells(excluded=picture) == [(2, 9), (3, 9)]


def test_a_mask_with_no_coordinates_fits_a_grid_of_its_own_size(jobs):
    assert excluded_cells(jobs=jobs, excluded=mask_with((6, 8), (1, 6))) == [(1, 6)]


def test_a_mask_with_no_coordinates_is_refused_on_a_grid_of_another_size(jobs):
    assert_refused("lowry", {"jobs": jobs, "excluded": mask_with((5, 8), (1, 6))}, "8 × 6")


def test_a_coarser_mask_is_read_under_the_middle_of_each_cell(jobs):
    mask = write_geotiff("mask.tif", mask_with((3, 4), (0, 2)), 1000, 1000)
    assert excluded_cells(jobs=jobs, excluded=mask) == [(0, 4), (0, 5), (1, 4), (1, 5)]


def test_a_shifted_mask_excludes_only_the_cells_that_it_covers(jobs):
    cells = mask_with((6, 8), (0, 0), (5, 7))  # The second is beyond the grid.
    mask = write_geotiff("mask.tif", cells, west=WEST + 1500, north=NORTH - 500)
    assert excluded_cells(jobs=jobs, excluded=mask) == [(1, 3)]


def test_a_mask_that_lies_elsewhere_is_refused(jobs):
    mask = write_geotiff("far.tif", np.eye(6, 8), west=WEST - 50_000)
    assert_refused("lowry", {"jobs": jobs, "excluded": mask}, "far.tif", "none")


def test_some_land_must_be_left_open():
    assert_refused("lowry", {"excluded": np.ones((4, 4))}, "excluded")


def test_two_rasters_share_a_grid_if_they_are_within_a_tenth_of_a_cell(jobs):
    near = write_geotiff("near.tif", np.full((6, 8), 900), west=WEST + 49)
    far = write_geotiff("far.tif", np.full((6, 8), 900), west=WEST + 51)
    assert bbcmode.run("lowry", jobs=jobs, capacity=near, steps=0).finished
    assert_refused("lowry", {"jobs": jobs, "capacity": far}, "capacity", "jobs", "grids")


@pytest.mark.parametrize(("name", "more"), [("lowry", {}), ("hansen", {"households": 1})])
def test_a_note_counts_the_excluded_cells(name, more):
    notes = bbcmode.run(name, excluded=np.eye(30, 40), steps=0, **more).notes
    assert sum("30 of 1,200" in note for note in notes) == 1
    assert bbcmode.run(name, lattice=11, steps=0, **more).notes == []


def test_the_legend_has_no_excluded_land_unless_a_file_gives_the_place():
    Path("colours.toml").write_text("version = 1\n")
    result = bbcmode.run("lowry", lattice=11, steps=0, palette="colours.toml")
    assert "excluded" not in legend_items(result)
