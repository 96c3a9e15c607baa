"""The dbm scene: its sites, its stopping rules, its field and the book's tables."""

from pathlib import Path

import numpy as np
import pytest
from PIL import Image

import bbcmode
from tests.bbcmode.scenes.lattice_helpers import (
    arrival_shades,
    assert_refused,
    legend_range,
    painted_as,
    run_modern,
    scene_with,
    selected_ink,
    shown_as,
    write_picture,
)
from tests.helpers import rewrite


def test_a_wedge_holds_its_cluster(folder):
    bbcmode.run("dbm", arc=45).save("a.csv")
    _, x, y = np.loadtxt("a.csv", delimiter=",", skiprows=1).T
    assert ((y >= 0) & (y <= x)).all()
    assert 50 <= np.hypot(x, y).max() < 51


@pytest.mark.parametrize("bridge", [False, True])
def test_a_river_is_crossed_only_by_a_bridge_and_a_later_seed_waits(folder, bridge):
    site = np.full((80, 80, 3), 255, np.uint8)
    site[:, 44:46] = 0, 0, 255
    site[39:42, 44:46] = (255, 255, 0) if bridge else (0, 0, 255)
    site[40, 40], site[50, 30] = (255, 0, 0), (255, 0, 255)
    Image.fromarray(site).save("site.png")
    bbcmode.run("dbm", site="site.png", eta=0.2, particles=600, seeds_after=20).save("a.csv")
    _, x, y = np.loadtxt("a.csv", delimiter=",", skiprows=1).T
    assert (x > 5).any() == bridge
    assert (abs(y[(x == 4) | (x == 5)]) <= 1).all()
    assert (x[20], y[20]) == (-10, -10)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("lattice = 50\n", ["[[seed]]"]),
        ("[[seed]]\nat = [5, 5]\n[[water]]\nline = [[0, 5], [9, 5]]\n", ["no way by land"]),
        ("lattice = 5000\n[[seed]]\nat = [5, 5]\n", ["lattice", "2000"]),
    ],
)
def test_a_bad_site_is_refused(command, text, words):
    Path("s.toml").write_text(text)
    command("run dbm --site s.toml --headless").assert_refused(1, "s.toml", *words)


def test_thirty_runs_give_the_books_dimension_and_neighbours():
    measured = bbcmode.sweep("dbm", runs=30, jobs=1).summary[0]["stats"]
    assert measured["dimension"]["mean"] == pytest.approx(1.701, abs=0.015)
    assert measured["neighbours"]["mean"] == pytest.approx(4.86, abs=0.05)


@pytest.mark.slow
def test_each_dimension_of_table_8_9_is_within_three_sd():
    printed = {
        0: 1.971,
        0.25: 1.938,
        0.5: 1.858,
        0.75: 1.782,
        2: 1.409,
        3: 1.187,
        4: 1.11,
        5: 1.009,
    }
    for row in bbcmode.sweep("dbm", {"eta": printed}, runs=10, jobs=1).summary:
        measured = row["stats"]["dimension"]
        assert abs(measured["mean"] - printed[row["options"]["eta"]]) < 3 * measured["sd"]


def test_a_picture_of_cardiff_from_when_it_was_capped_still_verifies(command):
    bbcmode.run("dbm", site="cardiff", eta=0.5, particles=2000, modern=True, size="200x160").save(
        "a.png"
    )
    rewrite("a.png", lambda old: (old.pop("revision"), old["options"].update(particles=None)))
    assert command("verify a.png").status == 0


@pytest.mark.parametrize(
    ("options", "start"),
    [
        ({"eta": 0, "seed": 1, "lattice": 60}, "1837b8e58d45499b"),
        ({"eta": 0, "seed": 2, "lattice": 151}, "b0453bc37632ebdb"),
        ({"eta": 0, "seed": 3, "lattice": 120, "arc": 90}, "4fe4d46ae7c8775d"),
        ({"eta": 0.3, "seed": 2, "lattice": 151}, "4e3ad73f662bba68"),
        ({"eta": 1, "seed": 2, "lattice": 151}, "594bea4e6081227f"),
        ({"eta": 1, "seed": 3, "lattice": 120, "arc": 90}, "6d3ae62dc29f7bd6"),
        ({"eta": 3, "seed": 2, "lattice": 151}, "faf89aefa8765ded"),
        ({"site": "cardiff", "eta": 0.5, "particles": 1500}, "067c8b666fd21743"),
    ],
)
def test_clusters_are_those_of_the_first_release_which_solved_every_field(options, start):
    assert bbcmode.run("dbm", modern=True, **options).hash.startswith(start)


LAND, WATER, SEED, LATER_SEED = (255, 255, 255), (0, 0, 255), (255, 0, 0), (255, 0, 255)
SITE = np.full((20, 30, 3), LAND)
SITE[2:5, 20:26], SITE[12, 8], SITE[15, 22] = WATER, SEED, LATER_SEED
IS_WATER = np.all(np.equal(SITE, WATER), axis=2)
ISLAND = np.full((12, 12, 3), WATER)
ISLAND[5, 5] = SEED


@pytest.fixture
def site(folder):
    return write_picture("site.png", SITE)


def run_sketch(text, **options):
    Path("sketch.toml").write_text(text)
    return bbcmode.run("dbm", site="sketch.toml", **options)


@pytest.mark.parametrize("eta", [0, 1, 5])
def test_growth_stops_at_two_thirds_of_the_radius(eta):
    result = bbcmode.run("dbm", lattice=36, eta=eta)
    *earlier, last = np.hypot(result.series["x"], result.series["y"])
    assert max(earlier) < 12 <= last
    assert (result.stats["stopped_at"], result.step) == ("radius", len(earlier) + 1)


def test_growth_stops_at_the_number_of_particles_even_beyond_that_radius():
    particles = bbcmode.run("dbm", lattice=36, eta=0).step + 5
    stats = bbcmode.run("dbm", lattice=36, eta=0, particles=particles).stats
    assert (stats["stopped_at"], stats["cells"]) == ("particles", particles)
    assert stats["max_radius"] >= 12


def test_growth_stops_at_the_edge_if_that_comes_first():
    stats = bbcmode.run("dbm", lattice=12, particles=1000).stats
    assert stats["stopped_at"] == "edge"
    assert stats["cells"] < 12 * 12


def test_the_estimated_total_stays_ahead_of_the_run_until_it_stops():
    run = bbcmode.start("dbm", lattice=30, eta=0)
    estimate = run.total_steps
    while not run.finished:
        assert run.step < run.total_steps <= max(estimate, 1.125 * run.step + 1)
        assert run.result().stats["stopped_at"] is None
        run.advance(7)
    assert run.step == bbcmode.run("dbm", lattice=30, eta=0).step


@pytest.mark.parametrize(("eta", "dimension"), [(0, 1.971), (1, 1.701), (2, 1.409), (4, 1.11)])
def test_the_first_estimate_follows_the_dimensions_of_table_8_9(eta, dimension):
    whole, quarter = (bbcmode.start("dbm", eta=eta, arc=arc).total_steps for arc in (360, 90))
    assert np.log(whole / 1.9) / np.log(50) == pytest.approx(dimension, abs=0.13)
    assert quarter == pytest.approx(whole / 2, abs=2)


def test_the_city_is_shaded_by_arrival_beside_its_water(site):
    result = run_modern("dbm", site=site, particles=21, seeds_after=10)
    arrival = result.fields["arrival"]
    assert (arrival[12, 8], arrival[15, 22]) == (1, 11)
    assert np.array_equal(result.fields["water"], IS_WATER)
    assert np.array_equal(shown_as(result, "water"), IS_WATER)
    assert np.array_equal(result.pixels[~IS_WATER], arrival_shades(arrival, 21)[~IS_WATER])
    assert legend_range(result) == (1, 21)


def test_the_potential_is_zero_on_the_city_and_the_mean_of_its_neighbours_elsewhere():
    fields = bbcmode.run("dbm", lattice=21, particles=15).fields
    potential, built = fields["potential"], fields["arrival"] > 0
    means = sum(np.roll(potential, shift, axis) for shift in (-1, 1) for axis in (0, 1)) / 4
    is_inside = np.hypot(*np.indices((21, 21)) - 10) < 9
    assert not potential[built].any()
    assert np.allclose(potential[is_inside & ~built], means[is_inside & ~built], atol=1e-3)


def test_the_potential_layer_shades_the_open_land_from_0_to_1(site):
    result = run_modern("dbm", site=site, particles=15, layer="potential")
    built = result.fields["arrival"] > 0
    assert np.array_equal(shown_as(result, "cluster"), built)
    assert np.array_equal(shown_as(result, "water"), IS_WATER)
    expected = 1 + np.floor(200 * result.fields["potential"]).clip(0, 199)
    assert np.array_equal(result.pixels[~built & ~IS_WATER], expected[~built & ~IS_WATER])
    assert legend_range(result) == (0, 1)


def test_the_potential_layer_is_blank_outside_the_circle():
    pixels = run_modern("dbm", lattice=21, particles=5, layer="potential").pixels
    assert np.array_equal(pixels > 0, np.hypot(*np.indices((21, 21)) - 10) < 10.5)


def test_cyan_is_water_and_a_diagonal_red_mark_is_one_seed_at_its_middle(folder):
    picture = np.full((10, 14, 3), LAND)
    picture[0, :3], picture[[4, 5, 6], [7, 8, 9]] = (0, 255, 255), SEED
    fields = bbcmode.run("dbm", site=write_picture("site.png", picture), particles=1).fields
    assert np.argwhere(fields["arrival"]).tolist() == [[5, 8]]
    assert np.argwhere(fields["water"]).tolist() == [[0, 0], [0, 1], [0, 2]]


@pytest.mark.parametrize(
    ("picture", "word"),
    [
        (SITE[8:17], "10"),
        (SITE[:, 15:], "red"),
        (ISLAND, "land"),
    ],
    ids=["nine rows", "only a later seed", "an island"],
)
def test_a_picture_that_cannot_be_a_site_is_refused(folder, picture, word):
    assert_refused("dbm", {"site": write_picture("bad.png", picture)}, "bad.png", word)


@pytest.mark.parametrize("option", ["arc", "lattice"])
def test_a_site_has_no_arc_or_lattice(option):
    assert_refused("dbm", {"site": "cardiff", option: 90}, option, "site")
    assert option in scene_with("dbm", site="cardiff").hidden_in_window
    assert scene_with("dbm").hidden_in_window == ("seeds_after",)


def test_a_sketch_is_measured_from_the_bottom_left_and_bridges_cover_its_water(folder):
    result = run_sketch("""
        lattice = 20
        particles = 5
        seed = [{ at = [15, 4], after = 3 }, { at = [4.4, 6.6] }]
        water = [
            { outline = [[0.5, 15.5], [5.5, 15.5], [5.5, 17.5], [0.5, 17.5]] },
            { line = [[10, -5], [10, 25]] },
        ]
        bridge = { line = [[5, 2], [15, 2]], width = 1 }
    """)
    water = np.zeros((20, 20), bool)
    water[2:4, 1:6] = water[:, 9:12] = True
    water[17] = False
    arrival = result.fields["arrival"]
    assert np.array_equal(result.fields["water"], water)
    assert (arrival[12, 4], arrival[15, 15], arrival.max()) == (1, 4, 5)


def test_a_sketch_has_150_cells_a_side_and_the_option_overrides_its_particles(folder):
    result = run_sketch("particles = 9\nseed = { at = [70, 70] }", particles=2)
    assert (result.fields["arrival"].shape, result.stats["cells"]) == ((150, 150), 2)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("seed = { at = [5, 5], after = 1 }", ["after"]),
        ("seed = { at = [5, 5], size = 1 }", ["size"]),
        ("seed = { at = [5, 5] }\nlakes = 1", ["lakes"]),
        ("seed = { at = [5, 5] }\nlattice = 9", ["lattice", "10"]),
        ("seed = { at = [5, 5] }\nparticles = 0", ["particles", "1"]),
        ("seed = { at = [5, 5] }\nversion = 2", ["version 2"]),
        ("water = { outline = [[0, 0], [1, 1]] }", ["outline", "3"]),
        ("water = { line = [[0, 0]] }", ["line", "2"]),
        ("water = { line = [[0, 0], [1, 1]], width = 0.9 }", ["width", "1 to 150"]),
        ("water = { line = [[0, 0], [1, 1]], depth = 1 }", ["depth"]),
        ("[[water]]\n" * 51, ["water", "50"]),
    ],
)
def test_a_fault_in_a_sketch_is_named(folder, text, words):
    Path("sketch.toml").write_text(text)
    assert_refused("dbm", {"site": "sketch.toml"}, "sketch.toml", *words)


def test_cardiff_grows_to_the_towns_5067_cells():
    assert bbcmode.start("dbm", site="cardiff").total_steps == 5067


@pytest.mark.parametrize(
    ("site", "stored", "migrated"),
    [("cardiff", None, 2000), ("cardiff", 9, 9), ("plain", None, None)],
)
def test_only_an_old_recipe_of_cardiff_with_no_particles_gets_the_old_cap(site, stored, migrated):
    options = scene_with("dbm").migrate_options({"site": site, "particles": stored}, 1)
    assert options["particles"] == migrated


def test_the_painter_shows_the_site_and_saves_it_unchanged(site):
    painter = scene_with("dbm", site=site).painter()
    assert np.array_equal(painted_as(painter, "water"), IS_WATER)
    assert np.argwhere(painted_as(painter, "seed")).tolist() == [[12, 8]]
    assert np.argwhere(painted_as(painter, "later_seed")).tolist() == [[15, 22]]
    assert (painter.option, selected_ink(painter)) == ("site", "water")
    assert set(painter.replaced_options) == {"arc", "lattice"}
    with Image.open(painter.save()) as saved:
        assert np.array_equal(saved.convert("RGB"), SITE)
