"""The BASIC listing's triangle mesh, computed with BASIC's arithmetic and random numbers.

It follows equations (1) to (3) of Batty and Longley (1986). Each triangle, or zone, is subdivided
into four at the midpoints of its edges. Each displaces its own midpoints at random, so neighbours
overlap or leave cracks. The listing recurses. Here the recursion's stack is kept in a record, so
that a run can stop after any triangle and resume later.

Only the integer part of a coordinate reaches the screen. So coordinates are first estimated in
native floating point, and recomputed with BASIC's slow five-byte reals only when an estimate is too
close to an integer.
"""

from typing import Annotated

import numpy as np

from bbcmode_engine.beeb.functions import PI, sin_cos
from bbcmode_engine.beeb.literal import constant
from bbcmode_engine.beeb.machine import Machine
from bbcmode_engine.beeb.os import raster
from bbcmode_engine.beeb.os.graphics import to_pixel
from bbcmode_engine.beeb.real import add, divide, multiply, subtract
from bbcmode_engine.beeb.rnd import rnd_fraction
from bbcmode_engine.city.geometry import (
    CHILDREN,
    MAX_LEVEL,
    MIDPOINT_ANGLE_RANGE,
    MIDPOINT_SHIFT_RANGE,
    RADIUS,
    SECTORS,
)
from bbcmode_engine.jit import inlined_kernel, kernel, rare_kernel
from bbcmode_engine.record import Floats, Record

_CHILDREN = np.array(CHILDREN, np.uint64)
TOLERANCE = 1e-4  # screen units. An estimate's error grows by less than 3e-6 at each depth.
TOO_CLOSE_TO_CALL = -1  # An estimated choice returns this if only exact arithmetic can decide.


class Mesh(Record):
    """The state of the subdivision: its settings, and the current zone at each depth."""

    level: int
    shift_range: float  # of a midpoint along its edge, as a fraction of the edge
    angle_range: float  # the range of the angle by which a midpoint is rotated, in radians
    # For each depth, from the sector down: the x and y of three corners, and of three midpoints.
    zones: Annotated[Floats, (MAX_LEVEL + 2, 6, 2)]
    # For each depth and edge: the random numbers for the midpoint's shift and for its angle.
    draws: Annotated[Floats, (MAX_LEVEL + 1, 3, 2)]
    is_hierarchical: bool  # whether a zone may inherit its parent's draw
    clustering: float  # the probability that it does
    # The draw that the sector may inherit, and then the draw of the zone at each depth.
    inherited_draws: Annotated[Floats, MAX_LEVEL + 3]
    triangle_count: int  # how many have been produced
    exact_depth: int  # The midpoints at this depth, and all deeper points, are only estimates.
    # These count work done, from which the time on a real machine is estimated.
    midpoint_count: int
    zones_entered: int


def new_mesh(level: int, roughness: float, clustering: float | None) -> Mesh:
    """Return a mesh before its first triangle. If `clustering` is None, no draw is inherited."""
    mesh = Mesh.zeroed()
    mesh.level = level
    mesh.is_hierarchical = clustering is not None
    mesh.clustering = constant(clustering or 0.0)
    mesh.shift_range = multiply(constant(MIDPOINT_SHIFT_RANGE), constant(roughness))
    mesh.angle_range = multiply(constant(MIDPOINT_ANGLE_RANGE), constant(roughness))
    return mesh


@rare_kernel
def _place_exact_midpoint(mesh: Mesh, depth: int, edge: int) -> None:
    """Displace the midpoint of one edge of the zone at `depth`, exactly as BASIC does."""
    zones = mesh.zones
    end = (edge + 1) % 3
    x, y = zones[depth, edge, 0], zones[depth, edge, 1]
    along = add(0.5, multiply(mesh.shift_range, subtract(mesh.draws[depth, edge, 0], 0.5)))
    angle = multiply(mesh.angle_range, subtract(mesh.draws[depth, edge, 1], 0.5))
    dx = multiply(along, subtract(zones[depth, end, 0], x))
    dy = multiply(along, subtract(zones[depth, end, 1], y))
    sine, cosine = sin_cos(angle)
    zones[depth, 3 + edge, 0] = subtract(add(x, multiply(dx, cosine)), multiply(dy, sine))
    zones[depth, 3 + edge, 1] = add(add(y, multiply(dx, sine)), multiply(dy, cosine))


@kernel
def _estimate_midpoint(mesh: Mesh, depth: np.uint64, edge: int) -> None:
    """Do as `_place_exact_midpoint` does, in native floating point and with Taylor series."""
    zones = mesh.zones
    end = edge + 1 if edge < 2 else 0
    x, y = zones[depth, edge, 0], zones[depth, edge, 1]
    along = 0.5 + mesh.shift_range * (mesh.draws[depth, edge, 0] - 0.5)
    angle = mesh.angle_range * (mesh.draws[depth, edge, 1] - 0.5)
    dx, dy = along * (zones[depth, end, 0] - x), along * (zones[depth, end, 1] - y)
    square = angle * angle
    sine = angle * (1 - square * (1 / 6 - square * (1 / 120)))
    cosine = 1 - square * (1 / 2 - square * (1 / 24 - square * (1 / 720)))
    zones[depth, 3 + edge, 0] = x + dx * cosine - dy * sine
    zones[depth, 3 + edge, 1] = y + dx * sine + dy * cosine


@kernel
def _inherit_or_draw(machine: Machine, mesh: Mesh, depth: int) -> None:
    """Give the zone at `depth` its parent's draw, or else a new one."""
    if depth == 0:
        mesh.inherited_draws[0] = rnd_fraction(machine)
    if rnd_fraction(machine) < mesh.clustering:
        mesh.inherited_draws[depth + 1] = mesh.inherited_draws[depth]
    else:
        mesh.inherited_draws[depth + 1] = rnd_fraction(machine)
    mesh.zones_entered += 1


@inlined_kernel
def _enter_child(mesh: Mesh, depth: int, child: int) -> None:
    """Set the corners at `depth` to those of one of the four children of the zone above."""
    # Unsigned indices save numba's check for negative ones.
    current, parent = np.uint64(depth), np.uint64(depth - 1)
    for corner in range(3):
        inherited = _CHILDREN[np.uint64(child), corner]
        mesh.zones[current, corner, 0] = mesh.zones[parent, inherited, 0]
        mesh.zones[current, corner, 1] = mesh.zones[parent, inherited, 1]


@rare_kernel
def _enter_sector(mesh: Mesh, sector: int) -> None:
    """Set the two outer corners at depth 0 to those of a sector. The other is the centre."""
    for corner in range(1, 3):
        sine, cosine = sin_cos(multiply(divide(PI, SECTORS / 2), sector + corner - 1.0))
        mesh.zones[0, corner, 0] = multiply(float(RADIUS), cosine)
        mesh.zones[0, corner, 1] = multiply(float(RADIUS), sine)


@inlined_kernel
def next_triangle(machine: Machine, mesh: Mesh) -> tuple[float, float]:
    """Advance to the next triangle at the deepest level, and return its centroid.

    The centroid and the corners may be estimates, but their integer parts are exactly BASIC's.
    """
    number = mesh.triangle_count
    leaf = mesh.level + 1  # the depth of the smallest triangles
    # In base 4, a triangle's number spells the child taken at each depth below its sector.
    # So only the zones from its last non-zero digit down differ from the previous triangle's.
    first_new_depth = leaf
    while first_new_depth and not (number >> 2 * (leaf - first_new_depth)) & 3:
        first_new_depth -= 1
    for depth in range(first_new_depth, leaf + 1):
        if depth:
            _enter_child(mesh, depth, (number >> 2 * (leaf - depth)) & 3)
        else:
            _enter_sector(mesh, number >> 2 * leaf)
        if mesh.is_hierarchical:
            _inherit_or_draw(machine, mesh, depth)
        if depth < leaf:
            for edge in range(3):
                mesh.draws[np.uint64(depth), edge, 0] = rnd_fraction(machine)
                mesh.draws[np.uint64(depth), edge, 1] = rnd_fraction(machine)
                _estimate_midpoint(mesh, np.uint64(depth), edge)
            mesh.midpoint_count += 3
    mesh.triangle_count += 1
    mesh.exact_depth = min(mesh.exact_depth, first_new_depth)

    zones = mesh.zones
    row = np.uint64(leaf)
    x = (zones[row, 0, 0] + zones[row, 1, 0] + zones[row, 2, 0]) * (1 / 3)
    y = (zones[row, 0, 1] + zones[row, 1, 1] + zones[row, 2, 1]) * (1 / 3)
    needs_exact = _is_near_integer(x) | _is_near_integer(y)
    for corner in range(3):
        needs_exact |= _is_near_integer(zones[row, corner, 0])
        needs_exact |= _is_near_integer(zones[row, corner, 1])
    return exact_centroid(mesh) if needs_exact else (x, y)


@kernel
def _is_near_integer(value: float) -> bool:
    """Return whether an estimate is so near an integer that BASIC might truncate it differently.

    BASIC truncates towards zero, so values on either side of 0 are safe.
    """
    return bool((abs(value - np.rint(value)) < TOLERANCE) & (abs(value) > 0.5))


@rare_kernel
def exact_centroid(mesh: Mesh) -> tuple[float, float]:
    """Recompute the current triangle's corners exactly as BASIC does, and return its centroid."""
    zones = mesh.zones
    leaf = mesh.level + 1
    for depth in range(mesh.exact_depth, leaf + 1):
        if depth:
            _enter_child(mesh, depth, ((mesh.triangle_count - 1) >> 2 * (leaf - depth)) & 3)
        if depth < leaf:
            for edge in range(3):
                _place_exact_midpoint(mesh, depth, edge)
    mesh.exact_depth = leaf
    return (
        divide(add(add(zones[leaf, 0, 0], zones[leaf, 1, 0]), zones[leaf, 2, 0]), 3.0),
        divide(add(add(zones[leaf, 0, 1], zones[leaf, 1, 1]), zones[leaf, 2, 1]), 3.0),
    )


@inlined_kernel
def paint_triangle(machine: Machine, mesh: Mesh, colour: int) -> None:
    """Fill the current triangle, as the listing does with GCOL, two MOVEs and PLOT 85."""
    zones = mesh.zones
    leaf = np.uint64(mesh.level + 1)
    raster.fill_triangle(
        machine,
        raster.solid_ink(machine, colour),
        to_pixel(machine, int(zones[leaf, 0, 0]), int(zones[leaf, 0, 1])),
        to_pixel(machine, int(zones[leaf, 1, 0]), int(zones[leaf, 1, 1])),
        to_pixel(machine, int(zones[leaf, 2, 0]), int(zones[leaf, 2, 1])),
    )
