"""What the three figure scenes share: dimensions, files and SVG output."""

from pathlib import Path
from xml.etree import ElementTree

import pytest

import bbcmode
from bbcmode.scenes.registry import load_scene_class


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
def test_dimensions_match_those_in_fractal_cities(scene, figure, dimension):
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
    folder = load_scene_class(scene)().figure_file.path.parent
    assert sorted(names) == sorted(path.stem for path in folder.iterdir())
    assert len({bbcmode.run(scene, figure=name).hash for name in names}) == len(names)
