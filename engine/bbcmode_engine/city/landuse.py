"""The demonstration program: draw a land use for each triangle, by its distance from the centre."""

import math

import numpy as np

from bbcmode_engine.beeb.functions import sqr
from bbcmode_engine.beeb.literal import constant
from bbcmode_engine.beeb.machine import Machine
from bbcmode_engine.beeb.real import add, multiply, subtract
from bbcmode_engine.beeb.rnd import rnd_integer
from bbcmode_engine.city.choosers import profiles_to_array
from bbcmode_engine.city.emulated_mesh import (
    TOLERANCE,
    Mesh,
    exact_centroid,
    next_triangle,
    paint_triangle,
)
from bbcmode_engine.city.profiles import USE_COLOURS, VACANT, Profiles
from bbcmode_engine.jit import kernel, rare_kernel
from bbcmode_engine.record import Floats


def profiles_to_basic_reals(profiles: Profiles) -> Floats:
    """The profiles as BASIC reads them."""
    table = profiles_to_array(profiles)
    terms = [term if math.isinf(term) else constant(term) for term in table.ravel().tolist()]
    return np.array(terms).reshape(table.shape)


@kernel
def _probability(table: Floats, use: int, distance: float) -> float:
    piece = 0
    while distance > table[use, piece, 0]:
        piece += 1
    rise = multiply(table[use, piece, 2], subtract(distance, table[use, piece, 3]))
    return float(max(add(table[use, piece, 1], rise), table[use, piece, 4]))


@rare_kernel
def _exact_colour(table: Floats, x: float, y: float, draw: int) -> int:
    distance, claimed = sqr(add(multiply(x, x), multiply(y, y))), 0.0
    for use in range(len(USE_COLOURS)):
        claimed = add(claimed, _probability(table, use, distance))
        if draw <= multiply(claimed, 1000.0):
            return USE_COLOURS[use]
    return VACANT


@kernel
def _estimated_colour(table: Floats, x: float, y: float, draw: int) -> int:
    """In plain floating point, or -1 where the call is too close for that."""
    distance, claimed, doubt = math.sqrt(x * x + y * y), 0.0, 0.0
    for use in range(len(USE_COLOURS)):
        piece = 0
        while distance > table[use, piece, 0] - 2 * TOLERANCE:
            if distance < table[use, piece, 0] + 2 * TOLERANCE:
                return -1
            piece += 1
        rise = table[use, piece, 2] * (distance - table[use, piece, 3])
        claimed += max(table[use, piece, 1] + rise, table[use, piece, 4])
        doubt += 2 * TOLERANCE * abs(table[use, piece, 2]) + 1e-8 * (1 + abs(rise) + abs(claimed))
        if abs(draw / 1000 - claimed) < doubt:
            return -1
        if draw / 1000 < claimed:
            return USE_COLOURS[use]
    return VACANT


@kernel
def paint_land_use(machine: Machine, mesh: Mesh, table: Floats, triangles: int) -> None:
    for _ in range(triangles):
        x, y = next_triangle(machine, mesh)
        if mesh.is_hierarchical:
            draw = int(multiply(mesh.inherited_draws[mesh.level + 2], 1000.0)) + 1
        else:
            draw = rnd_integer(machine, 1000)
        colour = _estimated_colour(table, x, y, draw)
        if colour < 0:
            x, y = exact_centroid(mesh)
            colour = _exact_colour(table, x, y, draw)
        paint_triangle(machine, mesh, colour)
