from pathlib import Path

import numpy as np
import pytest

import bbcmode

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
    found = [(pixels == colour).mean() for colour in (4, 1, 2)]
    assert found == pytest.approx([commercial, residential, open_space], abs=0.035)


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
