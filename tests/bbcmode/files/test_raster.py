"""Reading rasters: their values, their cells of no data, and where they lie."""

from pathlib import Path

import numpy as np
import pytest
from PIL import Image
from rasterio import Affine

from bbcmode.core.errors import OptionError
from bbcmode.files import picture, raster
from bbcmode.files.options import PointOptions
from bbcmode.files.raster import Raster
from tests.bbcmode.files.inputs import (
    geotiff_bytes,
    has_note,
    make_file,
    npy_bytes,
    picture_bytes,
    refused,
    zip_bytes,
)

VALUES = np.array([[1, 2, 3], [4, 5, 6]], np.int16)
ESRI = "ncols 3\nnrows 2\nxllcorner -100\nyllcorner 500\ncellsize 10\n1 2 3\n4 5 6\n"


def read(content, **options) -> Raster:
    return raster.read_raster(make_file(content), **options)


@pytest.mark.parametrize(
    ("old", "new", "extent"),
    [
        ("", "", (-100, 520, 30, 20)),
        ("xllcorner", "XLLCENTER", (-105, 520, 30, 20)),
        ("yllcorner", "yllcentre", (-100, 515, 30, 20)),
        ("cellsize 10", "dx 10\ndy 4", (-100, 508, 30, 8)),
        ("cellsize 10", "cellsize = 0,5", (-100, 501, 1.5, 1)),
        ("1 2 3\n4 5 6", "1,0 2\n3 4 5\n6", (-100, 520, 30, 20)),
    ],
)
def test_an_esri_grid_is_placed_by_its_lower_left_cell(old, new, extent):
    found = read(ESRI.replace(old, new))
    assert np.array_equal(found.values, VALUES)
    assert (found.extent, found.crs, found.notes) == (extent, None, [])
    assert (found.is_all_known, found.tally().used) == (True, 6)


@pytest.mark.parametrize(
    ("header", "cell"),
    [
        ("NODATA_value 7\n", "7"),
        ("nodata -3.4028235e38\n", "-3.40282347e38"),
        ("NODATA_value nan\n", "nan"),
        ("", "nan"),
        ("", "-9999"),
    ],
)
def test_no_data_in_an_esri_grid_is_unknown_and_zero(header, cell):
    found = read(ESRI.replace("1 2 3", f"{header}{cell} 2\n3"), missing=["none"])
    assert found.values.tolist() == [[0, 2, 3], [4, 5, 6]]
    assert np.flatnonzero(~found.known).tolist() == [0]
    assert (found.is_all_known, found.tally().total, found.tally().used) == (False, 6, 5)
    assert has_note(found.notes, cell) == (cell == "-9999")


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("cellsize 10\n", "", ["cellsize"]),
        ("cellsize 10", "cellsize 0", ["cellsize", "0"]),
        ("cellsize 10", "cellsize ten", ["cellsize", "ten"]),
        ("-100", "-1e9", ["xllcorner", "-1e9"]),
        ("4 5 6", "4 5", ["5 values", "3 × 2"]),
        ("4 5 6", "4 5 6 7", ["7 values"]),
        ("4 5 6", "4 five 6", ["ine 7", "five"]),
        ("ncols 3", "ncols 150000001", ["300,000,002", "300,000,000"]),
        ("ncols 3", "ncols 150000000", ["6 values"]),
    ],
)
def test_a_faulty_esri_grid_is_refused(old, new, words):
    with refused(*words):
        read(ESRI.replace(old, new))


def test_a_zipped_grid_finds_its_prj_and_says_which_file_was_read():
    found = read(zip_bytes({"g.asc": ESRI, "g.prj": "EPSG:27700", "README": ""}))
    assert found.crs == "EPSG:27700"
    assert has_note(found.notes, "g.asc")


@pytest.mark.parametrize(
    "text",
    [
        "1.5 2 3\n4 NA 6",
        "# a comment\n1.5, 2, 3,\n\n4,,6,\n",
        '"1,5";2;3\n4;nan;6',
        '"X1" "X2" "X3"\n"a" 1.5 2 3\n"b" 4 NA 6',
        "0,1,2\n1.5,2,3\n4,,6",
    ],
)
def test_a_plain_grid_has_its_top_row_first(text):
    found = read(text)
    assert found.values.tolist() == [[1.5, 2, 3], [4, 0, 6]]
    assert (found.known.sum(), found.extent) == (5, None)
    assert has_note(found.notes, "3 × 2")


@pytest.mark.parametrize(
    ("text", "words"), [("5 5\n5 5\n5 5 5", ["ow 3", "3 values", "2"]), ("5 5\n5 five", ["five"])]
)
def test_a_faulty_plain_grid_is_refused(text, words):
    with refused(*words):
        read(text)


@pytest.mark.parametrize("axis", [0, 2])
def test_an_arrays_bands_are_its_shortest_axis(axis):
    second = np.arange(12).reshape(3, 4)
    assert np.array_equal(
        read(npy_bytes(np.stack([0 * second, second], axis)), band=2).values, second
    )


@pytest.mark.parametrize(
    "content",
    [
        npy_bytes(np.ones(4)),
        npy_bytes(np.ones((0, 4))),
        npy_bytes(np.ones((2, 2), complex)),
        npy_bytes(np.ones((2, 2), object)),
        npy_bytes(VALUES)[:-1],
        geotiff_bytes(VALUES)[:60],
        geotiff_bytes(VALUES.astype(np.complex64)),
    ],
    ids=["line", "empty", "complex", "pickled", "cut npy", "cut tiff", "complex tiff"],
)
def test_what_is_not_a_whole_grid_of_real_numbers_is_refused(content):
    with refused("input.dat"):
        read(content)


@pytest.mark.parametrize(
    "content", [ESRI, npy_bytes(VALUES), geotiff_bytes(VALUES)], ids=["esri", "npy", "tiff"]
)
def test_a_single_grid_has_no_second_band(content):
    assert np.array_equal(read(content, band=1).values, VALUES)
    with refused("1 band", kind=OptionError):
        read(content, band=2)


@pytest.mark.parametrize(
    "content",
    [geotiff_bytes(VALUES), geotiff_bytes(VALUES[::-1], Affine(30, 0, 530_000, 0, 20, 179_960))],
    ids=["north first", "south first"],
)
def test_a_geotiff_is_read_with_north_at_the_top(content):
    found = read(content)
    assert np.array_equal(found.values, VALUES)
    assert (found.extent, found.crs) == ((530_000, 180_000, 90, 40), "EPSG:27700")


def test_the_no_data_mask_is_flipped_with_the_values():
    found = read(geotiff_bytes(VALUES, Affine(0.5, 0, 0, 0, 0.5, 0), nodata=1))
    assert found.values.tolist() == [[4, 5, 6], [0, 2, 3]]
    assert np.argwhere(~found.known).tolist() == [[1, 0]]


def test_zero_as_no_data_is_respected_in_other_programs_files():
    assert read(geotiff_bytes(VALUES - 1, nodata=0)).known.sum() == 5


def test_a_tiff_with_no_georeferencing_is_not_flipped():
    found = read(geotiff_bytes(VALUES, None, None))
    assert (found.values.tolist(), found.extent, found.crs) == (VALUES.tolist(), None, None)


def test_a_bands_scale_and_offset_are_applied():
    content = geotiff_bytes([0 * VALUES, VALUES], scales=(1, 10), offsets=(0, 1900))
    assert read(content, band=2).values.tolist() == [[1910, 1920, 1930], [1940, 1950, 1960]]


def test_an_alpha_band_is_a_mask_and_not_a_second_band():
    found = read(picture_bytes(np.dstack([VALUES, 255 * (VALUES > 2)]), "TIFF"))
    assert found.values.tolist() == [[0, 0, 3], [4, 5, 6]]


def test_a_tiffs_pages_are_picked_as_bands_are():
    content = picture_bytes(
        0 * VALUES, "TIFF", save_all=True, append_images=[Image.fromarray(VALUES.astype(np.uint8))]
    )
    assert np.array_equal(read(content, band=2).values, VALUES)


@pytest.mark.parametrize(
    "terms", [(30, 9, 0, 0, -30, 0), (30, 0, 0, 9, -30, 0), (-30, 0, 0, 0, -30, 0)]
)
def test_a_sheared_or_mirrored_geotiff_is_not_read_as_upright(terms):
    with refused("north"):
        read(geotiff_bytes(VALUES, Affine(*terms)))


def test_the_users_missing_codes_add_to_the_files_own():
    found = read(geotiff_bytes(VALUES, nodata=1), missing=["2", "6.0"])
    assert found.values.tolist() == [[0, 0, 3], [4, 5, 0]]
    assert found.known.sum() == 3
    with refused("--missing", kind=OptionError):
        read(ESRI, missing=["2", "sea"])


def bordered(values, fill):
    return npy_bytes(np.pad(np.resize(values, (6, 6)), 2, constant_values=fill))


@pytest.mark.parametrize(
    "fill", [-9999, -999, -1, 255, 9999, 32_767, 65_535, 2**31 - 1, 2**32 - 1, 3.4e38]
)
def test_a_border_of_a_usual_fill_value_is_no_data_unless_the_user_objects(fill):
    content = bordered([0.0, 3, 17, 60, 100], fill)
    found = read(content)
    assert (found.known.sum(), found.values.min(), found.values.max()) == (36, 0, 100)
    assert has_note(found.notes, f"{fill:g}", "--missing")
    assert read(content, missing=["none"]).known.all()


@pytest.mark.parametrize(
    ("values", "border"),
    [
        ([0], 255),
        ([0, 1], 2),
        ([0, 1], 98),
        ([0, 10, 230], 255),
        ([0, 10, 230, 254], 255),
        ([0, 10, 120], 250),
        ([0, 10, 6000], 9999),
        ([0, 10, 40_000], 65_535),
        ([0, 10, 20], 5000),
        ([-3, -1, 0, 4], -998),
        ([0], -1),
    ],
)
def test_a_plausible_extreme_is_data(values, border):
    found = read(bordered(values, border))
    assert (found.known.all(), found.notes) == (True, [])


def test_a_fill_is_found_beside_real_negative_values():
    found = read(bordered([-3, -1, 0, 4], -999))
    assert (found.known.sum(), found.values.min()) == (36, -3)


@pytest.mark.parametrize(
    ("levels", "dtype", "are_values"),
    [
        ([0, 1], np.uint8, True),
        ([0, 23], np.uint8, True),
        ([0, 24], np.uint8, False),
        ([0, 255], np.uint8, False),
        ([5, 255], np.uint8, False),
        (range(8), np.uint8, True),
        (range(9), np.uint8, False),
        ([(0, 0, 0), (1, 1, 200)], np.uint8, False),
        ([(0, 0, 0), (1, 200, 1)], np.uint8, False),
        ([0, 23], np.uint16, True),
        ([0, 24], np.uint16, False),
        ([3, 3], np.uint16, False),
        ([0, 0.5], np.float32, False),
    ],
)
def test_a_few_greys_too_dark_to_see_are_values(levels, dtype, are_values):
    image = Image.fromarray(np.array([levels], dtype))
    found = raster.from_grey_levels(image, picture.to_rgba(image))
    assert (found and found.values.tolist()) == ([list(levels)] if are_values else None)


@pytest.mark.parametrize(
    ("corner", "side", "options", "units"),
    [
        (10, 0.01, {}, "degrees"),
        (10, 0.5, {}, "metres"),
        (500, 0.01, {}, "metres"),
        (10, 0.01, {"units": "km"}, "km"),
    ],
)
def test_tiny_cells_at_small_coordinates_are_degrees(corner, side, options, units):
    found = read(geotiff_bytes(VALUES, Affine(side, 0, corner, 0, -side, 50), None))
    assert (
        raster.find_coordinate_system(Path("a.tif"), found, PointOptions(**options)).units == units
    )
    assert has_note(found.notes, "degrees") == (units == "degrees")
