"""What `measure` takes as the pattern and its centre, and what it reports and saves."""

import csv
import functools
import math
from pathlib import Path

import numpy as np
import pytest
import rasterio

import bbcmode

pytestmark = pytest.mark.usefixtures("folder")
GASKET = functools.reduce(np.kron, [np.array([[1, 0], [1, 1]])] * 7) > 0
BLOCK = np.pad(np.ones((21, 41), bool), ((7, 2), (30, 5)))


def max_radius(pattern, **options):
    return bbcmode.measure(pattern, **options).cluster["max_radius"]


def write_raster(values, wide, high):
    place = rasterio.Affine(wide, 0, 300_000, 0, -high, 200_000)
    rows, columns = values.shape
    with rasterio.open("a.tif", "w", None, columns, rows, 1, "EPSG:27700", place, "uint8") as file:
        file.write(values.astype(np.uint8), 1)
    return "a.tif"


def test_the_centre_is_the_middle_or_a_column_and_row_of_the_uncropped_file():
    assert max_radius(BLOCK) == pytest.approx(math.hypot(20, 10))
    assert max_radius(BLOCK, centre=(32, 8)) == pytest.approx(math.hypot(38, 19))


def test_the_centre_may_be_three_widths_from_the_patterns_corner():
    assert max_radius(BLOCK, centre=(30 + 123, 7)) == pytest.approx(math.hypot(123, 20))
    for centre in (30 + 124, 7), (30, 7 - 124):
        with pytest.raises(bbcmode.Error, match="centre"):
            bbcmode.measure(BLOCK, centre=centre)


def test_a_pattern_needs_16_cells_and_to_be_16_across():
    line = np.ones((1, 16), bool)
    assert bbcmode.measure(line).cells == 16
    with pytest.raises(bbcmode.Error, match="15 × 3"):
        bbcmode.measure(np.ones((3, 15), bool))
    with pytest.raises(bbcmode.Error, match="15 cells"):
        bbcmode.measure(line & (np.arange(16) != 5))


def test_inverting_leaves_out_cells_of_no_data():
    values = np.ma.masked_array(BLOCK * 1, np.indices(BLOCK.shape)[0] == 0)
    assert bbcmode.measure(values, invert=True).cells == 29 * 76 - 21 * 41


@pytest.mark.parametrize(("wide", "high"), [(30, 10), (10, 30)])
def test_oblong_cells_are_cut_into_squares(wide, high):
    # The centre is the middle of the block's top left cell.
    centre = 300_000 + 30.5 * wide, 200_000 - 7.5 * high
    report = bbcmode.measure(write_raster(BLOCK, wide, high), centre=centre).as_dict()
    assert (report["cells"], report["cell"], report["units"]) == (861, 10, "metres")
    assert report["cluster"]["cells"] == 3 * 861
    farthest = math.hypot(40.5 * wide - 5, 20.5 * high - 5)
    assert 10 * report["cluster"]["max_radius"] == pytest.approx(farthest)


@pytest.mark.parametrize(("wide", "is_cut"), [(100.9, False), (101.1, True), (2000, True)])
def test_cells_within_a_hundredth_of_square_are_left_alone(wide, is_cut):
    notes = bbcmode.measure(write_raster(BLOCK, wide, 100)).notes
    assert any("squares" in note for note in notes) == is_cut


def test_cells_over_twenty_times_as_long_as_wide_are_refused():
    with pytest.raises(bbcmode.Error, match=r"a\.tif.*20\.5"):
        bbcmode.measure(write_raster(BLOCK, 205, 10))


@pytest.mark.parametrize(
    ("options", "cell", "pixel"),
    [({}, 200, (2, 1)), ({"modern": True, "size": "320x256"}, 200, (1, 1))],
)
def test_a_city_is_measured_in_metres_from_its_own_centre(options, cell, pixel):
    """A row of pixels is 4 screen units, London has 20 units a km, and its centre is 640,560."""
    city = bbcmode.run("london", level=1, **options)
    report = bbcmode.measure(city).as_dict()
    assert (report["cell"], report["units"]) == (cell, "metres")
    built = np.isin(city.pixels, [0, 8], invert=True).repeat(pixel[0], axis=1)
    rows, columns = np.nonzero(built)
    distances = np.hypot(columns + 0.5 - 160, rows + 0.5 - 116)
    assert report["cluster"]["mean_radius"] == pytest.approx(distances.mean())
    assert report["cluster"]["max_radius"] == pytest.approx(distances.max())


def test_a_value_picks_one_class_of_a_run():
    city = bbcmode.run("london", level=1)
    assert bbcmode.measure(city, value=11).cells == (city.pixels == 11).sum()
    with pytest.raises(bbcmode.Error, match="cell"):
        bbcmode.measure(city, cell=50)


def test_an_order_of_arrival_gives_the_centre_and_the_space_time_accounts():
    result = bbcmode.measure({"x": range(100), "y": [4] * 100, "order": range(100, 0, -1)})
    accounts = result.accounts
    assert result.cluster["max_radius"] == 99
    assert (accounts["band_width"], accounts["r2_of_distance_on_time"]) == pytest.approx((1.98, 1))
    assert accounts["counts"] == np.kron(np.eye(10), [2] * 5).tolist()
    waves = result.plot().axes[-1].lines
    assert waves[0].get_xdata()[[0, -1]] == pytest.approx([0.99, 98.01])
    assert [wave.get_ydata().tolist() for wave in waves] == accounts["counts"]
    assert bbcmode.measure(BLOCK).accounts is None


def test_the_accounts_give_the_square_of_the_correlation_of_distance_with_time():
    x = np.r_[0, np.random.default_rng(1).permutation(np.arange(1, 20)), 20:40]
    result = bbcmode.measure({"x": x, "y": [0] * 40, "order": range(40)})
    spearman = 1 - 6 * ((x - np.arange(40)) ** 2).sum() / (40 * (40**2 - 1))
    assert result.accounts["r2_of_distance_on_time"] == pytest.approx(spearman**2)


def test_the_short_forms_have_the_dimension_and_its_interval():
    result = bbcmode.measure(GASKET)
    for text in repr(result), result._repr_html_():
        places = [text.index(f"{result.estimates['box'][key]:.3f}") for key in ("low", "high")]
        assert text.index(f"{result.dimension:.3f}") < places[0] < places[1]
        assert "arning" not in text
    assert result.among_cities["next_above"] in " ".join(str(result).split())
    doubtful = bbcmode.measure(GASKET, range=(3, 12))
    assert "1 warning" in repr(doubtful)
    assert "scales" in doubtful._repr_html_()


def test_the_csv_row_has_each_estimate_under_its_own_heading():
    np.save("town.npy", GASKET)
    result = bbcmode.measure("town.npy", method="all")
    result.save("row.csv")
    (row,) = csv.DictReader(Path("row.csv").read_text().splitlines())
    box = result.estimates["box"]
    expected = {f"box_{key}": box[key] for key in ("dimension", "low", "high", "r2")} | {
        "cells": 3**7,
        "box_from": box["range"][0],
        "box_to": box["range"][1],
        "box_plain": box["plain"]["dimension"],
        "two-point_plain": result.estimates["two-point"]["plain"]["dimension"],
        "cluster_max_radius": result.cluster["max_radius"],
    }
    assert {key: float(row[key]) for key in expected} == pytest.approx(expected)
    assert row["file"] == result.as_dict()["file"] == "town.npy"
    assert (row["box_estimator"], row["perimeter-area_from"]) == (box["estimator"], "")
    assert row["warnings"] == " ".join(result.warnings)
    assert not {"cluster_cells", "radial_plain", "match_eta"} & row.keys()


def test_the_seed_changes_only_the_resampled_intervals():
    usual, same, other = (
        bbcmode.measure(GASKET, **options).estimates["box"]["plain"]
        for options in ({}, {"seed": 1986}, {"seed": 1})
    )
    assert usual == same != other
    assert usual["dimension"] == other["dimension"]


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"method": "radial", "boundary": True}, "boundary"),
        ({"site": "cardiff"}, "site"),
        ({"dates": "19500"}, "dates"),
        ({"range": (0, 9)}, "smaller"),
        ({"range": (9, 9)}, "smaller"),
        ({"band": 1}, "band"),
        ({"growth": True, "invert": True}, "invert"),
    ],
)
def test_an_option_that_cannot_apply_is_refused(options, words):
    with pytest.raises(bbcmode.Error, match=words):
        bbcmode.measure(GASKET, **options)


def test_several_files_share_one_table_and_one_figure(command, saved_figure):
    np.save("gasket.npy", GASKET)
    np.save("block.npy", BLOCK)
    figure = saved_figure(lambda name: command("measure gasket.npy block.npy -o a.csv -o", name))
    titles = [axes.get_title("left").partition(":")[0] for axes in figure.axes]
    assert titles == ["gasket.npy"] * 3 + ["block.npy"] * 3
    rows = csv.DictReader(Path("a.csv").read_text().splitlines())
    assert [(row["file"], row["cells"]) for row in rows] == [
        ("gasket.npy", "2187"),
        ("block.npy", "861"),
    ]
