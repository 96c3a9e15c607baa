"""Reading and naming coordinate systems."""

import pyproj
import pytest

from bbcmode.files.crs import metres_per_unit, normalise_crs, parse_crs, read_prj
from tests.bbcmode.files.inputs import make_source, refused

NATIONAL_GRID = pyproj.CRS(27700)


@pytest.mark.parametrize(
    "text",
    ["27700", "epsg:27700", NATIONAL_GRID.to_wkt(), NATIONAL_GRID.to_json()],
    ids=["number", "code", "wkt", "json"],
)
def test_every_spelling_of_a_system_gives_its_epsg_code(text):
    assert normalise_crs(text) == "EPSG:27700"


def test_a_system_with_no_code_is_named_by_its_wkt():
    assert "Orthographic" in normalise_crs(
        "+proj=ortho +lon_0=-0.5 +lat_0=51 +datum=WGS84 +units=m"
    )


@pytest.mark.parametrize("text", ["EPSG:1", "London", "{", "+proj=utm +zone=30", "grid.prj"])
def test_other_text_is_refused_and_never_opened_as_a_file(folder, text):
    (folder / "grid.prj").write_text(NATIONAL_GRID.to_wkt())
    with refused(text):
        parse_crs(text)


@pytest.mark.parametrize(
    ("code", "metres"),
    [(27700, 1), (2263, 1200 / 3937), (2222, 0.3048), (4326, None), (4269, None)],
)
def test_the_length_of_a_systems_unit(code, metres):
    assert metres_per_unit(f"EPSG:{code}") == (metres and pytest.approx(metres, rel=1e-12))


@pytest.mark.parametrize(
    ("text", "code"),
    [
        (f" {NATIONAL_GRID.to_wkt()}\n", "EPSG:27700"),
        ("Projection UTM\nZone 30\nDatum WGS84\nUnits METERS\nParameters", "EPSG:32630"),
        ("Projection GEOGRAPHIC\nDatum WGS84\nUnits DD\nParameters", "EPSG:4326"),
    ],
    ids=["wkt", "arcinfo", "arcinfo in degrees"],
)
def test_a_prj_file_gives_its_system(text, code):
    assert normalise_crs(read_prj(make_source(text))) == code


def test_an_empty_prj_file_gives_no_system():
    assert read_prj(make_source(" \n")) is None


def test_an_unknown_arcinfo_projection_is_refused():
    with refused("a.prj"):
        read_prj(make_source("Projection NONSENSE\n", "a.prj"))
