"""Reading an amount, such as jobs, for each cell."""

import numpy as np
import pytest

from bbcmode.core.errors import OptionError
from bbcmode.files.land.amounts import read_amounts
from bbcmode.files.options import LandOptions
from tests.bbcmode.files.inputs import (
    csv_text,
    geotiff_bytes,
    has_note,
    make_source,
    npy_bytes,
    picture_bytes,
    refused,
)

JOBS = np.array([[0, 2.5, 7], [0.5, 0, 4]])


def read(content, like=None, min_side=1, **options):
    return read_amounts(make_source(content), LandOptions(**options), like, min_side)


def test_a_rasters_values_are_its_amounts():
    amounts, land = read(geotiff_bytes(JOBS))
    assert np.array_equal(amounts, JOBS)
    assert np.array_equal(land.built, JOBS > 0)
    assert land.cell_size == (30, 20)


def test_each_built_pixel_of_a_picture_counts_one():
    town = np.pad(np.ones((2, 3)), 4)
    amounts, land = read(picture_bytes(255 * town))
    assert np.array_equal(amounts, town)
    assert has_note(land.notes, "input.dat", "counts as 1")


@pytest.mark.parametrize(
    ("names", "cells", "options", "each"),
    [
        ("size,Jobs", "9,3", {}, 3),
        ("size,Jobs", "9,3", {"column": "size"}, 9),
        ("id,firm,size", "9,a,3", {}, 3),
        ("id,firm", "9,a", {}, 1),
    ],
)
def test_points_add_up_their_column_of_amounts(names, cells, options, each):
    rows = [(100, 510, cells), (110, 500, cells), (110, 500, cells)]
    amounts, land = read(csv_text(f"x,y,{names}", rows), **options)
    assert amounts.tolist() == [[each, 0], [0, 2 * each]]
    assert np.array_equal(land.built, np.eye(2))
    assert (land.placement.extent, land.units) == ((95, 515, 20, 20), "metres")
    assert has_note(land.notes, "10 m", "--cell")
    assert has_note(land.notes, "counts as 1") == (each == 1)


def test_a_small_grid_is_padded_evenly_round_its_points():
    amounts, land = read("x,y,jobs\n100,500,1\n110,500,2\n", min_side=5, cell=10)
    assert amounts.tolist() == np.pad([[1, 2]], 2).tolist()
    assert land.placement.extent == (75, 525, 60, 50)
    assert not has_note(land.notes, "--cell")


def test_a_table_with_a_row_for_every_cell_is_not_padded():
    assert read("x,y\n1,1\n1,2\n2,1\n2,2\n", min_side=9)[0].shape == (2, 2)


@pytest.mark.parametrize(
    ("eastings", "side"),
    [
        ([0], 100),
        ([0, 700, 2900.5], 30),
        ([0, 200, 400, 600, 1000], 200),
        ([0, 200, 400, 600, 800], 8),
        ([0, 2, 4, 6, 2000], 2),
        ([0, 2, 4, 6, 2002], 20),
    ],
)
def test_the_cell_is_a_lattices_step_or_about_a_hundredth_of_the_span(eastings, side):
    rows = [(1000 + x, 1000 + x) for x in eastings]
    assert read(csv_text("x,y", rows), min_side=2)[1].cell_size == (side, side)


def test_points_go_on_a_given_grid_and_every_lost_row_is_counted():
    grid = read(geotiff_bytes(JOBS))[1]
    rows = [(530.07, 179.99, 5), (530.01, 179.97, 2), ("", 180, 1), (530, 180, ""), (531, 180, 9)]
    amounts, land = read(csv_text("x,y,jobs", rows), grid, units="km")
    assert amounts.tolist() == [[0, 0, 5], [2, 0, 0]]
    assert (land.tally.total, land.tally.used) == (5, 2)
    for reason in ("place", "row 4"), ("amount", "row 5"), ("grid", "row 6"):
        assert has_note(land.tally.reasons(), "1 row", *reason)
    with refused("--cell", kind=OptionError):
        read(csv_text("x,y,jobs", rows), grid, cell=5)


def test_points_in_feet_land_in_their_own_cells():
    text = "x,y,jobs\n990000,190000,1\n991000,190000,0\n991000,190000,2\n"
    assert read(text, crs="EPSG:2263", cell=100)[0].tolist() == [[1, 0, 0, 2]]


@pytest.mark.parametrize(
    ("content", "options", "words"),
    [
        (npy_bytes(np.array([[-0.5, -0.25, 1]])), {}, ["-0.5", "--missing"]),
        (npy_bytes(JOBS), {"column": "jobs"}, ["--column"]),
        ("x,y,jobs\n1,1,-0.5\n1,1,5\n", {}, ["--missing"]),
        ("x,y,jobs\n1,1,NA\n", {}, ["amounts"]),
        ("x,y,jobs\n1,NA,1\n", {}, ["coordinates"]),
        ("x,y,a,b\n1,1,2,3\n", {}, ["--column", "a, b"]),
        ("x,y\n1,1\n", {"band": 1}, ["--band"]),
        ("x,y\n1,1\n4002,4001\n", {"cell": 1}, ["16,008,001", "--cell"]),
    ],
    ids=range(8),
)
def test_unusable_amounts_are_refused(content, options, words):
    with refused(*words):
        read(content, **options)
