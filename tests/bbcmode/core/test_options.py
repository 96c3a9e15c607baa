"""Declaring options as the fields of a dataclass."""

from dataclasses import dataclass

import pytest

from bbcmode.core.errors import FileError, OptionError
from bbcmode.core.option_kinds import File, Integer, Pair
from bbcmode.core.options import Options, declared_options, option


@dataclass(frozen=True, kw_only=True)
class Town(Options):
    name = "town"
    street_count: int = option(3, Integer(0, 9), "Streets.")
    plan: object = option(None, File(), "A plan.", changes_result=False)


@dataclass(frozen=True, kw_only=True)
class Port(Town):
    name = "port"
    harbour: tuple = option("1,2", Pair(), "Where it is.")


def test_a_class_lists_its_own_options_before_inherited_ones():
    declared = declared_options(Port)
    assert declared == declared_options(Port())
    assert [each.flag for each in declared] == ["--harbour", "--street-count", "--plan"]
    assert [each.changes_result for each in declared] == [True, True, False]


def test_none_stands_for_the_default_but_zero_does_not():
    assert Port(street_count=None).options == {"harbour": "1,2", "street_count": 3, "plan": None}
    assert Port().harbour == (1, 2)
    assert Town(street_count=0).street_count == 0
    assert declared_options(Town)[0].check(None) == 3


def test_only_values_that_differ_from_the_default_count_as_given():
    assert Town(street_count="3").given_options == {}
    assert Town.from_options({"street_count": "4"}).given_options == {"street_count": 4}


def test_a_bad_value_is_reported_with_its_option_and_range():
    with pytest.raises(OptionError, match=r"street_count.*0 to 9.*10"):
        Town(street_count=10)


def test_an_unreadable_file_is_not_reported_as_a_bad_value(folder):
    with pytest.raises(FileError, match="absent"):
        Town(plan="absent")


def test_a_misspelt_option_gets_the_nearest_name_alone():
    with pytest.raises(OptionError, match=r"port.*'harbor'.*harbour") as error:
        Port.from_options({"plan": None, "harbor": 1})
    assert "street_count" not in str(error.value)


def test_an_unrecognisable_option_gets_the_whole_list():
    with pytest.raises(OptionError, match=r"'xyz'.*harbour, street_count, plan"):
        Port.from_options({"xyz": 1})


def test_an_option_that_cannot_apply_is_refused_only_if_it_was_given():
    Town().reject_if_given(["street_count"], "it is a village")
    Town(street_count=1).reject_if_given(["plan"], "it is a village")
    with pytest.raises(OptionError, match=r"`street_count`.*it is a village"):
        Town(street_count=1).reject_if_given(["plan", "street_count"], "it is a village")
