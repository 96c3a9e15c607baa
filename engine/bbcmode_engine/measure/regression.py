"""Straight lines through logarithms."""

from typing import NamedTuple

import numpy as np

from bbcmode_engine.record import Floats, Integers

RESAMPLES = 1000
_MOST_RESAMPLED = 2000  # points


class TooFewPointsError(Exception): ...


class LineFit(NamedTuple):
    slope: float
    intercept: float
    standard_error: float
    r2: float  # adjusted, as in the book's tables
    low: float  # 95% of the slopes of resampled points lie between these
    high: float


def _slopes(x: Floats, y: Floats, weights: Floats) -> tuple[Floats, Floats]:
    """One line for each row of weights, which sum to 1."""
    mean_x, mean_y = weights @ x, weights @ y
    spread = weights @ (x * x) - mean_x**2
    slopes = (weights @ (x * y) - mean_x * mean_y) / np.where(spread > 1e-12, spread, np.nan)
    return slopes, mean_y - slopes * mean_x


def _resamples(count: int, seed: int) -> Integers:
    """How often each point is drawn, in each resample."""
    picks = np.random.default_rng(seed).integers(count, size=(RESAMPLES, count))
    picks += count * np.arange(RESAMPLES)[:, None]
    return np.bincount(picks.ravel(), minlength=picks.size).reshape(picks.shape)


def fit_log_log(
    sizes: Floats, amounts: Floats, seed: int, weights: Floats | None = None
) -> LineFit:
    """Points with no amount are left out."""
    kept = amounts > 0
    x, y = np.log(sizes[kept]), np.log(amounts[kept])
    if len(np.unique(x)) < 3:
        raise TooFewPointsError
    weights = np.ones(len(x)) if weights is None else weights[kept]
    weights, centre = weights / weights.sum(), float(x.mean())
    x = x - centre
    slope, intercept = map(float, _slopes(x, y, weights))
    unexplained = weights @ (y - intercept - slope * x) ** 2 / (len(x) - 2)
    error = float(np.sqrt(unexplained / (weights @ (x - weights @ x) ** 2)))
    variance = weights @ (y - weights @ y) ** 2 / (len(x) - 1)
    low, high = slope - 1.96 * error, slope + 1.96 * error
    if len(x) <= _MOST_RESAMPLED:
        drawn = _resamples(len(x), seed)
        drawn = drawn * weights / (drawn @ weights)[:, None]
        low, high = np.nanquantile(_slopes(x, y, drawn)[0], [0.025, 0.975]).tolist()
    r2 = float(1 - unexplained / variance) if variance > 1e-20 else 1.0
    return LineFit(slope, intercept - slope * centre, error, r2, min(low, slope), max(high, slope))
