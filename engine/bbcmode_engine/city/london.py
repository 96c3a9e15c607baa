"""The London program: read an age off the screen, and paint a house type over it."""

from typing import Annotated

from bbcmode_engine.beeb.functions import exp, sqr
from bbcmode_engine.beeb.graphics import point
from bbcmode_engine.beeb.literal import constant
from bbcmode_engine.beeb.machine import Machine
from bbcmode_engine.beeb.real import add, divide, multiply, truncate
from bbcmode_engine.beeb.rnd import rnd_fraction
from bbcmode_engine.city.house_choice import AGES, FIRST_HOUSE_TYPE, VACANT, HouseModel
from bbcmode_engine.city.mesh import Mesh, next_triangle, paint_triangle
from bbcmode_engine.jit import kernel
from bbcmode_engine.record import Floats, Record


class Housing(Record):
    coefficients: Annotated[Floats, (2, 3, 3)]  # by ring, equation and variable
    inner_km: float
    units_per_km: float
    random_choice: bool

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
    return housing


@kernel
def _log_odds(housing: Housing, equation: int, km: float, age: float) -> float:
    terms, ring = housing.coefficients, 0 if km <= housing.inner_km else 1
    by_distance = add(terms[ring, equation, 0], multiply(terms[ring, equation, 1], km))
    return add(by_distance, multiply(terms[ring, equation, 2], age))


@kernel
def _likeliest(log_odds: tuple[float, float, float, float]) -> int:
    """Equation (30)."""
    best = 0
    for house_type in range(1, 4):
        rival, leader = log_odds[house_type], log_odds[best]
        # EXP is right to 1 part in 10^7, so only a closer call than that needs working out.
        if rival > leader if abs(rival - leader) > 1e-6 else exp(rival) > exp(leader):
            best = house_type
    return best


@kernel
def _drawn(log_odds: tuple[float, float, float, float], draw: float) -> int:
    flats = add(1.0, exp(log_odds[1]))
    all_but_detached = add(flats, exp(log_odds[2]))
    draw = multiply(draw, add(all_but_detached, exp(log_odds[3])))
    return int(draw >= 1) + int(draw >= flats) + int(draw >= all_but_detached)


@kernel
def _colour(machine: Machine, housing: Housing, x: float, y: float, draw: float) -> int:
    found = point(machine, truncate(x), truncate(y))
    if found >= VACANT:
        housing.overwritten_reads += 1
        return found
    if found < 1:
        return VACANT

    housing.choices += 1
    age = float(AGES[found - 1])
    km = divide(sqr(add(multiply(x, x), multiply(y, y))), housing.units_per_km)
    log_odds = (
        0.0,
        _log_odds(housing, 0, km, age),
        _log_odds(housing, 1, km, age),
        _log_odds(housing, 2, km, age),
    )
    chosen = _drawn(log_odds, draw) if housing.random_choice else _likeliest(log_odds)
    return FIRST_HOUSE_TYPE + chosen


@kernel
def paint_housing(machine: Machine, mesh: Mesh, housing: Housing, triangles: int) -> None:
    for _ in range(triangles):
        x, y = next_triangle(machine, mesh)
        # Every triangle takes its draw, needed or not, so that the mesh does not depend on the map.
        is_own = housing.random_choice and not mesh.is_hierarchical
        draw = rnd_fraction(machine) if is_own else mesh.luck[mesh.level + 2]
        paint_triangle(machine, mesh, _colour(machine, housing, x, y, draw))
