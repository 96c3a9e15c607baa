"""How `map` reads the columns of a register, or of a table of counts by period."""

import numpy as np
import pytest

import bbcmode


def map_of(columns, **options):
    """The map of these columns, with the rows 100 m apart on a line from west to east."""
    count = len(next(iter(columns.values())))
    places = {"x": 5050 + 100 * np.arange(count), "y": [7050] * count}
    return bbcmode.map(places | columns, **options)


def ages_on(town):
    return [int(name.removeprefix("age_")) for name, share in town.shares.items() if share]


def report_text(town, section):
    return " ".join(town.as_dict()[section])


@pytest.mark.parametrize(
    ("columns", "options", "age"),
    [
        ({"age": [48] * 4, "year_built": [1890] * 4}, {}, 110),
        ({"age": [48] * 4, "year": [1890] * 4}, {}, 48),
        ({"age": [48] * 4, "period": [1890] * 4}, {}, 48),
        ({"age": [48] * 4, "age_band": [1890] * 4}, {}, 48),
        ({"age": [48] * 4, "year": [1890] * 4}, {"built": "year"}, 110),
        ({"age": [48] * 4, "year_built": [1890] * 4}, {"age": "age"}, 48),
        ({"age": [48] * 4, "1880-1899": [1] * 4, "1900-1919": [0] * 4}, {}, 110),
        ({"age": [48] * 4, "1880-1899": [1] * 4, "1900-1919": [0] * 4}, {"age": "age"}, 48),
        ({"age": [48] * 4, "1880-1899": [1] * 4}, {}, 48),
        ({"age": [48] * 4, "1880-1899": [1] * 4}, {"periods": "1880-1899"}, 110),
        ({"built": [900] * 4}, {"earliest": 800}, 175),
        ({"built": ["1900-1949"] * 4}, {}, 78),
    ],
)
def test_the_right_column_dates_the_rows(columns, options, age):
    assert ages_on(map_of(columns, year=2000, **options)) == [age]


def test_ages_from_0_to_998_are_used():
    report = map_of({"age": [-1, 0, 998, 999, 30, 30]}).as_dict()
    assert (report["tally"]["used"], report["dwellings"]["total"]) == (4, 4)


def test_dwellings_weigh_the_rows_of_a_square():
    columns = {"x": [50, 50, 50, 150], "y": [50] * 4, "age": [8, 8, 150, 150]}
    assert ages_on(bbcmode.map(columns)) == [150, 8]
    weighted = bbcmode.map(columns | {"homes": [1, 1, 3, 4]}, count="homes")
    assert ages_on(weighted) == [150]
    assert "9 dwellings" in report_text(weighted, "read")


@pytest.mark.parametrize(
    "columns",
    [
        {"built": ["1900-1949", "1950-1989"] * 2, "dwellings": [7, 40, 11, 80]},
        {"1900-1949": [7, 11], "1950-1989": [40, 80]},
    ],
)
def test_only_the_part_of_a_period_before_the_year_is_mapped(columns):
    town = map_of(columns, year=1960)
    dwellings = town.as_dict()["dwellings"]
    assert (dwellings["total"], dwellings["used"]) == (138, 18 + 120 / 4)
    assert "even" in report_text(town, "assumed")
    assert "90 dwellings" in report_text(town, "left_out")


def test_the_year_of_a_table_of_periods_is_the_end_of_the_last():
    town = map_of({"1900-1949": [7, 11], "1950-1989": [None, 3]})
    assumed = report_text(town, "assumed")
    assert ("1990" in assumed, "1 count" in assumed, "even" in assumed) == (True, True, False)
    assert "21 dwellings in 2 periods" in report_text(town, "read")
    assert ages_on(town) == [78]


def test_areas_without_a_place_or_any_count_are_left_out():
    columns = {"x": [50, 150, None, 350], "1900-1949": [7, 12, 30, None], "1950s": [1, 5, 2, None]}
    report = map_of(columns).as_dict()
    assert (report["tally"]["used"], report["dwellings"]["total"]) == (2, 25)
    assert list(report["tally"]["left_out"].values()) == [1, 1]


PERIODS = {"bp_1900_1949": [7, 11], "bp_1950_1989": [40, 80]}


@pytest.mark.parametrize(
    ("heading", "total", "words"),
    [
        ("bp_1990", 143, ""),
        ("bp_90_99", 143, ""),
        ("bp_1989_1999", 143, ""),
        ("census_1991", 138, "5"),
        ("bp_1990_1999_percent", 138, "counts"),
        ("bp_other", 138, "5"),
        ("unknown", 138, "5"),
        ("total", 138, "total"),
        ("height", 138, ""),
    ],
)
def test_a_further_column_is_counted_named_or_ignored(heading, total, words):
    town = map_of(PERIODS | {"name": ["a", "b"], heading: [2, 3]})
    left_out = report_text(town, "left_out")
    assert town.as_dict()["dwellings"]["total"] == total
    assert (heading in left_out) == bool(words)
    assert words in left_out.replace(heading, "", 1)


def test_a_heading_with_one_year_lasts_for_that_year():
    assert "1991" in report_text(map_of(PERIODS | {"bp_1990": [2, 3]}), "assumed")


def test_the_century_of_a_two_digit_heading_is_stated():
    assert "1999" in report_text(map_of(PERIODS | {"bp_90_99": [2, 3]}), "assumed")


def test_an_open_period_that_sums_shorter_ones_is_not_counted():
    town = map_of({"before 1800": [1, 2], "1800-1899": [30, 50], "before 1900": [31, 52]})
    assert town.as_dict()["dwellings"]["total"] == 83
    assert "before 1900" in report_text(town, "left_out")


@pytest.mark.parametrize(
    ("text", "undated", "dated", "is_refused"),
    [
        ("1/6/75", 2, 3, False),
        ("1/6/75", 3, 3, True),
        ("1/6/75", 4, 20, False),
        ("1/6/75", 6, 20, True),
        ("27546", 6, 20, True),  # a spreadsheet's number for a day
        ("9999", 6, 20, False),
        ("99999", 6, 20, False),
    ],
)
def test_over_a_fifth_of_unreadable_dates_is_refused(text, undated, dated, is_refused):
    columns = {"built": [text] * undated + ["1950"] * dated + ["unknown"] * 9}
    if is_refused:
        with pytest.raises(bbcmode.Error, match=rf"(?s){undated} cells.*{text}"):
            map_of(columns)
    else:
        assert map_of(columns).as_dict()["tally"]["used"] == dated


@pytest.mark.parametrize(
    ("years", "options", "is_noted"),
    [([1950] * 2, {}, True), ([1950] * 2, {"built": "year"}, False), ([1950, 1960], {}, False)],
)
def test_one_date_for_every_row_is_questioned(years, options, is_noted):
    assert ("--built" in report_text(map_of({"year": years}, **options), "assumed")) == is_noted


@pytest.mark.parametrize(
    ("columns", "options", "words"),
    [
        ({"built": [30, 40]}, {}, "`age`"),
        ({"age": [1000, 1000]}, {}, "`built`"),
        ({"in 1950": [3, 4]}, {}, "in 1950"),
        ({"age": [30, 40]}, {"earliest": 1800}, "earliest"),
        ({"age": [30, 40]}, {"age": "age", "built": "age"}, "one of"),
        (PERIODS, {"count": "x"}, "count"),
        (PERIODS, {"earliest": 1800}, "earliest"),
        (PERIODS | {"new": [1, 2]}, {"periods": "bp_1900_1949,new"}, "'new'"),
        (PERIODS | {"bp_1988_1999": [1, 2]}, {}, "overlap"),
        (PERIODS | {"before 1700": [1, 2], "before 1800": [5, 9]}, {}, "overlap"),
    ],
)
def test_columns_that_give_no_ages_are_refused(columns, options, words):
    with pytest.raises(bbcmode.Error, match=words):
        map_of(columns, **options)
