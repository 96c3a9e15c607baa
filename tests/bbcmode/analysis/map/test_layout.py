"""A map's centre, its scale, the size of its squares, and which of them are vacant."""

from pathlib import Path

import numpy as np
import pytest

import bbcmode
from bbcmode.analysis.mapping import survey
from bbcmode.analysis.mapping.builder import make_map
from bbcmode.analysis.mapping.options import MapOptions, MapReport
from bbcmode.core.source import Source
from bbcmode.files import age_map
from bbcmode.files.projection import CoordinateSystem

pytestmark = pytest.mark.usefixtures("folder")


def read_back(town):
    town.save("town.png")
    return age_map.decode(Source.read(Path("town.png")))


def lattice(step, reach=2000):
    """The middles of squares that fill a town, which then has squares of 80 m on the screen."""
    axis = np.arange(step / 2 - reach, reach, step)
    x, y = np.meshgrid(axis, axis)
    return {"x": x.ravel(), "y": y.ravel(), "age": np.full(x.size, 48)}


def scattered(count):
    x, y = np.random.default_rng(1).uniform(-2000, 2000, (2, count))
    return {"x": x, "y": y, "age": np.full(count, 48)}


def test_the_centre_is_the_centre_of_gravity_of_the_dwellings():
    columns = {"x": [1000, 2000], "y": [5000, 5400], "age": [8, 8], "dwellings": [1, 3]}
    town = bbcmode.map(columns)
    assert town.centre == (1750, 5300)
    assert "--centre" in " ".join(town.as_dict()["assumed"])


def test_a_map_reports_its_scale_and_keeps_its_credit():
    town = bbcmode.map(lattice(200), crs="EPSG:27700", credit="Our survey")
    stored, report = read_back(town), town.as_dict()
    # The corners are 2,687 m out, and must lie within the decagon's inradius of 628 units.
    assert town.units_per_km == report["units_per_km"] == stored.units_per_km == 200
    assert "6.4 km" in repr(town)
    assert "400 of 400" in str(town)
    assert (town.crs, report["crs"], stored.credit) == ("EPSG:27700", "EPSG:27700", "Our survey")
    rows, columns = np.nonzero(town.pixels)
    assert (rows.min(), rows.max(), columns.min(), columns.max()) == (16, 215, 30, 129)
    assert "--crs" not in " ".join(report["assumed"])
    assert bbcmode.map("town.png").as_dict()["units_per_km"] == 200


@pytest.mark.parametrize(
    ("columns", "options", "square", "detail"),
    [
        (lattice(200), {}, 200, 200),
        (lattice(50), {}, 100, 50),
        (lattice(40), {}, 80, 40),
        (lattice(50), {"square": 210}, 250, 50),
        (scattered(30_000), {}, 80, 20),
        (scattered(30_000), {"square": 10}, 10, 10),
        (scattered(1000), {}, 80, 80),
    ],
)
def test_squares_are_whole_cells_of_a_lattice_and_finer_for_modern(
    columns, options, square, detail
):
    town = bbcmode.map(columns, centre=(0, 0), **options)
    assert read_back(town).detail.cell_width == detail
    (note,) = (text for text in town.as_dict()["assumed"] if "--modern" in text)
    assert f" {square} m" in note


def test_squares_follow_the_lattice_and_not_the_centre():
    detail = read_back(bbcmode.map(lattice(200), centre=(30, -70))).detail
    assert (detail.west, detail.north, detail.classes.shape) == (-2030, 2070, (20, 20))


@pytest.mark.parametrize(
    ("sparse_squares", "dwellings", "options", "lost"),
    [
        (1, 149, {}, 149),
        (1, 150, {}, 0),
        (1, 150, {"least": 151}, 150),
        (1, 149, {"least": 0}, 0),
        (10, 90, {}, 900),  # 4.8% of the dwellings
        (10, 100, {}, 0),  # 5.3%
        (10, 100, {"least": 150}, 1000),
    ],
)
def test_a_square_of_800_m_needs_150_dwellings_unless_that_loses_a_twentieth(
    sparse_squares, dwellings, options, lost
):
    counts = [dwellings] * sparse_squares + [200] * (100 - sparse_squares)
    town = bbcmode.map(lattice(800, 4000) | {"dwellings": counts}, centre=(0, 0), **options)
    assert town.as_dict()["dwellings"]["used"] == sum(counts) - lost
    assert (read_back(town).detail.classes == 0).sum() == lost / dwellings
    assert (f"{lost / sum(counts):.1%}" in " ".join(town.as_dict()["left_out"])) == bool(lost)


@pytest.mark.parametrize("layout", ["headings", "cells"])
@pytest.mark.parametrize(("year", "classes"), [(1985, [1, 2, 3, 3]), (2030, [1, 1, 2, 2])])
def test_housing_of_no_known_start_is_older_towards_the_centre(layout, year, classes):
    places = {name: lattice(100)[name] for name in "xy"}
    if layout == "headings":
        dates = {"before 1900": [1] * 1600, "1900-1949": [0] * 1600}
    else:
        dates = {"built": ["before 1900"] * 1600}
    town = bbcmode.map(places | dates, centre=(0, 0), year=year)
    # At 200 units a km, the rings of 60 and 110 units are at 300 m and 550 m.
    east, north = np.array([250.0, 450, 650, 1950]), np.array([50.0])
    assert read_back(town).detail.sample(east, north).tolist() == [classes]
    assumed = " ".join(town.as_dict()["assumed"])
    assert assumed.index("0.55 km") < assumed.index("0.3 km")


@pytest.mark.parametrize(("reach", "is_noted"), [(100, True), (130, False)])
def test_a_tiny_city_suggests_other_units(reach, is_noted):
    assumed = bbcmode.map(lattice(10, reach), centre=(0, 0)).as_dict()["assumed"]
    assert any("320 m" in text and "--units" in text for text in assumed) == is_noted


@pytest.mark.parametrize(("reach", "farthest"), [(200, 1000), (2000, 3800)])
def test_the_centre_may_be_a_km_or_a_towns_width_from_the_housing(reach, farthest):
    x = reach - 100 + farthest
    assert bbcmode.map(lattice(200, reach), centre=(x, 100)).centre == (x, 100)
    with pytest.raises(bbcmode.Error, match="centre"):
        bbcmode.map(lattice(200, reach), centre=(x + 1, 100))


@pytest.mark.parametrize(
    ("columns", "options", "words"),
    [(lattice(200), {"least": 2}, "least"), (lattice(1e6, 5e6), {}, "units")],
)
def test_a_layout_with_nothing_to_show_is_refused(columns, options, words):
    with pytest.raises(bbcmode.Error, match=words):
        bbcmode.map(columns, **options)


def test_merging_a_large_survey_keeps_each_places_class_and_dwellings(monkeypatch):
    x, y = np.array([[-3000.2, 5000.7, 5000.9, 5000.9], [90.2, -700.2, -700.1, -700.1]])
    classes = np.array([[7], [3], [3], [3]], np.uint8)
    is_open = np.array([[False], [False], [False], [True]])
    dwellings = np.array([[1.0], [2], [4], [8]])
    part = survey.Survey(x, y, CoordinateSystem("metres", 1), classes, dwellings, is_open)
    monkeypatch.setattr(survey, "_MAX_PLACES", 7)
    merged = survey.concatenate_surveys([part] * 3, report := MapReport())
    # A 2,048th of the span of 8 km, rounded down to a power of two, is 2 m.
    assert "2 metres" in report.assumed[0]
    assert (merged.x.tolist(), merged.y.tolist()) == ([-3001, 5001, 5001], [91, -701, -701])
    assert merged.classes.ravel().tolist() == [7, 3, 3]
    assert merged.dwellings.ravel().tolist() == [3, 18, 24]
    assert merged.has_no_start.ravel().tolist() == [False, False, True]


def test_a_screen_dump_is_a_map_at_londons_scale():
    Path("dump.bin").write_bytes(b"\x03" * 20_480)  # Both pixels of each byte are colour 1.
    ages, report = make_map(Path("dump.bin"), MapOptions(credit="Ours"))
    assert (ages.screen == 1).all()
    assert (ages.units_per_km, ages.credit, report.tally.total) == (20, "Ours", 160 * 256)
    with pytest.raises(bbcmode.Error, match="year"):
        bbcmode.map("dump.bin", year=1980)


def test_map_still_serves_as_the_built_in_function_that_it_hides():
    assert list(bbcmode.map(abs, [-1, 2])) == [1, 2]
    with pytest.raises(bbcmode.Error, match="keywords"):
        bbcmode.map(lattice(200), 1980)
