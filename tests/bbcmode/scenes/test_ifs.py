import math
from pathlib import Path

import pytest

import bbcmode
from bbcmode.scenes.registry import make_scene


def test_a_flat_map_gets_points_and_the_rest_go_by_area():
    fern = bbcmode.run("ifs")
    stem, body, left, right = fern.stats["probabilities"]
    assert 0.005 < stem < 0.02
    assert (body / left, left / right) == pytest.approx((0.7241 / 0.1038, 0.1038 / 0.1088))
    assert fern.pixels[230:245].any(axis=1).all()


def test_a_morph_goes_from_one_figure_to_the_other():
    simulation = make_scene("ifs", {"figure": "gasket", "morph": "fern"}).start()
    hashes = []
    for _ in range(3):
        hashes.append(simulation.frame().hash)
        simulation.advance(30)
    assert hashes[::2] == [bbcmode.run("ifs", figure=name).hash for name in ("gasket", "fern")]
    assert len(set(hashes)) == 3


def test_fractint_files_are_read(command):
    Path("a.ifs").write_text(
        "; two of them\r\ndust{ .3 0 0 .3 0 0 .5\r\n .3 0 0 .3 1 1 .5 }\r\n"
        "Three { ; a gasket\r\n"
        + "".join(f" .5 0 0 .5 {e} .333\r\n" for e in ("0 0", "1 0", "0 1"))
        + "}"
    )
    first = command("run ifs --figure a.ifs --headless --json")
    assert (first.json["stats"]["parts"], "Three" in first.err) == (2, True)
    assert bbcmode.run("ifs", figure="a.ifs", entry="three").stats["dimension"] == pytest.approx(
        math.log2(3)
    )
