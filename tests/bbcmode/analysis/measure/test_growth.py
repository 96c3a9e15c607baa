"""A town measured at several dates."""

import math

import numpy as np
import pytest
from PIL import Image

import bbcmode

pytestmark = pytest.mark.usefixtures("folder")
# One street. Its first 3 cells are of 1900, the next 18 of 1950, and the last 81 of 2000.
STREET = np.pad([np.repeat([1900, 1950, 2000], [3, 18, 81])], 1)


def column(result, key):
    return [row[key] for row in result.growth]


def grow_street(**columns):
    places = {"x": 5000 + 100 * np.arange(40), "y": [7000] * 40}
    return bbcmode.measure(places | columns, growth=True)


@pytest.fixture(scope="module")
def street():
    return bbcmode.measure(STREET, growth=True, cell=100)


def test_radii_are_from_the_middle_of_the_earliest_town(street):
    assert column(street, "date") == [1900, 1950, 2000]
    assert column(street, "cells") == [3, 21, 102]
    assert column(street, "area") == [30_000, 210_000, 1_020_000]
    assert column(street, "max_radius") == [100, 1900, 10_000]
    assert column(street, "mean_radius") == pytest.approx([200 / 3, 19_100 / 21, 505_100 / 102])
    assert (street.cells, street.cluster["max_radius"]) == (102, 100)


def test_a_town_too_small_to_measure_has_a_warning_and_no_dimension(street):
    assert column(street, "dimension") == [None, 1, 1]
    assert [len(warnings) for warnings in column(street, "warnings")] == [1, 0, 0]
    assert column(street, "plain")[2] == street.estimates["box"]["plain"]["dimension"]
    lines = [line.split() for line in str(street).splitlines()]
    assert ["1950", "21", "210,000", "909.5", "1,900", "1.000"] in [line[:6] for line in lines]
    assert column(street, "warnings")[0][0] in str(street)


def test_the_accounts_have_the_cells_gained_in_each_of_fifty_rings(street):
    accounts = street.accounts
    assert (accounts["dates"], accounts["band_width"]) == ([1900, 1950, 2000], 2)
    assert accounts["counts"] == [
        [3] + [0] * 49,
        [0] + [2] * 9 + [0] * 40,
        [0] * 10 + [2] * 39 + [3],
    ]


def test_the_charts_have_dimension_area_in_square_km_radii_and_gains(street):
    dimension, area, radius, gains = street.plot().axes
    assert dimension.lines[0].get_xydata()[1:].tolist() == [[1950, 1], [2000, 1]]
    assert dimension.lines[1].get_ydata()[2] == column(street, "plain")[2]
    assert dimension.lines[2].get_xdata().tolist() == [1900]
    assert area.lines[0].get_xydata().tolist() == [[1900, 0.03], [1950, 0.21], [2000, 1.02]]
    assert "km" in area.get_ylabel()
    assert [line.get_ydata().tolist() for line in radius.lines] == [
        column(street, "mean_radius"),
        column(street, "max_radius"),
    ]
    assert gains.lines[0].get_xdata().tolist() == list(range(100, 10_000, 200))
    assert [line.get_ydata().tolist() for line in gains.lines] == street.accounts["counts"]


def test_given_dates_are_sorted_and_later_building_is_noted():
    result = bbcmode.measure(STREET, dates="1950,1899,1949,1950", centre=(0, 4))
    assert column(result, "date") == [1899, 1949, 1950]
    assert column(result, "cells") == [0, 3, 21]
    assert column(result, "max_radius") == [None, math.hypot(3, 3), math.hypot(21, 3)]
    assert any("81 cells" in note and "1950" in note for note in result.notes)


@pytest.mark.parametrize(
    ("years", "dates"),
    [
        (range(1901, 1925, 2), list(range(1901, 1925, 2))),
        (range(1901, 1914), [*range(1902, 1913, 2), 1913]),
        (range(1901, 1924), [1905, 1910, 1915, 1920, 1923]),
        (range(1901, 2001, 3), [*range(1910, 2000, 10), 2000]),
        (range(1801, 2002, 10), [*range(1820, 2001, 20), 2001]),
        (range(1751, 2002, 10), [*range(1775, 2001, 25), 2001]),
        (range(1601, 2002, 20), [*range(1650, 2001, 50), 2001]),
        (range(1401, 2002, 40), [*range(1500, 2001, 100), 2001]),
    ],
)
def test_over_twelve_years_are_replaced_by_round_dates(years, dates):
    grid = np.array([np.repeat(years, 2)])
    assert column(bbcmode.measure(grid, growth=True, method="signature"), "date") == dates


@pytest.mark.parametrize(
    ("columns", "dates"),
    [
        ({"age": [60] * 10 + [5] * 28 + [-1] * 2}, [-60, -5]),
        ({"built": ["1900-1929"] * 10 + ["1975"] * 28 + ["?"] * 2}, [1929, 1975]),
        ({"1920s": [1] * 10 + [0] * 30, "1970s": [2] * 38 + [0] * 2}, [1929, 1979]),
    ],
)
def test_a_band_is_dated_by_its_last_year_and_an_age_counts_back(columns, dates):
    result = grow_street(**columns)
    assert (column(result, "date"), column(result, "cells")) == (dates, [10, 38])
    assert result.tally["used"] == 38


def test_an_age_map_takes_a_centre_in_its_own_coordinates():
    bbcmode.map(np.full((20, 30), 48)).save("town.png")
    result = bbcmode.measure("town.png", growth=True, centre=(250, 1650))
    assert column(result, "date") == [-48]
    assert column(result, "max_radius") == pytest.approx([math.hypot(2700, 1600)])


def test_grids_of_different_sizes_each_have_their_own_centre():
    grids = [np.ones((1, 41), bool), np.ones((1, 21), bool)]
    result = bbcmode.measure(grids, dates="2000,1900")
    assert (column(result, "date"), column(result, "max_radius")) == ([1900, 2000], [10, 20])
    assert any("--centre" in note for note in result.notes)
    assert bbcmode.measure(grids, dates="2000,1900", centre=(0, 0)).notes == []


def test_grids_of_one_size_share_the_earliest_centre():
    result = bbcmode.measure([STREET == 1900, STREET > 0], dates="1900,2000")
    assert (column(result, "max_radius"), result.notes) == ([1, 100], [])


def spaced_points(step):
    return {"x": step * np.arange(40), "y": [0] * 40}


@pytest.mark.parametrize(
    ("pattern", "options", "words"),
    [
        (STREET // 100, {}, "no years"),
        (STREET * 0, {}, "no years"),
        (STREET, {"threshold": 3}, "threshold"),
        ([STREET, STREET], {}, "dates"),
        (["a1900-1950.npy"], {}, "dates"),
        (["a19500.npy"], {}, "dates"),
        ([STREET, STREET], {"dates": "1900,1900"}, "2 files"),
        ([STREET], {"dates": "1900", "built": "year"}, "built"),
        ([spaced_points(100), spaced_points(102)], {"dates": "1900,1950"}, "1950.*1900"),
    ],
)
def test_growth_without_usable_dates_is_refused(pattern, options, words):
    with pytest.raises(bbcmode.Error, match=words):
        bbcmode.measure(pattern, growth=True, **options)


def test_a_picture_has_no_years_unless_it_is_an_age_map():
    Image.fromarray(STREET > 0).save("plain.png")
    with pytest.raises(bbcmode.Error, match="no years"):
        bbcmode.measure("plain.png", growth=True)
    bbcmode.map(np.full((20, 30), 48)).save("town.png")
    with pytest.raises(bbcmode.Error, match="cell"):
        bbcmode.measure("town.png", growth=True, cell=50)


@pytest.mark.parametrize("name", ["mean_age", "baujahr"])
def test_the_column_of_dates_is_named(name):
    dates = [30 if name == "mean_age" else 1950] * 40
    assert any(name in note for note in grow_street(**{name: dates}).notes)
