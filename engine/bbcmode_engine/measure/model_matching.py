"""Which value of a model's parameter makes clusters most like a given one."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from bbcmode_engine.measure.gliding import gliding_counts
from bbcmode_engine.measure.shape import block_sums
from bbcmode_engine.record import Floats, Mask

_SIDES = np.array([1, 2, 4, 8])


def gyration_radii(x: NDArray[Any], y: NDArray[Any]) -> Floats:
    """Of the first cell, the first two, and so on."""
    places, counts = x + 1j * y, np.arange(1, len(x) + 1)
    squares = (abs(places) ** 2).cumsum() / counts - abs(places.cumsum() / counts) ** 2
    return np.asarray(np.sqrt(squares.clip(0)))


def shape_features(built: Mask) -> Floats:
    """Logarithms: of its cells, of how box counts fall, and of how it lies round its middle."""
    counts = np.log(gliding_counts(built, _SIDES))
    rows, columns = np.nonzero(built)
    away = np.hypot(rows - rows.mean(), columns - columns.mean())
    spread = np.log((away.std() + 0.5) / (away.mean() + 0.5))
    core = np.log((away < away.mean() / 2).mean() + 0.01)
    return np.array([counts[0] / 2, *np.diff(counts), spread / 2, core / 4])


def downsample(built: Mask, side: int) -> Mask:
    """On cells of this side. The fullest are built, as many as keep the area."""
    mass = block_sums(built, side)
    order = np.argsort(-mass, None, "stable")[: max(1, round(mass.sum() / side**2))]
    return np.asarray(np.bincount(order, minlength=mass.size).reshape(mass.shape) > 0)


def nearest_parameter(values: Floats, simulated: Floats, wanted: Floats) -> float:
    """Roughly, from one cluster at each value."""
    between = np.linspace(values[0], values[-1], 200)
    expected = np.column_stack([np.interp(between, values, each) for each in simulated.T])
    return float(between[((expected - wanted) ** 2).sum(axis=1).argmin()])


def chi_squared(
    values: Floats, simulated: Floats, wanted: Floats, at: Floats, tolerance: float
) -> Floats:
    """χ² at each of these values, from clusters at values round them.

    `tolerance` is a further deviation in each trait, since no town is exactly a model's cluster.
    """
    curves = np.polyfit(values, simulated, 2)
    scatter = simulated - np.vander(values, 3) @ curves
    covariance = scatter.T @ scatter / (len(values) - 3) + tolerance**2 * np.eye(len(wanted))
    apart = np.vander(at, 3) @ curves - wanted
    return np.asarray((apart * np.linalg.solve(covariance, apart.T).T).sum(axis=1))
