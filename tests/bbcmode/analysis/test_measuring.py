"""`measure` on patterns of known dimension, and on one town saved in many formats."""

import functools
import math
from pathlib import Path

import numpy as np
import pytest
import rasterio
from PIL import Image, ImageDraw

import bbcmode


def tiled(motif, level):
    return functools.reduce(np.kron, [np.array(motif)] * level) > 0


def disc(radius):
    y, x = np.ogrid[-radius : radius + 1, -radius : radius + 1]
    return x * x + y * y <= radius**2


CARPET, TREE = [[1, 1, 1], [1, 0, 1], [1, 1, 1]], [[1, 0, 1], [0, 1, 0], [1, 0, 1]]
CROSS, GASKET = [[0, 1, 0], [1, 1, 1], [0, 1, 0]], [[1, 0], [1, 1]]
TOWN = np.pad(tiled(TREE, 4).repeat(4, 0).repeat(4, 1), 22)


@pytest.mark.parametrize(
    ("pattern", "dimension", "allowed"),
    [
        *((tiled(CARPET, level), math.log(8, 3), 0.06) for level in (4, 5, 6)),
        *(
            (tiled(motif, level), math.log(5, 3), 0.06)
            for motif in (TREE, CROSS)
            for level in (5, 6, 7)
        ),
        *((tiled(GASKET, level), math.log(3, 2), 0.06) for level in (6, 7, 9, 11)),
        (tiled(GASKET, 7).repeat(5, 0).repeat(5, 1), math.log(3, 2), 0.06),
        *((disc(radius), 2, 0.06) for radius in (170, 333, 900)),
        *((np.ones(shape, bool), 2, 0.01) for shape in ((37, 100), (1000, 50), (12, 400))),
        *((np.ones(shape, bool), 1, 0.01) for shape in ((1, 100), (777, 1), (3, 500))),
        (np.eye(321, dtype=bool), 1, 0.01),
    ],
)
def test_boxes_give_the_true_dimension_whatever_the_margin(pattern, dimension, allowed):
    result = bbcmode.measure(pattern).estimates["box"]
    assert result["dimension"] == pytest.approx(dimension, abs=allowed)
    assert result["low"] <= dimension <= result["high"]
    assert bbcmode.measure(np.pad(pattern, [(3, 170), (61, 0)])).estimates["box"] == result


def test_every_method_gives_a_discs_dimension():
    result = bbcmode.measure(disc(300), method="all").estimates
    assert [
        result[name]["dimension"] for name in ("radial", "signature", "divider")
    ] == pytest.approx([2, 2, 1], abs=0.03)
    assert result["two-point"]["dimension"] > 1.9
    assert "islands" in result["perimeter-area"]["reason"]
    assert bbcmode.measure(disc(300), boundary=True).dimension == pytest.approx(1, abs=0.05)


def test_islands_give_their_perimeters_dimension():
    squares = Image.new("1", (900, 100))
    for side in range(3, 40, 2):
        ImageDraw.Draw(squares).rectangle((22 * side, 0, 23 * side - 1, side - 1), 1)
    assert bbcmode.measure(np.array(squares), method="perimeter-area").dimension == pytest.approx(1)


def test_the_sierpinski_tree_has_frankhausers_free_spaces():
    assert bbcmode.measure(tiled(CROSS, 4)).free_spaces == [4, 20, 100, 500]


def save_as(file_name):
    noise = np.random.default_rng(1).integers(0, 256, (*TOWN.shape, 3))
    pictures = {
        "black.png": ~TOWN,
        "white.gif": np.uint8(255) * TOWN,
        "hidden.png": np.dstack([noise, 255 * TOWN]).astype(np.uint8),
        "deep.png": np.uint16(40_000) * TOWN + np.uint16(3000),
        "deep.tif": np.uint16(4095) * ~TOWN,
        "colour.png": np.array([(250, 245, 230), (200, 30, 30)], np.uint8)[TOWN * 1],
        "noisy.jpg": np.uint8(255) * ~TOWN,
    }
    if file_name in pictures:
        Image.fromarray(pictures[file_name]).save(file_name)
    elif file_name == "array.npy":
        np.save(file_name, np.where(TOWN, 7.5, np.nan))
    elif file_name == "points.csv":
        points = np.argwhere(TOWN[::-1])[:, ::-1] * 50 + 300_000
        np.savetxt(file_name, points, "%d", ";", header="Easting;Northing", comments="")
    else:
        values = np.pad(1 + TOWN[5:-5, 5:-5], 5, constant_values=-99).astype(np.int16)
        place = rasterio.Affine(30, 0, 0, 0, -30, 0)
        with rasterio.open(
            file_name, "w", None, *TOWN.shape, 1, "EPSG:27700", place, "int16", -99
        ) as raster:
            raster.write(values, 1)


@pytest.mark.parametrize(
    "file_name",
    [
        *("black.png", "white.gif", "hidden.png", "deep.png", "deep.tif", "colour.png"),
        *("noisy.jpg", "array.npy", "points.csv", "grid.asc", "grid.tif"),
    ],
)
def test_a_town_measures_the_same_however_it_was_saved(command, file_name):
    save_as(file_name)
    result = command(f"measure {file_name} --json").json
    assert result["cells"] == TOWN.sum()
    assert result["estimates"]["box"]["dimension"] == pytest.approx(bbcmode.measure(TOWN).dimension)


@pytest.mark.parametrize("pattern", [tiled(CARPET, 5), tiled(GASKET, 7), disc(40)])
@pytest.mark.parametrize("ink", [0, 1])
def test_ink_is_found_in_a_picture_with_no_margin(pattern, ink):
    assert bbcmode.measure(Image.fromarray(pattern == ink)).cells == pattern.sum()


def test_options_overrule_what_is_taken_as_built():
    values = TOWN * 3 + np.eye(len(TOWN), dtype=int) * 10 * ~TOWN
    assert bbcmode.measure(values, value=3).cells == TOWN.sum()
    assert bbcmode.measure(values, threshold=5).cells == (values == 10).sum()
    assert bbcmode.measure(values, value="0,10", invert=True).cells == TOWN.sum()


def test_our_own_results_are_measured_on_their_own_cells(command):
    stats = command("run dla --headless --json -o a.png -o a.csv").json["stats"]
    from_png, from_csv = command("measure a.png a.csv --method all --json -o m.csv -o m.svg").json[
        "files"
    ]
    assert from_png["estimates"] == from_csv["estimates"]
    assert from_png["cluster"] == pytest.approx(stats)
    book = from_png["estimates"]["radial"]
    assert stats["regression_dimension"] == pytest.approx(book["dimension"], abs=0.01)
    assert from_png["estimates"]["radial"]["dimension"] == pytest.approx(1.66, abs=0.07)
    assert np.sum(from_png["accounts"]["counts"], axis=1).tolist() == [1000] * 10
    assert len(Path("m.csv").read_text().splitlines()) == 3

    command("run london --headless -o b.png -o b.bin -o b.npy")
    housing = np.isin(np.load("b.npy"), [0, 8], invert=True).sum()
    assert {
        each["cells"] for each in command("measure b.png b.bin b.npy --json").json["files"]
    } == {housing}


def test_an_empty_or_tiny_pattern_is_refused_without_losing_the_others(command):
    Image.new("L", (50, 50), 255).save("blank.png")
    np.save("tiny.npy", np.pad(np.ones((3, 3)), 50))
    np.save("town.npy", TOWN)
    command("measure blank.png").assert_refused(1, "blank.png", "Nothing is built")
    command("measure tiny.npy").assert_refused(1, "tiny.npy", "too small")
    outcome = command("measure blank.png town.npy --json")
    assert (outcome.status, len(outcome.json["files"])) == (1, 1)


def test_santa_fe_is_its_urban_cells(public_data):
    path = public_data / "urban_santafe.asc"
    assert bbcmode.measure(path).cells == (np.loadtxt(path, skiprows=6) == 2).sum()


def test_a_frame_is_not_the_ground_and_a_thin_margin_is_not_a_frame():
    assert bbcmode.measure(Image.fromarray(np.pad(~TOWN, 2))).cells == TOWN.sum()
    for pattern in tiled(CARPET, 5), np.ones((90, 70), bool):
        assert bbcmode.measure(Image.fromarray(~np.pad(pattern, 2))).cells == pattern.sum()


def test_our_geotiff_and_an_undeclared_code_for_no_data(command):
    command("run london --modern --level 5 --size 640x512 --headless -o a.tif -o a.npy")
    assert bbcmode.measure("a.tif").cells == np.count_nonzero(np.load("a.npy"))
    assert bbcmode.measure(np.pad(TOWN * 1, 9, constant_values=-9999)).cells == TOWN.sum()
