"""Ageing and renewing a city's housing, a year at a time."""

import itertools

import numpy as np
import pytest

from bbcmode_engine.city.age_map import AgeGrid, AgeMap
from bbcmode_engine.city.ageing import Renewal, yearly_age_maps

NO_RENEWAL = Renewal("none", 0.5, (0, 100))


def town(classes):
    """A map whose detail is in squares of 1 km about the centre, with a small patch on screen."""
    rows, columns = np.shape(classes)
    screen = np.zeros((256, 160), np.uint8)
    screen[100:132, 64:96] = 7
    detail = AgeGrid(np.array(classes, np.uint8), -500.0 * columns, 500.0 * rows, 1000.0, 1000.0)
    return AgeMap(screen, detail)


def after(years, start, renewal=NO_RENEWAL, seed=1):
    return next(itertools.islice(yearly_age_maps(start, renewal, seed), years, None))


def test_the_series_starts_with_the_map_itself():
    start = town([[1]])
    assert after(0, start) is start


# Each span runs between the points halfway to the neighbouring classes' ages.
@pytest.mark.parametrize(
    ("age_class", "span"), [(7, 17), (6, 20), (5, 26), (4, 31), (3, 36), (2, 32.5)]
)
def test_ages_start_evenly_spread_through_their_class(age_class, span):
    classes = after(12, town(np.full((100, 100), age_class))).detail.classes
    assert set(classes.flat) == {age_class, age_class - 1}
    assert (classes < age_class).mean() == pytest.approx(12 / span, abs=0.015)


def test_the_oldest_class_and_vacant_land_stay_as_they_are():
    assert after(30, town([[0, 1]])).detail.classes.tolist() == [[0, 1]]


def test_the_screen_ages_in_squares_of_2_by_4_pixels():
    squares = after(8, town([[1]])).screen[100:132, 64:96].reshape(8, 4, 16, 2)
    assert not np.ptp(squares, axis=(1, 3)).any()
    classes = squares[:, 0, :, 0]
    assert (classes[0::2] != classes[1::2]).any()
    assert (classes[:, 0::2] != classes[:, 1::2]).any()


def test_a_rate_renews_its_share_each_year_at_random():
    start, renewal = town(np.ones((40, 50))), Renewal("rate", 0.2, (0, 1))
    assert (after(1, start, renewal).detail.classes == 7).sum() == 400
    assert (after(3, start, renewal).detail.classes == 1).mean() == pytest.approx(0.8**3, abs=0.02)


def test_the_seed_decides_which_housing_is_renewed():
    start, renewal = town(np.ones((9, 9))), Renewal("rate", 0.5, (0, 1))
    one, same, other = (after(1, start, renewal, seed).detail.classes for seed in (1, 1, 2))
    assert np.array_equal(one, same)
    assert not np.array_equal(one, other)


@pytest.mark.parametrize(
    ("years", "renewed"), [(1, []), (2, [2]), (3, [2]), (4, [0, 2]), (7, [0, 2, 3])]
)
def test_the_oldest_go_first_and_fractions_of_a_cell_carry_over(years, renewed):
    classes = after(years, town([[3, 5, 1, 4]]), Renewal("oldest", 0.1, (0, 0))).detail.classes
    assert np.flatnonzero(classes == 7).tolist() == renewed


def test_a_ring_covers_the_housing_between_its_radii_inclusive():
    classes = after(1, town(np.ones((11, 13))), Renewal("ring", 1.0, (3, 5))).detail.classes
    km = np.hypot(*np.mgrid[-5:6, -6:7])
    assert np.array_equal(classes == 7, (km >= 3) & (km <= 5))


def test_renewed_housing_is_in_the_newest_class_for_17_years():
    # Of one cell, a share of 0.02 first rounds up to a whole cell in year 26.
    years = yearly_age_maps(town([[1]]), Renewal("oldest", 0.02, (0, 0)), 1)
    classes = [int(age_map.detail.classes[0, 0]) for age_map in itertools.islice(years, 44)]
    assert classes == [1] * 26 + [7] * 17 + [6]
