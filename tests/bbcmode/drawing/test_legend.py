"""What a legend says that each pixel value means."""

import re

import pytest

from bbcmode.drawing.legend import Entry, Ramp, describe_value, vacant_entry

LEGEND = vacant_entry(), Entry(1, "shop", "Shop", 1), Ramp("age", "Age", "new", "old", range(4, 9))


def test_an_entry_has_one_value_and_is_built_on_by_default():
    entry = Entry(3, "shop", "Shop", 1)
    assert (list(entry.values), entry.empty, entry.is_input) == ([3], False, False)


def test_vacant_land_is_value_0_in_black():
    entry = vacant_entry("Fields", "Use")
    assert entry == Entry(0, "vacant", "Fields", 0, "Use", empty=True)


def test_a_ramp_has_200_shades_from_1():
    ramp = Ramp("age", "Age", "new", "old")
    assert ramp.values == ramp.visible_values == range(1, 201)


def test_the_faintest_eighth_of_an_inks_shades_do_not_count_as_visible():
    ramp = Ramp("ink", "Line", "", "", range(1, 81), between=(0, 3))
    assert ramp.visible_values == range(11, 81)
    assert ramp.solid_entry() == Entry(80, "ink", "Line", 3)


@pytest.mark.parametrize(("value", "place"), [(4, "1"), (8, "5")])
def test_a_shade_is_described_by_its_place_in_the_ramp(value, place):
    assert "Age" in describe_value(LEGEND, value)
    assert re.findall(r"\d+", describe_value(LEGEND, value)) == [place, "5"]


def test_a_class_is_described_by_its_label():
    assert describe_value(LEGEND, 1) == "Shop"
    assert describe_value(LEGEND, 2) == describe_value(LEGEND, 9) == "Unused"
