"""Reading, blending and writing colours, and the built-in tables."""

import pytest
from PIL import ImageColor

import bbcmode_palettes as palettes

# The order of the BBC Micro's physical colours, under their CSS names.
CSS_NAMES = "black", "red", "lime", "yellow", "blue", "magenta", "cyan", "white"
PURE = tuple(ImageColor.getrgb(name) for name in CSS_NAMES)


def luma(colour):
    return 0.299 * colour[0] + 0.587 * colour[1] + 0.114 * colour[2]


@pytest.mark.parametrize("text", ["#ff8001", "#FF8001", "#1a2", "#000"])
def test_a_colour_is_read_as_css_reads_it(text):
    for spelling in text, text[1:], f" {text} ":
        assert palettes.parse_colour(spelling, "red") == ImageColor.getrgb(text)


@pytest.mark.parametrize("value", ["", "#12", "#1234", "#12345g", "#1234567", 123456, None])
def test_anything_else_is_refused_by_name(value):
    with pytest.raises(ValueError, match="terraced"):
        palettes.parse_colour(value, "terraced")


def test_a_colour_is_written_with_two_digits_for_each_channel():
    assert palettes.to_hex((1, 128, 255)) == "#0180ff"


@pytest.mark.parametrize(
    ("position", "colour"),
    [(0, (10, 0, 40)), (0.2, (50, 80, 25)), (0.5, (110, 200, 2)), (1, (0, 100, 250))],
)
def test_a_blend_is_linear_between_evenly_spaced_stops(position, colour):
    assert palettes.blend([(10, 0, 40), (110, 200, 2), (0, 100, 250)], position) == colour


def test_an_empty_table_gives_the_machines_colours():
    palette = palettes.parse_palette({})
    assert palette.physical == palettes.load_built_in("bbc").physical == PURE
    assert (palette.title, palette.meaning) == ("", {})
    assert (palette.background, palette.ink) == (PURE[0], PURE[7])


def test_the_default_ramp_is_the_seven_colours_from_dark_to_light():
    assert list(palettes.parse_palette({}).ramp) == sorted(PURE[1:], key=luma)


def test_a_table_replaces_only_what_it_names():
    palette = palettes.parse_palette(
        {
            "version": 1,
            "title": "Mine",
            "physical": {"cyan": "#010203"},
            "meaning": {"water": "#040506"},
            "ramp": ["#000", "#fff"],
        }
    )
    assert palette.physical == (*PURE[:6], (1, 2, 3), PURE[7])
    assert (palette.title, palette.meaning) == ("Mine", {"water": (4, 5, 6)})
    assert palette.ramp == (PURE[0], PURE[7])


@pytest.mark.parametrize(
    ("table", "word"),
    [
        ({"colours": {}}, "colours"),
        ({"physical": {"orange": "#f80"}}, "orange"),
        ({"physical": "#f80"}, "physical"),
        ({"meaning": ["#f80"]}, "meaning"),
        ({"ramp": ["#f80"]}, "ramp"),
        ({"ramp": "#f80"}, "ramp"),
        ({"ramp": ["#f80", "puce"]}, "puce"),
    ],
)
def test_a_bad_table_is_refused(table, word):
    with pytest.raises(ValueError, match=word):
        palettes.parse_palette(table)


@pytest.mark.parametrize("name", palettes.NAMES)
def test_a_built_in_palette_has_eight_colours_and_a_ramp_that_survives_in_grey(name):
    palette = palettes.load_built_in(name)
    greys = [luma(colour) for colour in palette.ramp]
    assert palette.title
    assert len(set(palette.physical)) == 8
    assert greys == sorted(greys, reverse=luma(palette.background) > 128)
