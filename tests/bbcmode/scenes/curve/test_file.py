"""Curves described by a user's own file, worked by hand."""

import math
import re

import pytest

import bbcmode
from bbcmode.core.errors import FileError, OptionError
from bbcmode.scenes.registry import make_scene

TENT = [{"heading": 60}, {"heading": 0}, {"heading": -60}]  # Each part is half of the whole.


def curve(level=None, **figure):
    return make_scene("curve", {"figure": {"generator": TENT} | figure, "level": level})


def strokes(scene):
    """The points of the SVG's paths, as x + iy with y upwards, scaled to run from 0 to 1."""
    words = re.findall(r"[ML]([-\d.]+) ([-\d.]+)", scene.start().to_svg().decode())
    points = [complex(float(x), -float(y)) for x, y in words]
    return [(point - points[0]) / (points[-1] - points[0]) for point in points]


@pytest.mark.parametrize(
    "generator",
    [
        [{"to": [2, 1]}, {"to": [4, 0]}],
        [{"to": [-1, 2]}, {"to": [-1, 2]}, {"to": [0, 4]}],
        [{"to": [2, 1]}, {"length": 5**0.5, "heading": -math.degrees(math.atan(0.5))}],
    ],
)
def test_a_generator_is_turned_and_scaled_to_fit_a_stroke(generator):
    assert strokes(curve(1, generator=generator)) == pytest.approx([0, 0.5 + 0.25j, 1], abs=1e-5)


@pytest.mark.parametrize(
    ("flags", "corner"), [({}, 0.5j), ({"flip": True}, 0.5), ({"reverse": True}, 0.5)]
)
def test_flip_and_reverse_put_a_parts_copy_on_its_other_side(flags, corner):
    generator = [{"heading": 45, **flags}, {"heading": -45}]
    assert strokes(curve(2, generator=generator))[1] == pytest.approx(corner, abs=1e-5)


def test_cut_corners_change_the_drawing_but_not_the_length():
    scene = curve(0, initiator=[[0, 0], [1, 1], [2, 0]], cut_corners=0.25)
    assert strokes(scene) == pytest.approx([0, 0.375 + 0.375j, 0.625 + 0.375j, 1], abs=1e-5)
    assert scene.start().stats()["length"] == pytest.approx(2 * 2**0.5)


def test_the_defaults_are_a_white_unit_line_at_level_4():
    scene = curve()
    stats = scene.start().stats()
    assert (stats["parts"], stats["length"]) == (3**4, pytest.approx(1.5**4))
    assert (stats["area"], stats["area_ratio"], stats["reason"]) == (None, None, None)
    assert [entry.physical for entry in scene.legend] == [7, 0]


@pytest.mark.parametrize(
    ("figure", "parts", "area"),
    [
        ({"initiator": [[0, 0], [0, 3], [4, 0]]}, 2, None),
        ({"initiator": [[0, 0], [0, 3], [4, 0]], "closed": True}, 3, 6),
        ({"initiator": [[0, 0], [0, 3], [4, 0], [0, 0]]}, 3, 6),
        ({"sides": 4}, 4, 1),
        ({"sides": 4, "generator": [{}, {"gap": True}, {}]}, 4, None),
    ],
)
def test_only_a_closed_curve_without_gaps_has_an_area(figure, parts, area):
    stats = curve(0, **figure).start().stats()
    assert (stats["parts"], stats["area"]) == (parts, pytest.approx(area))


def test_an_initiator_with_no_area_has_no_area_ratio():
    stats = curve(1, sides=2).start().stats()
    # Two half hexagons make a regular hexagon with sides of a half.
    assert (stats["area"], stats["area_ratio"]) == (pytest.approx(3 * 3**0.5 / 8), None)


def test_the_chart_gives_the_length_at_each_level():
    chart = curve(3, sides=4).start().charts()[0]
    assert list(chart.series[0].x) == [0, 1, 2, 3]
    assert chart.series[0].y == pytest.approx([4, 6, 9, 13.5])
    assert chart.log_y


@pytest.mark.parametrize("modern", [False, True])
def test_alternate_sides_take_the_second_colour(modern):
    figure = {"generator": TENT, "initiator": [[0, 0], [1, 0], [2, 0]], "width": 0.1}
    figure |= {"colours": ["red", "blue"], "level": 0}
    result = bbcmode.run("curve", figure=figure, modern=modern, palette="bbc", size="320x256")
    assert result.image.getpixel((80, 128)) == (255, 0, 0)
    assert result.image.getpixel((240, 128)) == (0, 0, 255)
    ink = result.fields["ink"]
    assert (ink.min(), ink.max()) == (0, 1)
    # The line is two long and a tenth wide, and spans 94% of the screen's width.
    for column in ink.shape[1] // 4, 3 * ink.shape[1] // 4:
        assert ink[:, column].mean() * 1024 == pytest.approx(0.94 * 1280 / 20, abs=5)


@pytest.mark.parametrize(("figure", "deepest"), [({}, 14), ({"sides": 4}, 12)])
def test_a_curve_may_have_five_million_segments(figure, deepest):
    assert curve(deepest, **figure).level == deepest  # 3^14 is 4.8 million.
    for level in deepest + 1, 100:
        with pytest.raises(OptionError, match=rf"5,000,000.* {deepest}\b"):
            curve(level, **figure)


@pytest.mark.parametrize(
    ("figure", "words"),
    [
        ({"generator": [{}, {"heading": 180}]}, "ends where it starts"),
        ({"generator": [{"gap": True}] * 2}, "gaps"),
        ({"generator": [{}]}, "part 1.*contract"),
        ({"generator": [{}] * 201}, "200"),
        ({"generator": [{"heading": 721}]}, "-720 to 720"),
        ({"generator": [{"length": 0}]}, "length"),
        ({"initiator": [[0, 0]]}, "initiator"),
        ({"sides": 1}, "2 to 64"),
        ({"cut_corners": 0.6}, r"0 to 0\.5"),
        ({"width": 0.2}, r"0 to 0\.1"),
        ({"colours": ["black"]}, "colours"),
        ({"colours": []}, "colours"),
        ({"colours": ["red"] * 3}, "colours"),
        ({"colours": "red"}, "colours"),
        ({"colour": ["red"]}, "'colour'"),
        ({"version": 2}, "version|newer"),
    ],
)
def test_a_bad_curve_is_refused(figure, words):
    with pytest.raises(FileError, match=words):
        curve(**figure)


def test_a_figure_without_a_title_is_captioned_with_its_file_name(folder):
    (folder / "tent.toml").write_text("generator = [{}, {}]")
    assert make_scene("curve", {"figure": "tent.toml"}).caption == "tent"
    assert curve(title="x" * 99).caption == "x" * 40
