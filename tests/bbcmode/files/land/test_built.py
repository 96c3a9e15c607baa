"""Which cells of a raster or pixels of a picture are built land, and where they lie."""

from pathlib import Path

import numpy as np
import pytest
from rasterio import Affine

from bbcmode.core.errors import OptionError
from bbcmode.files.data_file import DataFile
from bbcmode.files.land.built import Land
from bbcmode.files.land.land_reader import read_land
from bbcmode.files.options import LandOptions
from tests.bbcmode.files.inputs import (
    geotiff_bytes,
    has_note,
    make_file,
    npy_bytes,
    picture_bytes,
    refused,
)

VALUES = np.array([[0, 10, 20], [30, 0, 9]], np.uint8)
TOWN = np.zeros((20, 30), bool)
TOWN[5:9, 6:15] = TOWN[9:14, 6:8] = True
PARK = np.zeros_like(TOWN)
PARK[12:15, 20:24] = True
WHITE, BLACK, RED = (255, 255, 255), (0, 0, 0), (255, 0, 0)


def read(content, **options) -> Land:
    return read_land(make_file(content), LandOptions(**options))


def painted(ground, town, park=None):
    pixels = np.full((*TOWN.shape, len(ground)), ground, np.uint8)
    pixels[TOWN], pixels[PARK] = town, park or ground
    return pixels


@pytest.mark.parametrize(
    ("options", "built", "named"),
    [
        ({"value": "10,30"}, [[0, 1, 0], [1, 0, 0]], "30"),
        ({"value": "0"}, [[1, 0, 0], [0, 1, 0]], "0"),
        ({"threshold": 20}, [[0, 0, 1], [1, 0, 0]], "20"),
        ({"threshold": 0}, [[1, 1, 1], [1, 1, 0]], "0"),
        ({"threshold": 1, "missing": "20"}, [[0, 1, 0], [1, 0, 0]], "1"),
    ],
)
def test_the_user_says_which_values_are_built_and_no_data_never_is(options, built, named):
    land = read(geotiff_bytes(VALUES, nodata=9), **options)
    assert np.array_equal(land.built, built)
    assert named in land.description
    assert not land.known[1, 2]


@pytest.mark.parametrize(
    "values",
    [TOWN, TOWN * 1, TOWN * 255, TOWN + 1, np.where(TOWN, 1900 + np.arange(30), 0)],
    ids=["booleans", "ones", "255", "two codes", "years"],
)
def test_a_mask_or_a_raster_of_years_needs_no_option(values):
    land = read(npy_bytes(values))
    assert np.array_equal(land.built, TOWN)
    assert (land.cell_size, land.units, land.placement, land.notes) == ((1, 1), "cells", None, [])


def test_a_raster_of_zeros_has_nothing_built():
    assert not read(npy_bytes(np.zeros((3, 3)))).built.any()


@pytest.mark.parametrize(("count", "listed"), [(3, "1, 2, 3"), (20, "19, 20"), (21, "1 to 21")])
def test_several_values_with_no_zero_need_an_option(count, listed):
    with refused(listed, "--value", "--threshold"):
        read(npy_bytes(np.arange(1, count + 1).reshape(1, -1)))


@pytest.mark.parametrize("values", [TOWN * 7, (TOWN | PARK) * np.arange(1980, 2010)])
def test_no_data_round_a_mask_is_known_to_be_unbuilt(values):
    land = read(geotiff_bytes(values.astype(np.int16), nodata=0))
    assert np.array_equal(land.built, values > 0)
    assert land.known.all()
    assert has_note(land.notes, "unbuilt")


def test_no_data_round_land_cover_stays_unknown():
    land = read(geotiff_bytes(np.pad(TOWN + np.uint8(1), 1), nodata=0), value=2)
    assert (land.built.sum(), land.known.sum()) == (TOWN.sum(), TOWN.size)


def test_a_placed_raster_knows_its_cells_on_the_ground():
    land = read(geotiff_bytes(VALUES), threshold=1)
    assert (land.cell_size, land.units, land.notes) == ((30, 20), "metres", [])
    assert land.placement == ((530_000, 180_000, 90, 40), "EPSG:27700")
    assert land.locate((530_075, 179_970)) == (2, 1)


@pytest.mark.parametrize(
    ("options", "metres"),
    [({}, 1), ({"units": "km"}, 1000), ({"units": "feet"}, 0.3048), ({"units": "miles"}, 1609.344)],
)
def test_a_raster_with_no_system_is_in_metres_unless_the_user_says(options, metres):
    land = read(geotiff_bytes(VALUES, crs=None), threshold=1, **options)
    assert land.cell_size == pytest.approx((30 * metres, 20 * metres))
    assert (land.placement.crs, has_note(land.notes, "--units")) == (None, not options)


def test_degrees_are_measured_at_the_middle_of_the_raster():
    # At 60° north, a degree is 55.8 km eastwards and 111.4 km northwards.
    place = Affine(0.01, 0, 10, 0, -0.01, 61)
    land = read(geotiff_bytes(np.eye(200, 4, dtype=np.uint8), place, None), units="degrees")
    assert land.cell_size == pytest.approx((558, 1114), rel=1e-3)
    assert land.placement.crs == "EPSG:4326"


@pytest.mark.parametrize("encode", [npy_bytes, picture_bytes])
def test_the_cell_option_sizes_a_grid_that_has_no_place(encode):
    land = read(encode(TOWN * 255), cell=25)
    assert (land.cell_size, land.units, land.tally.total) == ((25, 25), "metres", 600)


@pytest.mark.parametrize(
    ("pixels", "built"),
    [
        (painted(WHITE, BLACK), TOWN),
        (painted(BLACK, WHITE), TOWN),
        (painted((200, 220, 200), (200, 220, 176)), TOWN),
        (painted((200, 220, 200), (200, 220, 177)), TOWN & False),
        (painted(WHITE, RED, (255, 255, 231)), TOWN | PARK),
        (painted(WHITE, RED, (255, 255, 232)), TOWN),
        (painted(WHITE, BLACK, (220, 220, 220)), TOWN),
        (painted((0, 0, 0, 127), (0, 0, 0, 128)), TOWN),
        (painted((0, 0, 0, 0), (9, 90, 9, 255), (*RED, 255)), TOWN | PARK),
        (painted((0, 0, 0, 0), (*WHITE, 0)), TOWN & False),
    ],
    ids=[
        "dark on light",
        "light on dark",
        "faint",
        "too faint",
        "a second colour",
        "a tint of the ground",
        "light grey",
        "opaque on clear",
        "two colours on clear",
        "all clear",
    ],
)
def test_in_a_picture_built_land_is_what_stands_out_from_the_background(pixels, built):
    assert np.array_equal(read(picture_bytes(pixels)).built, built)


def test_the_background_colour_is_reported():
    assert "#c8dcc8" in read(picture_bytes(painted((200, 220, 200), RED))).description


def test_noise_in_a_scan_is_not_built_land():
    noise = np.random.default_rng(0).integers(60, size=(*TOWN.shape, 3))
    assert np.array_equal(read(picture_bytes(painted((190, 190, 190), BLACK) + noise)).built, TOWN)


def test_a_transparent_margin_is_not_the_background_of_the_picture_inside_it():
    margins = (2, 5), (7, 1)
    pixels = np.pad(painted((*WHITE, 255), (*RED, 255)), [*margins, (0, 0)])
    assert np.array_equal(read(picture_bytes(pixels)).built, np.pad(TOWN, margins))


def test_one_solid_block_on_a_transparent_background_is_built():
    pixels = painted((0, 0, 0, 0), (0, 0, 0, 0), (*RED, 255))
    assert np.array_equal(read(picture_bytes(pixels)).built, PARK)


@pytest.mark.parametrize(
    ("options", "built"),
    [
        ({"value": "#ff0000"}, TOWN),
        ({"value": "150"}, PARK),
        ({"value": "150,#ff0000"}, TOWN | PARK),
        ({"threshold": 150}, TOWN),
        ({"threshold": 151}, TOWN | PARK),
    ],
)
def test_the_user_says_which_colours_or_greys_are_built(options, built):
    land = read(picture_bytes(painted(WHITE, RED, (150, 150, 150))), **options)
    assert np.array_equal(land.built, built)
    assert ("below" in land.description) == ("threshold" in options)


@pytest.mark.parametrize("options", [{"value": "#ffffff"}, {"threshold": 100}])
def test_transparent_pixels_are_never_built(options):
    pixels = painted((*BLACK, 255), (*WHITE, 255), (*WHITE, 0))
    assert np.array_equal(read(picture_bytes(pixels), **options).built, TOWN)


@pytest.mark.parametrize("options", [{"value": "2"}, {"threshold": 2}, {"missing": "1"}])
def test_options_apply_to_a_picture_of_class_numbers(options):
    assert np.array_equal(read(picture_bytes(2 * TOWN + PARK), **options).built, TOWN)


def test_a_world_file_that_is_not_used_is_reported(folder):
    Path("a.png").write_bytes(picture_bytes(painted(WHITE, BLACK)))
    assert read_land(DataFile(Path("a.png")), LandOptions()).notes == []
    Path("a.pgw").touch()
    assert has_note(read_land(DataFile(Path("a.png")), LandOptions()).notes, "--cell")
    assert read_land(DataFile(Path("a.png")), LandOptions(cell=5)).notes == []


FILES = {
    "picture": picture_bytes(painted(WHITE, BLACK)),
    "array": npy_bytes(TOWN),
    "table": "x,y\n1,2\n",
}


@pytest.mark.parametrize(
    ("kind", "options"),
    [
        ("picture", {"x": "a"}),
        ("picture", {"column": "a"}),
        ("picture", {"crs": "EPSG:27700"}),
        ("picture", {"sheet": "a"}),
        ("picture", {"missing": "1"}),
        ("picture", {"value": "reddish"}),
        ("array", {"units": "km"}),
        ("array", {"decimal": "comma"}),
        ("array", {"value": "red"}),
        ("array", {"value": "1", "threshold": 0}),
        ("table", {"band": 1}),
    ],
)
def test_an_option_that_cannot_apply_is_refused_by_name(kind, options):
    with refused(*(f"--{name}" for name in options), kind=OptionError):
        read(FILES[kind], **options)


def with_gap(values, gap):
    """Ten rows of ten values inside a margin of zeros, with this many more zeros among them."""
    cells = np.resize(values, (10, 10))
    cells[:, 3:6].flat[:gap] = 0
    return npy_bytes(np.pad(cells, (2, 3)))


@pytest.mark.parametrize("content", [with_gap([2, 999], 20), with_gap(range(1, 65), 0)], ids=[0, 1])
def test_classes_that_cover_most_of_their_area_need_an_option(content):
    with refused("--value"):
        read(content)


@pytest.mark.parametrize(("values", "gap"), [([2, 1000], 0), ([1900, 1950], 20), ([5], 0)])
def test_years_amounts_or_one_value_need_no_option_however_dense(values, gap):
    assert read(with_gap(values, gap)).built.sum() == 100 - gap


def test_a_single_cell_with_data_is_a_mask():
    land = read(geotiff_bytes(np.pad([[7]], 1).astype(np.uint8), nodata=0))
    assert (land.built.sum(), land.known.all()) == (1, True)
    assert has_note(land.notes, "7")
