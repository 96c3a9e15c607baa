"""The emulated London program: reads an age from the screen, and paints a house type over it.

Each choice is first estimated in native floating point. Close calls are decided again with
BASIC's five-byte reals, so the result is always the listing's.
"""

import math
from typing import Annotated

from bbcmode_engine.beeb.functions import exp, sqr
from bbcmode_engine.beeb.literal import constant
from bbcmode_engine.beeb.machine import Machine
from bbcmode_engine.beeb.os.graphics import point
from bbcmode_engine.beeb.real import add, divide, multiply
from bbcmode_engine.beeb.rnd import rnd_fraction
from bbcmode_engine.city.choosers import house_log_odds
from bbcmode_engine.city.emulated_mesh import (
    TOLERANCE,
    TOO_CLOSE_TO_CALL,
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
    """A house-type model in BASIC's reals, and counts of how a run has used it."""

    coefficients: Annotated[Floats, (2, 3, 3)]  # by ring, equation and variable
    inner_km: float
    units_per_km: float
    random_choice: bool  # whether a type is drawn by its probability, or is the likeliest
    tolerance: float  # the most by which estimated log-odds can differ from BASIC's

    overwritten_reads: int  # triangles whose centroid an earlier triangle had painted over
    choices: int  # triangles for which a house type was computed


def new_housing(model: HouseModel, units_per_km: float, random_choice: bool) -> Housing:
    """Return the model with each number rounded as BASIC reads it from the listing."""
    housing = Housing.zeroed()
    housing.coefficients[:] = [
        [[constant(term) for term in equation] for equation in ring] for ring in model.rings
    ]
    housing.inner_km = constant(model.inner_km)
    housing.units_per_km = constant(units_per_km)
    housing.random_choice = random_choice

    max_constant, max_per_km, max_per_year = abs(housing.coefficients).max(axis=(0, 1)).tolist()
    max_log_odds = max_constant + max_per_km * 2 * RADIUS / units_per_km + max_per_year * max(AGES)
    position_error = 4 * TOLERANCE * max_per_km / units_per_km
    rounding_error = 1e-8 * max_log_odds
    housing.tolerance = position_error + rounding_error + 1e-5
    return housing


@kernel
def _exact_log_odds(housing: Housing, equation: int, km: float, age: float) -> float:
    """Return the log-odds from one of the three equations, exactly as BASIC computes them."""
    terms = housing.coefficients
    ring = 0 if km <= housing.inner_km else 1
    by_distance = add(terms[ring, equation, 0], multiply(terms[ring, equation, 1], km))
    return add(by_distance, multiply(terms[ring, equation, 2], age))


@rare_kernel
def _exact_choice(housing: Housing, x: float, y: float, age: float, draw: float) -> int:
    """Return the index of the house type at a point, exactly as BASIC chooses it.

    It is either the likeliest type, by the paper's equation (30), or the type that `draw` picks.
    """
    km = divide(sqr(add(multiply(x, x), multiply(y, y))), housing.units_per_km)
    # These are odds against a purpose-built flat, whose own odds are 1.
    converted = exp(_exact_log_odds(housing, 0, km, age))
    terraced = exp(_exact_log_odds(housing, 1, km, age))
    detached = exp(_exact_log_odds(housing, 2, km, age))
    if not housing.random_choice:
        best = max(1.0, converted, terraced, detached)
        if best == 1:
            return 0
        if best == converted:
            return 1
        if best == terraced:
            return 2
        return 3
    flats = add(1.0, converted)
    all_but_detached = add(flats, terraced)
    # The type's index is the number of cumulative odds that the scaled draw reaches.
    draw = multiply(draw, add(all_but_detached, detached))
    return int(draw >= 1) + int(draw >= flats) + int(draw >= all_but_detached)


@inlined_kernel
def _estimated_choice(housing: Housing, x: float, y: float, age: float, draw: float) -> int:
    """Return what `_exact_choice` would, using native floating point, or TOO_CLOSE_TO_CALL."""
    km = math.sqrt(x * x + y * y) / housing.units_per_km
    if abs(km - housing.inner_km) * housing.units_per_km < 4 * TOLERANCE:
        return TOO_CLOSE_TO_CALL
    _, converted, terraced, detached = house_log_odds(
        housing.coefficients, housing.inner_km, km, age
    )
    if not housing.random_choice:
        # Any type above the cutoff could be the likeliest. Sums avoid unpredictable branches.
        cutoff = max(0.0, converted, terraced, detached) - housing.tolerance
        candidate_count = (
            int(cutoff < 0)
            + int(cutoff < converted)
            + int(cutoff < terraced)
            + int(cutoff < detached)
        )
        chosen = int(cutoff < converted) + 2 * int(cutoff < terraced) + 3 * int(cutoff < detached)
        return chosen if candidate_count == 1 else TOO_CLOSE_TO_CALL
    flats = 1 + math.exp(converted)
    all_but_detached = flats + math.exp(terraced)
    draw *= all_but_detached + math.exp(detached)
    margin = min(abs(draw - 1), abs(draw - flats), abs(draw - all_but_detached))
    if margin <= 2 * housing.tolerance * draw:
        return TOO_CLOSE_TO_CALL
    return int(draw >= 1) + int(draw >= flats) + int(draw >= all_but_detached)


@inlined_kernel
def _choose_colour(
    machine: Machine, mesh: Mesh, housing: Housing, x: float, y: float, draw: float
) -> int:
    """Return a triangle's colour, from the pixel at its centroid (x, y)."""
    pixel = point(machine, int(x), int(y))
    if pixel >= VACANT:  # An earlier triangle has hidden the age, so its colour is copied.
        housing.overwritten_reads += 1
        return pixel
    if pixel < 1:  # The land is vacant, or off the screen.
        return VACANT

    housing.choices += 1
    age = float(AGES[pixel - 1])
    chosen = _estimated_choice(housing, x, y, age, draw)
    if chosen == TOO_CLOSE_TO_CALL:
        x, y = exact_centroid(mesh)
        chosen = _exact_choice(housing, x, y, age, draw)
    return FIRST_HOUSE_TYPE + chosen


@kernel
def paint_housing(machine: Machine, mesh: Mesh, housing: Housing, count: int) -> None:
    """Paint the mesh's next `count` triangles over the age map on the screen."""
    for _ in range(count):
        x, y = next_triangle(machine, mesh)
        # Every triangle takes its draw, needed or not, so that the mesh does not depend on the map.
        if housing.random_choice and not mesh.is_hierarchical:
            draw = rnd_fraction(machine)
        else:
            draw = mesh.inherited_draws[mesh.level + 2]
        paint_triangle(machine, mesh, _choose_colour(machine, mesh, housing, x, y, draw))
