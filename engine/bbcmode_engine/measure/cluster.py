"""Statistics of a cluster's size and shape, as in tables 7.2 and 8.1."""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from bbcmode_engine.jit import kernel
from bbcmode_engine.record import Floats, Integers

# As in table 7.3, the regression uses the first 26 of 50 rings round the centre.
_BANDS = 50
_FITTED_BANDS = 26


def signature(count: Floats | float, radius: Floats | float) -> Floats:
    """Return the fractal signature D(R) = 2 + log(N(R) / πR²) / log R, equation (8.13).

    `count` is N(R), the number of built cells within the radius R.
    """
    return np.asarray(2 + np.log(count / (np.pi * radius**2)) / np.log(radius))


@kernel
def _count_contacts(keys: Integers, width: int) -> tuple[int, int, int]:
    """Return the total of neighbours, the total that share a side, and the number of inner cells.

    An inner cell has all eight neighbours. `keys` are the cells' `row × width + column`, sorted.
    """
    neighbours = side_neighbours = interior = above = below = 0
    for n, key in enumerate(keys):
        while keys[above] < key - width - 1:
            above += 1
        while below < len(keys) and keys[below] < key + width - 1:
            below += 1
        count = -1  # The cell finds itself too.
        for start, middle in (above, key - width), (max(n - 1, 0), key), (below, key + width):
            side_offset = 1 if middle == key else 0  # left and right, or straight above or below
            for other in keys[start : start + 3]:
                count += abs(other - middle) <= 1
                side_neighbours += abs(other - middle) == side_offset
        neighbours += count
        interior += count == 8
    return neighbours, side_neighbours, interior


def _regression_dimension(radii: Floats) -> float | None:
    """Return the slope of log N(R) on log R, or None if there are too few rings.

    `radii` are the cells' distances from the centre, sorted.
    """
    edges = radii[-1] * np.arange(1, _FITTED_BANDS + 1) / _BANDS
    counts = np.searchsorted(radii, edges * (1 + 1e-12), "right")
    is_fitted = (counts > 0) & (edges >= 1)
    if is_fitted.sum() < 3:
        return None
    return float(np.polyfit(np.log(edges[is_fitted]), np.log(counts[is_fitted]), 1)[0])


def _signature_at(radii: Floats, radius: float) -> float | None:
    """Return the signature at one radius, or None where it is undefined. `radii` are sorted."""
    count = int(np.searchsorted(radii, radius, "right"))
    return float(signature(count, radius)) if radius > 1 and count else None


def _mean_signature(radii: Floats) -> float | None:
    """Return the mean of the signature over every distinct radius above 1. `radii` are sorted."""
    is_last_at_radius = np.diff(radii, append=np.inf) > 0
    indices = np.flatnonzero(is_last_at_radius & (radii > 1))
    if not indices.size:
        return None
    return float(signature(indices + 1.0, radii[indices]).mean())


def cluster_statistics(x: NDArray[Any], y: NDArray[Any], radii: Floats) -> dict[str, Any]:
    """Return statistics of the cells at (`x`, `y`), which lie at `radii` from the centre.

    Neighbours are counted among the eight. A statistic that is undefined is None.
    """
    cells = len(x)
    width = int(x.max()) - int(x.min()) + 3  # A margin keeps each row's ends from the next row.
    keys = np.sort((y.astype(np.int64) - y.min() + 1) * width + (x - x.min() + 1))
    neighbours, side_neighbours, interior = map(int, _count_contacts(keys, width))
    radii = np.sort(radii)
    max_radius, mean_radius = float(radii[-1]), float(radii.mean())
    open_sides = 4 * cells - side_neighbours
    return {
        "cells": cells,
        "max_radius": max_radius,
        "mean_radius": mean_radius,
        "radius_sd": float(radii.std()),
        "density": cells / (math.pi * max_radius**2) if max_radius else None,
        "neighbours": neighbours / cells,
        "boundary_cells": cells - interior,
        "interior_cells": interior,
        "boundary_ratio": 1 - interior / cells,
        "boundary_length": open_sides,
        "tortuosity": open_sides / (2 * math.pi * max_radius) if max_radius else None,
        "dimension": _signature_at(radii, mean_radius),
        "dimension_estimator": "the signature at the mean radius (8.13)",
        "regression_dimension": _regression_dimension(radii),
        "dimension_at_edge": _signature_at(radii, max_radius),
        "mean_dimension": _mean_signature(radii),
    }
