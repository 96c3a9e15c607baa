"""Error messages name flags on the command line, and keywords in Python."""

import numpy as np
import pytest

from bbcmode.core.errors import (
    Error,
    FileError,
    OptionError,
    ProgramError,
    adapt_option_names,
    brief_repr,
    command_line_messages,
    invalid_value_error,
)


@pytest.mark.parametrize(
    ("flag", "keyword"),
    [
        ("--level", "level"),
        ("--units-per-km", "units_per_km"),
        ("--no-river", "river=False"),
        *(
            (f"--{name}", f"{name}=True")
            for name in ("modern", "update", "invert", "growth", "boundary", "subsets")
        ),
    ],
)
def test_a_flag_becomes_a_keyword(flag, keyword):
    assert adapt_option_names(f"Add {flag}.") == f"Add `{keyword}`."


@pytest.mark.parametrize("text", ["a--b", "'--level'", '"--level"', "d/--x", "--x/y", "--x2", "-o"])
def test_file_names_and_quoted_text_are_not_taken_for_flags(text):
    assert adapt_option_names(text) == text


def test_flags_are_kept_only_inside_the_command_line_context():
    error = Error("Add --level.")
    with pytest.raises(KeyError), command_line_messages():
        with command_line_messages():
            pass
        assert str(error) == "Add --level."
        raise KeyError
    assert (str(error), error.with_flags) == ("Add `level`.", "Add --level.")


def test_a_program_error_quotes_basic_unchanged():
    assert str(ProgramError("10 PRINT 1 --x")) == "10 PRINT 1 --x"


@pytest.mark.parametrize("error_class", [FileError, OptionError])
def test_bad_input_can_be_caught_as_our_error_or_as_a_value_error(error_class):
    assert issubclass(error_class, Error)
    assert issubclass(error_class, ValueError)


@pytest.mark.parametrize(
    ("value", "text"),
    [
        ("x" * 58, repr("x" * 58)),
        ("x" * 59, "a str"),
        (np.zeros((2, 3)), "a ndarray of shape (2, 3)"),
        (type("Report", (), {"__repr__": lambda self: "a\nb"})(), "a Report"),
    ],
)
def test_a_value_is_quoted_only_if_it_fits_on_part_of_a_line(value, text):
    assert brief_repr(value) == text


def test_a_bad_value_is_reported_with_its_name_and_what_was_wanted():
    error = invalid_value_error("size", "a number", "big")
    assert isinstance(error, OptionError)
    assert str(error).index("size") < str(error).index("a number") < str(error).index("'big'")
