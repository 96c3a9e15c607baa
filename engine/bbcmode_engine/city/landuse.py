"""The demonstration program: draw a land use for each triangle, by its distance from the centre."""

import math

import numpy as np

from bbcmode_engine.beeb.functions import sqr
from bbcmode_engine.beeb.literal import constant
from bbcmode_engine.beeb.machine import Machine
from bbcmode_engine.beeb.real import add, multiply, subtract
from bbcmode_engine.beeb.rnd import rnd_integer
from bbcmode_engine.city.choosers import as_table
from bbcmode_engine.city.mesh import Mesh, next_triangle, paint_triangle
from bbcmode_engine.city.profiles import USE_COLOURS, VACANT, Profiles
from bbcmode_engine.jit import kernel
from bbcmode_engine.record import Floats


def profile_table(profiles: Profiles) -> Floats:
    """The profiles as BASIC reads them."""
    table = as_table(profiles)
    terms = [term if math.isinf(term) else constant(term) for term in table.ravel().tolist()]
    return np.array(terms).reshape(table.shape)


@kernel
def _probability(table: Floats, use: int, distance: float) -> float:
    piece = 0
    while distance > table[use, piece, 0]:
        piece += 1
    rise = multiply(table[use, piece, 2], subtract(distance, table[use, piece, 3]))
    return float(max(add(table[use, piece, 1], rise), table[use, piece, 4]))


@kernel
def paint_land_use(machine: Machine, mesh: Mesh, table: Floats, triangles: int) -> None:
    for _ in range(triangles):
        x, y = next_triangle(machine, mesh)
        distance = sqr(add(multiply(x, x), multiply(y, y)))
        if mesh.is_hierarchical:
            draw = int(multiply(mesh.luck[mesh.level + 2], 1000.0)) + 1
        else:
            draw = rnd_integer(machine, 1000)
        colour, claimed = VACANT, 0.0
        for use in range(len(USE_COLOURS)):
            claimed = add(claimed, _probability(table, use, distance))
            if draw <= multiply(claimed, 1000.0):
                colour = USE_COLOURS[use]
                break
        paint_triangle(machine, mesh, colour)
