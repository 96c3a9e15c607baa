"""The `ifs` scene: its probabilities, its morph, Fractint's files and its chart."""

import math
from pathlib import Path

import numpy as np
import pytest

import bbcmode
from bbcmode.scenes.registry import make_scene
from tests.helpers import finished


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


GASKET = " .5 0 0 .5 0 0 .2  .5 0 0 .5 .5 0 .2  .5 0 0 .5 .25 .5 .2 "


def test_a_system_that_contracts_on_average_is_drawn_and_a_file_is_listed(command):
    Path("a.ifs").write_text(
        f"turned {{{GASKET} -1 0 0 -1 1 1 .4}}\nwild {{{GASKET} 9 0 0 9 1 1 .4}}\n"
        f"gasket {{{GASKET}}}\nnegative {{{GASKET} .3 0 0 .3 .3 .3 -.1}}"
    )
    listed = command("run ifs --figure a.ifs --list --json").json
    assert (listed["turned"], "on average" in listed["wild"]) == ("4 maps", True)
    drawn = bbcmode.run("ifs", figure="a.ifs", modern=True, size="64x64", points=99_999)
    ink = drawn.pixels > 0
    assert ink.mean() > 0.2
    assert (ink == ink[::-1, ::-1]).mean() > 0.95  # The half turn makes it symmetric.
    negative = command("run ifs --figure a.ifs --entry negative --headless --json")
    assert negative.json["stats"]["probabilities"][3] == 0
    assert "negative probability" in negative.err
    command("run ifs --figure a.ifs --method copies").assert_refused(2, "on average")


@pytest.mark.parametrize(("figure", "dimension"), [("gasket", 1.585), ("carpet", 1.893)])
def test_the_chart_sets_the_box_count_beside_the_similarity_dimension(figure, dimension):
    counted, exact = finished("ifs", figure=figure, points=10, size="100x80").charts()[0].series
    assert exact.label.endswith(f"D = {dimension}")
    assert -np.polyfit(np.log(counted.x), np.log(counted.y), 1)[0] == pytest.approx(
        dimension, abs=0.04
    )
