"""Which years in a register are believed, and which becomes the year of the map."""

import datetime

import numpy as np
import pytest

from bbcmode.analysis.mapping.options import MapOptions, MapReport
from bbcmode.analysis.mapping.periods import Period
from bbcmode.analysis.mapping.years import Calendar
from bbcmode.core.tally import Tally

THIS_YEAR = datetime.date.today().year
CENTURY = dict.fromkeys(range(1901, 2001), 1)


def make_calendar(counts, **options):
    """The calendar of these counts by year or by (start, end), with what it assumed."""
    built = {
        Period(*when) if isinstance(when, tuple) else Period(when, when): count
        for when, count in counts.items()
    }
    report = MapReport()
    return Calendar.from_counts(built, MapOptions(**options), report), " ".join(report.assumed)


def age_and_share(calendar, start, end):
    tally = Tally("row", 1)
    ages, shares = calendar.ages(np.array([start]), np.array([end]), tally, np.array([True]))
    assert tally.used == (shares[0] > 0)
    return ages[0], shares[0]


def unbelieved_years(counts, **options):
    calendar, _ = make_calendar(counts, **options)
    return [year for year in sorted(counts) if not age_and_share(calendar, year, year)[1]]


@pytest.mark.parametrize(
    ("start", "end", "expected"),
    [
        (1950, 1950, (30, 1)),
        (1980, 1980, (0, 1)),
        (1981, 1981, (0, 0)),
        (1940, 1960, (30, 1)),
        (1970, 2010, (5, 0.25)),
        (1979, 1980, (0.5, 1)),
        (1980, 1990, (0, 0)),
    ],
)
def test_housing_is_built_evenly_through_its_period(start, end, expected):
    assert age_and_share(make_calendar(CENTURY, year=1980)[0], start, end) == expected


def test_years_outside_1000_to_2200_are_codes():
    calendar, _ = make_calendar(CENTURY, year=2200)
    periods = (999, 999), (1000, 1000), (2190, 2200), (2190, 2201)
    assert [age_and_share(calendar, *period)[1] for period in periods] == [0, 1, 1, 0]


@pytest.mark.parametrize(
    ("counts", "unbelieved"),
    [
        # A gap of over 150 years, after a year before 1500.
        ({1400: 1, 1550: 1, 1700: 1}, []),
        ({1400: 1, 1551: 1, 1700: 1}, [1400]),
        ({1499: 1, 1900: 1}, [1499]),
        ({1500: 1, 1900: 1}, []),
        ({1100: 1, 1300: 1, 1310: 1, 1900: 1}, [1100, 1300, 1310]),
        ({1100: 1, 1699: 1}, []),
        # Ten or more in one early year, and over ten times all others within 50 years.
        (CENTURY | {1799: 10}, [1799]),
        (CENTURY | {1799: 9}, []),
        (CENTURY | {1800: 10}, []),
        (CENTURY | {1700: 20, 1750: 2}, []),
        (CENTURY | {1700: 21, 1750: 2}, [1700]),
        (CENTURY | {1700: 20, 1751: 2}, [1700]),
        # With twenty years or fewer, each may stand for a period.
        (dict.fromkeys([1600, *range(1901, 1920)], 10), []),
        (dict.fromkeys([1600, *range(1901, 1921)], 10), [1600]),
        ({1499: 10, 1600: 10, 1700: 10}, [1499]),
    ],
)
def test_early_years_that_stand_apart_are_taken_for_unknown(counts, unbelieved):
    assert unbelieved_years(counts) == unbelieved


def test_earliest_overrules_the_guess_in_both_directions():
    assert unbelieved_years({800: 1, 900: 1, 1900: 1}, earliest=900) == [800]
    assert unbelieved_years({1850: 1, 1900: 1}, earliest=1851) == [1850]


@pytest.mark.parametrize(
    ("counts", "is_named"),
    [
        (CENTURY | {1850: 11}, True),
        (CENTURY | {1850: 10}, False),
        (CENTURY | {1850: 20, 1855: 10}, False),
        (CENTURY | {1850: 21, 1855: 10}, True),
        (CENTURY | {1850: 20, 1856: 10}, True),
        (CENTURY | {1850: 20, 2000: 281}, False),
        (CENTURY | {1850: 20, 2000: 280}, True),
        (dict.fromkeys(range(1901, 1920), 1) | {1850: 50}, False),
        (dict.fromkeys(range(1901, 1921), 1) | {1850: 50}, True),
    ],
)
def test_a_later_heap_is_believed_but_named(counts, is_named):
    assert ("--missing 1850" in make_calendar(counts)[1]) == is_named


def test_a_heap_is_given_as_a_share_of_the_years_up_to_the_maps():
    assert "20%" in make_calendar(CENTURY | {1850: 25})[1]
    assert "50%" in make_calendar(CENTURY | {1850: 25}, year=1925)[1]


FUTURE = [THIS_YEAR + 2, THIS_YEAR + 3, THIS_YEAR + 4]


@pytest.mark.parametrize(
    ("counts", "year"),
    [
        ({}, THIS_YEAR),
        (CENTURY | {9999: 50}, 2000),
        # A stray is over ten years, and eight usual gaps, beyond the rest.
        (CENTURY | {2010: 1}, 2010),
        (CENTURY | {2011: 1}, 2000),
        (dict.fromkeys(range(1800, 1901, 5), 1) | {1940: 1}, 1940),
        (dict.fromkeys(range(1800, 1901, 5), 1) | {1941: 1}, 1900),
        # It is one row, or one in 500, of at least twenty.
        (CENTURY | {2011: 2}, 2011),
        ({1950: 998, 2011: 2}, 1950),
        ({1950: 997, 2011: 2}, 2011),
        ({1950: 19, 2011: 1}, 1950),
        ({1950: 18, 2011: 1}, 2011),
        (CENTURY | {(2010, 2020): 1}, 2020),
        # The future is believed for next year, or for a plan of three years and a twentieth.
        ({THIS_YEAR: 5, THIS_YEAR + 1: 5}, THIS_YEAR + 1),
        ({THIS_YEAR: 5, THIS_YEAR + 2: 5}, THIS_YEAR),
        ({THIS_YEAR: 5, (THIS_YEAR, THIS_YEAR + 10): 5}, THIS_YEAR + 10),
        ({THIS_YEAR: 5, (THIS_YEAR, THIS_YEAR + 11): 5}, THIS_YEAR),
        ({THIS_YEAR: 57} | dict.fromkeys(FUTURE, 1), THIS_YEAR + 4),
        ({THIS_YEAR: 58} | dict.fromkeys(FUTURE, 1), THIS_YEAR),
        ({THIS_YEAR: 5} | dict.fromkeys(FUTURE[:2], 5), THIS_YEAR),
        ({THIS_YEAR + 5: 5}, THIS_YEAR + 5),
    ],
)
def test_the_year_is_the_latest_apart_from_strays(counts, year):
    calendar, assumed = make_calendar(counts)
    assert calendar.year == year
    assert str(year) in assumed


def test_a_stray_that_is_passed_over_is_named():
    assert "2011" in make_calendar(CENTURY | {2011: 1})[1]
    assert make_calendar(CENTURY, year=1950)[1] == ""
