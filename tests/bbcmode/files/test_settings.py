"""Users' TOML files, and the checks on their values."""

import pytest

from bbcmode.files import settings
from tests.bbcmode.files.inputs import make_source, refused


def read(text, interpret=dict):
    return settings.read_settings(make_source(text, "a.toml"), "palette", 1, interpret)


def test_a_file_needs_no_version():
    assert read("size = 3", lambda table: 2 * table["size"]) == 6


@pytest.mark.parametrize(
    ("text", "word"), [("version = 2", "version 2"), ("a = ", "TOML"), ("abc\0def", "text")]
)
def test_an_unreadable_file_is_refused(text, word):
    with refused("a.toml", word):
        read(text)


def test_a_file_may_be_one_megabyte_at_most():
    assert read("#" * 2**20) == {}
    with refused("1 MB"):
        read("#" * (2**20 + 1))


def test_an_unknown_key_is_refused_with_the_known_ones():
    with refused("palette a.toml", "'inc'", "ink, paper"):
        read("ink = 1\ninc = 2", lambda table: settings.check_keys(table, ["ink", "paper"]))


@pytest.mark.parametrize(("table", "expected"), [({"n": 1}, 1), ({"n": 2.5}, 2.5), ({}, 2)])
def test_a_number_may_be_at_either_limit_or_left_to_its_default(table, expected):
    found = settings.get_number(table, "n", 1, 2.5, 2)
    assert (found, type(found)) == (expected, float)


@pytest.mark.parametrize("value", [0.99, 2.51, True, "2", float("nan")])
def test_a_wrong_number_is_quoted_with_its_limits(value):
    with pytest.raises(ValueError, match=f"size .* 1 .* 2.5.*{value}"):
        settings.get_number({"size": value}, "size", 1, 2.5)


def test_a_number_with_no_default_is_required():
    with pytest.raises(ValueError, match="size") as caught:
        settings.get_number({}, "size", 1, 2)
    assert "None" not in str(caught.value)


def test_sections_are_a_list_even_if_there_is_only_one():
    assert settings.get_sections({"map": {"a": 1}}, "map", 2) == [{"a": 1}]
    assert settings.get_sections({"map": [{"a": 1}, {}]}, "map", 2) == [{"a": 1}, {}]


@pytest.mark.parametrize("value", [None, [], [{}] * 3, [{}, 1], "a"])
def test_too_few_too_many_or_malformed_sections_are_refused(value):
    with pytest.raises(ValueError, match=r"2 .*\[\[map\]\]"):
        settings.get_sections({"map": value}, "map", 2)


def test_points_are_x_then_y():
    assert settings.parse_points([[1, 2], [-1e6, 1e6]], "line", 2) == [1 + 2j, -1e6 + 1e6j]
    assert len(settings.parse_points([[0, 0]] * 200, "line", 2)) == 200


@pytest.mark.parametrize(
    "value", [None, [[0, 0]], [[0, 0]] * 201, [[0, 0], [1]], [[0, 0], 1], [[0, 0], [0, 1_000_001]]]
)
def test_malformed_points_are_refused(value):
    with pytest.raises(ValueError, match="line"):
        settings.parse_points(value, "line", 2)


def test_a_flag_is_a_boolean_that_is_false_by_default():
    assert [settings.get_boolean({"a": True, "b": False}, key) for key in "abc"] == [
        True,
        False,
        False,
    ]
    with pytest.raises(ValueError, match="closed"):
        settings.get_boolean({"closed": 1}, "closed")
