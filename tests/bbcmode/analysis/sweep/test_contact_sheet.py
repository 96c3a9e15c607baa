"""Where a contact sheet puts each run's picture."""

import base64
import io

import numpy as np
import pytest
from PIL import Image

import bbcmode
from bbcmode.analysis.sweeping.plan import Plan
from bbcmode.scenes.registry import load_scene_class

pytestmark = pytest.mark.usefixtures("folder")
WIDTH, HEIGHT, GAP, CAPTION = 240, 40, 12, 30


def make_sheet(vary, runs=1, failed=()):
    """The sheet of a sweep in which each picture is red, with its run's index as its green."""
    plan = Plan(load_scene_class("dbm"), {}, vary, runs)
    outcomes = {index: {"error": "No room."} for index in failed}
    for index in set(range(plan.size)) - set(failed):
        Image.new("RGB", (WIDTH, HEIGHT), (255, index, 0)).save(buffer := io.BytesIO(), "png")
        outcomes[index] = {"picture": base64.b64encode(buffer.getvalue()).decode()}
    bbcmode.Sweep(plan, outcomes).save_sheet("sheet.png")
    with Image.open("sheet.png") as sheet:
        return np.array(sheet.convert("RGB"))


def find_pictures(sheet):
    """The runs' indices, as a list for each row of the sheet."""
    is_picture = np.pad((sheet[..., 0] == 255) & (sheet[..., 2] == 0), ((1, 0), (1, 0)))
    is_corner = is_picture[1:, 1:] & ~is_picture[:-1, 1:] & ~is_picture[1:, :-1]
    return [sheet[y, row, 1].tolist() for y, row in enumerate(is_corner) if row.any()]


@pytest.mark.parametrize(
    ("vary", "runs", "lengths"),
    [
        ({"eta": "0..4"}, 1, [3, 2]),
        ({}, 4, [2, 2]),
        ({"eta": "0..2"}, 2, [2, 2, 2]),
        ({"eta": "0,1", "lattice": "30..33"}, 1, [4, 4]),
        ({"eta": "0,1"}, 8, [8, 8]),
        ({"eta": "0,1"}, 9, [5, 5, 5, 3]),
    ],
)
def test_a_row_holds_the_values_that_vary_fastest_or_else_the_sheet_is_square(vary, runs, lengths):
    rows = find_pictures(make_sheet(vary, runs))
    assert [len(row) for row in rows] == lengths
    assert [index for row in rows for index in row] == list(range(sum(lengths)))


@pytest.mark.parametrize(
    ("vary", "runs", "expected"),
    [
        ({"lattice": "30..99"}, 2, range(0, 128, 2)),
        ({"eta": "0,1"}, 40, [*range(32), *range(40, 72)]),
    ],
)
def test_at_most_64_runs_are_shown_shared_among_the_combinations(vary, runs, expected):
    assert np.ravel(find_pictures(make_sheet(vary, runs))).tolist() == list(expected)


@pytest.mark.parametrize(("columns", "scale"), [(3, 1), (4, 2)])
def test_pictures_are_halved_from_four_columns(columns, scale):
    height, width, _ = make_sheet({"eta": "0,1"}, columns).shape
    assert width == columns * (WIDTH // scale + GAP) + GAP
    assert height == 2 * (HEIGHT // scale + CAPTION + GAP) + GAP


def test_a_failed_run_keeps_its_place_and_has_a_longer_caption():
    whole, partial = (make_sheet({"eta": "0..3"}, failed=failed) for failed in ([], [0]))
    assert find_pictures(partial) == [[1], [2, 3]]
    caption = np.s_[GAP : GAP + CAPTION, :WIDTH]
    assert 0 < (whole[caption] < 128).sum() < (partial[caption] < 128).sum()


def test_a_sweep_without_pictures_has_no_sheet():
    with pytest.raises(bbcmode.Error, match="picture"):
        bbcmode.sweep("tree", level=1).save_sheet("sheet.png")
