"""Tables in workbooks, Parquet files and layers of shapes."""

import io
import json
import zipfile
from pathlib import Path

import geopandas
import numpy as np
import openpyxl
import pyarrow
import pytest
import shapely
from pyarrow import parquet

from bbcmode.core.errors import FileError, OptionError
from bbcmode.files.options import TableOptions
from bbcmode.files.points import read_shapes
from bbcmode.files.tables.table import Table
from bbcmode.files.tables.table_reader import open_data, read_table
from tests.bbcmode.files.inputs import has_note, make_table, picture_bytes, refused, zip_bytes

POINTS = [shapely.Point(530_000, 180_000), shapely.Point(530_100, 180_200)]
HOUSES = geopandas.GeoDataFrame(
    {"name": ["Café", "b"], "year": [1900, 1950]}, geometry=POINTS, crs=27700
)
FEATURE = {
    "type": "Feature",
    "properties": {"n": 5},
    "geometry": {"type": "Point", "coordinates": [1, 2]},
}


def workbook_bytes(hidden=(), **sheets):
    book = openpyxl.Workbook()
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        sheet.sheet_state = "hidden" if title in hidden else "visible"
        for row in rows:
            sheet.append(row)
    book.save(buffer := io.BytesIO())
    return buffer.getvalue()


def parquet_bytes(**columns):
    parquet.write_table(pyarrow.table(columns), buffer := io.BytesIO())
    return buffer.getvalue()


def open_table(name, **options) -> Table:
    options = TableOptions(**options)
    return read_table(open_data(Path(name), options), options)


def numbers(table, column=0):
    return table.rows([column]).numbers(column).tolist()


def collection(features, crs=None):
    return json.dumps({"features": features, "crs": crs and {"properties": {"name": crs}}})


BOOK = workbook_bytes(
    hidden=["Secret"],
    Small=[["a", "b"], [1, 1]],
    Large=[["a", "b"], [2, 2], [3, 3]],
    Secret=[["a", "b"], *[[4, 4]] * 3],
)


def test_the_fullest_visible_sheet_is_read_and_named():
    table = make_table(BOOK)
    assert numbers(table) == [2, 3]
    assert has_note(table.notes, "Large", "--sheet")


@pytest.mark.parametrize(("sheet", "values"), [("SMALL", [1]), ("Secret", [4, 4, 4])])
def test_any_sheet_can_be_named(sheet, values):
    table = make_table(BOOK, sheet=sheet)
    assert (numbers(table), table.notes) == (values, [])


def test_the_sheet_option_may_pick_a_workbook_from_a_zip_instead():
    table = make_table(zip_bytes({"one.xlsx": BOOK, "two.csv": ""}), sheet="one")
    assert numbers(table) == [2, 3]
    assert has_note(table.notes, "one.xlsx")


def with_saved_results(results):
    """A workbook whose second column has formulas, with these results saved."""
    content = workbook_bytes(Data=[["a", "b"], *([n, "=1"] for n in range(len(results)))])
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    sheet = parts["xl/worksheets/sheet2.xml"].decode().replace("<v></v>", "<v/>")
    sheet = sheet.replace("<v />", "<v/>").replace("<v/>", "<v>{}</v>").format(*results)
    return zip_bytes(parts | {"xl/worksheets/sheet2.xml": sheet})


def test_a_formulas_saved_result_is_its_value():
    assert numbers(make_table(with_saved_results([0, 7])), 1) == [0, 7]


@pytest.mark.parametrize(("results", "row"), [([0, 0], "row 2"), ([7, ""], "row 3")])
def test_results_that_were_never_calculated_are_refused(results, row):
    rows = make_table(with_saved_results(results)).rows([1])
    for read in rows.numbers, rows.texts:
        with refused("formulas", row):
            read(1)


@pytest.mark.parametrize(
    ("values", "dtype"),
    [
        ([3, None, -1], "int32"),
        ([1.125, None, 2], "float32"),
        (["1.5", None, " -2 "], "string"),
        (["1,5", "NA", "1.200"], "string"),
    ],
)
def test_a_null_in_parquet_is_missing(values, dtype):
    expected = {"1.5": [1.5, np.nan, -2], "1,5": [1.5, np.nan, 1200]}.get(values[0], values)
    table = make_table(parquet_bytes(a=pyarrow.array(values, dtype)))
    assert np.array_equal(numbers(table), np.array(expected, float), equal_nan=True)
    assert table.rows([0]).categories(0)[1].tolist() == [0, -1, 1]


def test_a_long_table_comes_in_chunks_that_keep_their_row_numbers():
    table = make_table(parquet_bytes(a=np.zeros(500_003, np.int8)))
    first, last = table.chunks([0])
    assert (len(first), len(last), table.tally.total) == (500_000, 3, 500_003)
    assert [first.row_number(0), first.row_number(250_000), last.row_number(2)] == [
        1,
        250_001,
        500_003,
    ]
    assert len(table.rows([0])) == 500_003


@pytest.mark.parametrize("name", ["a.gpkg", "a.shp", "a.shp.zip", "a.geojson", "a.parquet"])
def test_a_layer_has_its_fields_shapes_and_coordinate_system(folder, name):
    (HOUSES.to_parquet if name.endswith("parquet") else HOUSES.to_file)(name)
    table = open_table(name)
    rows = table.rows(range(len(table.names)))
    assert rows.categories(table.column("name"))[0] == ["Café", "b"]
    assert numbers(table, table.column("year")) == [1900, 1950]
    assert read_shapes(rows, table.shape_column).tolist() == POINTS
    assert (table.crs, table.notes, rows.row_number(1), table.tally.total) == (
        "EPSG:27700",
        [],
        2,
        2,
    )


def test_one_of_several_layers_must_be_named(folder):
    HOUSES.to_file("a.gpkg", layer="Old")
    HOUSES[1:].to_file("a.gpkg", layer="New")
    assert numbers(open_table("a.gpkg", layer="NEW"), 1) == [1950]
    for options in {}, {"layer": "other"}:
        with refused("Old, New", "--layer", kind=OptionError):
            open_table("a.gpkg", **options)


def test_a_shapefile_in_a_folder_is_picked_as_a_layer(folder):
    HOUSES.to_file("old.shp")
    HOUSES[1:].to_file("new.shp")
    assert numbers(open_table(folder, layer="new.shp"), 1) == [1950]


def test_an_empty_layer_is_refused(folder):
    HOUSES[:0].to_file("a.gpkg")
    with refused("empty"):
        open_table("a.gpkg")


def test_a_shapefiles_code_page_is_reported_when_guessed_and_can_be_given(folder):
    HOUSES.assign(name=["Łódź", "b"]).to_file("a.shp", encoding="cp1250")
    Path("a.cpg").unlink()
    assert has_note(open_table("a.shp").notes, "--encoding")
    table = open_table("a.shp", encoding="cp1250")
    assert (table.sample.texts(0)[0], table.notes) == (["Łódź", "b"], [])


@pytest.mark.parametrize(
    ("text", "count"),
    [
        (json.dumps(FEATURE), 1),
        (json.dumps(FEATURE["geometry"]), 1),
        (f"{json.dumps(FEATURE)}\n\n" * 2, 2),
        (f"\x1e{json.dumps(FEATURE)}\n" * 2, 2),
        (collection([FEATURE, FEATURE | {"properties": None}]), 2),
    ],
    ids=["feature", "geometry", "lines", "sequence", "collection"],
)
def test_every_form_of_geojson_is_read(text, count):
    table = make_table(text)
    assert (
        table.rows([table.shape_column]).values(table.shape_column).tolist()
        == [shapely.Point(1, 2)] * count
    )


@pytest.mark.parametrize(
    ("x", "named", "crs"),
    [
        (360, None, "EPSG:4326"),
        (-361, None, None),
        (1, "urn:ogc:def:crs:OGC:1.3:CRS84", "EPSG:4326"),
        (1, "urn:ogc:def:crs:EPSG:6.3:26986", "EPSG:26986"),
    ],
)
def test_geojson_is_in_degrees_unless_it_says_otherwise_or_cannot_be(x, named, crs):
    feature = {"geometry": {"type": "Point", "coordinates": [x, 2]}}
    assert make_table(collection([feature], named)).crs == crs


FILES = {
    "workbook": BOOK,
    "broken workbook": zip_bytes({"xl/workbook.xml": "<"}),
    "parquet": parquet_bytes(a=[1]),
    "cut parquet": parquet_bytes(a=[1])[:-9],
    "empty parquet": parquet_bytes(a=[]),
    "csv": "a,b\n1,2\n",
    "picture": picture_bytes([[0]]),
    "geojson": collection([FEATURE]),
    "cut geojson": collection([FEATURE])[:-9],
    "empty geojson": collection([]),
    "geojson on mars": collection([FEATURE], "Mars"),
    "lone shp": b"\0\0\x27\x0a" + bytes(96),
}


@pytest.mark.parametrize(
    ("kind", "options", "word"),
    [
        ("workbook", {"sheet": "Other"}, "Small, Large"),
        ("workbook", {"encoding": "cp1250"}, "--encoding"),
        ("workbook", {"layer": "a"}, "--layer"),
        ("broken workbook", {}, "workbook"),
        ("parquet", {"encoding": "cp1250"}, "--encoding"),
        ("parquet", {"sheet": "a"}, "--sheet"),
        ("cut parquet", {}, "Parquet"),
        ("empty parquet", {}, "no rows"),
        ("csv", {"sheet": "a"}, "--sheet"),
        ("csv", {"layer": "a"}, "--layer"),
        ("picture", {}, "picture"),
        ("geojson", {"sheet": "a"}, "--sheet"),
        ("cut geojson", {}, "GeoJSON"),
        ("empty geojson", {}, "features"),
        ("geojson on mars", {}, "Mars"),
        ("lone shp", {}, ".shx"),
    ],
)
def test_a_faulty_file_or_an_option_that_cannot_apply_is_refused(kind, options, word):
    with refused(word):
        make_table(FILES[kind], **options)


def test_a_heading_that_starts_like_parquet_is_text():
    assert make_table("PAR1,PAR2\n1,2\n").names == ["PAR1", "PAR2"]


def test_a_workbook_may_reach_the_limit_on_cells_but_not_pass_it(monkeypatch):
    content = workbook_bytes(Data=[["a", "b"], [1, 2], [3, 4]])
    cell_count = 3 * (2 + 1)  # The end of a row counts as a cell.
    monkeypatch.setattr("bbcmode.files.tables.workbook._MAX_CELLS", cell_count)
    assert make_table(content).names == ["a", "b"]
    monkeypatch.setattr("bbcmode.files.tables.workbook._MAX_CELLS", cell_count - 1)
    with pytest.raises(FileError, match="limit of 8 cells"):
        make_table(content)


@pytest.mark.parametrize("count", [3, 4, 7])
def test_a_layer_of_several_batches_is_read_whole_or_in_chunks(folder, monkeypatch, count):
    monkeypatch.setattr("bbcmode.files.tables.vectors._BATCH_FEATURES", 2)
    monkeypatch.setattr("bbcmode.files.tables.table._CHUNK_ROWS", 2)
    years = list(range(1900, 1900 + count))
    geopandas.GeoDataFrame({"year": years}, geometry=POINTS[:1] * count, crs=27700).to_file(
        "a.gpkg"
    )
    table = open_table("a.gpkg")
    assert numbers(table, 0) == years
    chunks = [chunk.numbers(0).tolist() for chunk in table.chunks([0])]
    assert chunks == [years[start : start + 2] for start in range(0, count, 2)]
