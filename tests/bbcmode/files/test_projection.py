"""Units of length and map projections, checked against their definitions and pyproj."""

from pathlib import Path

import numpy as np
import pyproj
import pytest

from bbcmode.core.errors import OptionError
from bbcmode.files.options import PointOptions
from bbcmode.files.projection import (
    Projection,
    choose_projection,
    make_transform,
    resolve_coordinate_system,
)
from tests.bbcmode.files.inputs import has_note, refused

SITE_GRID = 'LOCAL_CS["Site",UNIT["foot",0.3048]]'


def plane_at(place, own=None, suggested=None, **options) -> Projection:
    system = resolve_coordinate_system(Path("a.csv"), own, suggested, PointOptions(**options))
    return choose_projection(*np.array(place, float)[:, None], system)


def converted(place, source, target):
    return pyproj.Transformer.from_crs(source, target, always_xy=True).transform(*place)


@pytest.mark.parametrize(
    ("units", "metres"),
    [(None, 1), ("metres", 1), ("km", 1000), ("feet", 12 * 0.0254), ("miles", 1760 * 0.9144)],
)
def test_each_unit_of_length_has_its_defined_size(units, metres):
    for plane in plane_at((2, 3), units=units), plane_at((2, 3), suggested=units):
        assert plane.point((2, 3)) == pytest.approx((2 * metres, 3 * metres), rel=1e-12)
        assert plane.cell_size((2, 3), 5, 7) == pytest.approx((5 * metres, 7 * metres), rel=1e-12)
        assert (plane.crs, plane.notes) == (None, ())


def test_the_units_option_outranks_a_heading():
    assert plane_at((2, 3), suggested="feet", units="km").point((2, 3)) == (2000, 3000)


def test_the_files_own_system_outranks_a_heading():
    assert plane_at((5e5, 2e5), "EPSG:27700", "km").point((5e5, 2e5)) == (5e5, 2e5)


@pytest.mark.parametrize(
    ("crs", "units"),
    [
        ("EPSG:27700", "metres"),
        ("EPSG:2263", "feet"),
        ("EPSG:4269", "degrees"),
        ("epsg:4326", "degrees"),
        ('LOCAL_CS["Site",UNIT["yard",0.9144]]', "0.9144 m"),
    ],
)
def test_a_systems_units_are_named(crs, units):
    assert resolve_coordinate_system(Path("a"), crs, None, PointOptions()).units.endswith(units)


@pytest.mark.parametrize(
    ("own", "options"),
    [
        ("EPSG:27700", {"units": "km"}),
        ("EPSG:4326", {"units": "metres"}),
        (None, {"crs": "EPSG:4326", "units": "feet"}),
    ],
)
def test_units_that_contradict_the_system_are_refused(own, options):
    with refused("--units", options["units"], kind=OptionError):
        plane_at((1, 1), own, **options)


@pytest.mark.parametrize(
    ("own", "place", "options", "metres"),
    [
        ("EPSG:27700", (530_000, 180_000), {}, 1),
        ("EPSG:27700", (530_000, 180_000), {"crs": "EPSG:27700"}, 1),
        (None, (530, 180), {"crs": "EPSG:27700", "units": "km"}, 1000),
        ("EPSG:2263", (990_000, 190_000), {}, 1200 / 3937),
        ("EPSG:5070", (0, 2e6), {}, 1),  # equal in area, with lengths within 1%
    ],
)
def test_a_projection_with_little_distortion_is_kept_and_scaled_to_metres(
    own, place, options, metres
):
    plane = plane_at(place, own, **options)
    assert plane.point(place) == pytest.approx(np.multiply(place, metres), rel=1e-12)
    assert (plane.crs, plane.notes) == (own or options["crs"], ())


def test_a_local_site_grid_is_scaled_but_has_no_coordinate_system():
    plane = plane_at((10, 20), SITE_GRID)
    assert (plane.point((10, 20)), plane.crs) == (pytest.approx((3.048, 6.096)), None)


@pytest.mark.parametrize("own", [None, "EPSG:4326", "EPSG:4258"])
def test_degrees_go_on_a_plane_whose_system_reproduces_it(own):
    plane = plane_at((10, 60), own, "degrees")
    expected = converted((10.1, 60.05), 4326, plane.crs)
    assert plane.point((10.1, 60.05)) == pytest.approx(expected, abs=0.01)
    geodesic = pyproj.Geod(ellps="WGS84").inv(10, 60, 10.1, 60.05)[2]
    assert np.hypot(*expected) == pytest.approx(geodesic, rel=1e-4)


@pytest.mark.parametrize(
    ("own", "source", "options"),
    [(None, 4326, {"units": "degrees"}), ("EPSG:4326", 4326, {}), ("EPSG:32618", 32618, {})],
)
def test_coordinates_are_converted_to_the_requested_system(own, source, options):
    place = converted((-74, 40.7), 4326, source)
    plane = plane_at(place, own, crs="EPSG:2263", **options)
    feet = converted((-74, 40.7), 4326, 2263)
    assert plane.point(place) == pytest.approx(np.multiply(feet, 1200 / 3937), abs=0.01)
    assert plane.crs == "EPSG:2263"
    assert has_note(plane.notes, f"EPSG:{source}", "EPSG:2263")


@pytest.mark.parametrize(("latitude", "stretch"), [(60, "2 times"), (20, "1.07"), (7, "1.01")])
def test_web_mercators_stretch_is_undone_and_reported(latitude, stretch):
    place = converted((10, latitude), 4326, 3857)
    plane = plane_at(place, pyproj.CRS(3857).to_wkt("WKT1_GDAL"))
    ground = 100 * np.cos(np.radians(latitude))
    assert plane.cell_size(place, 100, 100) == pytest.approx((ground, ground), rel=0.007)
    assert has_note(plane.notes, "Pseudo-Mercator", stretch)
    assert not has_note(plane.notes, "PROJCS")


@pytest.mark.parametrize(
    ("latitude", "is_kept"), [(30, True), (32, True), (34, False), (25, False)]
)
def test_an_equal_area_grid_is_kept_only_while_lengths_are_within_3_percent(latitude, is_kept):
    # EASE-Grid is true at 30°. Elsewhere its stretch is cos 30° / cos(latitude).
    plane = plane_at(converted((0, latitude), 4326, 6933), "EPSG:6933")
    assert (plane.crs == "EPSG:6933") == is_kept


def test_places_outside_their_system_are_refused():
    with refused("EPSG:32630", "--crs"):
        plane_at((9e8, 9e8), "EPSG:32630")


def test_a_point_with_no_place_in_the_target_system_is_nan():
    x, y = make_transform("EPSG:4326", "EPSG:3857")(np.array([180.0, 0]), np.array([0.0, 95]))
    assert (x[0], y[0]) == pytest.approx((np.pi * 6_378_137, 0))
    assert np.isnan(y[1])


def test_systems_with_no_conversion_between_them_are_refused():
    with refused("Site", "EPSG:27700"):
        make_transform(SITE_GRID, "EPSG:27700")
