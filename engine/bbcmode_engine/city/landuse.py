"""The emulated land-use program: draws each triangle's use by its distance from the centre.

Each choice is first estimated in native floating point. Close calls are decided again with
BASIC's five-byte reals, so the result is always the listing's.
"""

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
    TOO_CLOSE_TO_CALL,
    Mesh,
    exact_centroid,
    next_triangle,
    paint_triangle,
)
from bbcmode_engine.city.profiles import (
    FLOOR,
    INTERCEPT,
    SLOPE,
    START,
    UP_TO,
    USE_COLOURS,
    VACANT,
    Profiles,
)
from bbcmode_engine.jit import kernel, rare_kernel
from bbcmode_engine.record import Floats

_MAX_DRAW = 1000  # The listing chooses with RND(1000), which is an integer from 1 to this.


def profiles_to_basic_reals(profiles: Profiles) -> Floats:
    """Return the table of profiles, with each number rounded as BASIC reads it from the listing."""
    table = profiles_to_array(profiles)
    terms = [term if math.isinf(term) else constant(term) for term in table.ravel().tolist()]
    return np.array(terms).reshape(table.shape)


@kernel
def _exact_probability(table: Floats, use: int, distance: float) -> float:
    """Return a land use's probability at a distance, exactly as BASIC computes it."""
    piece = 0
    while distance > table[use, piece, UP_TO]:
        piece += 1
    rise = multiply(table[use, piece, SLOPE], subtract(distance, table[use, piece, START]))
    return float(max(add(table[use, piece, INTERCEPT], rise), table[use, piece, FLOOR]))


@rare_kernel
def _exact_colour(table: Floats, x: float, y: float, draw: int) -> int:
    """Return the colour of the land use that a draw picks at a point, exactly as BASIC does."""
    distance = sqr(add(multiply(x, x), multiply(y, y)))
    cumulative = 0.0
    for use in range(len(USE_COLOURS)):
        cumulative = add(cumulative, _exact_probability(table, use, distance))
        if draw <= multiply(cumulative, float(_MAX_DRAW)):
            return USE_COLOURS[use]
    return VACANT


@kernel
def _estimated_colour(table: Floats, x: float, y: float, draw: int) -> int:
    """Return what `_exact_colour` would, using native floating point, or TOO_CLOSE_TO_CALL."""
    distance = math.sqrt(x * x + y * y)
    cumulative = max_error = 0.0
    for use in range(len(USE_COLOURS)):
        piece = 0
        while distance > table[use, piece, UP_TO] - 2 * TOLERANCE:
            if distance < table[use, piece, UP_TO] + 2 * TOLERANCE:
                return TOO_CLOSE_TO_CALL
            piece += 1
        rise = table[use, piece, SLOPE] * (distance - table[use, piece, START])
        cumulative += max(table[use, piece, INTERCEPT] + rise, table[use, piece, FLOOR])
        position_error = 2 * TOLERANCE * abs(table[use, piece, SLOPE])
        rounding_error = 1e-8 * (1 + abs(rise) + abs(cumulative))
        max_error += position_error + rounding_error
        if abs(draw / _MAX_DRAW - cumulative) < max_error:
            return TOO_CLOSE_TO_CALL
        if draw / _MAX_DRAW < cumulative:
            return USE_COLOURS[use]
    return VACANT


@kernel
def paint_land_use(machine: Machine, mesh: Mesh, table: Floats, count: int) -> None:
    """Paint the mesh's next `count` triangles, each in the colour of a random land use."""
    for _ in range(count):
        x, y = next_triangle(machine, mesh)
        if mesh.is_hierarchical:
            draw = int(multiply(mesh.inherited_draws[mesh.level + 2], float(_MAX_DRAW))) + 1
        else:
            draw = rnd_integer(machine, _MAX_DRAW)
        colour = _estimated_colour(table, x, y, draw)
        if colour == TOO_CLOSE_TO_CALL:
            x, y = exact_centroid(mesh)
            colour = _exact_colour(table, x, y, draw)
        paint_triangle(machine, mesh, colour)
