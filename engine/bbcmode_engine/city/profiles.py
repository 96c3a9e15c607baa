"""Land-use profiles: the probability of each land use, by distance from the centre.

They are piecewise linear, as in equation (4) of the 1986 paper: P(d) = alpha + beta (d − lambda).
"""

import math
from typing import NamedTuple

LAND_USES = "commercial", "residential", "open_space"  # in order of their claim to a site

# Logical colours, chosen so that the machine's default palette shows them properly.
USE_COLOURS = 4, 1, 2
VACANT, RIVER = 0, 6


class Piece(NamedTuple):
    """One linear piece of a profile, which applies out to the distance `up_to`.

    Its probability is max(intercept + slope × (distance − start), floor). Distances are in screen
    units.
    """

    up_to: float
    intercept: float
    slope: float = 0.0
    start: float = 0.0
    floor: float = 0.0


# The index of each field of a piece, in the arrays that kernels read.
UP_TO, INTERCEPT, SLOPE, START, FLOOR = range(len(Piece._fields))

Profiles = tuple[tuple[Piece, ...], ...]  # for each land use, its pieces from the centre out

PUBLISHED_PROFILES: Profiles = (
    (Piece(400, 1.38, -0.0074, floor=0.04), Piece(math.inf, 0.002)),
    (Piece(315, 0.20, 0.0024, 30, floor=0.05), Piece(math.inf, 0.88, -0.0035, 315, floor=0.05)),
    (Piece(math.inf, 0.12, -0.0002),),
)
