"""Geometry of points given as x + iy."""

import itertools
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from bbcmode_engine.record import Floats, Mask

ComplexPoints = NDArray[np.complex128]


def distance_to_segment(places: ComplexPoints, start: complex, end: complex) -> Floats:
    along = np.clip(((places - start) / (end - start or 1)).real, 0, 1)
    return np.asarray(abs(places - start - along * (end - start)))


def inside_polygon(places: ComplexPoints, outline: Sequence[complex]) -> Mask:
    inside = np.zeros(places.shape, bool)
    for start, end in itertools.pairwise([*outline, outline[0]]):
        if start.imag != end.imag:
            crossing = (
                start.real + (places.imag - start.imag) * (end - start).real / (end - start).imag
            )
            inside ^= ((start.imag > places.imag) != (end.imag > places.imag)) & (
                places.real < crossing
            )
    return inside
