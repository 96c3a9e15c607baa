"""How a lattice is placed and coloured, on the MODE 2 screen and in the modern rendering."""

import numpy as np
import pytest
from scipy import ndimage

import bbcmode
from bbcmode.runs.result import result_frame
from tests.bbcmode.scenes.lattice_helpers import (
    arrival_shades,
    legend_items,
    legend_ramp,
    run_modern,
    scene_with,
    shown_as,
    write_geotiff,
)

BLUE, RED, MAGENTA, GREEN, CYAN, YELLOW, WHITE = BY_BRIGHTNESS = 4, 1, 5, 2, 6, 3, 7


def test_a_square_lattice_is_upright_and_centred_on_the_mode_2_screen():
    result = bbcmode.run("schelling", lattice=32, steps=0)
    # A cell is 32 screen units a side, and a pixel is 8 wide and 4 high.
    cells = result.fields["group"].repeat(8, axis=0).repeat(4, axis=1)
    assert np.array_equal(result.pixels, np.pad(cells, [(0, 0), (16, 16)]))


@pytest.mark.parametrize(
    ("name", "lattice", "extent"),
    [
        ("schelling", 30, (128, 1024, 1024, 1024)),
        ("duem", "40x10", (0, 672, 1280, 320)),
        ("duem", "10x40", (512, 1024, 256, 1024)),
        # A regular pattern's cells are whole pixels: 32 units a side, where 34.1 would fit.
        ("automaton", 30, (160, 992, 960, 960)),
    ],
)
def test_a_lattice_is_as_large_as_fits_the_screen(name, lattice, extent):
    assert result_frame(run_modern(name, lattice=lattice, steps=0)).extent == pytest.approx(extent)


@pytest.mark.parametrize(
    ("name", "option", "more"),
    [("duem", "map", {}), ("lowry", "jobs", {}), ("hansen", "centres", {"households": 5})],
)
def test_cells_that_are_not_square_keep_their_proportions(folder, name, option, more):
    raster = write_geotiff("place.tif", np.eye(12), width=500, height=250)
    extent = result_frame(run_modern(name, steps=0, **{option: raster}, **more)).extent
    assert (extent.width, extent.height) == pytest.approx((1280, 640))


@pytest.mark.parametrize("modern", [False, True])
def test_the_picture_has_the_size_that_was_asked_for(modern):
    result = bbcmode.run("schelling", lattice=11, steps=0, size="300x200", modern=modern)
    assert result_frame(result).size == (300, 200)


def test_mode_2_divides_a_ramp_among_seven_colours_from_dark_to_light():
    result = bbcmode.run("hansen", lattice=32, households=300, steps=1)
    expected = arrival_shades(result.fields["arrival"], 300, shades=7)
    assert np.array_equal(result.pixels[4::8, 18:144:4], expected)
    assert result_frame(result).physical[1:8] == BY_BRIGHTNESS


@pytest.mark.parametrize(
    ("name", "options", "ramp", "others"),
    [
        ("walkers", {"lattice": 21}, BY_BRIGHTNESS[1:], {"walker": BLUE}),
        ("dbm", {"lattice": 10}, BY_BRIGHTNESS, {}),
        ("dbm", {"lattice": 10, "layer": "potential"}, BY_BRIGHTNESS[:6], {"cluster": WHITE}),
        ("dbm", {"site": "cardiff"}, BY_BRIGHTNESS[1:], {"water": BLUE}),
        (
            "dbm",
            {"site": "cardiff", "layer": "potential"},
            BY_BRIGHTNESS[1:6],
            {"water": BLUE, "cluster": WHITE},
        ),
        (
            "trails",
            {"lattice": 11},
            BY_BRIGHTNESS[:4],
            {"walker": CYAN, "origin": WHITE, "resource": YELLOW},
        ),
        ("cities", {"lattice": 11}, BY_BRIGHTNESS[:4], {"home": WHITE, "resource": YELLOW}),
        ("pedestrians", {"layer": "visits"}, BY_BRIGHTNESS[:6], {"wall": WHITE}),
        ("lowry", {"excluded": np.eye(11)}, BY_BRIGHTNESS[1:], {"excluded": BLUE}),
    ],
)
def test_a_mode_2_ramp_leaves_out_the_colours_of_other_things(name, options, ramp, others):
    result = bbcmode.start(name, **options).result()
    physical, items = result_frame(result).physical, legend_items(result)
    assert tuple(physical[value] for value in legend_ramp(result).values) == ramp
    assert {key: physical[items[key].value] for key in others} == others
    assert items.keys() == {legend_ramp(result).key, "vacant", *others}


@pytest.mark.parametrize(("modern", "first"), [(False, 8), (True, 201)])
@pytest.mark.parametrize(
    ("name", "options", "places"),
    [
        ("walkers", {}, {"walker": 0}),
        ("trails", {}, {"walker": 0, "origin": 1, "resource": 2}),
        ("cities", {}, {"home": 0, "resource": 1}),
        ("pedestrians", {}, {"entrance": 0, "wall": 1, "walker": 2, "exhibit": 3}),
        ("dbm", {"site": "cardiff", "layer": "potential"}, {"water": 0, "cluster": 1}),
        ("lowry", {"excluded": np.eye(11)}, {"excluded": 0}),
    ],
)
def test_other_values_follow_those_of_the_ramp(name, options, places, modern, first):
    """These values are in the hashes of saved pictures."""
    legend = scene_with(name, modern=modern, **options).legend
    assert {item.key: item.values[0] - first for item in legend if item.key in places} == places


def test_the_ends_of_a_ramp_are_whole_numbers_or_have_four_figures():
    ramp = legend_ramp(run_modern("hansen", lattice=11, households=1, layer="space", xi=2, eta=1))
    assert (ramp.low, ramp.high) == ("0", "14.14")  # 2 × the distance to a corner, √50
    assert legend_ramp(bbcmode.start("dla", particles=12_345).result()).high == "12,345"


def test_only_a_logarithmic_ramp_is_labelled_as_one():
    assert "log" in legend_ramp(run_modern("lowry", lattice=11, steps=0)).heading
    assert "log" not in legend_ramp(run_modern("automaton", lattice=11, steps=0)).heading


def test_mode_2_keeps_a_street_that_is_thinner_than_a_pixel():
    uses = np.zeros((20, 700))
    uses[:, 10::37], uses[0, 0] = 4, 1
    streets = shown_as(bbcmode.run("duem", map=uses, steps=0), "streets")
    assert ndimage.label(streets)[1] == len(range(10, 700, 37))


@pytest.mark.parametrize(
    ("name", "options", "key"),
    [
        ("trails", {"origins": 1, "resources": 1}, "origin"),
        ("cities", {"agents": 1, "resources": 1}, "home"),
    ],
)
def test_mode_2_keeps_a_marker_that_is_smaller_than_a_pixel(name, options, key):
    for seed in range(3):
        assert shown_as(bbcmode.run(name, lattice=601, steps=0, seed=seed, **options), key).any()
