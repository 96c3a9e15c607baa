"""How long a Model B takes over our listings: a price for each piece of work they do."""

from collections.abc import Mapping

# Seconds, fitted to runs on the real ROMs by `python -m tools.fit_clock`.
SECONDS = {
    "sector": 0.1,
    "turned_midpoint": 0.1,
    "straight_midpoint": 0.1,
    "row": 0.0,
    "pixel": 0.0,
    "housing_triangle": 0.1,
    "random_draw": 0.0,
    "house_choice": 0.1,
    "second_ring": 0.0,
    "land_use_triangle": 0.1,
    "river": 1.0,
}


def beeb_seconds(work: Mapping[str, int]) -> float:
    return float(sum(SECONDS[kind] * count for kind, count in work.items()))
