"""The demonstration city's land-use profiles, equation (4): P(d) = alpha + beta (d − lambda)."""

import math
from typing import NamedTuple

LAND_USES = "commercial", "residential", "open_space"  # in order of their claim to a site

# Logical colours, chosen so that the machine's default palette shows them properly.
USE_COLOURS = 4, 1, 2
VACANT, RIVER = 0, 6


class Piece(NamedTuple):
    """A straight stretch of a profile. Distances are in screen units."""

    up_to: float
    intercept: float
    slope: float = 0.0
    start: float = 0.0
    floor: float = 0.0


Profiles = tuple[tuple[Piece, ...], ...]  # for each land use, its pieces from the centre out

PUBLISHED_PROFILES: Profiles = (
    (Piece(400, 1.38, -0.0074, floor=0.04), Piece(math.inf, 0.002)),
    (Piece(315, 0.20, 0.0024, 30, floor=0.05), Piece(math.inf, 0.88, -0.0035, 315, floor=0.05)),
    (Piece(math.inf, 0.12, -0.0002),),
)
