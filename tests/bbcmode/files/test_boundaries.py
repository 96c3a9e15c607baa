"""Matching zones to their outlines in a file of shapes."""

from pathlib import Path

import geopandas
import numpy as np
import pytest
import shapely

from bbcmode.files.boundaries import read_boundaries
from tests.bbcmode.files.inputs import refused

pytestmark = pytest.mark.usefixtures("folder")
SQUARE = shapely.box(0, 0, 1000, 1000)


def write_layer(shapes, layer="zones", **fields):
    frame = geopandas.GeoDataFrame(fields, geometry=shapes, crs=27700)
    frame.to_file("zones.gpkg", layer=layer)
    return Path("zones.gpkg")


def signed_area(ring):
    x, y = ring.T
    return (x[:-1] @ y[1:] - x[1:] @ y[:-1]) / 2


def test_zones_are_matched_by_the_best_field_and_holes_wind_the_other_way():
    holed = SQUARE.reverse() - shapely.box(10, 10, 20, 20)
    islands = shapely.box(0, 0, 2, 2) | shapely.box(5, 5, 8, 8)
    path = write_layer(
        [holed, islands, SQUARE, None],
        county=["Isles", "b", "c", "d"],
        name=["BARKING & DAGENHAM", "isles", "Other", "Lost"],
    )
    found = read_boundaries(path, ["Barking and Dagenham", "Isles", "Lost"])
    areas = {zone: sorted(map(signed_area, rings)) for zone, rings in found.rings.items()}
    assert areas == {"Barking and Dagenham": [-100, 1e6], "Isles": [4, 9]}
    assert found.stretch == 1


def test_the_layer_of_areas_with_most_zones_is_used_unless_one_is_named():
    write_layer([shapely.Point(1, 1)] * 3, "centres", name=["a", "b", "c"])
    write_layer([SQUARE], "few", name=["a"])
    path = write_layer([SQUARE] * 2, "most", name=["a", "b"])
    assert list(read_boundaries(path, ["a", "b", "c"]).rings) == ["a", "b"]
    assert list(read_boundaries(path, ["a", "b", "c"], "few").rings) == ["a"]


@pytest.mark.parametrize(
    ("bounds", "stretch"),
    [
        ((10, 59, 180, 61), 2),
        ((0, -46, 1, -44), np.sqrt(2)),
        ((-181, 59, 0, 61), 1),
        ((0, 0, 1, 85), 1),
    ],
)
def test_degrees_are_stretched_to_true_proportions(bounds, stretch):
    path = write_layer([shapely.box(*bounds)], name=["a"])
    assert read_boundaries(path, ["a"]).stretch == pytest.approx(stretch)


def test_a_file_with_none_of_the_zones_is_refused():
    with refused("Camden"):
        read_boundaries(write_layer([SQUARE], name=["a"]), ["Camden"])


@pytest.mark.parametrize(("text", "word"), [("x,y\n1,2\n", "GeoPackage"), ("%PDF-1", "PDF")])
def test_a_file_with_no_shapes_is_refused(text, word):
    Path("zones").write_text(text)
    with refused(word):
        read_boundaries(Path("zones"), ["a"])
