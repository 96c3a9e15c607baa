"""The statistics and pictures of iterated function systems, against their geometry."""

import math
import re
from statistics import NormalDist
from types import SimpleNamespace

import numpy as np
import pytest

from bbcmode.scenes.ifs.scene import Ifs


@pytest.mark.parametrize(
    ("figure", "parts", "length", "area"),
    [
        ("gasket", 9, 3 * (3 / 2) ** 2, 3**0.5 / 4 * (3 / 4) ** 2),
        ("carpet", 64, 12 * (8 / 3) ** 2, 9 * (8 / 9) ** 2),
        ("koch", 16, 3 * (4 / 3) ** 2, 0),
        # With no shape, it starts from the attractor's bounding box, here 2 by 1.
        ({"maps": [[0.5, 0, 0, 0.5, 0, 0], [0.5, 0, 0, 0.5, 1, 0.5]]}, 4, 6, 2 / 4),
    ],
)
def test_two_levels_of_copies_have_the_length_and_area_of_their_geometry(
    figure, parts, length, area
):
    stats = Ifs(figure=figure, method="copies", level=2).start().stats()
    found = stats["parts"], stats["length"], stats["area"]
    assert found == pytest.approx((parts, length, area), rel=1e-3, abs=1e-9)


def test_growth_draws_the_same_copies_from_the_centre_outwards():
    growth, copies = (Ifs(figure="carpet", method=m, level=2) for m in ("growth", "copies"))
    assert growth.last_frame().hash == copies.last_frame().hash
    # The 12 squares around the central hole span five ninths of the carpet, in both directions.
    inner, whole = (np.ptp(np.nonzero(growth.last_frame(n).pixels), axis=1) for n in (12, 64))
    assert inner / whole == pytest.approx([5 / 9, 5 / 9], abs=0.02)
    assert growth.last_frame(12).hash != copies.last_frame(12).hash


def test_the_chaos_game_counts_its_points_and_maps():
    simulation = Ifs(figure="gasket").start()
    simulation.advance(5)
    stats = simulation.stats()
    assert [stats[key] for key in ("points", "parts", "length", "area")] == [5, 3, None, None]
    assert (simulation.frame().pixels.sum(), simulation.total_steps) == (5, 100_000)
    assert Ifs(modern=True).points == 10_000_000


@pytest.mark.parametrize(("height", "dimension"), [(0.4995, 1), (0.498, None)])
def test_a_map_counts_as_a_similarity_within_a_fifth_of_a_percent(height, dimension):
    maps = [[0.5, 0, 0, height, 0, 0], [0.5, 0, 0, 0.5, 1, 1]]
    assert Ifs(figure={"maps": maps}).start().stats()["dimension"] == pytest.approx(dimension)


def test_a_morph_interpolates_ratios_and_probabilities_over_60_frames():
    def dust(ratio, weight):
        return {
            "maps": [[ratio, 0, 0, ratio, 0, 0, weight], [ratio, 0, 0, ratio, 1, 1, 1 - weight]]
        }

    simulation = Ifs(figure=dust(0.2, 0.3), morph=dust(0.4, 0.7), points=10).start()
    for step, ratio, weight in (1, 0.2 + 0.2 / 60, 0.3 + 0.4 / 60), (15, 0.25, 0.4), (60, 0.4, 0.7):
        simulation.finish(step)
        stats = simulation.stats()
        assert stats["dimension"] == pytest.approx(math.log(2) / -math.log(ratio))
        assert (stats["probabilities"][0], stats["points"]) == (pytest.approx(weight), 10)
    assert simulation.finished
    assert np.array_equal(simulation.fields()["ink"], simulation.frame().pixels)


def test_the_chart_labels_its_slope_and_draws_the_exact_line_from_its_first_point():
    chart = Ifs(figure="gasket", method="copies", level=0).start().charts()[0]
    counted, exact = chart.series
    slope, margin = map(float, re.findall(r"-?\d\.\d{3}", counted.label))
    assert abs(slope - math.log2(3)) < margin < 0.2
    assert exact.y == pytest.approx(counted.y[0] * (exact.x / exact.x[0]) ** -math.log2(3))
    assert (chart.log_x, chart.log_y) == (True, True)


def test_the_charts_margin_is_half_of_a_95_per_cent_interval(monkeypatch):
    def fit_with_known_error(sides, counts, *_):
        return SimpleNamespace(corrected=np.log(counts), slope=-1.5, error=0.1)

    monkeypatch.setattr("bbcmode.scenes.ifs.charts.fit_power_law", fit_with_known_error)
    counted, _ = Ifs(figure="gasket", method="copies", level=0).start().charts()[0].series
    assert counted.label.endswith(f"1.500 ± {0.1 * NormalDist().inv_cdf(0.975):.3f}")
