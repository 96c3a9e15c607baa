"""Finds the value of a model's parameter whose simulated clusters are most like an observed one.

`values` are the parameter's values, and `simulated` has a row of `shape_features` for each.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from bbcmode_engine.measure.gliding import gliding_counts
from bbcmode_engine.measure.shape import block_sums
from bbcmode_engine.record import Floats, Mask

_BOX_SIDES = np.array([1, 2, 4, 8])


def gyration_radii(x: NDArray[Any], y: NDArray[Any]) -> Floats:
    """Return the radius of gyration of the first cell, of the first two cells, and so on."""
    points, counts = x + 1j * y, np.arange(1, len(x) + 1)
    variances = (abs(points) ** 2).cumsum() / counts - abs(points.cumsum() / counts) ** 2
    return np.asarray(np.sqrt(variances.clip(0)))


def shape_features(built: Mask) -> Floats:
    """Return six weighted logarithms that summarise a cluster's shape.

    They describe its number of cells, how its box count falls at each of three doublings of the
    side, the spread of its cells' distances from the centre, and the share of cells in its core.
    """
    counts = np.log(gliding_counts(built, _BOX_SIDES))
    rows, columns = np.nonzero(built)
    distances = np.hypot(rows - rows.mean(), columns - columns.mean())
    spread = np.log((distances.std() + 0.5) / (distances.mean() + 0.5))
    core = np.log((distances < distances.mean() / 2).mean() + 0.01)
    return np.array([counts[0] / 2, *np.diff(counts), spread / 2, core / 4])


def downsample(built: Mask, side: int) -> Mask:
    """Merge each square of `side` cells into one. The fullest are built, to keep the area."""
    mass = block_sums(built, side)
    fullest = np.argsort(-mass, None, "stable")[: max(1, round(mass.sum() / side**2))]
    return np.asarray(np.bincount(fullest, minlength=mass.size).reshape(mass.shape) > 0)


def nearest_parameter(values: Floats, simulated: Floats, observed: Floats) -> float:
    """Return a rough estimate of the parameter, by interpolating between one cluster per value."""
    candidates = np.linspace(values[0], values[-1], 200)
    expected = np.column_stack([np.interp(candidates, values, feature) for feature in simulated.T])
    return float(candidates[((expected - observed) ** 2).sum(axis=1).argmin()])


def chi_squared(
    values: Floats, simulated: Floats, observed: Floats, candidates: Floats, tolerance: float
) -> Floats:
    """Return the χ² of the observed features at each candidate value of the parameter.

    Each feature is modelled as a quadratic in the parameter. `tolerance` is a standard deviation
    that is added to each feature's scatter, because no town is exactly like a model's cluster.
    """
    curves = np.polyfit(values, simulated, 2)
    residuals = simulated - np.vander(values, 3) @ curves
    covariance = residuals.T @ residuals / (len(values) - 3) + tolerance**2 * np.eye(len(observed))
    differences = np.vander(candidates, 3) @ curves - observed
    return np.asarray((differences * np.linalg.solve(covariance, differences.T).T).sum(axis=1))
