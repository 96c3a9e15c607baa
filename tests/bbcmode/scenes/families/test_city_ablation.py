"""Lifting the limits of 1986 one at a time, checked at the two ends against real runs."""

import numpy as np
import pytest

import bbcmode
from bbcmode.scenes.registry import make_scene

# The sample is every seventh pixel of a picture of 2560 × 2048.
ROWS, COLUMNS = np.ix_(range(3, 2048, 7), range(3, 2560, 7))
# Ages that still show are fissures, which are class 5.
CLASS_OF_COLOUR = np.array([0, *[5] * 7, 0, 1, 2, 3, 4])
MODERN = {"modern": True, "size": "320x256"}


def at_sample(pixels):
    return pixels[ROWS * pixels.shape[0] // 2048, COLUMNS * pixels.shape[1] // 2560].ravel()


def ablation(name, modern, **options):
    emulated = make_scene(name, {"level": 2, **options})
    return emulated.ablation(make_scene(name, MODERN | options | modern))


@pytest.fixture(scope="module")
def london():
    study = ablation("london", {"mesh": "grid"})
    return study, dict(study.pictures())


def test_there_is_a_picture_for_every_subset_of_the_limits(london):
    study, pictures = london
    assert study.limits == ("overwritten_reads", "data", "unglued_edges", "pixels", "level")
    assert len(pictures) == 2**5


def test_with_no_limit_lifted_the_picture_is_the_emulated_screen(london):
    screen = CLASS_OF_COLOUR[at_sample(bbcmode.run("london", level=2).pixels)]
    # POINT truncates a centroid, so a few triangles read the next square of the map.
    assert (london[1][frozenset()] == screen).mean() > 0.99


def test_on_a_map_of_one_age_the_match_with_the_screen_is_closer_still():
    uniform = b"\x33" * 20_480  # logical colour 5 in both pixels of each byte
    _, picture = next(ablation("london", {"level": 2}, map=uniform).pictures())
    screen = CLASS_OF_COLOUR[at_sample(bbcmode.run("london", level=2, map=uniform).pixels)]
    assert (picture == screen).mean() > 0.999


def test_with_everything_lifted_the_picture_is_the_modern_run(london):
    study, pictures = london
    modern = at_sample(bbcmode.run("london", mesh="grid", **MODERN).pixels)
    assert (pictures[frozenset(study.limits)] == modern).mean() > 0.999


def test_the_reference_is_the_model_at_each_point(london):
    fine = bbcmode.run("london", mesh="grid", modern=True, size="2560x2048").pixels
    assert (london[0].reference_picture() == at_sample(fine)).mean() > 0.999


def test_gluing_the_edges_closes_the_fissures(london):
    unglued, glued = ((london[1][frozenset(s)] == 5).sum() for s in ([], ["unglued_edges"]))
    assert glued < unglued / 10


def test_random_choice_is_scored_by_probabilities_and_deeper_is_closer():
    study = ablation("landuse", {"level": 4})
    pictures, reference = dict(study.pictures()), study.reference_picture()
    assert (study.limits, len(pictures)) == (("unglued_edges", "pixels", "level"), 8)
    distance = np.hypot(COLUMNS / 2 + 0.25 - 640, 1023.75 - ROWS / 2 - 560).ravel()
    # Equation 4 at a distance of 300, and no fissures.
    assert reference[abs(distance - 300) < 1].mean(axis=0) == pytest.approx(
        [0.04, 0.848, 0.06, 0], abs=0.001
    )
    assert not reference[distance > 660].any()
    shallow, deep = (
        abs(pictures[frozenset(["unglued_edges", "pixels", *more])] - reference).mean()
        for more in ([], ["level"])
    )
    assert deep / shallow == pytest.approx(1 / 4, abs=0.1)  # Each level halves a triangle's sides.


def test_fissures_have_their_own_column_among_probabilities():
    _, chances = next(ablation("london", {}, choice="random").pictures())
    screen = at_sample(bbcmode.run("london", level=2, choice="random").pixels)
    assert chances[:, -1].sum() == pytest.approx(((screen > 0) & (screen < 8)).sum(), rel=0.05)


def test_renderings_differ_by_chance_only_where_choice_is_random():
    assert not make_scene("london", {}).renderings_differ_by_chance()
    assert make_scene("london", {"choice": "random"}).renderings_differ_by_chance()
