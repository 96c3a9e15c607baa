"""Ages a city's housing a year at a time, and redevelops some of it."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from bbcmode_engine.city.age_map import AgeGrid, AgeMap, screen_grid
from bbcmode_engine.city.map_layout import AGE_BOUNDARIES, SQUARE_UNITS, age_classes
from bbcmode_engine.record import Bytes, Floats
from bbcmode_engine.rng import fill_uniform, hash_key

# Each class's oldest and youngest ages: halfway to its neighbours'.
_LIMITS = np.array([187.5, *AGE_BOUNDARIES, 0])


@dataclass(frozen=True)
class Renewal:
    rule: str  # none, rate, oldest or ring
    share: float  # of the housing that the rule covers, each year
    ring_km: tuple[float, float]


def yearly_age_maps(start: AgeMap, renewal: Renewal, seed: int) -> Iterator[AgeMap]:
    """The map after no years, one year, and so on."""
    square = SQUARE_UNITS * 1000 / start.units_per_km
    screens = _classes(screen_grid(start.screen, start.units_per_km), square, renewal, seed)
    details = _classes(start.detail, start.detail.cell_width, renewal, seed)
    yield start
    for screen, detail in zip(screens, details, strict=True):
        yield replace(start, screen=screen, detail=replace(start.detail, classes=detail))


def _classes(grid: AgeGrid, site_metres: float, renewal: Renewal, seed: int) -> Iterator[Bytes]:
    """The cells of a site share their luck. A class's ages start evenly spread through it."""
    row, column = np.nonzero(grid.classes)
    east = grid.west + (column + 0.5) * grid.cell_width
    north = grid.north - (row + 0.5) * grid.cell_height
    sites = (east // site_metres * 2**20 + north // site_metres).astype(np.int64)

    def luck(year: int) -> Floats:
        fractions = np.empty(len(sites))
        fill_uniform(sites + hash_key(seed + 1) + (year << 44), fractions)
        return fractions

    classes = grid.classes[row, column]
    ages = _LIMITS[classes] + luck(0) * (_LIMITS[classes - 1] - _LIMITS[classes])
    km = np.hypot(east, north) / 1000
    in_ring = (renewal.ring_km[0] <= km) & (km <= renewal.ring_km[1])
    covered = np.flatnonzero(in_ring if renewal.rule == "ring" else km >= 0)
    yearly = renewal.share * len(covered) * (renewal.rule != "none")
    for year in range(1, 2**16):
        ages += 1
        if count := round(yearly * year) - round(yearly * (year - 1)):
            claims = ages if renewal.rule == "oldest" else luck(year)
            ages[covered[np.argsort(-claims[covered], kind="stable")[:count]]] = 0
        aged = np.zeros_like(grid.classes)
        aged[row, column] = age_classes(ages)
        yield aged
