"""What each kind of option accepts, how it is stored, and how the window steps through it."""

import math
from pathlib import Path

import numpy as np
import pytest

from bbcmode.core.errors import FileError
from bbcmode.core.object_inputs import SETTINGS_OBJECT
from bbcmode.core.option_kinds import (
    Choice,
    Dimensions,
    File,
    Integer,
    NameList,
    NameOrFile,
    Number,
    NumberOrFile,
    Pair,
    Switch,
    Text,
)

COLOUR = Choice(("red", "green", "blue"))
FIGURE = NameOrFile(("koch", "25", "fern"), SETTINGS_OBJECT)
SIZE = Dimensions(16, 100)
SUGGESTED = Text("NAME", ("a", "b"))


@pytest.mark.parametrize(
    ("kind", "given", "expected"),
    [
        (Integer(-2, 5), -2, -2),
        (Integer(-2, 5), "5", 5),
        (Integer(-2, 5), 3.0, 3),
        (Integer(-2, 5), np.int64(3), 3),
        (Number(0, 2), 2, 2.0),
        (Number(0, 2), "-0", 0.0),
        (Number(0, 2), np.float32(0.5), 0.5),
        (COLOUR, "Green", "green"),
        (Switch(), "TRUE", True),
        (Switch(), False, False),
        (FIGURE, "KOCH", "koch"),
        (FIGURE, 25, "25"),
        (NumberOrFile(), 0, 0.0),
        (NumberOrFile(), "1e12", 1e12),
        (NumberOrFile(), "2.5e-1", 0.25),
        (SIZE, "16x100", (16, 100)),
        (SIZE, "20×30", (20, 30)),
        (SIZE, "20X30", (20, 30)),
        (SIZE, [20, 30], (20, 30)),
        (Pair(), "-1e12, 1e12", (-1e12, 1e12)),
        (Pair(), [1, 2], (1.0, 2.0)),
        (Text(), " a b ", "a b"),
        (Text(), 7, "7"),
        (NameList(), "a, b", ("a", "b")),
        (NameList(), 2.5, ("2.5",)),
        (NameList(), ["a", 3], ("a", "3")),
    ],
)
def test_a_value_is_normalised_and_survives_being_stored(kind, given, expected):
    assert repr(kind.check(given)) == repr(expected)
    assert kind.check(kind.to_json(expected)) == expected


@pytest.mark.parametrize(
    ("kind", "bad_values", "wanted"),
    [
        (Integer(-2, 5), [-3, 6, 2.5, "2.5", True, math.inf, math.nan, [1]], "-2 to 5"),
        (Number(0, 2), [-1e-9, 2.000001, True, "two", math.nan, 10**400, [1]], "0 to 2"),
        (COLOUR, ["re", 1], "red.*green.*blue"),
        (Switch(), ["yes", 1], "true.*false"),
        (File(SETTINGS_OBJECT), [3, [1]], "file.*dict"),
        (FIGURE, ["kock", "two-words", ""], "koch.*25.*fern.*file"),
        (NumberOrFile(), [-0.5, "-1", 1.1e12], "number from 0"),
        (SIZE, ["15x20", "20x101", "20", "20x20x20", 20], "16 to 100"),
        (Pair(), ["1", "1,2,3", "a,b", 1, "1.1e12,0", "0,-1.1e12"], "two numbers"),
        (Text(), [" ", 1.5], "name"),
        (NameList(), ["a,,b", object()], "names"),
    ],
)
def test_a_bad_value_is_refused_by_saying_what_is_wanted(folder, kind, bad_values, wanted):
    for value in bad_values:
        with pytest.raises(ValueError, match=wanted):
            kind.check(value)


@pytest.mark.parametrize(
    ("kind", "value", "stored"),
    [
        (SIZE, (20, 30), "20x30"),
        (Pair(), (532700.123456789, 2.0), "532700.123456789,2"),
        (NameList(), ("a", "b"), "a,b"),
        (NumberOrFile(), 2.5, 2.5),
    ],
)
def test_the_stored_form_of_a_value(kind, value, stored):
    assert kind.to_json(value) == stored


@pytest.mark.parametrize(
    ("kind", "value", "down", "up"),
    [
        (Integer(0, 9), 4, 3, 5),
        (Integer(0, 9, 6), 4, 0, 9),
        (Integer(0, 99, None), 12, 6, 24),
        (Integer(0, 99, None), 1, 1, 2),
        (Integer(0, 9), None, None, None),
        (Number(10, 50), 20, 18, 22),
        (Number(0, 1, step=0.1), 0.2, 0.1, 0.3),
        (Number(1, 2, step=5), 1.5, 1, 2),
        (Number(0, 1), None, None, None),
        (COLOUR, "red", "blue", "green"),
        (COLOUR, "blue", "green", "red"),
        (Switch(), True, False, False),
        (Switch(), False, True, True),
        (FIGURE, "koch", "fern", "25"),
        (FIGURE, "mine.toml", "koch", "koch"),
        (SUGGESTED, None, "b", "a"),
        (SUGGESTED, "b", "a", None),
        (SUGGESTED, "other", "b", "a"),
        (Pair(), (1, 2), None, None),
    ],
)
def test_stepping_down_and_up(kind, value, down, up):
    assert (kind.next_value(value, -1), kind.next_value(value, 1)) == (down, up)


@pytest.mark.parametrize(
    ("kind", "placeholder"),
    [
        (Integer(1, 9999), "1..9999"),
        (Integer(1, 10_000), "N"),
        (Number(0.5, 3.0), "0.5..3"),
        (Number(0, 3, "KM"), "KM"),
        (Choice(("a" * 45, "b")), "a" * 45 + "|b"),
        (Choice(("a" * 46, "b")), "NAME"),
        (NameOrFile(tuple("abcde")), "a|b|c|d|e|FILE"),
        (NameOrFile(tuple("abcdef")), "NAME|FILE"),
    ],
)
def test_help_spells_out_the_values_only_when_they_are_short(kind, placeholder):
    assert kind.metavar == placeholder


def test_allowed_values_are_described_and_flags_are_not_repeatable_by_default():
    assert "3 to 8" in Integer(3, 8).allowed_values
    assert not Integer(3, 8).repeatable


@pytest.mark.parametrize("kind", [File(), FIGURE, NumberOrFile()])
@pytest.mark.parametrize("name", ["mine", "mine.toml", Path("koch")])
def test_a_file_is_read_at_once_and_stored_as_its_name(folder, kind, name):
    Path(name).write_bytes(b"abc")
    source = kind.check(name)
    assert (source.content, kind.to_json(source)) == (b"abc", str(name))
    assert kind.check(source) is source


def test_a_built_in_name_wins_over_a_file_of_that_name(folder):
    Path("koch").write_text("")
    assert FIGURE.check("koch") == "koch"


def test_a_missing_file_with_a_suffix_is_a_file_error(folder):
    with pytest.raises(FileError, match=r"kock\.toml"):
        FIGURE.check("kock.toml")


def test_the_stored_name_of_an_object_can_be_passed_to_another_run(folder):
    source = FIGURE.check({"level": 2})
    assert FIGURE.to_json(source) == source.path.name
    assert FIGURE.check(FIGURE.to_json(source)) is source
