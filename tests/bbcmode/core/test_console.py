"""Numbers, tables and notices, as they are written to the terminal."""

import pytest

from bbcmode.core import console


def test_control_codes_are_escaped_but_newlines_and_accents_are_kept():
    assert console.escape_control_codes("é\x1b[2J\tb\nc") == "é\\x1b[2J\\tb\nc"


def test_a_notice_is_escaped_and_goes_to_standard_error(capsys):
    console.print_notice("bell\a")
    assert capsys.readouterr() == ("", "bell\\x07\n")


@pytest.mark.parametrize(
    ("seconds", "text"),
    [(0, "0:00:00"), (59.9, "0:00:59"), (60, "0:01:00"), (3599, "0:59:59"), (90_061, "25:01:01")],
)
def test_a_duration_is_hours_minutes_and_whole_seconds(seconds, text):
    assert console.format_duration(seconds) == text


@pytest.mark.parametrize(
    ("number", "text"),
    [(123_456_789, "123,500,000"), (-1.23456, "-1.235"), (0.00123449, "0.001234"), (0, "0")],
)
def test_a_short_number_has_four_significant_figures(number, text):
    assert console.format_significant(number) == text


@pytest.mark.parametrize(
    ("count", "text"), [(0, "0 rows"), (1, "1 row"), (1.0, "1 row"), (2000, "2,000 rows")]
)
def test_only_a_count_of_one_is_singular(count, text):
    assert console.format_count(count, "row") == text


@pytest.mark.parametrize(
    ("value", "text"),
    [
        (99.9994, "99.999"),
        (100.0, "100.0"),
        (-1234.56, "-1,234.6"),
        (-0.0001, "0.000"),
        (1234, "1,234"),
        (None, "-"),
        (True, "True"),
        ("1234", "1234"),
    ],
)
def test_a_cell_is_formatted_by_its_type_and_size(value, text):
    assert console.format_cell(value) == text


def test_lists_are_indented_under_their_names_and_empty_ones_are_left_out():
    text = console.format_lists({"left_out": ["one", "t\awo"], "warnings": []})
    assert text == "left out\n  one\n  t\\x07wo"


def test_a_list_item_is_wrapped_at_100_columns():
    fits, too_long = ("a" * length + " b" for length in (96, 97))
    assert console.format_lists({"n": [fits]}).splitlines()[1:] == [f"  {fits}"]
    assert console.format_lists({"n": [too_long]}).splitlines()[1:] == ["  " + "a" * 97, "    b"]


def test_names_and_values_line_up_and_nested_tables_are_indented():
    values = {"cells": 1200, "memory": {"stack": None}, "at": (1 / 3, 2000, "x\a")}
    assert console.format_key_values(values).splitlines() == [
        "cells    1,200",
        "memory",
        "  stack  -",
        "at       0.3333333333, 2000, x\\x07",
    ]


def test_a_grid_aligns_its_first_column_left_and_the_others_right():
    lines = [["name", "n", "note"], ["a\nb", 1000, "\a"], ["c", 5, ""]]
    assert console.format_grid(lines).splitlines() == [
        "name      n  note",
        "a b   1,000  \\x07",
        "c         5",
    ]


def test_the_same_values_can_be_laid_out_by_row_or_by_column():
    values = {"a": {"x": 1, "y": 2}, "b": {"y": 3, "z": 4}}
    assert console.format_rows("#", values) == "#  x  y  z\na  1  2  -\nb  -  3  4"
    assert console.format_columns("#", values) == "#  a  b\nx  1  -\ny  2  3\nz  -  4"


def test_a_meaning_moves_to_its_own_line_only_if_a_long_value_leaves_no_room():
    def lines(value_length):
        values = {"a": "x" * value_length}
        return console.format_key_values(values, {"a": "metres"}).splitlines()

    assert lines(89) == [f"a  {'x' * 89}  metres"]
    assert lines(90) == [f"a  {'x' * 90}", " " * 17 + "metres"]
