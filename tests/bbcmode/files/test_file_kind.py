"""Telling rasters, pictures, layers and tables apart, and naming formats that we do not read."""

import numpy as np
import pytest

from bbcmode.files.file_kind import detect_file_kind
from tests.bbcmode.files.inputs import (
    csv_text,
    geotiff_bytes,
    make_file,
    npy_bytes,
    picture_bytes,
    refused,
    zip_bytes,
)

CELLS = np.eye(3, dtype=np.uint8)
EXAMPLES = {
    "geotiff": ("raster", geotiff_bytes(CELLS)),
    "geotiff that pillow cannot open": ("raster", geotiff_bytes(np.ones((2, 3, 3)))),
    "npy": ("raster", npy_bytes(CELLS)),
    "esri grid": ("raster", "NCOLS 1\nNROWS 1\n"),
    "twelve columns of numbers": ("raster", "1 0 0 1 0 0 1 0 0 1 0 0\n" * 3),
    "one row of numbers": ("raster", "1 0 0 1 0 0 1 0 0 1 0 0\n"),
    "png": ("picture", picture_bytes(CELLS)),
    "plain tiff": ("picture", picture_bytes(CELLS, "TIFF")),
    "geotiff in colour": ("picture", geotiff_bytes([CELLS] * 3)),
    "geojson": ("vector", ' {"type": "FeatureCollection", "features": []}'),
    "geopackage": ("vector", b"SQLite format 3\0"),
    "shapefile": ("vector", b"\0\0\x27\x0a"),
    "csv": ("table", "x,y\n1,2\n"),
    "csv that mentions a grid": ("table", "name,n\nncols 1,2\n"),
    "csv that holds geojson": ("table", 'id;shape\n1;{"coordinates": [1, 2]}\n'),
    "eleven columns of numbers": ("table", "1 0 0 1 0 0 1 0 0 1 0\n" * 3),
    "wide table of places": (
        "table",
        csv_text("", ([9000 + n, 8000, *[5] * 10] for n in range(5))),
    ),
}


@pytest.mark.parametrize("example", EXAMPLES)
def test_a_file_is_known_by_its_content(example):
    expected, content = EXAMPLES[example]
    assert detect_file_kind(make_file(content)) == expected


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b"HEADER RECORD*******LIBRARY", ["SAS", "CSV"]),
        (b"ARROW1\0\0", ["Feather", "Parquet"]),
        (b"\0\1\0\0Standard Jet DB", ["Access", "CSV"]),
        (b"7z\xbc\xaf\x27\x1c", ["archive", ".zip"]),
        (b"a\n".ljust(257, b"\0") + b"ustar", ["archive"]),
        (b"\x89HDF\r\n", ["HDF", "gdal_translate"]),
        (b"%PDF-1.7", ["PDF"]),
        (b"<!DOCTYPE html>", ["web page"]),
        (b'[{"x": 1}]', ["GeoJSON"]),
        (zip_bytes({"[Content_Types].xml": "", "xl/workbook.bin": ""}), [".xlsb"]),
        (zip_bytes({"Index/Document.iwa": ""}), ["Numbers"]),
    ],
    ids=lambda value: value[0] if isinstance(value, list) else "",
)
def test_an_unsupported_format_is_named(content, words):
    with refused("input.dat", *words):
        detect_file_kind(make_file(content))


@pytest.mark.parametrize(("name", "content"), [("a.shx", b"\0\0\x27\x0a"), ("a.DBF", b"\3")])
def test_a_part_of_a_shapefile_is_refused_in_favour_of_the_shp(name, content):
    with refused(name, ".shp"):
        detect_file_kind(make_file(content, name))
