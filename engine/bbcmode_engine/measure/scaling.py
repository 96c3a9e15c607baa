"""The exponent of a power law that holds only between a raster's grain and a pattern's width.

    log amount = c + slope × log size + g/size + a u + b u² + d u³ + ripples,   u = size / width

Left free, the terms for the grain and the edge give wild answers on real towns, where no one law
holds. So each has a normal prior, and the size of the ripples is weighed by the evidence. Clean
data then settle the terms themselves, and rough data leave them at their usual values.
"""

import itertools
from typing import NamedTuple

import numpy as np

from bbcmode_engine.measure.regression import TooFewPointsError
from bbcmode_engine.record import Floats

_RIPPLES = np.geomspace(0.0003, 0.3, 16)  # their standard deviations, equally likely beforehand
_RIPPLE_LENGTH = 0.3  # in log size
_SCATTER = 0.03  # of each point alone, as a part of the ripples


class Priors(NamedTuple):
    """Standard deviations, but for the first two."""

    edge: float  # the usual a, at a slope of 0
    edge_by_slope: float  # and its change with the slope
    standard_deviations: tuple[float, float, float, float]  # of g, a, b and d
    unexplained: float  # of the slope, by all that the law leaves out


class PowerLawFit(NamedTuple):
    slope: float
    error: float  # a standard deviation
    corrected: Floats  # the logarithms of the amounts, less the terms for the grain and the edge
    partly_corrected: Floats  # less only what every pattern has, which leaves any drift to be seen


def fit_power_law(
    sizes: Floats, amounts: Floats, width: float, noise: Floats, priors: Priors
) -> PowerLawFit:
    """`noise` says how many times larger the ripples are at each size."""
    if len(sizes) < 3:
        raise TooFewPointsError
    logs, u = np.log(sizes), sizes / width
    x, y = logs + priors.edge_by_slope * u, np.log(amounts) - priors.edge * u
    x, y = x - x.mean(), y - y.mean()
    terms = np.column_stack([1 / sizes, u, u**2, u**3]) * priors.standard_deviations
    alike = np.exp(-0.5 * ((logs[:, None] - logs) / _RIPPLE_LENGTH) ** 2)
    ripples = (alike + _SCATTER**2 * np.eye(len(x))) * noise * noise[:, None]
    # For each size of ripple, generalised least squares. The 1 leaves the constant free.
    covariances = _RIPPLES[:, None, None] ** 2 * ripples + terms @ terms.T + 1
    by_x, by_y = np.moveaxis(np.linalg.solve(covariances, np.column_stack([x, y])[None]), 2, 0)
    information = by_x @ x
    slopes = by_x @ y / information
    misfits = by_y @ y - slopes**2 * information
    evidence = -0.5 * (np.linalg.slogdet(covariances)[1] + misfits + np.log(information))
    weights = np.exp(evidence - evidence.max())
    weights /= weights.sum()
    slope = float(weights @ slopes)
    variance = weights @ (1 / information + (slopes - slope) ** 2) + priors.unexplained**2
    fitted = terms * (terms.T @ (weights @ (by_y - slopes[:, None] * by_x)))
    unbent = np.log(amounts) - (priors.edge + priors.edge_by_slope * slope) * u
    # Lines one cell thick flatten the finest slopes of any cluster. Thick ones are a real bend.
    of_thin_lines = fitted[:, 0] * (fitted[0, 0] * slope > 0)
    return PowerLawFit(
        slope, float(np.sqrt(variance)), unbent - fitted.sum(axis=1), unbent - of_thin_lines
    )


def geometric_sizes(low: float, high: float, per_octave: int = 5) -> Floats:
    """From `low` itself, and up to `high`."""
    return np.asarray(low * 2 ** np.arange(0, np.log2(high / low) + 1e-9, 1 / per_octave))


def local_slopes(sizes: Floats, logs: Floats, reach: float = 0.35) -> Floats:
    """At each size, the slope over about an octave round it."""
    x = np.log(sizes)
    lows, highs = (x - reach).clip(x[0]), (x + reach).clip(None, x[-1])
    return np.asarray((np.interp(highs, x, logs) - np.interp(lows, x, logs)) / (highs - lows))


def half_slopes(sizes: Floats, logs: Floats) -> tuple[float, float]:
    """Over the finer half of the sizes, and over the coarser."""
    x = np.log(sizes)
    ends = np.linspace(x[0], x[-1], 3)
    halves = (np.linspace(low, high, 20) for low, high in itertools.pairwise(ends))
    finer, coarser = (float(np.polyfit(at, np.interp(at, x, logs), 1)[0]) for at in halves)
    return finer, coarser
