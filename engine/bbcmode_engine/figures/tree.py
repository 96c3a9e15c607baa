"""Fractal trees, each made as a list of generations of branches from the trunk outwards.

Widths follow Leonardo's rule, equation (2.36) of Fractal Cities: a stem's width to some power
equals the sum of its branches' widths to that power. That power is the `width_exponent`. If it is
None, every branch is as wide as the trunk.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from bbcmode_engine.figures.drawing import Points
from bbcmode_engine.plane_geometry import inside_polygon
from bbcmode_engine.portable_maths import unit_vector
from bbcmode_engine.record import Floats, Integers

_SAMPLES_PER_SIDE = 500  # of the grid of points that stands for the area within an outline


class Branch(NamedTuple):
    """How one branch at each fork relates to the stem that it grows from."""

    ratio: float  # of its length to the stem's
    angle: float  # in degrees, anticlockwise


class Generation(NamedTuple):
    """All the branches that are the same number of forks from the trunk."""

    strokes: Points  # n × 2: each branch's base and tip
    widths: Floats  # as fractions of the trunk's width


def self_similar_tree(
    branches: Sequence[Branch], width_exponent: float | None, level: int
) -> list[Generation]:
    """Return a trunk from 0 to i, and `level` generations in which every tip grows `branches`."""
    # Multiplying a stem by one of these complex numbers scales it and rotates it.
    factors = np.array([branch.ratio * unit_vector(branch.angle) for branch in branches])
    if width_exponent:
        lengths = abs(factors)
        width_ratios = lengths / (lengths**width_exponent).sum() ** (1 / width_exponent)
    else:
        width_ratios = np.ones(len(branches))
    generations = [Generation(np.array([[0, 1j]]), np.ones(1))]
    for _ in range(level):
        stems, stem_widths = generations[-1]
        forks = stems[:, 1].repeat(len(factors))
        tips = forks + np.outer(stems[:, 1] - stems[:, 0], factors).ravel()
        widths = np.outer(stem_widths, width_ratios).ravel()
        generations.append(Generation(np.column_stack([forks, tips]), widths))
    return generations


def _grid_points_inside(outline: Sequence[complex]) -> Points:
    corners = np.array(outline)
    x = np.linspace(corners.real.min(), corners.real.max(), _SAMPLES_PER_SIDE)
    y = np.linspace(corners.imag.min(), corners.imag.max(), _SAMPLES_PER_SIDE)
    points = (x + 1j * y[:, None]).ravel()
    return np.asarray(points[inside_polygon(points, outline)])


def _mean_by_region(values: Points, regions: Integers) -> Points:
    """Return the mean of the values in each region, rounded so that every platform agrees."""
    sums = np.bincount(regions, values.real) + 1j * np.bincount(regions, values.imag)
    return np.asarray((sums / np.bincount(regions)).round(9), complex)


def space_filling_tree(
    outline: Sequence[complex],
    root: complex,
    reach: float,
    width_exponent: float | None,
    level: int,
) -> list[Generation]:
    """Return a tree that grows from `root` to fill a polygon, or no tree if it has no area.

    Each branch serves a region, and grows the fraction `reach` of the way to its centroid. The
    region is then cut in two across its longest direction, and each half gets a branch.
    """
    points = _grid_points_inside(outline)
    if not len(points):
        return []
    regions = np.zeros(len(points), np.int64)  # the branch that serves each point
    forks = np.array([root])
    generations = []
    for _ in range(level + 1):
        centroids = _mean_by_region(points, regions)
        area_shares = np.bincount(regions) / len(points)
        tips = forks + reach * (centroids - forks)
        widths = area_shares ** (1 / width_exponent) if width_exponent else np.ones(len(tips))
        generations.append(Generation(np.column_stack([forks, tips]), widths))

        offsets = points - centroids[regions]
        # The mean square of x + iy has twice the angle of the longest direction. The small term
        # picks the horizontal where a region has no longest direction.
        long_axes = np.sqrt(_mean_by_region(offsets**2, regions) + 1e-7)
        is_in_second_half = (offsets * long_axes[regions].conj()).real.round(9) > 0
        halves, regions = np.unique(2 * regions + is_in_second_half, return_inverse=True)
        forks = tips[halves // 2]
    return generations
