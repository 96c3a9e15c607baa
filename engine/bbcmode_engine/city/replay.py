"""Rebuilds the BASIC listing's mesh as an array of triangles, without drawing it.

The mesh can also be glued, or subdivided further. `compare` uses these variants to find how much
each of the 1986 program's limits changes the picture.
"""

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

ComplexTriangles = NDArray[np.complex128]  # n × 3 corners, each x + iy
_HASH_STEPS_PER_UNIT = 2.0**20  # Coordinates are truncated to this precision, and then hashed.


class ListingParameters(NamedTuple):
    """The settings that decide the listing's mesh, including any that use up numbers from RND."""

    seed: int
    level: int
    roughness: float
    has_random_choice: bool  # whether each smallest triangle needs a draw to choose its class
    clustering: float  # the probability that a zone keeps its parent's draw, or negative if none do


@kernel
def _record_midpoint_draws(machine: Machine, listing: ListingParameters, draws: Floats) -> None:
    """Call RND in the listing's order, and keep the two numbers that place each midpoint.

    `draws` is indexed by zone, edge and draw. The zones are in breadth-first order.
    """
    leaf_depth = listing.level + 1
    is_hierarchical = listing.clustering >= 0
    for triangle in range(SECTORS << 2 * leaf_depth):
        for depth in range(leaf_depth + 1):
            zone = triangle >> 2 * (leaf_depth - depth)
            if zone << 2 * (leaf_depth - depth) != triangle:
                continue  # The listing enters a zone only on the way to its first triangle.
            if is_hierarchical:  # Skip the numbers that decide the zone's inherited draw.
                if depth == 0:
                    rnd_fraction(machine)
                if rnd_fraction(machine) >= listing.clustering:
                    rnd_fraction(machine)
            if depth < leaf_depth:
                shallower_zones = SECTORS * ((1 << 2 * depth) - 1) // 3
                for n in range(6):
                    draws[shallower_zones + zone, n // 2, n % 2] = rnd_fraction(machine)
        if listing.has_random_choice and not is_hierarchical:
            rnd_fraction(machine)


@kernel
def _displaced_midpoint(
    start: complex, end: complex, shift_draw: float, angle_draw: float, roughness: float
) -> complex:
    """Return an edge's midpoint, shifted along the edge and rotated about `start`."""
    if not roughness:
        return (start + end) / 2
    along = 0.5 + MIDPOINT_SHIFT_RANGE * roughness * (shift_draw - 0.5)
    angle = MIDPOINT_ANGLE_RANGE * roughness * (angle_draw - 0.5)
    # These Taylor series are right to 1 part in 10^9 for any angle that is allowed.
    square = angle * angle
    cosine = 1 - square / 2 * (1 - square / 12)
    sine = angle * (1 - square / 6 * (1 - square / 20))
    return start + (end - start) * along * complex(cosine, sine)


@kernel
def _midpoints_from_draws(
    zones: ComplexTriangles, draws: Floats, roughness: float, midpoints: ComplexTriangles
) -> None:
    """Fill `midpoints`, using the listing's own random numbers."""
    for n in range(len(zones)):
        for edge in range(3):
            start, end = zones[n, edge], zones[n, (edge + 1) % 3]
            shift_draw, angle_draw = draws[n, edge, 0], draws[n, edge, 1]
            midpoints[n, edge] = _displaced_midpoint(start, end, shift_draw, angle_draw, roughness)


@kernel
def _hash_point(point: complex) -> int:
    x, y = int(point.real * _HASH_STEPS_PER_UNIT), int(point.imag * _HASH_STEPS_PER_UNIT)
    return hash_key((x << 31) + y)


@kernel
def _midpoints_from_hashes(
    zones: ComplexTriangles, glue: bool, roughness: float, midpoints: ComplexTriangles
) -> None:
    """Fill `midpoints`, using a hash of each edge's ends as its random numbers.

    Two neighbours follow their shared edge in opposite directions, and so get different midpoints,
    unless `glue` puts the ends in a standard order.
    """
    for n in range(len(zones)):
        for edge in range(3):
            start, end = zones[n, edge], zones[n, (edge + 1) % 3]
            start_hash, end_hash = _hash_point(start), _hash_point(end)
            if glue and start_hash > end_hash:
                start, end = end, start
                start_hash, end_hash = end_hash, start_hash
            bits = hash_key((start_hash >> 1) + end_hash)
            shift_draw, angle_draw = (bits >> 31) * 2.0**-31, (bits & 0x7FFF_FFFF) * 2.0**-31
            midpoints[n, edge] = _displaced_midpoint(start, end, shift_draw, angle_draw, roughness)


def _children(zones: ComplexTriangles, midpoints: ComplexTriangles) -> ComplexTriangles:
    """Return the four children of each zone in turn."""
    return np.hstack([zones, midpoints]).take(CHILDREN, axis=1).reshape(-1, 3)


def _glued_midpoints(zones: ComplexTriangles, midpoints: ComplexTriangles) -> ComplexTriangles:
    """Give both sides of each shared edge the first midpoint that was drawn for it."""
    edges = np.stack([zones, np.roll(zones, -1, axis=1)], axis=2).reshape(-1, 2)
    coordinates = np.sort(edges, axis=1).view(float) + 0.0  # Adding 0.0 removes negative zeros.
    _, first_use, edge_ids = np.unique(coordinates, return_index=True, return_inverse=True, axis=0)
    return np.asarray(midpoints.ravel()[first_use[edge_ids.ravel()]].reshape(-1, 3))


def replay_mesh(listing: ListingParameters, glue: bool, level: int) -> ComplexTriangles:
    """Return the listing's triangles in its order, at any level up to its own.

    With `glue`, neighbours share their midpoints, so that the mesh has no cracks.
    """
    machine = switched_on()
    seed_rnd(machine, -(listing.seed or 2**31))  # Only a negative argument seeds RND.
    subdivided_zone_count = SECTORS * (4 ** (listing.level + 1) - 1) // 3
    draws = np.empty((subdivided_zone_count, 3, 2))
    _record_midpoint_draws(machine, listing, draws)
    zones: ComplexTriangles = SECTOR_CORNERS.view(complex).reshape(-1, 3)
    for _ in range(level + 1):
        midpoints = np.empty_like(zones)
        _midpoints_from_draws(zones, draws, listing.roughness, midpoints)
        draws = draws[len(zones) :]
        if glue:
            midpoints = _glued_midpoints(zones, midpoints)
        zones = _children(zones, midpoints)
    return zones


def subdivide(
    zones: ComplexTriangles, times: int, glue: bool, roughness: float
) -> ComplexTriangles:
    """Subdivide triangles by the listing's rule, but with hashes in place of RND."""
    for _ in range(times):
        midpoints = np.empty_like(zones)
        _midpoints_from_hashes(zones, glue, roughness, midpoints)
        zones = _children(zones, midpoints)
    return zones


def to_corner_array(zones: ComplexTriangles) -> Floats:
    """Return a view of complex triangles as n × 3 × 2 real coordinates."""
    return zones.view(float).reshape(-1, 3, 2)
