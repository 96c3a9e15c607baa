"""Fits a power law that holds only between a raster's cell size and a pattern's width.

    log amount = c + slope × log size + g/size + a u + b u² + d u³ + noise,   u = size / width

The term in g allows for the raster's grain, and those in u for the pattern's edge. The noise is a
Gaussian process, so it is alike at similar sizes.

Left free, the grain and edge terms give wild answers on real towns, where no one law holds. So each
has a normal prior, and each level of noise is weighted by its marginal likelihood. Clean data then
determine the terms themselves, and rough data leave them at their usual values.
"""

import itertools
from typing import NamedTuple

import numpy as np

from bbcmode_engine.measure.regression import TooFewPointsError
from bbcmode_engine.record import Floats

_NOISE_LEVELS = np.geomspace(0.0003, 0.3, 16)  # standard deviations, equally likely a priori
_CORRELATION_LENGTH = 0.3  # in log size
_NUGGET = 0.03  # each point's independent noise, as a share of the correlated noise


class Priors(NamedTuple):
    """Normal priors on the terms of this module's equation. Only a has a mean other than 0."""

    edge: float  # the mean of a, when the slope is 0
    edge_by_slope: float  # the change in that mean for each unit of slope
    standard_deviations: tuple[float, float, float, float]  # of g, a, b and d
    unexplained: float  # a standard deviation added to the slope's, for all that the law omits


class PowerLawFit(NamedTuple):
    """A fitted exponent, and the log amounts with the grain and edge terms taken out."""

    slope: float
    error: float  # the slope's standard deviation
    corrected: Floats  # without all the fitted terms
    partly_corrected: Floats  # without only those that every pattern has, so that drift still shows


def fit_power_law(
    sizes: Floats, amounts: Floats, width: float, noise: Floats, priors: Priors
) -> PowerLawFit:
    """Fit this module's equation. `noise` is the relative size of the noise at each size.

    Raises `TooFewPointsError` if there are fewer than three sizes.
    """
    if len(sizes) < 3:
        raise TooFewPointsError
    log_sizes, u = np.log(sizes), sizes / width
    x, y = log_sizes + priors.edge_by_slope * u, np.log(amounts) - priors.edge * u
    x, y = x - x.mean(), y - y.mean()
    terms = np.column_stack([1 / sizes, u, u**2, u**3]) * priors.standard_deviations
    correlations = np.exp(-0.5 * ((log_sizes[:, None] - log_sizes) / _CORRELATION_LENGTH) ** 2)
    noise_covariance = (correlations + _NUGGET**2 * np.eye(len(x))) * noise * noise[:, None]

    # Solve by generalised least squares at each level of noise. Adding 1 leaves the constant free.
    covariances = _NOISE_LEVELS[:, None, None] ** 2 * noise_covariance + terms @ terms.T + 1
    weighted_x, weighted_y = np.moveaxis(
        np.linalg.solve(covariances, np.column_stack([x, y])[None]), 2, 0
    )
    information = weighted_x @ x
    slopes = weighted_x @ y / information
    misfits = weighted_y @ y - slopes**2 * information

    # Average over the levels of noise, in proportion to their marginal likelihoods.
    log_evidence = -0.5 * (np.linalg.slogdet(covariances)[1] + misfits + np.log(information))
    weights = np.exp(log_evidence - log_evidence.max())
    weights /= weights.sum()
    slope = float(weights @ slopes)
    variance = weights @ (1 / information + (slopes - slope) ** 2) + priors.unexplained**2

    fitted = terms * (terms.T @ (weights @ (weighted_y - slopes[:, None] * weighted_x)))
    without_edge = np.log(amounts) - (priors.edge + priors.edge_by_slope * slope) * u
    # Lines one cell thick flatten the finest slopes of any cluster. Thick ones are a real bend.
    thin_line_term = fitted[:, 0] if fitted[0, 0] * slope > 0 else 0.0
    return PowerLawFit(
        slope,
        float(np.sqrt(variance)),
        without_edge - fitted.sum(axis=1),
        without_edge - thin_line_term,
    )


def geometric_sizes(low: float, high: float, per_octave: int = 5) -> Floats:
    """Return sizes in a constant ratio, starting at `low` and not exceeding `high`."""
    return np.asarray(low * 2 ** np.arange(0, np.log2(high / low) + 1e-9, 1 / per_octave))


def local_slopes(sizes: Floats, logs: Floats, reach: float = 0.35) -> Floats:
    """Return the log-log slope at each size, over `reach` on either side in log size.

    `logs` are the logarithms of the amounts. The default spans about one doubling of the size.
    """
    x = np.log(sizes)
    lows, highs = (x - reach).clip(x[0]), (x + reach).clip(None, x[-1])
    return np.asarray((np.interp(highs, x, logs) - np.interp(lows, x, logs)) / (highs - lows))


def half_slopes(sizes: Floats, logs: Floats) -> tuple[float, float]:
    """Return the log-log slope over the finer half of the sizes, and over the coarser half."""
    x = np.log(sizes)
    ends = np.linspace(x[0], x[-1], 3)
    halves = (np.linspace(low, high, 20) for low, high in itertools.pairwise(ends))
    finer, coarser = (
        float(np.polyfit(points, np.interp(points, x, logs), 1)[0]) for points in halves
    )
    return finer, coarser
