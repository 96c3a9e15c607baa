"""The years that a column's heading or a cell stands for."""

import datetime

import pytest

from bbcmode.analysis.mapping.periods import expand_short_years, read_date, read_period

THIS_YEAR = datetime.date.today().year


@pytest.mark.parametrize(
    ("text", "period"),
    [
        ("1995-05", (1995, 2006, False)),
        ("1950-1950", (1950, 1951, False)),
        ("1950s to 1970s", (1950, 1980, False)),
        ("2190-2200", (2190, 2201, False)),
        ("before 1900", (1850, 1900, True)),
        ("up to 1900", (1851, 1901, True)),
        ("from 1990", (1990, 2000, False)),
        ("after 1990", (1991, 2001, False)),
        (f"from {THIS_YEAR - 3}", (THIS_YEAR - 3, THIS_YEAR, False)),
        (f"after {THIS_YEAR}", (THIS_YEAR + 1, THIS_YEAR + 2, False)),
        ("11th century", (1000, 1100, False)),
        ("21st century", (2000, THIS_YEAR, False)),
        ("siglo XVIII", (1700, 1800, False)),
        ("early 19th century", (1800, 1834, False)),
        ("mid 19th century", (1833, 1867, False)),
        ("late 19th century", (1866, 1900, False)),
    ],
)
def test_a_period_runs_to_the_start_of_the_year_after_its_last(text, period):
    assert read_period(text) == period


@pytest.mark.parametrize(
    "text", ["1950", "2190-2201", "10th century", "22nd century", "C22", "before 1900 or 1950"]
)
def test_other_headings_give_no_period(text):
    assert read_period(text) is None


@pytest.mark.parametrize(
    ("text", "years"),
    [
        ("1906-06", (1906, 1906)),
        ("1905-06", (1905, 1907)),
        ("1975-13", (1975, 2014)),
        ("19751231235959", (1975, 1975)),
        ("1,975", (1975, 1975)),
        ("35", (35, 35)),
    ],
)
def test_a_month_is_told_from_the_end_of_a_band(text, years):
    assert read_date(text)[:2] == years


@pytest.mark.parametrize(
    ("heading", "expected"),
    [
        ("70-90", "1970-1990"),
        ("99-00", "1999-2000"),
        (f"90-{THIS_YEAR % 100}", f"1990-{THIS_YEAR}"),
        (f"before {THIS_YEAR % 100 + 1}", f"before 19{THIS_YEAR % 100 + 1}"),
        (f"before {THIS_YEAR % 100}", f"before {THIS_YEAR % 100}"),
        ("70 80 90", "70 80 90"),
        ("1970-90", "1970-90"),
        ("flats", "flats"),
    ],
)
def test_two_digit_years_are_put_in_the_past(heading, expected):
    assert expand_short_years(heading) == expected
