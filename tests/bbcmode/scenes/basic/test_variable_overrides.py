"""Giving a program's variables other values with --set."""

import pytest

import bbcmode
from bbcmode.core.errors import OptionError


def listed(text, **options):
    return bbcmode.listing(text, **options).splitlines()


def test_only_the_first_constant_of_a_variable_is_replaced():
    text = '10 REM\n300 a=1:b$="x":c=2\n310 a=7\n'
    assert listed(text, a=12.5, set='b$="long"') == [
        "10 REM",
        '300 a=12.5:b$="long":c=2',
        "310 a=7",
    ]


def test_a_variable_that_is_only_read_is_assigned_on_a_new_first_line():
    assert bbcmode.run("0 PRINT n*2\n", n=21).transcript.split() == ["42"]
    added, original = listed("10 PRINT n\n", n=21)
    assert (added.replace(" ", ""), original) == ("9n=21", "10 PRINT n")


@pytest.mark.parametrize(
    ("name", "words"),
    [("b", "works out b.* a, c"), ("z", "no variable z.* a, c"), ("Z%", "no var")],
)
def test_a_variable_that_cannot_be_set_is_refused_with_those_that_can(name, words):
    with pytest.raises(OptionError, match=words):
        listed("a=1:b=a+1:c=2\n", set={name: 5})


def test_a_line_may_grow_to_255_bytes_and_no_further():
    # Four bytes of header, the space after the line number, and a$="" leave 245.
    text = '10 a$=""\n'
    assert "x" * 245 in listed(text, set={"a$": "x" * 245})[0]
    with pytest.raises(OptionError, match="line 10"):
        listed(text, set={"a$": "x" * 246})


def test_a_misspelt_option_is_not_taken_for_a_variable_unless_the_program_has_it():
    with pytest.raises(OptionError, match="seconds"):
        listed("10 a=1\n", second=5)
    assert listed("10 second=1\n", second=5) == ["10 second=5"]
