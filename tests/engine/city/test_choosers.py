"""The house-type and land-use models, against the equations of the 1986 paper."""

import math

import numpy as np
import pytest

from bbcmode_engine.city.age_map import AgeGrid
from bbcmode_engine.city.choosers import HouseChooser, LandUseChooser
from bbcmode_engine.city.house_choice import PUBLISHED_MODELS, HouseModel, LogOdds
from bbcmode_engine.city.profiles import PUBLISHED_PROFILES, Piece

# By equation number: the constant, and the coefficients of kilometres and of years.
PAPER = {
    "25": [(-4.862, 0.034, 0.067), (-3.605, 0.177, 0.052), (-5.737, 0.354, 0.046)],
    "27": [(-5.446, 0.194, 0.061), (-5.106, 0.430, 0.050), (-7.430, 0.546, 0.050)],
    "28": [(-5.119, 0.030, 0.075), (-1.300, -0.009, 0.059), (-3.537, 0.186, 0.051)],
    "29": [(-4.695, 0, 0.075), (-1.399, 0, 0.059), (-0.881, 0, 0.048)],
}
YEARS = {1: 175, 2: 150, 3: 110, 4: 78, 5: 48, 6: 26, 7: 8}


def logit(equation, km, years):
    odds = np.exp([0, *(np.array(PAPER[equation]) @ [1, km, years])])
    return odds / odds.sum()


def house_chooser(model, age_class=5, random_choice=True):
    """Return a chooser for a city of one age, at 10 units to a kilometre."""
    ages = AgeGrid(np.full((1, 1), age_class, np.uint8), -1e5, 1e5, 2e5, 2e5)
    return HouseChooser(model, ages, 10.0, random_choice)


def constant_model(log_odds):
    return HouseModel(tuple(LogOdds(constant, 0, 0) for constant in log_odds))


def sites_at(distances, draws=0.0):
    distances, draws = np.broadcast_arrays(np.array(distances, float, ndmin=1), draws)
    return np.column_stack([-3 * distances / 5, 4 * distances / 5, draws])


@pytest.mark.parametrize(
    ("name", "inner", "outer"),
    [("whole", "25", "25"), ("inner-outer", "27", "28"), *((name,) * 3 for name in PAPER)],
)
def test_house_probabilities_follow_the_published_equations(name, inner, outer):
    for age_class, years in YEARS.items():
        chooser = house_chooser(PUBLISHED_MODELS[name], age_class, random_choice=False)
        expected = [logit(inner if km <= 13 else outer, km, years) for km in (2, 13, 13.1, 30)]
        assert np.allclose(chooser.probabilities(sites_at([20, 130, 131, 300])), expected, 1e-9, 0)


def test_a_draw_picks_the_house_type_whose_cumulative_probability_first_exceeds_it():
    chooser = house_chooser(constant_model(np.log([2, 3, 4])))
    draws = [0, 0.099, 0.101, 0.299, 0.301, 0.599, 0.601, 0.999]
    assert chooser.choose(sites_at(50, draws)).tolist() == [1, 1, 2, 2, 3, 3, 4, 4]


def test_a_draw_on_a_boundary_takes_the_later_house_type():
    chooser = house_chooser(constant_model([0, 0, 0]))
    assert chooser.choose(sites_at(50, [0.25, 0.5, 0.75])).tolist() == [2, 3, 4]


@pytest.mark.parametrize(
    ("log_odds", "house_type"),
    [
        ((-1, -2, -3), 1),
        ((-3, -1, -2), 1),
        ((3, 2, 1), 2),
        ((2, 3, -1), 3),
        ((2, 1, 3), 4),
        ((0, 0, 0), 1),
        ((1, 1, 1), 2),
        ((0, 1, 1), 3),
    ],
)
def test_deterministic_choice_takes_the_likeliest_type_and_the_first_on_a_tie(log_odds, house_type):
    chooser = house_chooser(constant_model(log_odds), random_choice=False)
    assert chooser.choose(sites_at(50, [0, 0.99])).tolist() == [house_type] * 2


def test_huge_log_odds_do_not_overflow():
    chooser = house_chooser(constant_model([5000, -5000, 5000]))
    assert chooser.probabilities(sites_at(50)).tolist() == [[0, 0.5, 0, 0.5]]


def test_ages_are_read_from_the_cell_under_the_site_and_vacant_land_has_no_houses():
    # In units, the grid runs from x = -10 to 20 and from y = 30 down to -10.
    ages = AgeGrid(np.array([[1, 2, 0], [4, 5, 6]], np.uint8), -1000.0, 3000.0, 1000.0, 2000.0)
    chooser = HouseChooser(PUBLISHED_MODELS["29"], ages, 10.0, True)
    vacant = [(15, 20), (-10.1, 20), (20, 0), (5, 30.1), (5, -10)]
    built = {(-10, 30): 1, (1, 11): 2, (-1, 9): 4, (9, -9): 5, (19, -9): 6}
    sites = np.array([(x, y, 0.0) for x, y in [*vacant, *built]])
    expected = [np.zeros(4)] * 5 + [logit("29", 0, YEARS[age]) for age in built.values()]
    assert np.allclose(chooser.probabilities(sites), expected, 1e-9, 0)
    assert chooser.choose(sites).tolist() == [0] * 5 + [1] * 5


@pytest.mark.parametrize(
    ("distance", "commercial", "residential", "open_space"),
    [
        (0, 1, 0, 0),
        (100, 0.64, 0.36, 0),  # Residential would be 0.368, but commercial claims first.
        (150, 0.27, 0.488, 0.09),
        (250, 0.04, 0.728, 0.07),
        (315, 0.04, 0.884, 0.057),
        (315.5, 0.04, 0.87825, 0.0569),
        (400, 0.04, 0.5825, 0.04),
        (400.5, 0.002, 0.58075, 0.0399),
        (650, 0.002, 0.05, 0),
    ],
)
def test_land_use_probabilities_follow_equation_4(distance, commercial, residential, open_space):
    [actual] = LandUseChooser(PUBLISHED_PROFILES).probabilities(sites_at(distance))
    assert actual == pytest.approx([commercial, residential, open_space])


def test_land_uses_claim_the_draw_in_order_and_the_rest_is_vacant():
    chooser = LandUseChooser(tuple((Piece(math.inf, share),) for share in (0.25, 0.125, 0.5)))
    draws = [0, 0.249, 0.25, 0.374, 0.375, 0.874, 0.875]
    assert chooser.choose(sites_at(50, draws)).tolist() == [1, 1, 2, 2, 3, 3, 0]
