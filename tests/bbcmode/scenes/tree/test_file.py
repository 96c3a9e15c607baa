"""Trees described by a user's own file, worked by hand."""

import re

import numpy as np
import pytest

from bbcmode.core.errors import FileError, OptionError
from bbcmode.scenes.registry import make_scene

FORK = [{"ratio": 0.5, "angle": 90}, {"ratio": 0.25, "angle": -90}]
SQUARE = [[-1, -1], [1, -1], [1, 1], [-1, 1]]


def tree(level, **figure):
    return make_scene("tree", {"figure": figure, "level": level})


def test_statistics_and_the_chart_sum_a_geometric_series():
    simulation = tree(2, branch=[*FORK, {"ratio": 0, "angle": 0}]).start()
    stats, (series,) = simulation.stats(), simulation.charts()[0].series
    assert (stats["parts"], stats["length"], stats["area"]) == (7, pytest.approx(37 / 16), None)
    # x + x² = 1, where x is a half to the power of the dimension.
    assert 2 ** stats["dimension"] == pytest.approx((1 + 5**0.5) / 2)
    assert (list(series.x), series.y) == ([0, 1, 2], pytest.approx([1, 3 / 4, 9 / 16]))


def test_a_positive_angle_turns_left_from_an_upright_trunk():
    pixels = tree(1, branch=FORK).last_frame().pixels
    rows, columns = np.nonzero(pixels)
    (trunk,) = np.flatnonzero(pixels[rows.max()])
    assert (trunk - columns.min()) / (columns.max() - trunk) == pytest.approx(2, abs=0.1)


@pytest.mark.parametrize(("level", "trunk_parts"), [(1, 1), (3, 1), (4, 3), (5, 7)])
def test_the_last_three_generations_but_never_the_trunk_are_tips(level, trunk_parts):
    svg = tree(level, branch=FORK, colours=["red", "green"]).start().to_svg().decode()
    assert re.search(r'"#ff0000".* d="(.*)"', svg)[1].count("L") == trunk_parts
    assert svg.count("L") == 2 ** (level + 1) - 1


def test_widths_are_shared_between_branches_by_leonardos_rule():
    branches = [{"ratio": 0.3, "angle": 90}, {"ratio": 0.4, "angle": -90}]
    svg = tree(1, branch=branches, width=0.1, leonardo=2).start().to_svg().decode()
    widths = sorted(map(float, re.findall(r'stroke-width="(.*?)"', svg)))
    assert widths == pytest.approx(np.array([0.6, 0.8, 1]) * 0.1 * 0.94 * 1024, abs=0.06)


@pytest.mark.parametrize(
    ("figure", "length"), [({}, 0.8), ({"reach": 0.5}, 0.5), ({"root": [3, 4], "reach": 1}, 5)]
)
def test_a_trunk_goes_from_the_root_towards_the_middle_of_its_outline(figure, length):
    simulation = tree(0, outline=SQUARE, **figure).start()
    assert simulation.stats()["length"] == pytest.approx(length, abs=0.01)
    assert (simulation.stats()["parts"], simulation.total_steps) == (1, 1 + len(SQUARE))


def test_the_outline_is_drawn_closed():
    simulation = tree(0, outline=SQUARE).start()
    simulation.advance(4)
    rows, columns = np.nonzero(simulation.frame().pixels)
    assert len(rows) == 2 * (np.ptp(rows) + np.ptp(columns))


def test_a_circle_is_a_unit_polygon_of_90_sides():
    expected = np.exp(2j * np.pi * np.arange(90) / 90)
    assert tree(0, outline="circle").shape.outline == pytest.approx(expected)


@pytest.mark.parametrize(
    ("figure", "deepest"), [({"outline": SQUARE}, 21), ({"branch": [FORK[0]] * 3}, 13)]
)
def test_every_generation_counts_towards_the_limit_on_segments(figure, deepest):
    assert tree(deepest, **figure).level == deepest
    with pytest.raises(OptionError, match="5,000,000"):
        tree(deepest + 1, **figure)


@pytest.mark.parametrize(
    ("figure", "words"),
    [
        ({"outline": [[0, 0], [1, 1], [2, 2]]}, "encloses nothing"),
        ({"outline": SQUARE[:2]}, "3 to"),
        ({"branch": [{"ratio": 0, "angle": 0}]}, "ratio of 0"),
        ({"branch": [*FORK, {"ratio": 1.001, "angle": 0}]}, r"branch 3.*1\.001"),
        ({"branch": [{"ratio": 0.5, "angle": 361}]}, "-360 to 360"),
        ({"branch": [{"ratio": 0.5, "angle": 0, "bend": 1}]}, "bend"),
        ({"branch": FORK, "width": 2}, r"0 to 1\b"),
        ({"branch": FORK, "leonardo": 0.5}, r" 1 to 10\b"),
        ({"branch": FORK, "reach": 0}, r"0\.1 to 1\b"),
    ],
)
def test_a_bad_tree_is_refused(figure, words):
    with pytest.raises(FileError, match=words):
        tree(1, **figure)
