import itertools
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

import bbcmode
import bbcmode_palettes as palettes
from bbcmode.scenes.registry import make_scene

# Machado, Oliveira and Fernandes (2009), at full severity, on linear RGB.
VISIONS = {
    "usual": np.eye(3),
    "protan": [[0.1523, 1.0526, -0.2049], [0.1145, 0.7863, 0.0992], [-0.0039, -0.0481, 1.0520]],
    "deutan": [[0.3673, 0.8606, -0.2280], [0.2801, 0.6725, 0.0474], [-0.0118, 0.0429, 0.9689]],
    "tritan": [[1.2555, -0.0767, -0.1788], [-0.0784, 0.9308, 0.1476], [0.0047, 0.6914, 0.3039]],
}
TO_XYZ = [[0.4339, 0.3762, 0.1899], [0.2126, 0.7152, 0.0722], [0.0177, 0.1095, 0.8728]]


def lab(colour, vision):
    linear = np.clip(np.dot(VISIONS[vision], (np.array(colour) / 255) ** 2.2), 0, 1)
    x, y, z = np.cbrt(np.maximum(np.dot(TO_XYZ, linear), 0.0026))
    return np.array([116 * y - 16, 500 * (x - y), 200 * (y - z)])


def london_colours(palette):
    scene = make_scene("london", {"palette": palette})
    return scene.first_frame().colours(scene.colours)


@pytest.mark.parametrize("palette", ["print", "colour-blind"])
@pytest.mark.parametrize("vision", VISIONS)
def test_house_types_are_far_apart_for_colour_blind_readers(palette, vision):
    seen = [lab(colour, vision) for colour in london_colours(palette)[8:13]]
    assert min(np.linalg.norm(a - b) for a, b in itertools.combinations(seen, 2)) > 20


def test_one_palette_tells_input_from_output():
    colours = london_colours("input-output")
    assert len(set(colours[1:13])) == 12


def test_no_look_changes_the_hash():
    hashes = {bbcmode.run(level=1, palette=name, crt=True).hash for name in palettes.NAMES}
    assert hashes == {bbcmode.run(level=1).hash}


def test_a_users_palette_is_used_and_a_bad_one_is_refused(command):
    Path("mine.toml").write_text('[meaning]\nterraced = "#123456"\n', "utf-16")
    command("run london --palette mine.toml --headless -o a.png")
    with Image.open("a.png") as picture:
        assert (0x12, 0x34, 0x56) in {colour for _, colour in picture.convert("RGB").getcolors()}
    assert command("verify a.png").status == 0
    Path("mine.toml").write_text('[physical]\nred = "reddish"\n')
    command("run london --palette mine.toml").assert_refused(1, "mine.toml", "red", "reddish")
