"""The two scenes against the paper, worked in plain floating point."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import bbcmode
from bbcmode.files.age_map import london
from bbcmode.scenes import make_scene
from bbcmode_engine.beeb.screen import pack

ROWS, COLUMNS = np.indices((256, 160))
EAST, NORTH = 8 * COLUMNS + 4 - 640, 4 * (255 - ROWS) + 2 - 560
DISTANCE = np.hypot(EAST, NORTH)


def probabilities(km, age, model):
    whole = [(-4.862, 0.034, 0.067), (-3.605, 0.177, 0.052), (-5.737, 0.354, 0.046)]
    inner = [(-5.446, 0.194, 0.061), (-5.106, 0.430, 0.050), (-7.430, 0.546, 0.050)]
    outer = [(-5.119, 0.030, 0.075), (-1.300, -0.009, 0.059), (-3.537, 0.186, 0.051)]

    def odds(equations):
        return np.exp([0 * km] + [a + b * km + c * age for a, b, c in equations])

    chosen = odds(whole) if model == "whole" else np.where(km <= 13, odds(inner), odds(outer))
    return chosen / chosen.sum(axis=0)


@pytest.fixture
def uniform_map(tmp_path):
    def write(colour):
        (tmp_path / "map.bin").write_bytes(pack(np.full((256, 160), colour, np.uint8)))
        return tmp_path / "map.bin"

    return write


@pytest.mark.parametrize("model", ["whole", "inner-outer"])
@pytest.mark.parametrize(("colour", "age"), [(1, 175), (3, 110), (5, 48), (7, 8)])
def test_deterministic_choice_takes_the_likeliest_type(uniform_map, model, colour, age):
    pixels = bbcmode.run(map=uniform_map(colour), model=model, level=5, roughness=0).pixels
    nearby = [probabilities(DISTANCE / 20 + km, age, model).argmax(axis=0) for km in (0, -1, 1)]
    # Overwritten reads smear each boundary, so the kilometre on either side of one is left out.
    clear = (np.ptp(nearby, axis=0) == 0) & (DISTANCE < 420)
    assert clear.sum() > 10_000
    assert (pixels == 9 + nearby[0])[clear].mean() > 0.99


def test_random_choice_follows_the_probabilities(uniform_map):
    path, inside = uniform_map(4), DISTANCE < 420
    pixels = np.array([bbcmode.run(map=path, choice="random", seed=s).pixels for s in range(8)])
    found = [(pixels[:, inside] == 9 + kind).mean() for kind in range(4)]
    expected = probabilities(DISTANCE / 20, 78, "whole")[:, inside].mean(axis=1)
    assert found == pytest.approx(expected, abs=0.015)


def test_london_has_flats_then_terraces_then_detached_houses():
    pixels = bbcmode.run("london").pixels
    km = [DISTANCE[np.isin(pixels, colours)].mean() / 20 for colours in ([9, 10], 11, 12)]
    assert km[0] + 3 < km[1] < km[2] - 3


def test_fissures_come_from_the_geometry():
    housing = np.count_nonzero(london().screen)
    smooth, usual, rough = (
        np.mean([bbcmode.run(roughness=r, seed=s).stats["fissure_pixels"] for s in range(6)])
        for r in (0, 1, 3)
    )
    assert smooth / housing < 0.001
    assert 0.003 < usual / housing < 0.03
    assert rough > 2 * usual


def test_stats_count_what_is_on_the_screen():
    result = bbcmode.run("london", level=3)
    counts = np.bincount(result.pixels.ravel(), minlength=16)
    assert result.stats["triangles"] == 10 * 4**4
    assert result.stats["fissure_pixels"] == counts[1:8].sum()
    assert list(result.stats["shares"].values()) == list(counts[9:13] / counts[9:13].sum())
    assert 0 < result.stats["overwritten_reads"] < result.stats["triangles"] / 2


def test_ages_are_read_from_the_screen_and_nowhere_else():
    program = make_scene("london", {"level": 2}).start()
    program.machine.memory[:] = 0
    program.finish()
    assert set(np.unique(program.frame().pixels)) == {0, 8}


def test_sectors_go_anticlockwise_from_the_east():
    program = make_scene("london", {"level": 2, "roughness": 0}).start()
    bearing = np.degrees(np.arctan2(NORTH, EAST)) % 360
    for sector in range(9):
        before = program.frame().pixels
        program.advance(64)
        painted = (program.frame().pixels != before) & (DISTANCE > 200)
        assert np.median(bearing[painted]) == pytest.approx(36 * sector + 18, abs=6)


@pytest.mark.parametrize(
    ("distance", "commercial", "residential", "open_space"),
    [(30, 1, 0, 0), (150, 0.27, 0.488, 0.09), (300, 0.04, 0.848, 0.06), (430, 0.002, 0.478, 0.034)],
)
def test_land_use_follows_equation_4(distance, commercial, residential, open_space):
    ring = abs(DISTANCE - distance) < 6
    runs = [bbcmode.run("landuse", level=5, river=False, seed=seed) for seed in range(12)]
    pixels = np.array([run.pixels[ring] for run in runs])
    found = [(pixels == colour).mean() for colour in (4, 1, 2)]
    assert found == pytest.approx([commercial, residential, open_space], abs=0.035)


def test_the_river_changes_nothing_else():
    with_river, without = (bbcmode.run("landuse", river=river).pixels for river in (True, False))
    assert set(with_river[with_river != without]) == {6}


@given(st.sampled_from(["london", "landuse"]), st.lists(st.integers(0, 300), max_size=6))
def test_how_a_run_is_cut_into_steps_changes_nothing(name, cuts):
    simulation = make_scene(name, {"level": 2}).start()
    for steps in [*cuts, 640, 5]:
        simulation.advance(steps)
    whole = bbcmode.run(name, level=2)
    assert (simulation.frame().hash, simulation.stats()) == (whole.hash, whole.stats)


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"level": 2.5}, "whole number"),
        ({"level": True}, "whole number"),
        ({"roughness": float("nan")}, "number from 0 to 3"),
        ({"levle": 2}, "Did you mean level"),
        ({"scene": "paris"}, "london, landuse"),
        ({"map": 3}, "path of a file"),
    ],
)
def test_bad_keywords_are_named(options, words):
    with pytest.raises(bbcmode.Error, match=words):
        bbcmode.run(**options)


def test_a_result_can_be_repeated_from_its_options_and_shown_in_a_notebook():
    result = bbcmode.run("landuse", level=np.int64(1), seed=3, river=False)
    assert bbcmode.run(result.scene, **result.options).hash == result.hash
    assert result._repr_png_().startswith(b"\x89PNG")
    assert repr(result).endswith("bbcmode run landuse --no-river --level 1 --seed 3>")
