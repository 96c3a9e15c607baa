"""Estimates how long a Model B takes to run the london and landuse listings."""

from collections.abc import Mapping

# The seconds that each operation takes, fitted to the ROMs by `python -m tools.fit_clock`.
SECONDS = {
    "sector": 0.03254,
    "turned_midpoint": 0.08231,
    "straight_midpoint": 0.04703,  # at roughness 0, where BASIC skips multiplying by zero
    "row": 0.0004383,
    "pixel": 2.753e-05,
    "housing_triangle": 0.05373,
    "random_draw": 0.001736,
    "inherited_draw": 0.004,  # a triangle's inherited draw; set from tools.rom's hierarchical runs
    "house_choice": 0.129,
    "second_ring": 0.0007534,
    "land_use_triangle": 0.1082,
    "further_piece": 0.0029,  # each extra piece of a user's land-use profile
    "river": 0.4826,
}


def beeb_seconds(work: Mapping[str, int]) -> float:
    """Return the seconds that a Model B takes, given a count of each operation in `SECONDS`."""
    return float(sum(SECONDS[kind] * count for kind, count in work.items()))
