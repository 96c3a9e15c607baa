"""The two city models in full precision, apart from any mesh or screen.

Sites are n × 3: x and y in screen units from the centre, and a draw from 0 to 1.
"""

import math
from typing import Protocol

import numpy as np

from bbcmode_engine.city.age_map import AgeGrid
from bbcmode_engine.city.house_choice import AGES, HouseModel
from bbcmode_engine.city.profiles import Piece, Profiles
from bbcmode_engine.jit import kernel
from bbcmode_engine.portable_maths import exp
from bbcmode_engine.record import Bytes, Floats


class Chooser(Protocol):
    def choose(self, sites: Floats) -> Bytes:
        """A class for each site, with 0 for vacant."""

    def probabilities(self, sites: Floats) -> Floats:
        """For each site, the probability of each class from 1 up."""


_Cells = tuple[float, float, float, float]  # west, north, and columns and rows to a unit
_Four = tuple[float, float, float, float]


@kernel
def _age_class(classes: Bytes, cells: _Cells, x: float, y: float) -> int:
    column, row = (x - cells[0]) * cells[2], (cells[1] - y) * cells[3]
    inside = 0 <= row < classes.shape[0] and 0 <= column < classes.shape[1]
    return int(classes[int(row), int(column)]) if inside else 0


@kernel
def house_log_odds(terms: Floats, inner_km: float, km: float, age: float) -> _Four:
    """Equation (23)."""
    ring = 0 if km <= inner_km else 1
    return (
        0.0,
        terms[ring, 0, 0] + terms[ring, 0, 1] * km + terms[ring, 0, 2] * age,
        terms[ring, 1, 0] + terms[ring, 1, 1] * km + terms[ring, 1, 2] * age,
        terms[ring, 2, 0] + terms[ring, 2, 1] * km + terms[ring, 2, 2] * age,
    )


@kernel
def _probabilities(log_odds: _Four) -> _Four:
    """Equation (8)."""
    a, b, c, d = log_odds
    most = max(a, b, c, d)
    a, b, c, d = exp(a - most), exp(b - most), exp(c - most), exp(d - most)
    scale = 1 / (a + b + c + d)
    return a * scale, b * scale, c * scale, d * scale


@kernel
def _choose_houses(
    ages: Bytes,
    cells: _Cells,
    terms: Floats,
    inner_km: float,
    km_per_unit: float,
    random_choice: bool,
    sites: Floats,
    chosen: Bytes,
    chances: Floats,
) -> None:
    """`chances` may be empty, to save working them out."""
    for n in range(len(sites)):
        x, y, draw = sites[n, 0], sites[n, 1], sites[n, 2]
        age_class = _age_class(ages, cells, x, y)
        if not age_class:
            continue
        km = math.sqrt(x * x + y * y) * km_per_unit
        odds = house_log_odds(terms, inner_km, km, float(AGES[age_class - 1]))
        if random_choice or len(chances):
            a, b, c, d = _probabilities(odds)
            chosen[n] = 1 + int(draw >= a) + int(draw >= a + b) + int(draw >= a + b + c)
            if len(chances):
                chances[n, 0], chances[n, 1], chances[n, 2], chances[n, 3] = a, b, c, d
        elif max(odds[0], odds[1]) >= max(odds[2], odds[3]):  # Equation (30).
            chosen[n] = 1 + int(odds[1] > odds[0])
        else:
            chosen[n] = 3 + int(odds[3] > odds[2])


class HouseChooser:
    def __init__(
        self, model: HouseModel, ages: AgeGrid, units_per_km: float, random_choice: bool
    ) -> None:
        units = units_per_km / 1000
        cells = ages.west * units, ages.north * units
        cells_to_a_unit = 1 / (ages.cell_width * units), 1 / (ages.cell_height * units)
        self._settings = (
            np.array(ages.classes),
            (*cells, *cells_to_a_unit),
            np.array(model.rings, float),
            float(model.inner_km),
            1 / units_per_km,
            random_choice,
        )

    def choose(self, sites: Floats) -> Bytes:
        chosen = np.zeros(len(sites), np.uint8)
        _choose_houses(*self._settings, sites, chosen, np.zeros((0, 4)))
        return chosen

    def probabilities(self, sites: Floats) -> Floats:
        chances = np.zeros((len(sites), 4))
        _choose_houses(*self._settings, sites, np.zeros(len(sites), np.uint8), chances)
        return chances


def profiles_to_array(profiles: Profiles) -> Floats:
    """By land use, piece and `Piece` field."""
    table = np.zeros((len(profiles), max(map(len, profiles)), len(Piece._fields)))
    for use, pieces in enumerate(profiles):
        table[use, : len(pieces)] = pieces
    return table


@kernel
def profile_probability(table: Floats, use: int, distance: float) -> float:
    """Equation (4)."""
    piece = 0
    while distance > table[use, piece, 0]:
        piece += 1
    rise = table[use, piece, 2] * (distance - table[use, piece, 3])
    return float(max(table[use, piece, 1] + rise, table[use, piece, 4]))


@kernel
def _choose_uses(table: Floats, sites: Floats, chosen: Bytes, chances: Floats) -> None:
    for n in range(len(sites)):
        distance = math.sqrt(sites[n, 0] * sites[n, 0] + sites[n, 1] * sites[n, 1])
        claimed = 0.0
        for use in range(len(table)):
            chance = min(profile_probability(table, use, distance), 1 - claimed)
            if claimed <= sites[n, 2] < claimed + chance:
                chosen[n] = use + 1
            if len(chances):
                chances[n, use] = chance
            claimed += chance


class LandUseChooser:
    def __init__(self, profiles: Profiles) -> None:
        self.table = profiles_to_array(profiles)

    def choose(self, sites: Floats) -> Bytes:
        chosen = np.zeros(len(sites), np.uint8)
        _choose_uses(self.table, sites, chosen, np.zeros((0, len(self.table))))
        return chosen

    def probabilities(self, sites: Floats) -> Floats:
        chances = np.zeros((len(sites), len(self.table)))
        _choose_uses(self.table, sites, np.zeros(len(sites), np.uint8), chances)
        return chances
