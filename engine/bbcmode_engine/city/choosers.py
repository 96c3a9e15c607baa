"""The house-type and land-use models in double precision, independent of any mesh or screen.

A site is a point at which a class is to be chosen. An array of sites is n × 3: x and y in screen
units from the centre, and a uniform random draw from 0 to 1. Equation numbers are those of Batty
and Longley (1986).
"""

import math
from typing import Protocol

import numpy as np

from bbcmode_engine.city.age_map import AgeGrid
from bbcmode_engine.city.house_choice import AGES, HOUSE_TYPES, HouseModel
from bbcmode_engine.city.profiles import FLOOR, INTERCEPT, SLOPE, START, UP_TO, Piece, Profiles
from bbcmode_engine.jit import kernel
from bbcmode_engine.portable_maths import exp
from bbcmode_engine.record import Bytes, Floats

# A grid's west and north edges in screen units, and its columns and rows per unit.
_GridTransform = tuple[float, float, float, float]
_ByHouseType = tuple[float, float, float, float]


class Chooser(Protocol):
    """A model that picks a class, such as a house type or a land use, at any site."""

    def choose(self, sites: Floats) -> Bytes:
        """Return a class for each site, with 0 for vacant."""

    def probabilities(self, sites: Floats) -> Floats:
        """Return a row for each site, with the probability of each class from 1 upwards."""


@kernel
def _age_class_at(classes: Bytes, transform: _GridTransform, x: float, y: float) -> int:
    """Return the age class at a point, or 0 if it is outside the grid."""
    west, north, columns_per_unit, rows_per_unit = transform
    column, row = (x - west) * columns_per_unit, (north - y) * rows_per_unit
    is_inside = 0 <= row < classes.shape[0] and 0 <= column < classes.shape[1]
    return int(classes[int(row), int(column)]) if is_inside else 0


@kernel
def house_log_odds(terms: Floats, inner_km: float, km: float, age: float) -> _ByHouseType:
    """Return each house type's log-odds against a purpose-built flat, by equation (23).

    `terms` holds the coefficients, indexed by ring, equation and variable. `age` is in years.
    """
    ring = 0 if km <= inner_km else 1
    return (
        0.0,
        terms[ring, 0, 0] + terms[ring, 0, 1] * km + terms[ring, 0, 2] * age,
        terms[ring, 1, 0] + terms[ring, 1, 1] * km + terms[ring, 1, 2] * age,
        terms[ring, 2, 0] + terms[ring, 2, 1] * km + terms[ring, 2, 2] * age,
    )


@kernel
def _softmax(log_odds: _ByHouseType) -> _ByHouseType:
    """Turn log-odds into probabilities, by equation (8)."""
    a, b, c, d = log_odds
    largest = max(a, b, c, d)  # Subtracting this prevents overflow.
    a, b, c, d = exp(a - largest), exp(b - largest), exp(c - largest), exp(d - largest)
    scale = 1 / (a + b + c + d)
    return a * scale, b * scale, c * scale, d * scale


@kernel
def _choose_houses(
    age_classes: Bytes,
    transform: _GridTransform,
    terms: Floats,
    inner_km: float,
    km_per_unit: float,
    random_choice: bool,
    sites: Floats,
    chosen: Bytes,
    probabilities: Floats,
) -> None:
    """Store each built site's house type in `chosen`, and each type's probability.

    `probabilities` may have no rows, which saves computing them.
    """
    for n in range(len(sites)):
        x, y, draw = sites[n, 0], sites[n, 1], sites[n, 2]
        age_class = _age_class_at(age_classes, transform, x, y)
        if not age_class:
            continue
        km = math.sqrt(x * x + y * y) * km_per_unit
        log_odds = house_log_odds(terms, inner_km, km, float(AGES[age_class - 1]))
        if random_choice or len(probabilities):
            a, b, c, d = _softmax(log_odds)
            # The type follows from how many of the cumulative probabilities the draw reaches.
            chosen[n] = 1 + int(draw >= a) + int(draw >= a + b) + int(draw >= a + b + c)
            if len(probabilities):
                probabilities[n, 0], probabilities[n, 1] = a, b
                probabilities[n, 2], probabilities[n, 3] = c, d
        # Otherwise the likeliest type is chosen, by equation (30), and the first wins a tie.
        elif max(log_odds[0], log_odds[1]) >= max(log_odds[2], log_odds[3]):
            chosen[n] = 2 if log_odds[1] > log_odds[0] else 1
        else:
            chosen[n] = 4 if log_odds[3] > log_odds[2] else 3


class HouseChooser:
    """Chooses a house type from a site's age and its distance from the centre.

    With `random_choice` the type is drawn by its probability. Otherwise it is the likeliest type.
    """

    def __init__(
        self, model: HouseModel, ages: AgeGrid, units_per_km: float, random_choice: bool
    ) -> None:
        units_per_metre = units_per_km / 1000
        transform = (
            ages.west * units_per_metre,
            ages.north * units_per_metre,
            1 / (ages.cell_width * units_per_metre),
            1 / (ages.cell_height * units_per_metre),
        )
        self._kernel_arguments = (
            np.array(ages.classes),
            transform,
            np.array(model.rings, float),
            float(model.inner_km),
            1 / units_per_km,
            random_choice,
        )

    def choose(self, sites: Floats) -> Bytes:
        chosen = np.zeros(len(sites), np.uint8)
        _choose_houses(*self._kernel_arguments, sites, chosen, np.zeros((0, len(HOUSE_TYPES))))
        return chosen

    def probabilities(self, sites: Floats) -> Floats:
        chosen = np.zeros(len(sites), np.uint8)
        probabilities = np.zeros((len(sites), len(HOUSE_TYPES)))
        _choose_houses(*self._kernel_arguments, sites, chosen, probabilities)
        return probabilities


def profiles_to_array(profiles: Profiles) -> Floats:
    """Return the profiles as a table for kernels, indexed by land use, piece and `Piece` field."""
    table = np.zeros((len(profiles), max(map(len, profiles)), len(Piece._fields)))
    for use, pieces in enumerate(profiles):
        table[use, : len(pieces)] = pieces
    return table


@kernel
def profile_probability(table: Floats, use: int, distance: float) -> float:
    """Return a land use's probability at a distance in screen units, by equation (4)."""
    piece = 0
    while distance > table[use, piece, UP_TO]:
        piece += 1
    rise = table[use, piece, SLOPE] * (distance - table[use, piece, START])
    return float(max(table[use, piece, INTERCEPT] + rise, table[use, piece, FLOOR]))


@kernel
def _choose_uses(table: Floats, sites: Floats, chosen: Bytes, probabilities: Floats) -> None:
    """Store each site's land use in `chosen`, and fill `probabilities` unless it has no rows."""
    for n in range(len(sites)):
        distance = math.sqrt(sites[n, 0] * sites[n, 0] + sites[n, 1] * sites[n, 1])
        cumulative = 0.0
        for use in range(len(table)):
            probability = min(profile_probability(table, use, distance), 1 - cumulative)
            if cumulative <= sites[n, 2] < cumulative + probability:
                chosen[n] = use + 1
            if len(probabilities):
                probabilities[n, use] = probability
            cumulative += probability


class LandUseChooser:
    """Draws a land use from a site's distance from the centre.

    Where the profiles add up to more than 1, the later land uses get only what is left. Where they
    add up to less, the rest of the land is vacant.
    """

    def __init__(self, profiles: Profiles) -> None:
        self.table = profiles_to_array(profiles)

    def choose(self, sites: Floats) -> Bytes:
        chosen = np.zeros(len(sites), np.uint8)
        _choose_uses(self.table, sites, chosen, np.zeros((0, len(self.table))))
        return chosen

    def probabilities(self, sites: Floats) -> Floats:
        probabilities = np.zeros((len(sites), len(self.table)))
        _choose_uses(self.table, sites, np.zeros(len(sites), np.uint8), probabilities)
        return probabilities
