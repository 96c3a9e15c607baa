"""Python objects that stand in for files. Each is read back with its format's own library."""

import io
import json
import tomllib
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow
import pytest
import rasterio
from PIL import Image

from bbcmode.core.errors import OptionError
from bbcmode.core.object_inputs import (
    AGE_MAP_OBJECT,
    MODEL_OBJECT,
    PICTURE_OBJECT,
    SETTINGS_OBJECT,
    SPATIAL_OBJECT,
    TABLE_OBJECT,
    is_raster_array,
    object_to_source,
    path_or_source,
)


def encoded(value, object_format, suffix):
    source = object_to_source(value, [object_format])
    assert source.path.suffix == suffix
    return io.BytesIO(source.content)


def table_from(value):
    return pd.read_parquet(encoded(value, TABLE_OBJECT, ".parquet")).to_dict("list")


def test_a_dict_becomes_toml_or_json_with_plain_values():
    given = {"a": np.arange(2), "b": (np.int8(1), range(2)), 3: {"c": Path("p"), "d": None}}
    expected = {"a": [0, 1], "b": [1, [0, 1]], "3": {"c": "p"}}
    assert tomllib.load(encoded(given, SETTINGS_OBJECT, ".toml")) == expected
    assert json.load(encoded(given, MODEL_OBJECT, ".json")) == expected


def test_bytes_are_a_screen_dump():
    assert encoded(bytearray(b"abc"), AGE_MAP_OBJECT, ".bin").read() == b"abc"


@pytest.mark.parametrize(
    ("pixel", "expected"),
    [
        ([1.0, 0.25, 0.0], (255, 64, 0)),
        ([True, False, True], (255, 0, 255)),
        ([1, 0, 1], (1, 0, 1)),
        ([1.9, 0.0, 1.0], (2, 0, 1)),
        ([1, 2, 3, 4], (1, 2, 3, 4)),
    ],
)
def test_an_rgb_array_is_scaled_only_if_it_is_fractions_of_one(pixel, expected):
    picture = Image.open(encoded(np.array([[pixel] * 2]), PICTURE_OBJECT, ".png"))
    assert (picture.size, picture.getpixel((1, 0))) == ((2, 1), expected)


@pytest.mark.parametrize(("mode", "value"), [("F", 0.5), ("I", 70_000), ("CMYK", (1, 2, 3, 4))])
def test_a_picture_that_png_cannot_hold_becomes_a_tiff(mode, value):
    picture = Image.open(encoded(Image.new(mode, (1, 1), value), SPATIAL_OBJECT, ".tif"))
    assert picture.getpixel((0, 0)) == value


def test_a_picture_of_an_age_map_keeps_its_metadata():
    picture = Image.new("RGB", (1, 1))
    picture.info["bbcmode-map"] = "{}"
    assert Image.open(encoded(picture, AGE_MAP_OBJECT, ".png")).info["bbcmode-map"] == "{}"


@pytest.mark.parametrize(
    ("value", "is_raster"),
    [
        (np.zeros((11, 3)), True),
        (np.zeros((12, 3)), False),
        (np.zeros((12, 4)), True),
        (np.zeros((5, 2)), False),
        (np.zeros((12, 2)), False),
        (np.zeros((5, 2), bool), True),
        (pd.DataFrame(np.zeros((4, 4))), True),
        (pd.DataFrame(np.zeros((4, 4)), columns=list("abcd")), False),
        ([[1, 2, 3, 4]], True),
        ([[1, 2, 3, 4], [1]], False),
        ([list("abcd")], False),
        (np.zeros(4), False),
        (np.zeros((0, 4)), False),
    ],
)
def test_a_raster_is_told_from_points_by_its_shape(value, is_raster):
    assert is_raster_array(value) == is_raster


def test_a_raster_keeps_its_type_and_masked_cells_become_nan():
    values = np.arange(8, dtype=np.uint8).reshape(2, 4)
    np.testing.assert_array_equal(
        np.load(encoded(values, SPATIAL_OBJECT, ".npy")), values, strict=True
    )
    masked = np.load(encoded(np.ma.masked_equal(values, 1), SPATIAL_OBJECT, ".npy"))
    np.testing.assert_array_equal(masked, [[0, np.nan, 2, 3], [4, 5, 6, 7]])


def test_an_open_dataset_keeps_its_place_on_the_ground(tmp_path):
    place = {"crs": "EPSG:27700", "transform": rasterio.Affine(10, 0, 500, 0, -10, 900)}
    with rasterio.open(tmp_path / "a.tif", "w+", "GTiff", 2, 1, 1, dtype="uint8", **place) as data:
        data.write(np.array([[[3, 4]]], np.uint8))
        content = encoded(data, SPATIAL_OBJECT, ".tif")
    with rasterio.open(content) as copy:
        assert (copy.read(1).tolist(), copy.crs.to_epsg()) == ([[3, 4]], 27700)
        assert tuple(copy.bounds) == (500, 890, 520, 900)


@pytest.mark.parametrize(("value", "column"), [(1000, "age"), (1001, "built")])
def test_the_third_column_of_points_is_a_year_if_it_is_over_1000(value, column):
    assert table_from([[1, 5000, value]] * 12) == {
        "x": [1] * 12,
        "y": [5000] * 12,
        column: [value] * 12,
    }


@pytest.mark.parametrize(
    "value",
    [
        [[1, 3], [2, 4]],
        {"x": [1, 2], "y": (3, 4)},
        pd.DataFrame({"x": [1, 2], "y": [3, 4]}),
        pd.DataFrame({"x": [1, 2], "y": [3, 4]}).set_index("x"),
        pyarrow.table({"x": [1, 2], "y": [3, 4]}),
    ],
)
def test_every_form_of_table_gives_the_same_columns(value):
    assert table_from(value) == {"x": [1, 2], "y": [3, 4]}
    assert (
        object_to_source(value, [SPATIAL_OBJECT]).content
        == object_to_source(value, [TABLE_OBJECT]).content
    )


def test_a_column_of_numbers_and_words_becomes_text():
    assert table_from({"year": [1930, "unknown", None]}) == {"year": ["1930", "unknown", ""]}


@pytest.mark.parametrize("value", [{"version": 1}, {"commercial": [{"up_to": 5}]}, {}])
def test_a_dict_that_is_not_columns_falls_through_to_settings(value):
    assert object_to_source(value, [TABLE_OBJECT, SETTINGS_OBJECT]).path.suffix == ".toml"


@pytest.mark.parametrize("value", [3, np.zeros((4, 4)), np.zeros((4, 4, 2))])
def test_an_object_of_another_format_gives_none(value):
    assert (
        object_to_source(
            value, [TABLE_OBJECT, SETTINGS_OBJECT, PICTURE_OBJECT, MODEL_OBJECT, AGE_MAP_OBJECT]
        )
        is None
    )


def test_an_object_that_cannot_be_encoded_is_an_option_error():
    with pytest.raises(OptionError, match="dict"):
        object_to_source({"a": object()}, [SETTINGS_OBJECT])


def test_a_path_is_left_unread_and_an_unusable_object_is_refused():
    assert path_or_source("absent.csv", "data", SETTINGS_OBJECT) == Path("absent.csv")
    assert path_or_source({"a": 1}, "data", SETTINGS_OBJECT).content == b"a = 1\n"
    with pytest.raises(OptionError, match=r"data.*path.*dict.* 3"):
        path_or_source(3, "data", SETTINGS_OBJECT)
