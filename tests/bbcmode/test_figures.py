import math
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest

import bbcmode
from bbcmode.scenes import SCENES, make_scene
from bbcmode_engine.figures import curves, trees
from bbcmode_engine.growth.site import within_outline


@pytest.mark.parametrize(
    ("scene", "figure", "dimension"),
    [
        *(("curve", "koch", 1.262), ("curve", "cantor", 0.631), ("curve", "gasket", 1.585)),
        *(("curve", "peano", 2), ("curve", "dragon", 2), ("curve", "c-curve", 2)),
        *(("curve", "cesaro", 1.750), ("curve", "koch-forest", 1.757), ("tree", "spiral", 0)),
        *(
            ("tree", "symmetric", 1.357),
            ("tree", "overlapping", 3.106),
            ("tree", "asymmetric", 2.436),
        ),
        *(("tree", "bent-h-tree", 1.943), ("tree", "h-tree", 1.999), ("ifs", "koch", 1.262)),
        *(("ifs", "gasket", 1.585), ("ifs", "sierpinski-tree", 1.465), ("ifs", "carpet", 1.893)),
    ],
)
def test_dimensions_are_the_chapters(scene, figure, dimension):
    assert bbcmode.run(scene, figure=figure).stats["dimension"] == pytest.approx(
        dimension, abs=6e-4
    )


@pytest.mark.parametrize(
    ("scene", "figure"), [("tree", "hexagons"), ("tree", "lung"), ("ifs", "fern")]
)
def test_where_there_is_no_dimension_there_is_a_reason(scene, figure):
    stats = bbcmode.run(scene, figure=figure).stats
    assert stats["dimension"] is None
    assert stats["reason"]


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
    strokes, _ = curves.cascade(
        [0, 1], make_scene("curve", {"figure": "dragon"}).shape.generator, 8
    )
    assert np.allclose(strokes[1:, 0], strokes[:-1, 1])
    headings, n = strokes[:, 1] - strokes[:, 0], np.arange(1, 256)
    turns_left = (headings[1:] / headings[:-1]).imag > 0
    assert np.array_equal(turns_left, n // (n & -n) % 4 == 3)


@pytest.mark.parametrize(
    ("scene", "options", "method"),
    [
        ("curve", {"figure": "koch", "level": 7}, "box"),
        ("curve", {"figure": "koch-island", "level": 7}, "divider"),
        ("curve", {"figure": "gasket", "level": 11}, "box"),
        *(("ifs", {"figure": name}, "box") for name in ("gasket", "carpet", "sierpinski-tree")),
        ("ifs", {"figure": "sierpinski-tree", "method": "growth", "level": 7}, "box"),
    ],
)
def test_measure_agrees_with_the_geometry(scene, options, method):
    drawn = bbcmode.run(scene, modern=True, **options)
    assert bbcmode.measure(drawn, method=method).dimension == pytest.approx(
        drawn.stats["dimension"], abs=0.07
    )


def test_widths_follow_leonardo_and_a_held_tree_stays_inside():
    for generation in trees.free_tree([trees.Branch(0.8, 20), trees.Branch(0.5, -30)], 2.5, 4):
        assert (generation.widths**2.5).sum() == pytest.approx(1)
    outline = make_scene("tree", {"figure": "circle"}).shape.outline
    tips = np.concatenate([each.strokes[:, 1] for each in trees.held_tree(outline, 0, 0.8, 2, 9)])
    assert len(tips) == 1023
    assert within_outline(tips, outline).all()


def test_the_emulated_curve_is_move_and_draw():
    screen = bbcmode.Screen()
    screen.gcol(0, 1)
    width = 0.94 * 1280
    low, peak = 512 - width * math.sqrt(3) / 12, 512 + width * math.sqrt(3) / 12
    screen.move(int(640 - width / 2), int(low))
    for part, y in (-1 / 6, low), (0, peak), (1 / 6, low), (1 / 2, low):
        screen.draw(int(640 + width * part), int(y))
    assert bbcmode.run("curve", level=1).memory == screen.memory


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


def test_a_title_stays_text_in_the_svg(command):
    title = "</title><script>&"
    Path("f.toml").write_text(
        f"title = '{title}'\ngenerator = [{{heading = 30}}, {{heading = -30}}]"
    )
    command("run curve --figure f.toml --level 3 --modern --headless -o a.svg")
    svg = ElementTree.parse("a.svg")
    assert svg.findtext("{*}title") == title
    assert svg.find(".//{*}path").get("d").count("L") == 8


@pytest.mark.parametrize(
    ("line", "text", "status", "words"),
    [
        (
            "ifs",
            "maps = [[0.5, 0, 0, 0.5, 0, 0], [0.9, 0.9, 0, 0.2, 0, 0]]",
            1,
            ["map 2", "contract"],
        ),
        ("ifs", "maps = [[0.5, 0, 0]]", 1, ["a, b, c"]),
        ("curve", "generator = [{to = [2, 0]}, {to = [1, 0]}]", 1, ["part 1", "contract"]),
        ("curve", "generator = [{headnig = 2}]", 1, ["headnig"]),
        ("curve", "kind = 'tree'", 1, ["kind"]),
        ("tree", "branch = [{ratio = 1.2, angle = 5}]", 1, ["branch 1", "contract"]),
        ("tree", "branch = [", 1, ["TOML"]),
        (
            "tree --level 40",
            "branch = [{ratio = 0.5, angle = 5}, {ratio = 0.5, angle = 9}]",
            2,
            ["5,000,000", "21"],
        ),
    ],
)
def test_a_bad_figure_is_refused_by_name(command, line, text, status, words):
    Path("f.toml").write_text(text)
    command(f"run {line} --figure f.toml").assert_refused(status, "f.toml", *words)


@pytest.mark.parametrize("scene", ["curve", "tree", "ifs"])
def test_every_listed_figure_has_its_file_and_draws(command, scene):
    names = [line.split()[0] for line in command(f"run {scene} --list").out.splitlines()]
    folder = SCENES[scene]().figure_file.path.parent
    assert sorted(names) == sorted(path.stem for path in folder.iterdir())
    assert len({bbcmode.run(scene, figure=name).hash for name in names}) == len(names)
