"""`compare` on real runs of London and other scenes."""

import dataclasses
import json
from pathlib import Path

import numpy as np
import pytest
from PIL import Image
from statsmodels.stats.inter_rater import cohens_kappa

import bbcmode
from bbcmode.core.source import Source
from bbcmode.files import age_map
from bbcmode.scenes.registry import make_scene
from bbcmode_engine.city.age_map import AgeMap, screen_grid
from bbcmode_engine.city.house_choice import HOUSE_TYPES
from bbcmode_engine.city.replay import replay_mesh, to_corner_array
from bbcmode_engine.shapley import shapley_values
from bbcmode_engine.view import SCREEN
from tools.rom.runs import patchwork_map


def test_agreement_and_kappa_are_those_of_the_two_runs():
    then, now = bbcmode.run("london"), bbcmode.run("london", modern=True)
    types = np.array([0, *[5] * 7, 0, 1, 2, 3, 4])[then.pixels].repeat(8, 0).repeat(16, 1)
    table = np.histogram2d(types.ravel(), now.pixels.ravel(), np.arange(7))[0]
    table[0, 0] = 0
    found = bbcmode.compare("london")
    assert found.agreement == pytest.approx(table.trace() / table.sum())
    assert found.kappa == pytest.approx(cohens_kappa(table).kappa)
    assert found.shares == {"emulated": then.stats["shares"], "modern": now.stats["shares"]}
    assert list(found.causes) == ["overwritten_reads", "data", "unglued_edges", "pixels", "level"]
    assert all(0 < cause["spread"] < cause["gain"] / 4 for cause in found.causes.values())
    truth = bbcmode.run("london", modern=True, mesh="grid")
    assert found.fidelity == pytest.approx(bbcmode.compare(then, truth).agreement, abs=0.004)
    assert 1 - found.remainder == pytest.approx(bbcmode.compare(now, truth).agreement, abs=0.01)
    assert "costliest limit is the screen's 160 × 256 pixels" in found.verdict
    assert bbcmode.compare(then, now).agreement == found.agreement


@pytest.mark.parametrize("choice", ["deterministic", "random"])
def test_a_limit_that_is_not_lifted_gains_exactly_nothing(choice):
    options = {"choice": choice, "map": patchwork_map(70), "roughness": 0}
    causes = bbcmode.compare("london", level=3, modern_level=3, **options).causes
    assert [causes[limit]["gain"] for limit in ("data", "unglued_edges", "level")] == [0, 0, 0]


def gains_on(screen, detail=None, **options):
    """With a model that heeds age alone."""
    model = {"alternatives": list(HOUSE_TYPES), "variables": ["age"], "version": 1}
    terms = [(-5, 0.1), (-500, 0), (-500, 0)]
    model["coefficients"] = {
        "whole": {
            t: {"constant": c, "age": a} for t, (c, a) in zip(HOUSE_TYPES[1:], terms, strict=True)
        }
    }
    grid = screen_grid(screen if detail is None else detail, 20)
    grid = dataclasses.replace(grid, cell_width=64_000 / grid.classes.shape[1])
    files = {"map": age_map.encode(AgeMap(screen, grid)), "model": json.dumps(model).encode()}
    sources = {name: Source(Path(name), content) for name, content in files.items()}
    found = bbcmode.compare("london", **sources, **options)
    return {limit: cause["gain"] for limit, cause in found.causes.items()}


def test_on_a_map_where_one_limit_alone_can_bind_it_takes_all_the_blame():
    x, y = SCREEN.pixel_centres((160, 256))
    disc = (np.hypot(x - 640, y[:, None] - 560) < 400).astype(np.uint8)
    # The screen has the whole town old, and it is new.
    gains = gains_on(disc, 7 * disc, roughness=0, level=5, modern_level=5)
    assert gains.pop("data") > 0.95
    assert max(map(abs, gains.values())) < 0.02
    # Squares that are far larger than a pixel, and far smaller than a triangle.
    squares = (1 + 6 * (np.add.outer(y // 128, x // 128) % 2)).astype(np.uint8)
    gains = gains_on(squares * disc, roughness=0, level=0, modern_level=6)
    assert gains.pop("level") > 0.35
    assert max(map(abs, gains.values())) < 0.04
    # One age everywhere, so that only a crack can be wrong.
    gains = gains_on(np.ones_like(disc), roughness=3, level=1, modern_level=1)
    assert gains["unglued_edges"] > 0.03
    assert gains["overwritten_reads"] == gains["data"] == gains["level"] == 0


def test_shares_of_a_joint_gain_are_the_mean_over_every_order():
    worth = {
        frozenset(s): len(s) ** 2 + 3 * ("a" in s and "b" in s)
        for s in ["a", "b", "c", "ab", "ac", "bc", "abc"]
    }
    worth[frozenset()] = 0
    assert shapley_values("abc", lambda a, b: worth[b] - worth[a]) == pytest.approx(
        {"a": 4.5, "b": 4.5, "c": 3}
    )


@pytest.mark.parametrize("choice", ["deterministic", "random", "hierarchical"])
def test_limits_are_lifted_on_the_emulated_runs_own_triangles(choice):
    program = make_scene("london", {"level": 2, "choice": choice}).start()
    for expected in to_corner_array(replay_mesh(program.scene.listing_settings, False, 2)):
        program.advance(1)
        assert np.allclose(program.debug_state().lineage[-1] - (640, 560), expected, atol=1e-4)


def test_random_choice_comes_with_what_chance_would_give(command):
    found = command("compare london --choice random --modern-level 6 --json -o a.png -o a.svg").json
    assert found["chance_agreement"] < found["agreement"] < found["agreement_between_seeds"] < 0.5
    assert found["fidelity"] > 0.6  # Probabilities are compared, and not draws from them.
    with Image.open("a.png") as figure:
        assert figure.width > 1500


@pytest.mark.parametrize(
    ("first", "second"), [("a.png", "b.png"), ("a.bin", "b.npy"), ("a.npy", "b.tif")]
)
def test_saved_results_compare_as_their_scene_does(command, first, second):
    command("run london --headless -o a.png -o a.bin -o a.npy")
    command("run london --modern --level 5 --size 640x512 --headless -o b.png -o b.npy -o b.tif")
    expected = bbcmode.compare("london", modern_level=5, size="640x512")
    assert command(f"compare {first} {second} --json").json["agreement"] == expected.agreement


def test_with_no_display_the_figure_goes_to_a_file(command, folder):
    command("run landuse --level 1 --headless -o a.png")
    outcome = command("compare a.png a.png")
    assert "1.000" in outcome.out
    assert (folder / "comparison.png").exists()


def test_results_of_different_scenes_are_refused(command):
    command("run landuse --level 1 --headless -o a.png")
    command("run london --level 1 --headless -o b.png")
    command("compare a.png b.png").assert_refused(1, "no class in common")
    command("compare a.png a.png -o a.png").assert_refused(1, "input")


def test_water_is_not_built_land():
    found = bbcmode.compare("dbm", site="cardiff", particles=200)
    assert "water" not in found.shares["modern"]
    assert found.agreement < 0.8  # The sea alone would give nearly 1.
