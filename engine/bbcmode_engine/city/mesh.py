"""The unglued triangle mesh of equations (1) to (3), with the listing's arithmetic.

The listing recurses. Here the recursion's stack is kept in a record, so a run can stop after
any triangle and go on later.
"""

from typing import Annotated

from bbcmode_engine.beeb import graphics
from bbcmode_engine.beeb.functions import PI, sin_cos
from bbcmode_engine.beeb.literal import constant
from bbcmode_engine.beeb.machine import Machine
from bbcmode_engine.beeb.real import add, divide, multiply, subtract, truncate
from bbcmode_engine.beeb.rnd import rnd_fraction
from bbcmode_engine.city.plan import CHILDREN, DEEPEST_LEVEL, RADIUS, SECTORS, SLIDE, SWING
from bbcmode_engine.jit import kernel
from bbcmode_engine.record import Floats, Record


class Mesh(Record):
    level: int
    slide: float
    swing: float
    # For each zone from the sector down: three corners, then the three midpoints, as x and y.
    zones: Annotated[Floats, (DEEPEST_LEVEL + 2, 6, 2)]
    is_hierarchical: bool
    clustering: float
    luck: Annotated[Floats, DEEPEST_LEVEL + 3]  # a sector's, and then each zone's from there down
    triangles: int  # finished so far
    midpoints: int
    zones_entered: int


def new_mesh(level: int, roughness: float, clustering: float | None) -> Mesh:
    mesh = Mesh.zeroed()
    mesh.level = level
    mesh.is_hierarchical, mesh.clustering = clustering is not None, constant(clustering or 0.0)
    mesh.slide = multiply(constant(SLIDE), constant(roughness))
    mesh.swing = multiply(constant(SWING), constant(roughness))
    return mesh


@kernel
def _place_midpoint(machine: Machine, mesh: Mesh, depth: int, edge: int) -> None:
    zones, end = mesh.zones, (edge + 1) % 3
    x, y = zones[depth, edge, 0], zones[depth, edge, 1]
    along = add(0.5, multiply(mesh.slide, subtract(rnd_fraction(machine), 0.5)))
    turn = multiply(mesh.swing, subtract(rnd_fraction(machine), 0.5))
    dx = multiply(along, subtract(zones[depth, end, 0], x))
    dy = multiply(along, subtract(zones[depth, end, 1], y))
    sine, cosine = sin_cos(turn)
    zones[depth, 3 + edge, 0] = subtract(add(x, multiply(dx, cosine)), multiply(dy, sine))
    zones[depth, 3 + edge, 1] = add(add(y, multiply(dx, sine)), multiply(dy, cosine))
    mesh.midpoints += 1


@kernel
def _take_luck(machine: Machine, mesh: Mesh, depth: int) -> None:
    if depth == 0:
        mesh.luck[0] = rnd_fraction(machine)
    keeps = rnd_fraction(machine) < mesh.clustering
    mesh.luck[depth + 1] = mesh.luck[depth] if keeps else rnd_fraction(machine)
    mesh.zones_entered += 1


@kernel
def next_triangle(machine: Machine, mesh: Mesh) -> tuple[float, float]:
    """Divide down to the next smallest triangle, and give its centroid."""
    zones, leaf = mesh.zones, mesh.level + 1
    # In base 4, a triangle's number spells the child taken at each depth below its sector.
    for depth in range(leaf + 1):
        branch = mesh.triangles >> 2 * (leaf - depth)
        if branch << 2 * (leaf - depth) != mesh.triangles:
            continue
        if depth == 0:
            for corner in range(1, 3):
                sine, cosine = sin_cos(multiply(divide(PI, SECTORS / 2), branch + corner - 1.0))
                zones[0, corner, 0] = multiply(RADIUS, cosine)
                zones[0, corner, 1] = multiply(RADIUS, sine)
        else:
            for corner in range(3):
                for axis in range(2):
                    inherited = CHILDREN[branch & 3][corner]
                    zones[depth, corner, axis] = zones[depth - 1, inherited, axis]
        if mesh.is_hierarchical:
            _take_luck(machine, mesh, depth)
        if depth < leaf:
            for edge in range(3):
                _place_midpoint(machine, mesh, depth, edge)
    mesh.triangles += 1
    return (
        divide(add(add(zones[leaf, 0, 0], zones[leaf, 1, 0]), zones[leaf, 2, 0]), 3.0),
        divide(add(add(zones[leaf, 0, 1], zones[leaf, 1, 1]), zones[leaf, 2, 1]), 3.0),
    )


@kernel
def paint_triangle(machine: Machine, mesh: Mesh, colour: int) -> None:
    zones, leaf = mesh.zones, mesh.level + 1
    graphics.gcol(machine, 0, colour)
    for corner in range(3):
        number = graphics.TRIANGLE if corner == 2 else graphics.MOVE
        x, y = truncate(zones[leaf, corner, 0]), truncate(zones[leaf, corner, 1])
        graphics.plot(machine, number, x, y)
