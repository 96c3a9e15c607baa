"""Ages a city's housing a year at a time, and redevelops some of it."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from bbcmode_engine.city.age_map import AgeGrid, AgeMap, screen_grid
from bbcmode_engine.city.map_layout import AGE_BOUNDARIES, SQUARE_UNITS, age_classes
from bbcmode_engine.record import Bytes, Floats
from bbcmode_engine.rng import fill_uniform, hash_key

# Class c holds the ages from _AGE_LIMITS[c] up to _AGE_LIMITS[c - 1], in years.
_AGE_LIMITS = np.array([187.5, *AGE_BOUNDARIES, 0])
_MAX_YEARS = 2**16


@dataclass(frozen=True)
class Renewal:
    """A policy for rebuilding housing.

    The rule is "none", "rate" (at random), "oldest" (the oldest first), or "ring" (at random,
    between the two distances from the centre in `ring_km`).
    """

    rule: str
    share: float  # the fraction of the eligible housing that is rebuilt each year
    ring_km: tuple[float, float]


def yearly_age_maps(start: AgeMap, renewal: Renewal, seed: int) -> Iterator[AgeMap]:
    """Yield the starting map, and then the map after each further year."""
    square_side = SQUARE_UNITS * 1000 / start.units_per_km
    pixels = screen_grid(start.screen, start.units_per_km)
    screens = _yearly_classes(pixels, square_side, renewal, seed)
    details = _yearly_classes(start.detail, start.detail.cell_width, renewal, seed)
    yield start
    for screen, detail in zip(screens, details, strict=True):
        yield replace(start, screen=screen, detail=replace(start.detail, classes=detail))


def _yearly_classes(
    grid: AgeGrid, site_side: float, renewal: Renewal, seed: int
) -> Iterator[Bytes]:
    """Yield a grid's classes after each year.

    The cells in one site, which is a square of `site_side` metres, get the same random numbers, so
    they age and are rebuilt together. Ages start evenly spread through their class.
    """
    row, column = np.nonzero(grid.classes)
    east = grid.west + (column + 0.5) * grid.cell_width
    north = grid.north - (row + 0.5) * grid.cell_height
    site_ids = (east // site_side * 2**20 + north // site_side).astype(np.int64)

    def random_draws(year: int) -> Floats:
        draws = np.empty(len(site_ids))
        fill_uniform(site_ids + hash_key(seed + 1) + (year << 44), draws)
        return draws

    classes = grid.classes[row, column]
    youngest, oldest = _AGE_LIMITS[classes], _AGE_LIMITS[classes - 1]
    ages = youngest + random_draws(0) * (oldest - youngest)

    eligible = np.arange(len(ages))
    if renewal.rule == "ring":
        km = np.hypot(east, north) / 1000
        eligible = eligible[(renewal.ring_km[0] <= km) & (km <= renewal.ring_km[1])]
    cells_per_year = 0.0 if renewal.rule == "none" else renewal.share * len(eligible)

    for year in range(1, _MAX_YEARS):
        ages += 1
        # Rounding the running total carries fractions of a cell over to the next year.
        rebuilt_count = round(cells_per_year * year) - round(cells_per_year * (year - 1))
        if rebuilt_count:
            priority = ages if renewal.rule == "oldest" else random_draws(year)
            queue = eligible[np.argsort(-priority[eligible], kind="stable")]
            ages[queue[:rebuilt_count]] = 0
        aged = np.zeros_like(grid.classes)
        aged[row, column] = age_classes(ages)
        yield aged
