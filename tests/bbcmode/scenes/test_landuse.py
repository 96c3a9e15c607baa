"""The `landuse` scene, against the profiles of Batty and Longley (1986), equation 4."""

from pathlib import Path

import numpy as np
import pytest

import bbcmode
from bbcmode.scenes.registry import make_scene

ROWS, COLUMNS = np.indices((256, 160))

EAST, NORTH = 8 * COLUMNS + 4 - 640, 4 * (255 - ROWS) + 2 - 560

DISTANCE = np.hypot(EAST, NORTH)


@pytest.mark.parametrize(
    ("distance", "commercial", "residential", "open_space"),
    [(30, 1, 0, 0), (150, 0.27, 0.488, 0.09), (300, 0.04, 0.848, 0.06), (430, 0.002, 0.478, 0.034)],
)
def test_land_use_follows_equation_4(distance, commercial, residential, open_space):
    ring = abs(DISTANCE - distance) < 6
    runs = [bbcmode.run("landuse", level=5, river=False, seed=seed) for seed in range(12)]
    pixels = np.array([run.pixels[ring] for run in runs])
    shares = [(pixels == colour).mean() for colour in (4, 1, 2)]
    assert shares == pytest.approx([commercial, residential, open_space], abs=0.035)


def test_the_river_changes_nothing_else():
    with_river, without = (bbcmode.run("landuse", river=river).pixels for river in (True, False))
    assert set(with_river[with_river != without]) == {6}


def test_profiles_from_a_table_give_their_probabilities(command):
    Path("p.csv").write_text(
        "Distance (km);Commercial;Residential\n0;1;0\n10;0;0,5\n20;0;0,5\n21;0;0\n"
    )
    pixels = bbcmode.run(
        "landuse", profiles="p.csv", river=False, modern=True, mesh="grid", size="1280x1024"
    ).pixels
    km = np.hypot(np.arange(1280) - 639.5, 463.5 - np.arange(1024)[:, None]) / 20
    assert (pixels[abs(km - 5) < 0.5] == 1).mean() == pytest.approx(0.5, abs=0.02)
    assert (pixels[abs(km - 15) < 2] == 2).mean() == pytest.approx(0.5, abs=0.02)
    assert not pixels[km > 21].any()
    assert command("run landuse --profiles p.csv --headless --plot p.svg").status == 0
    Path("p.csv").write_text("distance,commercial\n5,1\n2,0\n")
    command("run landuse --profiles p.csv").assert_refused(1, "row 3", "distance")


def test_shares_count_the_three_uses_and_leave_out_the_river():
    result = bbcmode.run("landuse", level=2)
    counts = np.bincount(result.pixels.ravel())[[4, 1, 2]]
    assert list(result.stats["shares"]) == ["commercial", "residential", "open_space"]
    assert list(result.stats["shares"].values()) == pytest.approx(counts / counts.sum())


@pytest.mark.parametrize(("modern", "values"), [(False, [4, 1, 2, 6, 0]), (True, [1, 2, 3, 4, 0])])
def test_the_legend_is_blue_red_green_and_a_cyan_river(modern, values):
    legend = make_scene("landuse", {"modern": modern}).legend
    assert [entry.value for entry in legend] == values
    assert [entry.physical for entry in legend] == [4, 1, 2, 6, 0]
    assert "river" not in [entry.key for entry in make_scene("landuse", {"river": False}).legend]


def test_charts_show_equation_4_before_and_after_earlier_uses_claim_their_share():
    profiles, drawn = (
        [np.interp(5, series.x, series.y) for series in chart.series]
        for chart in make_scene("landuse", {}).charts()
    )
    assert profiles == pytest.approx([1.38 - 0.74, 0.2 + 0.0024 * 70, 0.1])  # 5 km is 100 units.
    assert drawn == pytest.approx([0.64, 0.36, 0])


def test_the_presets_are_the_six_levels_of_figure_3():
    assert [make_scene("landuse", {"preset": f"figure-3{n}"}).level for n in "abcdef"] == [
        *range(6)
    ]
