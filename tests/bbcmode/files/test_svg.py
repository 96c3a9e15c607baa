"""Line drawings as SVG: orientation, size, colours and line widths."""

import re
from xml.etree import ElementTree

import numpy as np
import pytest

from bbcmode.files import svg
from bbcmode_engine.figures.drawing import Drawing

PAPER, INKS = (1, 2, 3), [(255, 0, 0), (0, 0, 255)]


def render(strokes, inks=None, widths=None, size=(640, 512), title="A figure"):
    count = len(strokes)
    drawing = Drawing(
        np.array(strokes, complex),
        np.array(inks or [0] * count, np.uint8),
        np.array(widths or [0] * count, float),
    )
    return ElementTree.fromstring(svg.encode(drawing, title, size, PAPER, INKS))


def commands(path):
    found = re.findall(r"([ML])(-?[\d.]+) (-?[\d.]+)", path.get("d"))
    return [(letter, float(x), float(y)) for letter, x, y in found]


def test_y_runs_up_the_screen_and_down_the_svg():
    path = render([[100.125 + 24j, 300 + 1000j]]).find(".//{*}path")
    assert commands(path) == [("M", 100.125, 1000), ("L", 300, 24)]


@pytest.mark.parametrize(
    ("size", "box"),
    [
        ((640, 512), [0, 0, 1280, 1024]),
        ((100, 100), [0, -128, 1280, 1280]),
        ((200, 100), [-384, 0, 2048, 1024]),
    ],
)
def test_the_screen_is_centred_on_paper_that_fills_the_picture(size, box):
    root = render([[0, 100]], size=size)
    paper = root.find("{*}rect")
    assert root.tag == "{http://www.w3.org/2000/svg}svg"
    assert (int(root.get("width")), int(root.get("height"))) == size
    assert [float(word) for word in root.get("viewBox").split()] == box
    assert [float(paper.get(name)) for name in ("x", "y", "width", "height")] == box
    assert paper.get("fill") == "#010203"
    assert root.find("{*}g").get("fill") == "none"


def test_the_pen_is_lifted_only_between_strokes_that_do_not_meet():
    path = render([[0, 10], [10, 20], [20.01, 30]]).find(".//{*}path")
    assert [letter for letter, _, _ in commands(path)] == list("MLLML")


def test_each_stroke_has_its_own_ink_and_width_and_wide_ones_lie_beneath():
    root = render([[1, 101], [2, 102], [3, 103]], inks=[1, 0, 0], widths=[4.26, 5, 9])
    drawn = [
        (commands(path)[0][1], path.get("stroke"), float(path.get("stroke-width")))
        for path in root.findall(".//{*}path")
    ]
    assert drawn == [(3, "#ff0000", 9), (2, "#ff0000", 5), (1, "#0000ff", 4.3)]


@pytest.mark.parametrize(("length", "width"), [(100, 2.5), (4, 1), (0.1, 0.3)])
def test_a_hairline_is_wide_enough_to_see(length, width):
    assert float(render([[0, length]]).find(".//{*}path").get("stroke-width")) == width


def test_a_long_line_is_split_into_paths_and_loses_no_segment():
    paths = render([[n, n + 1] for n in range(4001)]).findall(".//{*}path")
    ends = [[x for letter, x, _ in commands(path) if letter == "L"] for path in paths]
    assert [len(each) for each in ends] == [2000, 2000, 1]
    assert np.concatenate(ends).tolist() == list(range(1, 4002))


def test_a_title_cannot_add_markup_or_control_codes():
    assert render([[0, 1]], title="<b> & \x07").find("{*}title").text == "<b> & \\x07"
