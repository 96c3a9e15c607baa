"""Published dimensions of cities, from table 7.1 of Fractal Cities (Batty and Longley, 1994).

They were measured by several methods, so a rank among them is only a rough guide.
"""

from typing import Any

# Ranking relies on these being in rising order.
CITY_DIMENSIONS = {
    "Tokyo 1960": 1.312, "Taipei 1981": 1.39, "Stuttgart 1981": 1.41, "Syracuse 1990": 1.438,
    "Albany 1990": 1.494, "Cardiff 1981": 1.586, "Pittsburgh 1981": 1.59, "Moscow 1981": 1.60,
    "Taunton 1981": 1.636, "Paris 1981": 1.66, "Seoul 1981": 1.682, "Boston 1981": 1.69,
    "Rome 1981": 1.69, "Guatemala 1990": 1.702, "New York 1960": 1.710, "Budapest 1981": 1.72,
    "London 1981": 1.72, "Buffalo 1990": 1.729, "Berlin 1980": 1.73, "Cleveland 1990": 1.732,
    "Mexico City 1981": 1.76, "London 1962": 1.774, "Pittsburgh 1990": 1.775,
    "Columbus 1990": 1.808, "Essen 1981": 1.81, "Sydney 1981": 1.82, "Melbourne 1981": 1.85,
    "Paris 1960": 1.862, "Potsdam 1945": 1.88, "Beijing 1981": 1.93, "Los Angeles 1981": 1.93,
}  # fmt: skip


def rank_among_cities(dimension: float, estimator: str) -> dict[str, Any]:
    """Return how many of the cities have a lower dimension, and the nearest on each side."""
    below = [city for city, value in CITY_DIMENSIONS.items() if value < dimension]
    above = [city for city in CITY_DIMENSIONS if city not in below]
    return {
        "dimension": dimension,
        "estimator": estimator,
        "cities": len(CITY_DIMENSIONS),
        "lower": len(below),
        "next_below": below[-1] if below else None,
        "next_above": above[0] if above else None,
    }


def format_rank(rank: dict[str, Any]) -> str:
    """Return a sentence that describes a result of `rank_among_cities`."""
    neighbours = []
    if city := rank["next_below"]:
        neighbours.append(f"above {city} ({CITY_DIMENSIONS[city]})")
    if city := rank["next_above"]:
        neighbours.append(f"below {city} ({CITY_DIMENSIONS[city]})")
    return (
        f"At {rank['dimension']:.3f}, it exceeds {rank['lower']} of the {rank['cities']} cities "
        f"listed in Fractal Cities (Batty and Longley, 1994): it is {' and '.join(neighbours)}."
    )
