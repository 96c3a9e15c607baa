"""The statistics of tables 7.2 and 8.1, from a list of cells."""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from bbcmode_engine.jit import kernel
from bbcmode_engine.record import Floats, Integers


def signature(count: Floats | float, radius: Floats | float) -> Floats:
    """(8.13): D(R) = 2 + log(N(R) / πR²) / log R."""
    return np.asarray(2 + np.log(count / (np.pi * radius**2)) / np.log(radius))


@kernel
def _contacts(keys: Integers, width: int) -> tuple[int, int, int]:
    """Neighbours in all, those by a side, and the cells that have all eight. Keys are sorted."""
    neighbours = by_a_side = interior = above = below = 0
    for n, key in enumerate(keys):
        while keys[above] < key - width - 1:
            above += 1
        while below < len(keys) and keys[below] < key + width - 1:
            below += 1
        found = -1
        for start, middle in (above, key - width), (max(n - 1, 0), key), (below, key + width):
            for other in keys[start : start + 3]:
                found += abs(other - middle) <= 1
                by_a_side += abs(other - middle) == (middle == key)
        neighbours += found
        interior += found == 8
    return neighbours, by_a_side, interior


def _regression(radii: Floats) -> float | None:
    """As in table 7.3: log N(R) on log R, over the first 26 of 50 bands. `radii` are sorted."""
    edges = radii[-1] * np.arange(1, 27) / 50
    counts = np.searchsorted(radii, edges * (1 + 1e-12), "right")
    kept = (counts > 0) & (edges >= 1)
    return (
        float(np.polyfit(np.log(edges[kept]), np.log(counts[kept]), 1)[0])
        if kept.sum() > 2
        else None
    )


def cluster_statistics(x: NDArray[Any], y: NDArray[Any], radii: Floats) -> dict[str, Any]:
    """Neighbours are counted among the eight, and `radii` are from the centre."""
    cells, width = len(x), int(x.max()) - int(x.min()) + 3
    keys = np.sort((y.astype(np.int64) - y.min() + 1) * width + (x - x.min() + 1))
    neighbours, by_a_side, interior = map(int, _contacts(keys, width))
    radii = np.sort(radii)
    largest, mean, open_sides = float(radii[-1]), float(radii.mean()), 4 * cells - by_a_side

    def dimension(radius: float) -> float | None:
        within = int(np.searchsorted(radii, radius, "right"))
        return float(signature(within, radius)) if radius > 1 and within else None

    lasts = np.flatnonzero((np.diff(radii, append=np.inf) > 0) & (radii > 1))
    return {
        "cells": cells,
        "max_radius": largest,
        "mean_radius": mean,
        "radius_sd": float(radii.std()),
        "density": cells / (math.pi * largest**2) if largest else None,
        "neighbours": neighbours / cells,
        "boundary_cells": cells - interior,
        "interior_cells": interior,
        "boundary_ratio": 1 - interior / cells,
        "boundary_length": open_sides,
        "tortuosity": open_sides / (2 * math.pi * largest) if largest else None,
        "dimension": dimension(mean),
        "dimension_estimator": "the signature at the mean radius (8.13)",
        "regression_dimension": _regression(radii),
        "dimension_at_edge": dimension(largest),
        "mean_dimension": float(signature(lasts + 1.0, radii[lasts]).mean())
        if lasts.size
        else None,
    }
