"""Trees, as a list of generations of branches from the trunk outwards.

Widths follow Leonardo's rule, (2.36): a stem's width to some power is the sum of its branches'.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from bbcmode_engine.figures.drawing import Points
from bbcmode_engine.plane_geometry import inside_polygon
from bbcmode_engine.portable_maths import unit_vector
from bbcmode_engine.record import Floats

_SAMPLES = 500  # a side, of the space within an outline


class Branch(NamedTuple):
    ratio: float
    angle: float  # degrees anticlockwise


class Generation(NamedTuple):
    strokes: Points
    widths: Floats  # as parts of the trunk's


def self_similar_tree(
    branches: Sequence[Branch], leonardo: float | None, level: int
) -> list[Generation]:
    """Without Leonardo's power, every branch is as wide as the trunk."""
    turns = np.array([branch.ratio * unit_vector(branch.angle) for branch in branches])
    shares = np.ones(len(branches))
    if leonardo:
        shares = abs(turns) / (abs(turns) ** leonardo).sum() ** (1 / leonardo)
    generations = [Generation(np.array([[0, 1j]]), np.ones(1))]
    for _ in range(level):
        strokes, widths = generations[-1]
        forks = strokes[:, 1].repeat(len(turns))
        tips = forks + np.outer(strokes[:, 1] - strokes[:, 0], turns).ravel()
        generations.append(
            Generation(np.column_stack([forks, tips]), np.outer(widths, shares).ravel())
        )
    return generations


def space_filling_tree(
    outline: Sequence[complex], root: complex, reach: float, leonardo: float | None, level: int
) -> list[Generation]:
    """Each branch serves a part of the space, and goes `reach` of the way to that part's middle.

    Its two branches halve that part across its longest direction.
    """
    corners = np.array(outline)
    x, y = (np.linspace(axis.min(), axis.max(), _SAMPLES) for axis in (corners.real, corners.imag))
    places = (x + 1j * y[:, None]).ravel()
    places = places[inside_polygon(places, outline)]
    served, forks, generations = np.zeros(len(places), np.int64), np.array([root]), []

    def mean(values: Points) -> Points:
        sums = np.bincount(served, values.real) + 1j * np.bincount(served, values.imag)
        return np.asarray((sums / np.bincount(served)).round(9), complex)

    for _ in range(level + 1 if len(places) else 0):
        middles, shares = mean(places), np.bincount(served) / len(places)
        tips = forks + reach * (middles - forks)
        widths = shares ** (1 / leonardo) if leonardo else np.ones(len(shares))
        generations.append(Generation(np.column_stack([forks, tips]), widths))
        offsets = places - middles[served]
        # The mean square of x + iy points along the longest direction, at twice its angle.
        longest = np.sqrt(mean(offsets**2) + 1e-7)
        halves = 2 * served + ((offsets * longest[served].conj()).real.round(9) > 0)
        kept, served = np.unique(halves, return_inverse=True)
        forks = tips[kept // 2]
    return generations
