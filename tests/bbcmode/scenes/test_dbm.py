from pathlib import Path

import numpy as np
import pytest
from PIL import Image

import bbcmode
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
    found = bbcmode.sweep("dbm", runs=30, jobs=1).summary[0]["stats"]
    assert found["dimension"]["mean"] == pytest.approx(1.701, abs=0.015)
    assert found["neighbours"]["mean"] == pytest.approx(4.86, abs=0.05)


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
    for each in bbcmode.sweep("dbm", {"eta": printed}, runs=10, jobs=1).summary:
        found = each["stats"]["dimension"]
        assert abs(found["mean"] - printed[each["options"]["eta"]]) < 3 * found["sd"]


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
