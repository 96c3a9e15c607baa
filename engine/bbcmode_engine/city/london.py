"""The London program: read an age off the screen, and paint a house type over it."""

import math
from typing import Annotated

from bbcmode_engine.beeb.functions import exp, sqr
from bbcmode_engine.beeb.graphics import point
from bbcmode_engine.beeb.literal import constant
from bbcmode_engine.beeb.machine import Machine
from bbcmode_engine.beeb.real import add, divide, multiply
from bbcmode_engine.beeb.rnd import rnd_fraction
from bbcmode_engine.city.choosers import house_log_odds
from bbcmode_engine.city.emulated_mesh import (
    TOLERANCE,
    Mesh,
    exact_centroid,
    next_triangle,
    paint_triangle,
)
from bbcmode_engine.city.geometry import RADIUS
from bbcmode_engine.city.house_choice import AGES, FIRST_HOUSE_TYPE, VACANT, HouseModel
from bbcmode_engine.jit import inlined_kernel, kernel, rare_kernel
from bbcmode_engine.record import Floats, Record


class Housing(Record):
    coefficients: Annotated[Floats, (2, 3, 3)]  # by ring, equation and variable
    inner_km: float
    units_per_km: float
    random_choice: bool
    tolerance: float  # in estimated log-odds

    overwritten_reads: int
    choices: int


def new_housing(model: HouseModel, units_per_km: float, random_choice: bool) -> Housing:
    housing = Housing.zeroed()
    housing.coefficients[:] = [
        [[constant(term) for term in equation] for equation in ring] for ring in model.rings
    ]
    housing.inner_km = constant(model.inner_km)
    housing.units_per_km = constant(units_per_km)
    housing.random_choice = random_choice
    constants, slopes, by_age = abs(housing.coefficients).max(axis=(0, 1)).tolist()
    largest = constants + slopes * 2 * RADIUS / units_per_km + by_age * AGES[0]
    housing.tolerance = 4 * TOLERANCE * slopes / units_per_km + 1e-8 * largest + 1e-5
    return housing


@kernel
def _log_odds(housing: Housing, equation: int, km: float, age: float) -> float:
    terms, ring = housing.coefficients, 0 if km <= housing.inner_km else 1
    by_distance = add(terms[ring, equation, 0], multiply(terms[ring, equation, 1], km))
    return add(by_distance, multiply(terms[ring, equation, 2], age))


@rare_kernel
def _exact_choice(housing: Housing, x: float, y: float, age: float, draw: float) -> int:
    """Equation (30), or a draw."""
    km = divide(sqr(add(multiply(x, x), multiply(y, y))), housing.units_per_km)
    converted, terraced, detached = (
        exp(_log_odds(housing, 0, km, age)),
        exp(_log_odds(housing, 1, km, age)),
        exp(_log_odds(housing, 2, km, age)),
    )
    if not housing.random_choice:
        best = max(1.0, converted, terraced, detached)
        return 0 if best == 1 else 1 if best == converted else 2 if best == terraced else 3
    flats = add(1.0, converted)
    all_but_detached = add(flats, terraced)
    draw = multiply(draw, add(all_but_detached, detached))
    return int(draw >= 1) + int(draw >= flats) + int(draw >= all_but_detached)


@inlined_kernel
def _estimated_choice(housing: Housing, x: float, y: float, age: float, draw: float) -> int:
    """In plain floating point, or -1 where the call is too close for that."""
    km = math.sqrt(x * x + y * y) / housing.units_per_km
    if abs(km - housing.inner_km) * housing.units_per_km < 4 * TOLERANCE:
        return -1
    _, converted, terraced, detached = house_log_odds(
        housing.coefficients, housing.inner_km, km, age
    )
    if not housing.random_choice:
        near = max(0.0, converted, terraced, detached) - housing.tolerance
        rivals = int(near < 0) + int(near < converted) + int(near < terraced) + int(near < detached)
        chosen = int(near < converted) + 2 * int(near < terraced) + 3 * int(near < detached)
        return chosen if rivals == 1 else -1
    flats = 1 + math.exp(converted)
    all_but_detached = flats + math.exp(terraced)
    draw *= all_but_detached + math.exp(detached)
    if (
        min(abs(draw - 1), abs(draw - flats), abs(draw - all_but_detached))
        <= 2 * housing.tolerance * draw
    ):
        return -1
    return int(draw >= 1) + int(draw >= flats) + int(draw >= all_but_detached)


@inlined_kernel
def _colour(machine: Machine, mesh: Mesh, housing: Housing, x: float, y: float, draw: float) -> int:
    found = point(machine, int(x), int(y))
    if found >= VACANT:
        housing.overwritten_reads += 1
        return found
    if found < 1:
        return VACANT

    housing.choices += 1
    age = float(AGES[found - 1])
    chosen = _estimated_choice(housing, x, y, age, draw)
    if chosen < 0:
        x, y = exact_centroid(mesh)
        chosen = _exact_choice(housing, x, y, age, draw)
    return FIRST_HOUSE_TYPE + chosen


@kernel
def paint_housing(machine: Machine, mesh: Mesh, housing: Housing, triangles: int) -> None:
    for _ in range(triangles):
        x, y = next_triangle(machine, mesh)
        # Every triangle takes its draw, needed or not, so that the mesh does not depend on the map.
        is_own = housing.random_choice and not mesh.is_hierarchical
        draw = rnd_fraction(machine) if is_own else mesh.inherited_draws[mesh.level + 2]
        paint_triangle(machine, mesh, _colour(machine, mesh, housing, x, y, draw))
