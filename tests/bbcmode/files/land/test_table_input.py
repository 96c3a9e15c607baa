"""Built land from a table of points or shapes."""

import numpy as np
import pytest
import shapely

from bbcmode.core.errors import OptionError
from bbcmode.files.land.built import Land
from bbcmode.files.land.table_input import YearReader, from_table
from bbcmode.files.options import LandOptions
from tests.bbcmode.files.inputs import csv_text, has_note, make_table, refused

PLACES = [(1000, 520), (1030, 500), (1010, 510)]
NEVER = np.inf


def read(header, rows, **options) -> Land:
    table, years = make_table(csv_text(header, rows)), None
    if "year" in table.names:
        column = table.column("year")
        years = YearReader([column], lambda rows, placed: rows.numbers(column))
    return from_table(table, LandOptions(**options), years)


def with_column(values):
    return [(*place, value) for place, value in zip(PLACES, values, strict=True)]


def quoted(shape):
    return f'"{shape.wkt}"'


def test_points_on_a_lattice_are_the_middles_of_its_cells():
    land = read("x,y", PLACES)
    assert np.array_equal(land.built, [[1, 0, 0, 0], [0, 1, 0, 0], [0, 0, 0, 1]])
    assert (land.cell_size, land.placement) == ((10, 10), ((995, 525, 40, 30), None))
    assert (land.locate((1030, 500)), land.arrivals, land.years) == ((3, 2), None, None)
    assert has_note(land.notes, "10", "--cell")
    assert has_note(land.notes, "x and y", "metres")
    assert "3 points" in land.description


def test_a_point_goes_in_the_cell_whose_middle_is_nearest():
    land = read("x,y", [(1000, 900), (1049, 851), (1150, 850)], cell=100)
    assert np.array_equal(land.built, [[1, 0, 0], [0, 0, 1]])
    assert not has_note(land.notes, "--cell")


@pytest.mark.parametrize(
    ("span", "options", "cell", "units"),
    [
        (2001, {}, 50, "metres"),
        (2000, {}, 2000 / 256, "units"),
        (256, {}, 1, "cells"),
        (256, {"cell": 4}, 4, "metres"),
        (256, {"crs": "EPSG:27700"}, 1, "metres"),
        (256, {"units": "km"}, 50, "metres"),
    ],
)
def test_the_cell_for_scattered_points_depends_on_their_span(span, options, cell, units):
    land = read("x,y", [(1000, 1000), (1107.3, 1031.9), (1040, 1000 + span)], **options)
    assert (land.cell_size, land.units) == ((cell, cell), units)


@pytest.mark.parametrize(("header", "cell"), [("x,y,id", 50), ("x,y,order", 1)])
def test_rounded_coordinates_are_a_lattice_only_for_a_growth_sequence(header, cell):
    rows = [(1, 1, 1), (2, 2, 2), (3, 3, 3), (3000, 4, 4)]
    assert read(header, rows).cell_size == (cell, cell)


def test_a_single_point_is_one_cell():
    assert read("x,y", [(5, 5)]).built.tolist() == [[True]]


def test_points_in_feet_are_gridded_in_metres_and_placed_in_feet():
    foot = 1200 / 3937
    land = read("x,y", [(990_000, 190_000), (991_000, 190_000)], crs="EPSG:2263", cell=100)
    assert np.array_equal(land.built, [[1, 0, 0, 1]])
    assert land.locate((991_000, 190_000)) == pytest.approx((10 * foot, 0))
    expected = 990_000 - 50 / foot, 190_000 + 50 / foot, 400 / foot, 100 / foot
    assert (land.placement.extent, land.placement.crs) == (pytest.approx(expected), "EPSG:2263")


@pytest.mark.parametrize(("stray", "is_noted"), [(1800, False), (2000, True)])
def test_a_stray_point_is_reported(stray, is_noted):
    rows = [(1000 + n, 1000 + n) for n in range(100)] + [(1000, stray)]
    assert has_note(read("x,y", rows).notes, "far") == is_noted


@pytest.mark.parametrize("shape", ["MULTIPOINT (1 1, 50001 50001)", None])
def test_too_fine_a_grid_is_refused(shape):
    table = ("id,wkt", [(1, f'"{shape}"')]) if shape else ("x,y", [(1, 1), (50_001, 50_001)])
    with refused("2,000,000,000", "--cell"):
        read(*table, cell=1)


def test_rows_with_no_place_are_counted_and_named():
    tally = read("x,y", [*PLACES, (5, "NA")]).tally
    assert (tally.total, tally.used) == (4, 3)
    assert has_note(tally.reasons(), "row 5")


def test_an_order_column_gives_each_cells_first_arrival():
    rows, columns = read("x,y,order", [*with_column([2, 4, 3]), (1030, 500, 1)]).arrivals
    assert (rows.tolist(), columns.tolist()) == ([2, 0, 1], [3, 0, 1])


def test_an_order_column_of_words_is_ignored():
    assert read("x,y,order", with_column("abc")).arrivals is None


def test_each_cell_has_the_earliest_year_of_its_points():
    rows = [(1000, 520, 1990), (1000, 520, 1950), (1018, 511, 2000), (1050, 520, "NA")]
    years = read("x,y,year", rows, cell=10).years
    assert years.tolist() == [[1950, NEVER, NEVER], [NEVER, NEVER, 2000]]


@pytest.mark.parametrize(
    ("name", "values", "options", "used"),
    [
        ("use", ["Home", "shop", "NA"], {"value": "HOME"}, 1),
        ("use", ["1.0", "2", "3"], {"value": "1,3"}, 2),
        ("use", ["TRUE", "false", "true"], {"value": "1"}, 2),
        ("use", ["home", "shop", "park"], {}, 3),
        ("height", [4, 5, 6], {"threshold": 5}, 2),
        ("height", [0, 5, 6], {}, 3),
        ("height", [0, 5, "NA"], {"column": "height"}, 1),
        ("dwellings", [0, 5, 6], {}, 2),
        ("urban", ["true", "false", ""], {}, 1),
        ("urban", [0, 1, 2], {}, 3),
        ("urban", [0, 0, 0], {}, 3),
        ("garden", [0, 1, 1], {}, 3),
    ],
)
def test_a_column_decides_which_rows_are_built(name, values, options, used):
    land = read(f"x,y,{name}", with_column(values), **options)
    assert land.built.sum() == land.tally.used == used
    assert used == 3 or has_note(land.notes, name, "--column")


def test_a_count_of_dwellings_is_used_even_among_other_columns():
    assert read("x,y,a,homes", with_column(["1,0", "1,2", "1,3"])).tally.used == 2


def test_an_id_is_not_a_candidate_for_the_threshold():
    assert read("x,y,id,a", with_column(["7,0", "8,2", "9,3"]), threshold=3).tally.used == 1
    with refused("--column", "x, y, a, b", kind=OptionError):
        read("x,y,a,b", with_column(["7,0", "8,2", "9,3"]), threshold=3)


def test_a_threshold_on_words_is_refused():
    with refused("row 3", "tall"):
        read("x,y,height", with_column([1, "tall", 3]), threshold=2)


def test_a_table_with_nothing_built_is_refused_with_the_reason():
    with refused("3 rows", "height"):
        read("x,y,height", with_column([1, 2, 3]), threshold=4)


def test_a_complete_grid_of_rows_gives_the_cell_size_however_little_is_built():
    rows = [(30 * x, 30 * y, int((x, y) in [(1, 4), (4, 1)])) for x in range(6) for y in range(6)]
    land = read("x,y,town", rows)
    assert (land.cell_size, np.argwhere(land.built).tolist()) == ((30, 30), [[0, 0], [3, 3]])


def test_two_codes_in_a_complete_grid_of_rows_are_a_mask():
    rows = [(x, y, 2 if x == y else 1, 7) for x in range(1, 5) for y in range(1, 5)]
    assert np.array_equal(read("x,y,town,zone", rows).built, np.eye(4)[::-1])


def test_shapes_are_gridded_from_their_north_west_corner():
    shapes = shapely.box(100, 510, 120, 520), shapely.box(120, 500, 130, 510)
    land = read("id,wkt", enumerate(map(quoted, shapes)), cell=10)
    assert np.array_equal(land.built, [[1, 1, 0], [0, 0, 1]])
    assert (land.cell_size, land.units, land.placement.extent) == (
        (10, 10),
        "metres",
        (100, 520, 30, 20),
    )
    assert (land.locate((125, 505)), land.years) == ((2, 1), None)
    assert "2 shapes" in land.description
    assert not has_note(land.notes, "--cell")


def test_shapes_are_scaled_to_metres_and_have_a_default_cell():
    land = read("id,wkt", [(1, quoted(shapely.box(200, 300, 200.5, 303)))], units="km")
    assert (land.built.shape, land.built.all()) == ((60, 10), True)
    assert has_note(land.notes, "50", "--cell")


def test_a_line_due_east_is_one_cell_high():
    land = read("id,wkt", [(1, '"LINESTRING (200 300, 230 300)"')], cell=10)
    assert land.built.tolist() == [[True] * 3]


def test_points_given_as_shapes_are_gridded_as_points():
    land = read("id,wkt", [(1, f"POINT ({x} {y})") for x, y in PLACES])
    assert land.placement == read("x,y", PLACES).placement


def test_each_cell_has_the_earliest_year_of_its_shapes():
    pair = shapely.box(100, 500, 130, 510) | shapely.box(159, 501, 160, 502)
    rows = [(1900, quoted(shapely.box(110, 500, 140, 510))), (2000, quoted(pair))]
    assert read("year,wkt", rows, cell=10).years.tolist() == [[2000, 1900, 1900, 1900, NEVER, 2000]]


@pytest.mark.parametrize(("count", "is_a_grid"), [(100, True), (90, True), (89, False)])
def test_rows_for_nine_tenths_of_the_cells_are_a_raster(count, is_a_grid):
    cells = sorted(np.ndindex(10, 10), key=lambda cell: sum(cell) % 10)[:count]
    rows = [(x + 1, y + 1, int(x == y)) for x, y in cells]
    diagonal = sum(flag for _, _, flag in rows)
    assert read("x,y,garden", rows).built.sum() == (diagonal if is_a_grid else count)


@pytest.mark.parametrize("other_columns", [{}, {"name": "a"}])
def test_up_to_20_values_in_a_complete_grid_of_rows_are_classes(other_columns):
    def read_classes(count):
        cells = enumerate(np.ndindex(5, 5))
        rows = [(x + 1, y + 1, 1 + n % count, *other_columns.values()) for n, (x, y) in cells]
        return read(",".join(["x,y,cover", *other_columns]), rows)

    assert read_classes(21).built.all()
    with refused("--value"):
        read_classes(20)
