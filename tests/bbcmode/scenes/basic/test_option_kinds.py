"""The syntax of --keys and --set."""

import pytest

from bbcmode.scenes.basic.option_kinds import Assignments, Keys, format_keys, parse_keys


@pytest.mark.parametrize(
    ("text", "codes"),
    [
        ("|@|A|a|[|_|?", [0, 1, 1, 27, 31, 127]),  # as in the User Guide's *KEY
        ("|!A|!|M", [193, 141]),
        ("|||{|\\", [124, 123, 92]),
        ("\\n\\r\r\n\n", [13, 13, 13, 13]),
        ("£?{x", [96, 63, 123, 120]),
    ],
)
def test_key_escapes_give_the_machines_codes(text, codes):
    assert parse_keys(text) == [(code, 0) for code in codes]


def test_a_wait_applies_to_every_later_key():
    assert parse_keys("A{2}BC{3.25}D") == [(65, 0), (66, 2), (67, 2), (68, 3.25)]
    assert format_keys([(65, 0), (66, 2), (13, 2), (32, 3.25)]) == "A{2.00}B|M{3.25} "


def test_key_codes_can_be_written_and_read_back():
    keys = [(code, code // 8 / 100) for code in range(256)]
    assert parse_keys(Keys().check(format_keys(keys))) == keys


def test_ctrl_backslash_is_not_written_as_an_escaped_backslash():
    assert format_keys([(28, 0), (156, 0), (92, 0), (220, 0)]) == "|<|!|<|\\|!|\\"
    assert parse_keys("|<|!|<|\\|!|\\") == [(28, 0), (156, 0), (92, 0), (220, 0)]


@pytest.mark.parametrize(
    "keys", ["", "£\x7f", 12, "a" * 65_536], ids=["none", "edge", "number", "most"]
)
def test_ascii_keys_up_to_the_size_of_the_queue_are_accepted(keys):
    assert Keys().check(keys) == str(keys)


@pytest.mark.parametrize("keys", ["\x80", 1.5, "a" * 65_537], ids=["8-bit", "real", "too many"])
def test_other_keys_are_refused(keys):
    with pytest.raises(ValueError, match=r"\|M"):
        Keys().check(keys)


@pytest.mark.parametrize(
    ("value", "expected"),
    [
        ("a%=3, b = -.5", {"a%": 3, "b": -0.5}),
        ("a=&ff,b=-&10,c=1e3", {"a": 255, "b": -16, "c": 1000}),
        ("a=2147483647,b=-2147483649", {"a": 2147483647, "b": -2147483649.0}),
        ("a=2147483648", {"a": 2147483648.0}),
        ({"a": True, "b": "false"}, {"a": -1, "b": 0}),
        ('a$="x, y",b$=12', {"a$": "x, y", "b$": "12"}),
        (["a=1", "b=2", ("a", 3)], {"a": 3, "b": 2}),
    ],
)
def test_assignments_are_read_as_basic_would_read_them(value, expected):
    kind = Assignments()
    pairs = kind.check(value)
    assert repr(dict(pairs)) == repr(expected)
    assert kind.check(kind.to_json(pairs)) == pairs
    assert kind.repeatable


@pytest.mark.parametrize(
    ("value", "message"),
    [
        ("a", "names and values"),
        ("1a=2", "names and values"),
        ("a=1,b", "names and values"),
        ("side=two", "number for side"),
        ({"a$": 'x"y'}, r"text for a\$"),
        ({"a$": "é"}, "text"),
        ({"a$": "1\t2"}, "text"),
    ],
)
def test_a_bad_assignment_is_refused(value, message):
    with pytest.raises(ValueError, match=message):
        Assignments().check(value)
