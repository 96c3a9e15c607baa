"""A dimension's place among the cities of table 7.1 in Fractal Cities."""

import pytest

from bbcmode.analysis.measuring.cities import CITY_DIMENSIONS, format_rank, rank_among_cities

TABLE_7_1 = """
Albany 1990 1.494; Beijing 1981 1.93; Berlin 1980 1.73; Boston 1981 1.69; Budapest 1981 1.72;
Buffalo 1990 1.729; Cardiff 1981 1.586; Cleveland 1990 1.732; Columbus 1990 1.808; Essen 1981 1.81;
Guatemala 1990 1.702; London 1962 1.774; London 1981 1.72; Los Angeles 1981 1.93;
Melbourne 1981 1.85; Mexico City 1981 1.76; Moscow 1981 1.60; New York 1960 1.710; Paris 1960 1.862;
Paris 1981 1.66; Pittsburgh 1981 1.59; Pittsburgh 1990 1.775; Potsdam 1945 1.88; Rome 1981 1.69;
Seoul 1981 1.682; Stuttgart 1981 1.41; Sydney 1981 1.82; Syracuse 1990 1.438; Taipei 1981 1.39;
Taunton 1981 1.636; Tokyo 1960 1.312
"""


def test_the_cities_are_the_books_in_rising_order():
    entries = (entry.strip().rpartition(" ") for entry in TABLE_7_1.split(";"))
    assert {city: float(value) for city, _, value in entries} == CITY_DIMENSIONS
    assert list(CITY_DIMENSIONS.values()) == sorted(CITY_DIMENSIONS.values())


@pytest.mark.parametrize(
    ("dimension", "lower", "below", "above"),
    [
        (1.2, 0, None, "Tokyo 1960"),
        (1.41, 2, "Taipei 1981", "Stuttgart 1981"),
        (1.95, 31, "Los Angeles 1981", None),
    ],
)
def test_a_dimension_is_placed_between_its_neighbours(dimension, lower, below, above):
    place = rank_among_cities(dimension, "boxes")
    assert place == {
        "dimension": dimension,
        "estimator": "boxes",
        "cities": 31,
        "lower": lower,
        "next_below": below,
        "next_above": above,
    }
    text = format_rank(place)
    assert f" {lower} of" in text
    assert (f"above {below}" in text) == bool(below)
    assert (f"below {above}" in text) == bool(above)
