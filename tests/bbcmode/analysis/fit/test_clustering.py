"""`fit --clustering` on made-up towns whose neighbours are, or are not, alike."""

import numpy as np
import pytest

import bbcmode

STEP = 500  # metres between places


def make_town(is_patchy, side=24):
    """Places on a square lattice, which choose at random, alone or in blocks of 2 km."""
    random = np.random.default_rng(1)
    column, row = np.indices((side, side)).reshape(2, -1)
    draws = random.integers(2, size=(side, side))
    return {
        "x": 300_000 + STEP * column,
        "y": 200_000 + STEP * row,
        "noise": random.random(side**2),
        "choice": draws[column // 4, row // 4] if is_patchy else draws.ravel(),
    }


def fit(town, **options):
    return bbcmode.fit(town, "noise", clustering=True, **options)


@pytest.fixture(scope="module")
def patchy():
    return fit(make_town(True), scales=(0.45, 7))


def test_patches_need_more_clustering_than_independent_choices(patchy):
    alike, apart = patchy.clustering, fit(make_town(False), scales=(0.45, 7)).clustering
    assert 0 <= apart["low"] < apart["high"] < alike["low"]
    assert alike["low"] <= alike["clustering"] <= alike["high"] <= 1
    assert (alike["level"], alike["splits"]) == (7, 20)
    assert sum(alike["held_out"]["nearest"].values()) == 20
    assert alike["held_out"]["nearest"]["hierarchical"] > 15
    assert np.abs(apart["held_out"]["observed"]).max() < 0.05


def test_similarity_is_given_in_eight_geometric_bands_of_km(patchy):
    edges = np.geomspace(0.45, 7, 9)
    for half in patchy.clustering["fitted"], patchy.clustering["held_out"]:
        assert np.digitize(half["km"], edges).tolist() == list(range(1, 9))
        assert half["random"] == [0] * 8
        assert half["observed"][0] > 0.6 > 0.1 > half["observed"][-1]
        assert half["error"]["hierarchical"] < half["error"]["random"]
    assert patchy.clustering["fitted"] != patchy.clustering["held_out"]


def test_the_usual_scales_run_from_two_spacings_to_half_the_radius():
    km = fit(make_town(False, 32), level=5).clustering["fitted"]["km"]
    radius = np.hypot(15.5, 15.5) * STEP / 1000
    assert np.digitize(km, np.geomspace(1, radius / 2, 9)).tolist() == list(range(1, 9))


def test_the_report_and_the_chart_show_the_held_out_halves(saved_figure, patchy):
    clustering = patchy.clustering
    held_out = clustering["held_out"]
    assert "{low:g} to {high:g}".format(**clustering) in str(patchy)
    errors = [f"{clustering[half]['error']['random']:.3f}" for half in ("fitted", "held_out")]
    lines = [line.split() for line in str(patchy).splitlines()]
    assert ["random", *errors, str(held_out["nearest"]["random"])] in lines

    whole, enlarged = saved_figure(patchy.save).axes
    for axes, curves in (whole, ["deterministic", "random"]), (enlarged, ["random"]):
        expected = [held_out[name] for name in ("observed", *curves, "hierarchical")]
        assert [line.get_ydata().tolist() for line in axes.lines] == expected
        assert (axes.lines[0].get_xdata().tolist(), axes.get_xscale()) == (held_out["km"], "log")


@pytest.mark.parametrize(
    ("town", "options", "words"),
    [
        (make_town(False, 7), {}, "50 rows"),
        (make_town(False) | {"zone": ["one"] * 576}, {"zone": "zone"}, "zones"),
        (make_town(False), {"scales": (1, 1.9)}, "twice"),
        (make_town(False), {"scales": (0, 4)}, "twice"),
        (make_town(False), {"scales": (50, 100)}, "few rows"),
    ],
)
def test_too_little_to_compare_is_refused(town, options, words):
    with pytest.raises(bbcmode.Error, match=words):
        fit(town, **options)
