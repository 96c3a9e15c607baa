"""Weighted linear regression on log-log axes, with a bootstrap interval for the slope."""

from typing import NamedTuple

import numpy as np

from bbcmode_engine.record import Floats, Integers

Z_95 = 1.96  # standard errors on each side of the mean, in a 95% normal interval
RESAMPLES = 1000
_MAX_BOOTSTRAP_POINTS = 2000  # With more, the interval comes from the standard error.


class TooFewPointsError(Exception):
    """There are too few distinct sizes to fit a line to."""


class LineFit(NamedTuple):
    """A line fitted to logarithms."""

    slope: float
    intercept: float
    standard_error: float
    r2: float  # adjusted, as in the book's tables
    low: float  # With `high`, the 95% interval of the slope.
    high: float


def _weighted_lines(x: Floats, y: Floats, weights: Floats) -> tuple[Floats, Floats]:
    """Return the slope and intercept of a line for each row of weights. Each row sums to 1."""
    mean_x, mean_y = weights @ x, weights @ y
    variance = weights @ (x * x) - mean_x**2
    slopes = (weights @ (x * y) - mean_x * mean_y) / np.where(variance > 1e-12, variance, np.nan)
    return slopes, mean_y - slopes * mean_x


def _bootstrap_counts(count: int, seed: int) -> Integers:
    """Return how often each point (column) is drawn in each resample (row)."""
    picks = np.random.default_rng(seed).integers(count, size=(RESAMPLES, count))
    picks += count * np.arange(RESAMPLES)[:, None]
    return np.bincount(picks.ravel(), minlength=picks.size).reshape(picks.shape)


def fit_log_log(
    sizes: Floats, amounts: Floats, seed: int, weights: Floats | None = None
) -> LineFit:
    """Regress log amount on log size, leaving out amounts of 0.

    Raises `TooFewPointsError` if fewer than three distinct sizes remain.
    """
    is_positive = amounts > 0
    x, y = np.log(sizes[is_positive]), np.log(amounts[is_positive])
    if len(np.unique(x)) < 3:
        raise TooFewPointsError
    weights = np.ones(len(x)) if weights is None else weights[is_positive]
    weights = weights / weights.sum()
    centre = float(x.mean())
    x = x - centre
    slope, intercept = map(float, _weighted_lines(x, y, weights))
    residual_variance = weights @ (y - intercept - slope * x) ** 2 / (len(x) - 2)
    error = float(np.sqrt(residual_variance / (weights @ (x - weights @ x) ** 2)))
    variance = weights @ (y - weights @ y) ** 2 / (len(x) - 1)
    low, high = slope - Z_95 * error, slope + Z_95 * error
    if len(x) <= _MAX_BOOTSTRAP_POINTS:
        resampled = _bootstrap_counts(len(x), seed)
        resampled = resampled * weights / (resampled @ weights)[:, None]
        low, high = np.nanquantile(_weighted_lines(x, y, resampled)[0], [0.025, 0.975]).tolist()
    r2 = float(1 - residual_variance / variance) if variance > 1e-20 else 1.0
    return LineFit(slope, intercept - slope * centre, error, r2, min(low, slope), max(high, slope))
