"""The `curve` scene's built-in figures, against their geometry and Fractal Cities, chapter 2."""

import math
import shutil
import subprocess

import numpy as np
import pytest
from PIL import Image

import bbcmode
from bbcmode.scenes.registry import make_scene
from bbcmode_engine.figures import curve as curves


@pytest.mark.parametrize("level", [0, 1, 4, 8])
def test_the_koch_island_follows_equations_2_4_and_2_14(level):
    stats = bbcmode.run("curve", figure="koch-island", level=level).stats
    assert (stats["parts"], stats["length"]) == (3 * 4**level, pytest.approx(3 * (4 / 3) ** level))
    assert stats["area_ratio"] == pytest.approx(8 / 5 - 3 / 5 * (4 / 9) ** level)
    assert stats["area"] == pytest.approx(stats["area_ratio"] * math.sqrt(3) / 4)


def test_a_fortified_town_has_its_bastions_outside():
    stats = bbcmode.run("curve", figure="koch-island", sides=8, level=1).stats
    assert stats["area"] == pytest.approx(2 + 2 * math.sqrt(2) + 8 * math.sqrt(3) / 36)


def test_the_dragon_is_the_paper_folding_sequence():
    strokes, _ = curves.generate_curve(
        [0, 1], make_scene("curve", {"figure": "dragon"}).shape.generator, 8
    )
    assert np.allclose(strokes[1:, 0], strokes[:-1, 1])
    headings, n = strokes[:, 1] - strokes[:, 0], np.arange(1, 256)
    turns_left = (headings[1:] / headings[:-1]).imag > 0
    assert np.array_equal(turns_left, n // (n & -n) % 4 == 3)


def test_the_emulated_curve_is_move_and_draw():
    screen = bbcmode.Screen()
    screen.gcol(0, 1)
    width = 0.94 * 1280
    low, peak = 512 - width * math.sqrt(3) / 12, 512 + width * math.sqrt(3) / 12
    screen.move(int(640 - width / 2), int(low))
    for part, y in (-1 / 6, low), (0, peak), (1 / 6, low), (1 / 2, low):
        screen.draw(int(640 + width * part), int(y))
    assert bbcmode.run("curve", level=1).memory == screen.memory


@pytest.mark.skipif(not shutil.which("rsvg-convert"), reason="needs librsvg")
def test_a_large_svg_opens_in_librsvg(folder):
    bbcmode.run("curve", level=10, modern=True, size="1280x1024").save("a.svg")
    subprocess.run(["rsvg-convert", "a.svg", "-o", "a.png"], check=True)
    with Image.open("a.png") as picture:
        assert picture.convert("L").getextrema()[0] < 250
