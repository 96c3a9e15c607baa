"""The BBC Micro's own mesh as plain triangles: as it was, glued, or divided further."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from bbcmode_engine.beeb.machine import Machine, switched_on
from bbcmode_engine.beeb.rnd import rnd_fraction, seed_rnd
from bbcmode_engine.city.geometry import (
    CHILDREN,
    MIDPOINT_ANGLE_RANGE,
    MIDPOINT_SHIFT_RANGE,
    SECTORS,
)
from bbcmode_engine.city.glued_mesh import SECTOR_CORNERS
from bbcmode_engine.jit import kernel
from bbcmode_engine.record import Floats
from bbcmode_engine.rng import hash_key

ComplexTriangles = NDArray[np.complex128]  # n × 3
_NAMED_TO = 2.0**20  # parts of a unit


class ListingParameters(NamedTuple):
    """All that settles which numbers RND gives to which midpoint."""

    seed: int
    level: int
    roughness: float
    draws_per_triangle: bool
    clustering: float  # below 0, if zones share no luck


@kernel
def _midpoint_draws(machine: Machine, listing: ListingParameters, draws: Floats) -> None:
    """Two for each edge of each zone, with the zones of each depth after those of the last."""
    leaf = listing.level + 1
    for number in range(SECTORS << 2 * leaf):
        for depth in range(leaf + 1):
            branch = number >> 2 * (leaf - depth)
            if branch << 2 * (leaf - depth) != number:
                continue
            if listing.clustering >= 0:
                if depth == 0:
                    rnd_fraction(machine)
                if rnd_fraction(machine) >= listing.clustering:
                    rnd_fraction(machine)
            for place in range(6 if depth < leaf else 0):
                zone = SECTORS * ((1 << 2 * depth) - 1) // 3 + branch
                draws[zone, place >> 1, place & 1] = rnd_fraction(machine)
        if listing.draws_per_triangle and listing.clustering < 0:
            rnd_fraction(machine)


@kernel
def _place(start: complex, end: complex, slide: float, swing: float, roughness: float) -> complex:
    along, turn = (
        0.5 + MIDPOINT_SHIFT_RANGE * roughness * (slide - 0.5),
        MIDPOINT_ANGLE_RANGE * roughness * (swing - 0.5),
    )
    square = turn * turn  # The series are right to 1 part in 10^9 for any turn that is allowed.
    turned = complex(
        1 - square / 2 * (1 - square / 12), turn * (1 - square / 6 * (1 - square / 20))
    )
    return start + (end - start) * along * turned if roughness else (start + end) / 2


@kernel
def _by_draws(
    zones: ComplexTriangles, draws: Floats, roughness: float, midpoints: ComplexTriangles
) -> None:
    for n in range(len(zones)):
        for edge in range(3):
            start, end = zones[n, edge], zones[n, (edge + 1) % 3]
            midpoints[n, edge] = _place(start, end, draws[n, edge, 0], draws[n, edge, 1], roughness)


@kernel
def _name(point: complex) -> int:
    return hash_key((int(point.real * _NAMED_TO) << 31) + int(point.imag * _NAMED_TO))


@kernel
def _by_names(
    zones: ComplexTriangles, glue: bool, roughness: float, midpoints: ComplexTriangles
) -> None:
    """Past the listing's own level. Unglued, the two sides of an edge go opposite ways along it."""
    for n in range(len(zones)):
        for edge in range(3):
            start, end = zones[n, edge], zones[n, (edge + 1) % 3]
            one, other = _name(start), _name(end)
            if glue and one > other:
                start, end, one, other = end, start, other, one
            name = hash_key((one >> 1) + other)
            slide, swing = (name >> 31) * 2.0**-31, (name & 0x7FFF_FFFF) * 2.0**-31
            midpoints[n, edge] = _place(start, end, slide, swing, roughness)


def _children(zones: ComplexTriangles, midpoints: ComplexTriangles) -> ComplexTriangles:
    return np.hstack([zones, midpoints]).take(CHILDREN, axis=1).reshape(-1, 3)


def _glue(zones: ComplexTriangles, midpoints: ComplexTriangles) -> ComplexTriangles:
    """An edge keeps the first midpoint that was drawn for it."""
    ends = np.sort(np.stack([zones, np.roll(zones, -1, axis=1)], 2).reshape(-1, 2), axis=1)
    _, first, edge = np.unique(ends.view(float) + 0.0, True, True, axis=0)
    return np.asarray(midpoints.ravel()[first[edge.ravel()]].reshape(-1, 3))


def replay_mesh(listing: ListingParameters, glue: bool, level: int) -> ComplexTriangles:
    """The triangles at any level up to the listing's own, in its order, as complex corners."""
    machine, draws = switched_on(), np.empty((SECTORS * (4 ** (listing.level + 1) - 1) // 3, 3, 2))
    seed_rnd(machine, -(listing.seed or 2**31))
    _midpoint_draws(machine, listing, draws)
    zones: ComplexTriangles = SECTOR_CORNERS.view(complex).reshape(-1, 3)
    for _ in range(level + 1):
        midpoints = np.empty_like(zones)
        _by_draws(zones, draws, listing.roughness, midpoints)
        draws = draws[len(zones) :]
        zones = _children(zones, _glue(zones, midpoints) if glue else midpoints)
    return zones


def subdivide(
    zones: ComplexTriangles, times: int, glue: bool, roughness: float
) -> ComplexTriangles:
    """As the listing would go on, though not with its random numbers."""
    for _ in range(times):
        midpoints = np.empty_like(zones)
        _by_names(zones, glue, roughness, midpoints)
        zones = _children(zones, midpoints)
    return zones


def to_corner_array(zones: ComplexTriangles) -> Floats:
    """n × 3 × 2."""
    return zones.view(float).reshape(-1, 3, 2)
