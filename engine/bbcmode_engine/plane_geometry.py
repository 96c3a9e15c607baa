"""Geometry of points that are given as complex numbers, x + iy."""

import itertools
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from bbcmode_engine.record import Floats, Mask

ComplexPoints = NDArray[np.complex128]


def distance_to_segment(points: ComplexPoints, start: complex, end: complex) -> Floats:
    """Return each point's distance to the nearest point of a line segment."""
    direction = end - start
    divisor = direction or 1  # A segment of no length is a point.
    fraction_along = np.clip(((points - start) / divisor).real, 0, 1)
    return np.asarray(abs(points - start - fraction_along * direction))


def inside_polygon(points: ComplexPoints, outline: Sequence[complex]) -> Mask:
    """Return whether each point is inside the polygon with these corners, by the even-odd rule."""
    inside = np.zeros(points.shape, bool)
    for start, end in itertools.pairwise([*outline, outline[0]]):
        if start.imag == end.imag:
            continue
        edge = end - start
        is_level_with_edge = (start.imag > points.imag) != (end.imag > points.imag)
        crossing_x = start.real + (points.imag - start.imag) * edge.real / edge.imag
        inside ^= is_level_with_edge & (points.real < crossing_x)
    return inside
