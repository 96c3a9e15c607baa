"""Maps from rasters of ages, years or classes, and from painted pictures."""

from pathlib import Path

import numpy as np
import pytest
from PIL import Image

import bbcmode
from bbcmode.core.source import Source
from bbcmode.files import age_map

pytestmark = pytest.mark.usefixtures("folder")
RED, GREEN, BLUE, WHITE, BLACK = (255, 0, 0), (0, 255, 0), (0, 0, 255), (255, 255, 255), (0, 0, 0)


def detail_of(town):
    town.save("town.png")
    return age_map.decode(Source.read(Path("town.png"))).detail


def blocks(values):
    """Each value as a block of 10 × 10 cells."""
    return np.array(values).repeat(10, 0).repeat(10, 1)


@pytest.mark.parametrize(
    ("values", "options", "classes"),
    [
        ([[2, 7, 4], [1, 0, 5]], {}, [[2, 7, 4], [1, 0, 5]]),
        ([[2, 7, 4], [1, 0, 5]], {"values": "age"}, [[7, 7, 7], [7, 0, 7]]),
        ([[2, 7, 8], [1, 0, 5]], {"values": "class"}, [[2, 7, 0], [1, 0, 5]]),
        ([[150, 8, 78], [400, 0, 48]], {}, [[2, 7, 4], [1, 0, 5]]),
        ([[1850, 2000, 1922], [1825, 0, 1952]], {}, [[2, 7, 4], [1, 0, 5]]),
        ([[1850, 2000, 1922], [1825, 0, 1952]], {"year": 1960}, [[3, 0, 5], [2, 0, 7]]),
    ],
)
def test_a_raster_holds_classes_ages_or_years_with_north_at_the_top(values, options, classes):
    detail = detail_of(bbcmode.map(blocks(values), centre=(1500, 1000), **options))
    east, north = np.array([-1000.0, 0, 1000]), np.array([500.0, -500])
    assert detail.sample(east, north).tolist() == classes


@pytest.mark.parametrize(("options", "side"), [({}, 100), ({"square": 30}, 30)])
def test_a_rasters_cells_are_100_m_unless_told(options, side):
    town = bbcmode.map(blocks([[48, 48, 48], [48, 48, 48]]), **options)
    detail = detail_of(town)
    assert town.centre == (15 * side, 10 * side)
    assert (detail.west, detail.north, detail.cell_width) == (-15 * side, 10 * side, side)
    assert "30 × 20" in town.as_dict()["read"][0]


def test_a_rasters_vacant_cells_are_tallied():
    report = bbcmode.map(blocks([[48, 0, 48], [48, 48, 48]])).as_dict()
    assert (report["tally"]["total"], report["tally"]["used"]) == (600, 500)
    assert (report["dwellings"]["total"], report["dwellings"]["used"]) == (500, 500)


@pytest.mark.parametrize(("columns", "used"), [(2500, 10_000), (2502, 2502)])
def test_a_raster_over_2500_cells_wide_is_sampled(columns, used):
    town = bbcmode.map(np.full((4, columns), 48), square=10)
    assert town.as_dict()["tally"]["used"] == used
    assert town.centre == pytest.approx((5 * columns, 20), abs=5)


@pytest.mark.parametrize(
    ("likely", "unlikely", "is_read"),
    [(5, 5, True), (5, 6, False), (15, 14, True), (15, 15, False), (37, 4, True), (36, 4, False)],
)
def test_most_of_a_rasters_distinct_values_must_look_like_ages(likely, unlikely, is_read):
    values = np.array([[*range(401 - likely, 401 + unlikely)]] * 2)
    if is_read:
        assert bbcmode.map(values).shares["age_175"] == 1
    else:
        with pytest.raises(bbcmode.Error, match=f"{401 - likely} to {400 + unlikely}"):
            bbcmode.map(values)


@pytest.mark.parametrize(
    ("value", "options", "words"),
    [(0, {}, "0"), (48, {"background": "white"}, "background"), (48, {"age": "a"}, "age")],
)
def test_an_empty_raster_or_an_option_for_another_format_is_refused(value, options, words):
    with pytest.raises(bbcmode.Error, match=words):
        bbcmode.map(np.full((9, 9), value), **options)


def paint(colours):
    Image.fromarray(blocks(colours).astype(np.uint8)).save("painting.png")
    return "painting.png"


QUARTERS = [[RED, GREEN], [BLUE, BLACK]]


def test_a_painting_fills_the_height_of_the_screen_at_londons_scale():
    town = bbcmode.map(paint(QUARTERS))
    expected = np.pad(np.array([[1, 2], [4, 0]]).repeat(128, 0).repeat(64, 1), ((0, 0), (16, 16)))
    assert np.array_equal(town.pixels, expected)
    assert town.units_per_km == 20
    assert detail_of(town).cell_width == 51_200 / 20
    report = town.as_dict()
    assert report["tally"]["total"] == 400
    assert "10,9" in " ".join(report["assumed"])


def test_a_painting_takes_a_pixel_size_and_a_centre_from_its_top_left():
    town = bbcmode.map(paint(QUARTERS), square=200, centre=(5, 12))
    detail = detail_of(town)
    assert town.units_per_km == 256
    assert (detail.west, detail.north) == pytest.approx((-1000, 2400))
    assert (detail.cell_width, detail.cell_height) == pytest.approx((200, 200))
    assert town.as_dict()["assumed"] == []


@pytest.mark.parametrize("centre", [(0, 0), (30, 20)])
def test_the_centre_may_be_on_a_paintings_edge(centre):
    town = bbcmode.map(paint([[RED] * 3, [GREEN] * 3]), centre=centre)
    assert town.pixels.any()


def test_a_picture_of_160_by_256_has_the_screens_own_pixels():
    classes = np.random.default_rng(1).integers(0, 7, (256, 160))
    channels = [255 * (classes >> bit & 1) for bit in range(3)]
    Image.fromarray(np.dstack(channels).astype(np.uint8)).save("screen.png")
    assert np.array_equal(bbcmode.map("screen.png").pixels, classes)


def test_a_white_border_must_be_explained():
    name = paint([[WHITE] * 3, [WHITE, RED, WHITE], [WHITE] * 3])
    with pytest.raises(bbcmode.Error, match="background"):
        bbcmode.map(name)
    assert bbcmode.map(name, background="white").shares["age_175"] == 1
    assert bbcmode.map(name, background="black").shares["age_8"] == pytest.approx(8 / 9, abs=0.01)


@pytest.mark.parametrize(
    ("green", "is_mixed"), [(82, False), (83, True), (172, True), (173, False)]
)
def test_a_fifth_of_the_housing_may_be_of_mixed_colour(green, is_mixed):
    town = bbcmode.map(paint([[BLUE] * 4 + [(255, green, 0), BLACK]]))
    assert any("100 pixels" in text for text in town.as_dict()["assumed"]) == is_mixed


@pytest.mark.parametrize(
    ("colours", "options", "words"),
    [
        ([[BLUE] * 3 + [(255, 128, 0), BLACK]], {}, "#ff8000.*30,0"),
        ([[BLACK, (20, 0, 0)]], {}, "no housing"),
        (QUARTERS, {"centre": (21, 5)}, "centre"),
        (QUARTERS, {"centre": (5, 21)}, "centre"),
        (QUARTERS, {"centre": (-1, 5)}, "centre"),
        (QUARTERS, {"centre": (5, -1)}, "centre"),
        (QUARTERS, {"year": 1980}, "year"),
    ],
)
def test_a_painting_that_makes_no_map_is_refused(colours, options, words):
    with pytest.raises(bbcmode.Error, match=words):
        bbcmode.map(paint(colours), **options)


def test_the_picture_of_a_finished_run_is_not_a_map():
    bbcmode.run(level=0).save("run.png")
    with pytest.raises(bbcmode.Error, match="finished run"):
        bbcmode.map("run.png")


def test_a_map_read_again_keeps_its_place_unless_given_a_new_scale():
    first = bbcmode.map(blocks([[48, 8], [150, 0]]), credit="Ours")
    first.save("first.png")
    again = bbcmode.map("first.png")
    assert (again.centre, again.units_per_km) == (first.centre, first.units_per_km)
    assert np.array_equal(again.pixels, first.pixels)
    assert bbcmode.map("first.png", square=50).units_per_km == 40
    with pytest.raises(bbcmode.Error, match="input"):
        again.save("first.png")
