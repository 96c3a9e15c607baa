"""Finding the columns, units and coordinate system that place a table's rows."""

import numpy as np
import pytest
import shapely

from bbcmode.core.errors import OptionError
from bbcmode.files.options import PointOptions
from bbcmode.files.points import RowLocator, looks_like_degrees
from tests.bbcmode.files.inputs import csv_text, has_note, make_table, refused


def locate(text, **options):
    """The rows' places, their coordinate system, and the table's notes."""
    table = make_table(text)
    locator = RowLocator(table, PointOptions(**options))
    x, y, _ = locator.read(table.rows(locator.columns))
    locator.check_any_located()
    return np.column_stack([x, y]), locator.system, table.notes


@pytest.mark.parametrize(
    ("header", "units"),
    [
        ("Y,X", "metres"),
        ("Northing,Easting", "metres"),
        ("POINT_Y,POINT_X", "metres"),
        ("y_m,x_m", "metres"),
        ("y (km),x (km)", "km"),
        ("north [ft],east [ft]", "feet"),
        ("y (feet),x (feet)", "feet"),
        ("y (miles),x (miles)", "miles"),
        ("Latitude,Longitude", "degrees"),
        ("lat,lng", "degrees"),
        ("Breitengrad,Längengrad", "degrees"),
    ],
)
def test_headings_give_the_axes_and_their_units(header, units):
    places, system, notes = locate(f"{header}\n50,10\n51,12\n")
    assert (places.tolist(), system.units, notes) == ([[10, 50], [12, 51]], units, [])


def test_named_columns_outrank_the_usual_ones():
    assert locate("x,y,a,b\n1,2,3,4\n", x="b", y="a")[0].tolist() == [[4, 3]]


def test_with_no_header_the_first_columns_are_x_and_y():
    places, _, notes = locate("1,2,3\n4,5,6\n")
    assert places.tolist() == [[1, 2], [4, 5]]
    assert has_note(notes, "header")


@pytest.mark.parametrize("header", ["across,up", "x,up", "across,y"])
def test_unknown_headings_are_refused_with_the_options_that_name_them(header):
    with refused("--x", "--geometry", header.replace(",", ", ")):
        locate(f"{header}\n1,2\n")


@pytest.mark.parametrize(
    ("shape", "crs"),
    [
        ("POINT (300 400)", None),
        ("SRID=27700;POINT(300 400)", "EPSG:27700"),
        (f'"{shapely.box(200, 0, 400, 800).wkt}"', None),
        (shapely.Point(300, 400).wkb_hex, None),
        (
            shapely.to_wkb(
                shapely.set_srid(shapely.Point(300, 400), 3857), True, include_srid=True
            ),
            "EPSG:3857",
        ),
    ],
)
def test_a_shape_is_placed_at_its_centroid(shape, crs):
    places, system, _ = locate(f"id,outline\n1,{shape}\n2,\n")
    assert (places[0].tolist(), system.crs) == ([300, 400], crs)
    assert np.isnan(places[1]).all()


def test_coordinates_outrank_shapes_unless_the_shapes_are_named():
    text = "x,y,outline\n1,2,POINT (300 400)\n"
    places, _, notes = locate(text)
    assert places.tolist() == [[1, 2]]
    assert has_note(notes, "outline", "--geometry")
    assert locate(text, x="x")[2] == []
    assert locate(text, geometry="outline")[0].tolist() == [[300, 400]]
    with refused("--y", kind=OptionError):
        locate(text, geometry="outline", y="y")


@pytest.mark.parametrize(
    ("x", "y", "expected"),
    [
        ([179.5, 180], [89.5, 90], True),
        ([-180.5, -180], [1.5, 2], False),
        ([1.5, 2], [-90.5, -90], False),
        ([1, 2], [50, 51], False),
        ([1.5, 2], [50, 51], True),
        ([1, 2], [50.5, 51], True),
        ([0.5, 4.5], [50, 51], True),
        ([0.5, 5], [50, 51], False),
        ([0.5, 1], [50, 55], False),
        ([*[0.5] * 99, 100], [50] * 100, True),
    ],
)
def test_degrees_are_fractional_in_range_and_span_one_city(x, y, expected):
    assert looks_like_degrees(np.array(x, float), np.array(y, float)) == expected


@pytest.mark.parametrize(("options", "units"), [({}, "degrees"), ({"units": "km"}, "km")])
def test_a_guess_at_degrees_is_reported_and_can_be_overruled(options, units):
    _, system, notes = locate("x,y\n-0.1,51.5\n-0.2,51.6\n", **options)
    assert (system.units, has_note(notes, "--units")) == (units, not options)


@pytest.mark.parametrize(
    ("header", "allowed", "beyond", "column"),
    [
        ("lon,lat", "360,0", "361,0", "lon"),
        ("lon,lat", "0,-90", "0,-91", "lat"),
        ("x,y", "1e9,0", "1.1e9,0", "x"),
        ("x,y", "0,1e9", "0,-1.1e9", "y"),
    ],
)
def test_an_impossible_coordinate_is_refused_by_row_and_column(header, allowed, beyond, column):
    with refused("row 3", repr(column), "--missing"):
        locate(f"{header}\n{allowed}\n{beyond}\n")


def test_a_table_with_no_complete_place_is_refused():
    with refused("table.csv", "coordinates"):
        locate("x,y,n\n1,,1\n,2,1\n")


@pytest.mark.parametrize(("north", "is_unknown"), [(180_000, True), (550, True), (350, False)])
def test_a_failed_geocode_at_zero_is_unknown_only_if_far_from_the_rest(north, is_unknown):
    town = [(0, north + 5 * n) for n in range(-10, 11)]
    places, _, notes = locate(csv_text("x,y", [(0, 0), *town]))
    assert np.isnan(places).any(axis=1).tolist() == [is_unknown] + [False] * 21
    assert has_note(notes, "0, 0") == is_unknown
