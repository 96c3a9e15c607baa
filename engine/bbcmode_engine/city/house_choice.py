"""The multinomial logit models of house type in Batty and Longley (1986).

Their equation (23) gives the form below, and (25) and (27) to (29) give fitted coefficients.

ln(P[type] / P[purpose-built flat]) = constant + distance × km + age × years
"""

from dataclasses import dataclass
from typing import NamedTuple

HOUSE_TYPES = "purpose_built_flat", "converted_flat", "terraced", "detached_or_semi"

# The age in years of the age map's classes 1 to 7. Class 0 is vacant.
AGES = 175, 150, 110, 78, 48, 26, 8

# These are logical colours. The age map uses those below VACANT, and the house types have four in
# a row, in the order of HOUSE_TYPES.
VACANT, FIRST_HOUSE_TYPE = 8, 9

INNER_KM = 13.0  # stands in for the thirteen boroughs of inner London


class LogOdds(NamedTuple):
    """The coefficients of one house type's log-odds against a purpose-built flat."""

    constant: float
    distance: float  # per kilometre from the centre
    age: float  # per year


Equations = tuple[LogOdds, LogOdds, LogOdds]  # converted, terraced, detached or semi


@dataclass(frozen=True)
class HouseModel:
    """A model of house type. If there are `outer` equations, they apply beyond `inner_km`."""

    inner: Equations
    outer: Equations | None = None
    inner_km: float = INNER_KM

    @property
    def rings(self) -> tuple[Equations, Equations]:
        """The equations of the inner ring and of the outer ring, which may be the same."""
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
