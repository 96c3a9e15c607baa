"""The BBC Micro's own mesh as plain triangles, as it was or with its edges glued."""

import cmath

import numpy as np

from bbcmode_engine.beeb import graphics
from bbcmode_engine.beeb.machine import Machine, mode_2
from bbcmode_engine.beeb.rnd import rnd_fraction, seed_rnd
from bbcmode_engine.city.glued import SECTOR_CORNERS
from bbcmode_engine.city.plan import CHILDREN, ORIGIN, SLIDE, SWING, triangle_count
from bbcmode_engine.jit import kernel
from bbcmode_engine.record import Bytes, Floats


@kernel
def _draws(machine: Machine, draws: Floats) -> None:
    for n in range(len(draws)):
        draws[n] = rnd_fraction(machine)


def replay_mesh(
    seed: int, level: int, roughness: float, triangles_draw: bool, glue: bool
) -> tuple[Floats, Floats]:
    """Corners and sites, from the numbers that RND gives the listing.

    With `glue`, an edge keeps the first midpoint drawn for it. `triangles_draw` says whether the
    program takes a random number for each triangle, which shifts those of later midpoints.
    """
    machine, numbers = mode_2(), np.empty(3 * triangle_count(level))
    seed_rnd(machine, -(seed or 2**31))
    _draws(machine, numbers)
    rnd = iter(numbers.tolist()).__next__
    known: dict[frozenset[complex], complex] = {}
    triangles: list[tuple[complex, ...]] = []
    draws: list[float] = []

    def midpoint(start: complex, end: complex) -> complex:
        along, turn = 0.5 + SLIDE * roughness * (rnd() - 0.5), SWING * roughness * (rnd() - 0.5)
        drawn = start + (end - start) * cmath.rect(along, turn)
        return known.setdefault(frozenset((start, end)), drawn) if glue else drawn

    def zone(splits: int, a: complex, b: complex, c: complex) -> None:
        if splits == 0:
            triangles.append((a, b, c))
            draws.append(rnd() if triangles_draw else 0.0)
            return
        points = a, b, c, midpoint(a, b), midpoint(b, c), midpoint(c, a)
        for one, two, three in CHILDREN:
            zone(splits - 1, points[one], points[two], points[three])

    for sector in SECTOR_CORNERS:
        zone(level + 1, *(complex(x, y) for x, y in sector))
    corners = np.array(triangles).view(float).reshape(-1, 3, 2)
    return corners, np.column_stack([corners.mean(axis=1), draws])


@kernel
def _plot(machine: Machine, corners: Floats, colours: Bytes) -> None:
    for n in range(len(colours)):
        graphics.gcol(machine, 0, colours[n])
        for corner in range(3):
            number = graphics.TRIANGLE if corner == 2 else graphics.MOVE
            graphics.plot(machine, number, int(corners[n, corner, 0]), int(corners[n, corner, 1]))


def plot_triangles(memory: bytes, corners: Floats, colours: Bytes) -> Machine:
    """A machine that has drawn these with PLOT 85, over this screen."""
    machine = mode_2()
    machine.memory[:] = np.frombuffer(memory, np.uint8)
    graphics.set_origin(machine, *ORIGIN)
    _plot(machine, corners, colours)
    return machine
