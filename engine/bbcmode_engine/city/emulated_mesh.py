"""The unglued triangle mesh of equations (1) to (3), with the listing's arithmetic.

The listing recurses. Here the recursion's stack is kept in a record, so a run can stop after
any triangle and go on later.

Only the whole part of a coordinate reaches the screen. So a mesh may be estimated in plain
floating point, and worked out as BASIC does only where that leaves a whole part in doubt.
"""

from typing import Annotated

import numpy as np

from bbcmode_engine.beeb import raster
from bbcmode_engine.beeb.functions import PI, sin_cos
from bbcmode_engine.beeb.graphics import to_pixel
from bbcmode_engine.beeb.literal import constant
from bbcmode_engine.beeb.machine import Machine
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
TOLERANCE = 1e-4  # units. An estimate strays from BASIC's value by under 3e-6 at each depth.


class Mesh(Record):
    level: int
    slide: float
    swing: float
    # For each zone from the sector down: three corners, then the three midpoints, as x and y.
    zones: Annotated[Floats, (MAX_LEVEL + 2, 6, 2)]
    draws: Annotated[Floats, (MAX_LEVEL + 1, 3, 2)]  # the two of each of those midpoints
    is_hierarchical: bool
    clustering: float
    inherited_draws: Annotated[
        Floats, MAX_LEVEL + 3
    ]  # a sector's, and then each zone's from there down
    triangles: int  # finished so far
    exact_to: int  # the depth from which zones are only estimates
    midpoints: int
    zones_entered: int


def new_mesh(level: int, roughness: float, clustering: float | None) -> Mesh:
    mesh = Mesh.zeroed()
    mesh.level = level
    mesh.is_hierarchical, mesh.clustering = clustering is not None, constant(clustering or 0.0)
    mesh.slide = multiply(constant(MIDPOINT_SHIFT_RANGE), constant(roughness))
    mesh.swing = multiply(constant(MIDPOINT_ANGLE_RANGE), constant(roughness))
    return mesh


@rare_kernel
def _place_midpoint(mesh: Mesh, depth: int, edge: int) -> None:
    zones, end = mesh.zones, (edge + 1) % 3
    x, y = zones[depth, edge, 0], zones[depth, edge, 1]
    along = add(0.5, multiply(mesh.slide, subtract(mesh.draws[depth, edge, 0], 0.5)))
    turn = multiply(mesh.swing, subtract(mesh.draws[depth, edge, 1], 0.5))
    dx = multiply(along, subtract(zones[depth, end, 0], x))
    dy = multiply(along, subtract(zones[depth, end, 1], y))
    sine, cosine = sin_cos(turn)
    zones[depth, 3 + edge, 0] = subtract(add(x, multiply(dx, cosine)), multiply(dy, sine))
    zones[depth, 3 + edge, 1] = add(add(y, multiply(dx, sine)), multiply(dy, cosine))


@kernel
def _estimate_midpoint(mesh: Mesh, depth: np.uint64, edge: int) -> None:
    zones, end = mesh.zones, edge + 1 if edge < 2 else 0
    x, y = zones[depth, edge, 0], zones[depth, edge, 1]
    along = 0.5 + mesh.slide * (mesh.draws[depth, edge, 0] - 0.5)
    turn = mesh.swing * (mesh.draws[depth, edge, 1] - 0.5)
    dx, dy = along * (zones[depth, end, 0] - x), along * (zones[depth, end, 1] - y)
    square = turn * turn
    sine = turn * (1 - square * (1 / 6 - square * (1 / 120)))
    cosine = 1 - square * (1 / 2 - square * (1 / 24 - square * (1 / 720)))
    zones[depth, 3 + edge, 0] = x + dx * cosine - dy * sine
    zones[depth, 3 + edge, 1] = y + dx * sine + dy * cosine


@kernel
def _take_luck(machine: Machine, mesh: Mesh, depth: int) -> None:
    if depth == 0:
        mesh.inherited_draws[0] = rnd_fraction(machine)
    keeps = rnd_fraction(machine) < mesh.clustering
    mesh.inherited_draws[depth + 1] = (
        mesh.inherited_draws[depth] if keeps else rnd_fraction(machine)
    )
    mesh.zones_entered += 1


@inlined_kernel
def _inherit(mesh: Mesh, depth: int, child: int) -> None:
    own, parent = np.uint64(depth), np.uint64(depth - 1)
    for corner in range(3):
        inherited = _CHILDREN[np.uint64(child), corner]
        mesh.zones[own, corner, 0] = mesh.zones[parent, inherited, 0]
        mesh.zones[own, corner, 1] = mesh.zones[parent, inherited, 1]


@rare_kernel
def _enter_sector(mesh: Mesh, sector: int) -> None:
    for corner in range(1, 3):
        sine, cosine = sin_cos(multiply(divide(PI, SECTORS / 2), sector + corner - 1.0))
        mesh.zones[0, corner, 0] = multiply(float(RADIUS), cosine)
        mesh.zones[0, corner, 1] = multiply(float(RADIUS), sine)


@inlined_kernel
def next_triangle(machine: Machine, mesh: Mesh) -> tuple[float, float]:
    """Divide down to the next smallest triangle, and estimate its centroid."""
    number, leaf = mesh.triangles, mesh.level + 1
    # In base 4, a triangle's number spells the child taken at each depth below its sector.
    changed = leaf
    while changed and not number >> 2 * (leaf - changed) & 3:
        changed -= 1
    for depth in range(changed, leaf + 1):
        if depth:
            _inherit(mesh, depth, number >> 2 * (leaf - depth) & 3)
        else:
            _enter_sector(mesh, number >> 2 * leaf)
        if mesh.is_hierarchical:
            _take_luck(machine, mesh, depth)
        if depth < leaf:
            for edge in range(3):
                mesh.draws[np.uint64(depth), edge, 0] = rnd_fraction(machine)
                mesh.draws[np.uint64(depth), edge, 1] = rnd_fraction(machine)
                _estimate_midpoint(mesh, np.uint64(depth), edge)
            mesh.midpoints += 3
    mesh.triangles += 1
    mesh.exact_to = min(mesh.exact_to, changed)

    zones, at = mesh.zones, np.uint64(leaf)
    x = (zones[at, 0, 0] + zones[at, 1, 0] + zones[at, 2, 0]) * (1 / 3)
    y = (zones[at, 0, 1] + zones[at, 1, 1] + zones[at, 2, 1]) * (1 / 3)
    in_doubt = _is_in_doubt(x) | _is_in_doubt(y)
    for corner in range(3):
        in_doubt |= _is_in_doubt(zones[at, corner, 0]) | _is_in_doubt(zones[at, corner, 1])
    return exact_centroid(mesh) if in_doubt else (x, y)


@kernel
def _is_in_doubt(value: float) -> bool:
    """BASIC truncates toward zero, so either side of 0 is the same."""
    return bool((abs(value - np.rint(value)) < TOLERANCE) & (abs(value) > 0.5))


@rare_kernel
def exact_centroid(mesh: Mesh) -> tuple[float, float]:
    """Of the latest triangle, whose corners become exact too."""
    zones, leaf = mesh.zones, mesh.level + 1
    for depth in range(mesh.exact_to, leaf + 1):
        if depth:
            _inherit(mesh, depth, mesh.triangles - 1 >> 2 * (leaf - depth) & 3)
        for edge in range(3 if depth < leaf else 0):
            _place_midpoint(mesh, depth, edge)
    mesh.exact_to = leaf
    return (
        divide(add(add(zones[leaf, 0, 0], zones[leaf, 1, 0]), zones[leaf, 2, 0]), 3.0),
        divide(add(add(zones[leaf, 0, 1], zones[leaf, 1, 1]), zones[leaf, 2, 1]), 3.0),
    )


@inlined_kernel
def paint_triangle(machine: Machine, mesh: Mesh, colour: int) -> None:
    """GCOL, two MOVEs and PLOT 85."""
    zones, leaf = mesh.zones, np.uint64(mesh.level + 1)
    raster.fill_triangle(
        machine,
        raster.make_ink(machine, raster.SET, colour),
        to_pixel(machine, int(zones[leaf, 0, 0]), int(zones[leaf, 0, 1])),
        to_pixel(machine, int(zones[leaf, 1, 0]), int(zones[leaf, 1, 1])),
        to_pixel(machine, int(zones[leaf, 2, 0]), int(zones[leaf, 2, 1])),
    )
