"""`measure` against shapes of known dimension, and patterns that have none."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import shapely
from scipy import ndimage

import bbcmode
from bbcmode.scenes.london.scene import BUILT_IN_MAP, built_in_map
from tools.dimensions.trial import pool_trials, run_trials

RANDOM = np.random.default_rng(1)
DISC = np.hypot(*np.ogrid[-100:101, -100:101]) <= 100
RING = DISC & (np.hypot(*np.ogrid[-100:101, -100:101]) > 60)


@pytest.fixture(scope="module")
def dla():
    return bbcmode.run("dla", modern=True).pixels > 0


@pytest.mark.slow
def test_boxes_meet_their_targets_on_every_family():
    by_family = run_trials(["box"], 5, (200, 2000), seed=7)["box"]
    every = pool_trials(by_family.values())
    assert abs(every.errors).mean() <= 0.025 < abs(every.plain_errors).mean()
    assert max(abs(each.errors.mean()) for each in by_family.values()) <= 0.06  # of only five
    assert every.covers_truth.mean() >= 0.85
    assert np.median(every.half_widths) <= 0.06
    assert every.has_warning.mean() < 0.15


@pytest.mark.slow
def test_the_other_methods_intervals_cover_the_truth_and_are_not_too_wide():
    errors = {
        "two-point": 0.03,
        "radial": 0.1,
        "signature": 0.08,
        "divider": 0.05,
        "perimeter-area": 0.04,
    }
    for method, by_family in run_trials(list(errors), 3, (200, 400), seed=7).items():
        every = pool_trials(by_family.values())
        assert abs(every.errors).mean() < errors[method], method
        assert every.covers_truth.mean() >= 0.8, method
        assert np.median(every.half_widths) < 5 * errors[method], method


def test_a_solid_with_a_hole_is_still_a_solid():
    assert bbcmode.measure(RING.repeat(3, 0).repeat(3, 1)[1:]).dimension == pytest.approx(
        2, abs=0.05
    )


def test_a_good_pattern_has_no_warning_and_its_plain_figure_is_ranked(dla):
    result = bbcmode.measure(dla)
    assert result.warnings == []
    assert result.dimension == pytest.approx(1.69, abs=0.05)
    assert result.among_cities["dimension"] == result.estimates["box"]["plain"]["dimension"] < 1.6
    for edge in {"boundary": True}, {"method": "divider"}:
        assert bbcmode.measure(DISC, **edge).as_dict()["among_cities"] is None


def test_a_warning_about_another_method_does_not_stop_the_ranking():
    dla = bbcmode.run("dla", particles=2000)
    every_method = bbcmode.measure(dla, method="all")
    assert any(warning.startswith("divider") for warning in every_method.warnings)
    assert every_method.among_cities == bbcmode.measure(dla).among_cities is not None


@pytest.mark.parametrize(
    ("pattern", "options", "words"),
    [
        (RING, {"method": "radial"}, "centre is empty"),
        (RING, {"method": "radial"}, "outside 0 to 2"),
        (np.hstack([DISC, DISC & False, DISC]), {}, "several centres"),
        (RANDOM.random((300, 300)) < 0.05, {}, "too sparse"),
        (RANDOM.random((30, 30)) < 0.7, {}, "too few scales"),
        ((np.indices((500, 500)) % 24 == 0).any(axis=0), {}, "drifts"),
    ],
)
def test_a_doubtful_pattern_is_warned_of_and_not_ranked(pattern, options, words):
    result = bbcmode.measure(pattern, **options)
    assert any(words in text for text in result.as_dict()["warnings"])
    report = " ".join(str(result).split())
    assert words in report
    assert result.among_cities is None
    assert "exceeds" not in report


def test_a_dust_is_neither_sparse_nor_of_several_centres():
    cantor = np.array([str(np.base_repr(n, 3)).count("1") == 0 for n in range(729)])
    assert bbcmode.measure(np.outer(cantor, cantor)).warnings == []


@pytest.mark.parametrize(
    "town", ["urban_santafe.asc", "cardiff_postcodes.csv", "taunton_postcodes.csv"]
)
def test_turning_a_real_town_hardly_moves_its_dimension(public_data, folder, town):
    def turned(degrees):
        if town.endswith(".asc"):
            return ndimage.rotate(np.loadtxt(public_data / town, skiprows=6) == 2, degrees, order=0)
        places = np.loadtxt(public_data / town, delimiter=",", skiprows=1) @ [1, 1j]
        places *= np.exp(1j * np.radians(degrees))
        np.savetxt("t.csv", np.c_[places.real, places.imag], "%.1f", ",", header="x,y")
        return "t.csv"

    assert np.ptp([bbcmode.measure(turned(n)).dimension for n in (0, 10, 30, 45, 70)]) < 0.03


@pytest.mark.parametrize(("eta", "site"), [(0.35, "plain"), (1.3, "plain"), (0.7, "cardiff")])
def test_matching_recovers_the_eta_that_grew_a_cluster(command, eta, site):
    size = "--lattice 100" if site == "plain" else "--particles 900"
    command(f"run dbm --eta {eta} --site {site} {size} --seed 5 --modern --headless -o a.png")
    result = command(f"measure a.png --match dbm --site {site} --json -o m.svg").json["match"]
    assert result["eta"] == pytest.approx(eta, abs=0.15)
    assert result["low"] < eta < result["high"] < result["low"] + 0.6
    assert "The best match" in Path("m.svg").read_text()


@pytest.mark.parametrize("pattern", [RING[::5, ::5], RANDOM.random((40, 40)) < 0.2])
def test_no_eta_fits_what_no_cluster_is_like(pattern):
    result = bbcmode.measure(pattern, match="dbm")
    assert (result.match["eta"], "No η fits" in str(result)) == (None, True)


RADII = np.hypot(*np.ogrid[-60:61, -60:61])
YEARS = np.select([RADII <= 20, RADII <= 40, RADII <= 60], [1900, 1950, 2000])


@pytest.mark.parametrize("way", ["table", "bands", "shapes", "raster", "files"])
def test_a_disc_that_grows_has_its_areas_radii_and_accounts(command, way):
    rows, columns = np.nonzero(YEARS)
    x, y, years = 100 * columns, -100 * rows, YEARS[rows, columns]
    frame, line = pd.DataFrame({"x": x, "y": y, "year_built": years}), "t.csv"
    if way == "table":  # A later house changes nothing, and an unknown year is counted.
        frame = pd.concat(
            [frame.assign(year_built=2000)[::7], frame, frame[:30].assign(year_built=1005)]
        )
    elif way == "bands":
        frame = frame.assign(
            **{f"{end - 49}-{end}": 1 * (years == end) for end in (1900, 1950, 2000)}
        )
    elif way == "shapes":
        frame = pd.DataFrame({"wkt": shapely.box(x, y, x + 100, y + 100), "built": years})
        line += " --cell 100"
    elif way == "raster":
        np.save("t.npy", YEARS)
        line = "t.npy --cell 100"
    else:
        for year in 1900, 1950, 2000:
            np.save(f"town{year}.npy", (YEARS > 0) & (year >= YEARS))
        line = "town2000.npy town1900.npy town1950.npy --cell 100"
    frame.to_csv("t.csv", index=False)
    result = command(f"measure {line} --growth --json -o g.csv -o g.svg").json
    table = pd.read_csv("g.csv")
    assert table.date.tolist() == [row["date"] for row in result["growth"]] == [1900, 1950, 2000]
    radii = np.array([2000, 4000, 6000])
    assert table.area.tolist() == pytest.approx(np.pi * radii**2, rel=0.01)
    assert table.mean_radius.tolist() == pytest.approx(2 / 3 * radii, rel=0.01)
    assert table.dimension.tolist() == [2, 2, 2]
    counts = np.array(result["accounts"]["counts"])
    assert counts.sum(axis=1).cumsum().tolist() == table.cells.tolist()
    assert not counts[1, :16].any() and not counts[1, 34:].any()


def test_an_age_map_grows_by_its_classes():
    result = bbcmode.measure(BUILT_IN_MAP, growth=True)
    classes = built_in_map().detail.classes
    assert [row["date"] for row in result.growth] == [-175, -150, -110, -78, -48, -26, -8]
    assert result.growth[2]["area"] == np.isin(classes, [1, 2, 3]).sum() * 200**2
