"""Iterated function systems in TOML and in Fractint's format, and the options that go with them."""

from pathlib import Path

import pytest

from bbcmode.core.errors import FileError, OptionError
from bbcmode.core.source import Source
from bbcmode.scenes.ifs.scene import Ifs

HALF = [0.5, 0, 0, 0.5, 0, 0]
FRACTINT_MAP = " .5 0 0 .5 0 0 1 "


def fractint(text, name="a.ifs"):
    return Source(Path(name), text.encode("cp437"))


def test_given_probabilities_are_scaled_to_sum_to_one_and_negative_ones_dropped():
    scene = Ifs(figure={"maps": [[*HALF, 1], [*HALF, -1], [*HALF, 3]]})
    assert scene.start().stats()["probabilities"] == [0.25, 0, 0.75]
    assert [notice[:5] for notice in scene.notices()] == ["Map 2"]
    assert Ifs(figure={"maps": [[*HALF, 1], [*HALF, 0]]}).notices() == []


@pytest.mark.parametrize(
    ("figure", "words"),
    [
        ({"maps": []}, "1 to 200"),
        ({"maps": [HALF] * 201}, "1 to 200"),
        ({"maps": HALF}, "1 to 200"),
        ({"maps": [HALF, [*HALF, 1]]}, "a, b, c"),
        ({"maps": [[*HALF, 0]]}, "above 0"),
        ({"maps": [HALF, [1, 0, 0, 0.1, 0, 0]]}, "map 2.*no (chances|probabilit)"),
        ({"maps": [[*HALF, 1], [2, 0, 0, 2, 0, 0, 2]]}, "map 2.*average"),
        ({"maps": [HALF], "shape": [[0, 0]]}, "2 to 12"),
    ],
)
def test_a_bad_system_is_refused(figure, words):
    with pytest.raises(FileError, match=words):
        Ifs(figure=figure)


def test_fractint_entries_are_listed_without_comments_and_with_repeats_numbered():
    text = (
        f"COMMENT {{ words }}\nA heading\nLeaf {{{FRACTINT_MAP}}} ; {{\nleaf {{{FRACTINT_MAP * 2}}}"
        f"{{{FRACTINT_MAP.strip().replace(' ', ',')}}}\nüber {{ 1 2 3 }}\nsolid (3D) {{}}"
    )
    listed = Ifs.catalogue({"figure": fractint(text)})
    assert list(listed) == ["Leaf", "leaf~2", "a", "über", "solid (3D)"]
    assert [listed[name] for name in ("Leaf", "leaf~2", "a")] == [
        "1 map",
        "2 maps",
        "1 map",
    ]
    assert "3 numbers" in listed["über"]
    assert "three-dimensional" in listed["solid (3D)"]


def test_other_entries_are_mentioned_only_when_none_was_chosen():
    one = f"first {{{FRACTINT_MAP}}}\n"
    two = fractint(f"{one}other {{{FRACTINT_MAP}}}", "A.IFS")
    (notice,) = Ifs(figure=two).notices()
    assert ("other" in notice.replace("another", ""), "first" in notice) == (True, False)
    assert Ifs(figure=two, entry="OTHER").notices() == Ifs(figure=fractint(one)).notices() == []


@pytest.mark.parametrize("text", [f"a {{{FRACTINT_MAP}}} ; x=1", f"maps = [{HALF}]"])
def test_piped_input_is_recognised_by_its_content(text):
    assert Ifs(figure=fractint(text, "-")).shape.maps.tolist() == [HALF]


@pytest.mark.parametrize(
    ("text", "entry", "words"),
    [
        ("no braces", None, "Fractint"),
        ("a { 1 } b {", None, "Fractint"),
        ("a { { 1 }", None, "Fractint"),
        ("comment { }", None, "no entry"),
        ("leaf { }", "twig", "twig.*leaf"),
        ("leaf { 1 2 }", None, "leaf.*2 numbers"),
    ],
)
def test_a_bad_fractint_file_is_refused(text, entry, words):
    with pytest.raises(FileError, match=words):
        Ifs(figure=fractint(text), entry=entry)


def test_a_fractint_file_may_be_one_megabyte():
    text = f"a {{{FRACTINT_MAP}}}".ljust(2**20)
    assert Ifs(figure=fractint(text)).caption == "a"
    with pytest.raises(FileError, match="1 MB"):
        Ifs(figure=fractint(text + " "))


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"morph": "gasket", "method": "copies"}, "morph"),
        ({"entry": "fern"}, "entry"),
        ({"figure": "carpet", "method": "copies", "level": 8}, r"5,000,000.* 7\b"),
    ],
)
def test_options_that_conflict_are_refused(options, words):
    with pytest.raises(OptionError, match=words):
        Ifs(**options)


def test_a_bad_morph_target_is_refused_before_the_run():
    with pytest.raises(FileError, match="maps"):
        Ifs(morph={"maps": []})


def test_the_level_matters_only_to_copies_and_the_points_only_to_the_chaos_game():
    assert "--level" in Ifs(level=99).notices()[0]
    assert Ifs(level=1, method="copies").notices() == Ifs().notices() == []
    assert Ifs().hidden_in_window == ("level",)
    assert Ifs(method="growth").hidden_in_window == ("points", "seed")
