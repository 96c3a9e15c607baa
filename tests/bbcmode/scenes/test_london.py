"""The `london` scene, against the paper's equations worked in plain floating point."""

import numpy as np
import pytest

import bbcmode
from bbcmode.scenes.london.scene import built_in_map
from bbcmode.scenes.registry import make_scene
from bbcmode_engine.beeb.machine import screen_memory
from bbcmode_engine.beeb.modes import pack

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
    actual = [(pixels[:, inside] == 9 + house_type).mean() for house_type in range(4)]
    expected = probabilities(DISTANCE / 20, 78, "whole")[:, inside].mean(axis=1)
    assert actual == pytest.approx(expected, abs=0.015)


def test_london_has_flats_then_terraces_then_detached_houses():
    pixels = bbcmode.run("london").pixels
    km = [DISTANCE[np.isin(pixels, colours)].mean() / 20 for colours in ([9, 10], 11, 12)]
    assert km[0] + 3 < km[1] < km[2] - 3


def test_fissures_come_from_the_geometry():
    housing = np.count_nonzero(built_in_map().screen)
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
    screen_memory(program.machine)[:] = 0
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


def test_the_stock_ages_and_is_renewed_as_its_rule_says():
    def classes(**options):
        return make_scene("london", {"years": 10, **options}).age_map.screen

    start = classes(years=0)
    built = start > 0
    assert np.array_equal(classes() > 0, built)
    assert (classes() <= start).all()
    assert (classes(years=200)[built] == 1).all()
    was_older = built & (start < 7)
    assert (classes(renewal="rate", rate=2)[was_older] == 7).mean() == pytest.approx(
        1 - 0.98**10, abs=0.02
    )
    oldest = classes(renewal="oldest", rate=2)
    assert (oldest[was_older] == 7).sum() == pytest.approx(0.2 * built.sum(), abs=1)
    assert (oldest[(start == 1) | (start == 2)] == 7).all()
    rows, columns = np.nonzero(classes(renewal="ring", ring="5,9", rate=100) != classes())
    km = np.hypot(8 * columns + 4 - 640, 1022 - 4 * rows - 560) / 20
    assert (km.min(), km.max()) == pytest.approx((5, 9), abs=0.1)


@pytest.mark.parametrize("extra_options", ["", "--modern --level 4 --size 320x256"])
def test_years_make_a_series(command, extra_options):
    line = f"run london --headless --json {extra_options}"
    last = command(
        f"{line} --years 6 --renewal rate --rate 5 -o a.csv -o a.gif -o a.png --plot p.png"
    ).json
    rows = np.genfromtxt("a.csv", delimiter=",", names=True)
    assert rows["year"].tolist() == list(range(7))
    assert rows[0].tolist()[1:] == tuple(command(line).json["stats"]["shares"].values())
    assert rows[-1].tolist()[1:] == tuple(last["stats"]["shares"].values())
    assert rows["purpose_built_flat"][-1] > rows["purpose_built_flat"][0]
    assert command("verify a.png").status == 0


def test_a_disc_of_later_years_computes_the_last_of_them(command):
    disc = command("disc london --years 20 --level 2 -o a.ssd --json").json
    assert disc["hash"] == bbcmode.run("london", years=20, level=2).hash


@pytest.mark.parametrize("modern", [False, True])
def test_the_legend_has_the_colours_of_the_published_plates(modern):
    legend = {entry.key: entry for entry in make_scene("london", {"modern": modern}).legend}
    types = "vacant", "purpose_built_flat", "converted_flat", "terraced", "detached_or_semi"
    ages = "no_housing", *(f"age_{age}" for age in (175, 150, 110, 78, 48, 26, 8))
    first_type, first_age = (0, 8) if modern else (8, 0)
    assert [legend[key].value - first_type for key in types] == [0, 1, 2, 3, 4]
    assert [legend[key].physical for key in types] == [0, 3, 1, 2, 4]
    assert [legend[key].value - first_age for key in ages] == list(range(8))
    assert [legend[key].physical for key in ages] == list(range(8))
    assert {key for key, entry in legend.items() if entry.is_input} == set(ages)
    assert {key for key, entry in legend.items() if entry.empty} == {"vacant", "no_housing"}


def test_charts_are_equations_25_for_three_ages():
    charts = make_scene("london", {}).start().charts()
    for chart, age in zip(charts, (26, 48, 110), strict=True):
        km = chart.series[0].x
        assert (km[0], km[-1], str(age) in chart.title) == (0, 33, True)
        np.testing.assert_allclose(
            [series.y for series in chart.series], probabilities(km, age, "whole")
        )


def test_fields_give_the_class_distance_age_and_probabilities_at_each_pixel():
    result = bbcmode.run("london", level=2)
    fields, ages = result.fields, np.array([0, 175, 150, 110, 78, 48, 26, 8])[built_in_map().screen]
    assert np.array_equal(fields["class"], np.maximum(result.pixels, 8) - 8)
    assert np.array_equal(fields["age"], ages)
    np.testing.assert_allclose(fields["distance"], DISTANCE / 20, rtol=1e-6)
    actual = [fields[f"probability_{key}"] for key in result.stats["shares"]]
    expected = probabilities(DISTANCE / 20, ages, "whole") * (ages > 0)
    np.testing.assert_allclose(actual, expected, atol=1e-6)


def test_the_details_of_a_point_are_its_age_distance_and_probabilities(tmp_path):
    ages = np.zeros((256, 160), np.uint8)
    ages[:100, 90:] = 5
    (tmp_path / "map.bin").write_bytes(pack(ages))
    scene = make_scene("london", {"map": tmp_path / "map.bin"})
    expected_probabilities = probabilities(np.array([10.0]), 48, "whole")[:, 0]
    expected = [
        "48 years",
        "10.0 km",
        *(f"{probability:.1%}" for probability in expected_probabilities),
    ]
    assert list(scene.details(640 + 120, 560 + 160).values()) == expected
    assert list(scene.details(640 + 120, 560 - 160).values()) == ["no housing", "10.0 km"]
    assert scene.with_changes(years=1).details(760, 720) == {}


def test_a_painted_map_can_be_run(folder):
    painter = make_scene("london", {}).painter()
    painter.begin_stroke()
    painter.brush((100, 900), (100, 900))
    brushed = np.hypot(EAST + 640 - 100, NORTH + 560 - 900) <= 32
    expected = np.where(brushed, 7, built_in_map().screen)
    scene = make_scene("london", {painter.option: painter.source()})
    assert np.array_equal(scene.first_frame().pixels, expected)
    assert painter.frame.memory == scene.first_frame().memory


def test_each_year_is_a_step_and_a_point_on_the_chart():
    options = {"level": 1, "renewal": "rate", "rate": 50}
    scene = make_scene("london", {"years": 2, **options})
    assert np.array_equal(scene.first_frame().pixels, built_in_map().screen)
    simulation = scene.start()
    simulation.finish()
    yearly = [bbcmode.run("london", years=years, **options).stats["shares"] for years in range(3)]
    assert simulation.stats()["years"] == 2
    assert {
        series.colour: dict(zip(series.x, series.y, strict=True))
        for series in simulation.charts()[0].series
    } == {key: {year: shares[key] for year, shares in enumerate(yearly)} for key in yearly[0]}
