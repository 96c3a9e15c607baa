"""What the lattice scenes share: their output files, and how they look on the MODE 2 screen."""

import numpy as np
import pytest
from PIL import Image
from scipy import ndimage

import bbcmode
from bbcmode.runs.result import result_frame
from bbcmode_engine import rng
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


def count_pieces(built):
    return ndimage.label(built, np.ones((3, 3)))[1]


@pytest.mark.parametrize(
    ("scene", "options"),
    [
        *(("walkers", {"lattice": side}) for side in (61, 140, 201)),
        *(("spacious", {"cells": cells}) for cells in (300, 4750, 15_000)),
        *(("dla", {"particles": count}) for count in (200, 2500)),
        ("dbm", {"eta": 3}),
        ("automaton", {"lattice": 301, "steps": 140}),
    ],
)
def test_what_is_connected_is_one_piece_on_the_screen(scene, options):
    assert count_pieces(bbcmode.run(scene, **options).pixels) == 1


@pytest.mark.parametrize("side", [41, 101, 129, 201, 301])
def test_a_symmetrical_pattern_is_symmetrical_on_the_screen(side):
    pixels = bbcmode.run("automaton", lattice=side, steps=side // 2 - 3).pixels
    assert np.array_equal(pixels, pixels[::-1])
    assert np.array_equal(pixels, pixels[:, ::-1])


def test_a_chequerboard_gains_no_stripes():
    pixels = bbcmode.run("automaton", rule="B1234/S", neighbourhood="von-neumann", steps=260).pixels
    built = pixels[40:-40, 40:-40] > 0
    assert np.ptp(built.mean(axis=0)) == np.ptp(built.mean(axis=1)) == 0


def test_a_wall_one_cell_thick_still_parts_two_rooms(folder):
    plan = np.full((300, 500, 3), 255, np.uint8)
    plan[:-20, 100:500:37], plan[5:9, :4] = 0, (0, 255, 0)
    Image.fromarray(plan).save("plan.png")
    assert count_pieces(bbcmode.run("pedestrians", plan="plan.png", steps=0).pixels == 9) == 11


@pytest.mark.parametrize("scene", ["trails", "cities", "duem", "schelling"])
def test_neighbouring_seeds_share_no_random_stream(monkeypatch, scene):
    keys = []
    hash_key = rng.hash_key

    def recording_hash_key(key):
        keys.append(key)
        return hash_key(key)

    bbcmode.run(scene, steps=1)  # Compile the kernels first, since they need the real function.
    monkeypatch.setattr(rng, "hash_key", recording_hash_key)
    for seed in range(5):
        bbcmode.run(scene, steps=1, seed=seed)
    assert len(set(keys)) == len(keys) >= 10


def test_a_ramp_is_labelled_with_its_range():
    result = bbcmode.run("hansen", layer="travel", modern=True)
    ramp = result_frame(result).legend[0]
    assert (ramp.low, ramp.high) == ("-99", "101")
    assert result_frame(bbcmode.run("lowry", lattice=100)).legend[0].high == "1,000"
