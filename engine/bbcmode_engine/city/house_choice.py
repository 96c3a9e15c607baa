"""The multinomial logit models of house type: equations (23), (25), and (27) to (29).

ln(P[type] / P[purpose-built flat]) = constant + distance × km + age × years
"""

from dataclasses import dataclass
from typing import NamedTuple

HOUSE_TYPES = "purpose_built_flat", "converted_flat", "terraced", "detached_or_semi"

# Years, for the age map's classes 1 to 7. Class 0 is vacant.
AGES = 175, 150, 110, 78, 48, 26, 8

# Logical colours. Those below VACANT are the age map's; the other house types follow the first.
VACANT, FIRST_HOUSE_TYPE = 8, 9

INNER_KM = 13.0  # stands in for the thirteen boroughs of inner London


class LogOdds(NamedTuple):
    constant: float
    distance: float
    age: float


Equations = tuple[LogOdds, LogOdds, LogOdds]  # converted, terraced, detached or semi


@dataclass(frozen=True)
class HouseModel:
    """One set of equations everywhere, or a second one beyond `inner_km`."""

    inner: Equations
    outer: Equations | None = None
    inner_km: float = INNER_KM

    @property
    def rings(self) -> tuple[Equations, Equations]:
        return self.inner, self.outer or self.inner


EQUATIONS_25 = (
    LogOdds(-4.862, 0.034, 0.067),
    LogOdds(-3.605, 0.177, 0.052),
    LogOdds(-5.737, 0.354, 0.046),
)
EQUATIONS_27 = (
    LogOdds(-5.446, 0.194, 0.061),
    LogOdds(-5.106, 0.430, 0.050),
    LogOdds(-7.430, 0.546, 0.050),
)
EQUATIONS_28 = (
    LogOdds(-5.119, 0.030, 0.075),
    LogOdds(-1.300, -0.009, 0.059),
    LogOdds(-3.537, 0.186, 0.051),
)
EQUATIONS_29 = (
    LogOdds(-4.695, 0.0, 0.075),
    LogOdds(-1.399, 0.0, 0.059),
    LogOdds(-0.881, 0.0, 0.048),
)

PUBLISHED_MODELS = {
    "whole": HouseModel(EQUATIONS_25),
    "inner-outer": HouseModel(EQUATIONS_27, EQUATIONS_28),
    "25": HouseModel(EQUATIONS_25),
    "27": HouseModel(EQUATIONS_27),
    "28": HouseModel(EQUATIONS_28),
    "29": HouseModel(EQUATIONS_29),
}
