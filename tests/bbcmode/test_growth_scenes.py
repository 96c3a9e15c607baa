from pathlib import Path

import numpy as np
import pytest
from PIL import Image

import bbcmode
from bbcmode_engine.lattice import neighbour_counts


@pytest.mark.parametrize("scene", ["dla --particles 900", "dbm --lattice 60 --eta 0.3"])
def test_the_csv_the_lattice_and_the_stats_agree(command, scene):
    stats = command(f"run {scene} --modern --headless --json -o a.csv -o a.npy").json["stats"]
    order, x, y = np.loadtxt("a.csv", int, delimiter=",", skiprows=1).T
    built = np.load("a.npy") > 0
    counts = neighbour_counts(built)[built]
    assert order.tolist() == list(range(1, built.sum() + 1))
    assert built[len(built) // 2 - y, len(built) // 2 + x].all()
    radii = np.hypot(x, y)
    assert stats["neighbours"] == pytest.approx(counts.mean())
    assert stats["boundary_ratio"] == pytest.approx((counts < 8).mean())
    assert stats["boundary_length"] == (4 - neighbour_counts(built, 4)[built]).sum()
    assert stats["dimension"] == pytest.approx(
        np.log((radii <= radii.mean()).sum() / np.pi) / np.log(radii.mean())
    )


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
