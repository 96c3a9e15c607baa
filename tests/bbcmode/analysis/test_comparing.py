import numpy as np
import pytest
from PIL import Image
from statsmodels.stats.inter_rater import cohens_kappa

import bbcmode
from bbcmode.scenes.registry import make_scene
from bbcmode_engine.city.replay import replay_mesh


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
    assert all(cause["changed"] > 0.01 for cause in found.causes.values())
    assert found.agreement + sum(c["gain"] for c in found.causes.values()) == pytest.approx(1)
    assert bbcmode.compare(then, now).agreement == found.agreement


def test_a_limit_that_does_not_bind_changes_nothing():
    causes = bbcmode.compare("london", roughness=0, level=3, modern_level=3).causes
    assert causes["unglued_edges"]["changed"] < 0.01
    assert causes["level"]["changed"] < 0.001


@pytest.mark.parametrize("choice", ["deterministic", "random"])
def test_limits_are_lifted_on_the_emulated_runs_own_triangles(choice):
    program = make_scene("london", {"level": 2, "choice": choice}).start()
    corners, _ = replay_mesh(1986, 2, 1.0, choice == "random", glue=False)
    for expected in corners:
        program.advance(1)
        assert np.allclose(program.workings().lineage[-1] - (640, 560), expected, atol=1e-4)


def test_random_choice_comes_with_what_chance_would_give(command):
    found = command("compare london --choice random --json -o a.png -o a.svg").json
    assert found["chance_agreement"] < found["agreement"] < found["agreement_between_seeds"] < 0.5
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
