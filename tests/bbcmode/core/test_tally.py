"""The account of which input was used, and which was left out."""

import json
import re

import pytest

from bbcmode.core.tally import Tally


@pytest.fixture
def tally():
    tally = Tally("row", 2000)
    tally.leave_out(3, "with no place", "such as row 7")
    tally.leave_out(0, "with no year")
    tally.leave_out(2, "with no place", "such as row 9")
    tally.leave_out(0.75, "off the map")
    return tally


def test_amounts_add_up_by_reason_and_the_rest_is_used(tally):
    assert tally.as_dict() == {
        "of": "rows",
        "total": 2000,
        "used": 1994.25,
        "left_out": {"with no place": 5, "off the map": 0.75},
    }


def test_each_reason_has_a_rounded_count_and_its_first_example(tally):
    assert tally.reasons() == ["5 rows with no place, such as row 7.", "1 row off the map."]


def test_the_full_account_is_the_summary_and_then_the_reasons(tally):
    assert re.findall(r"\d[\d,]*", tally.format_summary()) == ["1,994", "2,000"]
    assert tally.format_with_reasons().startswith(tally.format_summary())
    assert tally.format_with_reasons().endswith(" ".join(tally.reasons()))


def test_with_nothing_left_out_the_summary_is_the_full_account():
    assert Tally("row", 5).format_with_reasons() == Tally("row", 5).format_summary()


@pytest.mark.parametrize(("total", "text"), [(3.0000001, "3"), (1 / 3, "0.333333"), (0, "0")])
def test_json_amounts_are_rounded_to_six_places(total, text):
    assert json.dumps(Tally("home", total).as_dict()["total"]) == text
