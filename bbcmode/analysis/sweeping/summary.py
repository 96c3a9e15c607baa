"""Summarise a statistic over a sweep's replicas, and print its mean and confidence interval."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

# The "mean" and "sd" of a statistic, and the "low" and "high" ends of the mean's 95% confidence
# interval. With only one value, all but the mean are None.
Estimate = dict[str, Any]

_MAX_DECIMALS = 6
_MIN_WHOLE_VALUE = 10_000  # From here up, five significant figures leave no decimals.
_NEGLIGIBLE_MARGIN = 1e-12  # Identical values can leave this much rounding error.


def estimate_mean(values: Sequence[float]) -> Estimate:
    """Return the mean of one or more values, with its 95% confidence interval by Student's t."""
    from scipy.special import stdtrit

    array, count = np.array(values), len(values)
    mean = float(array.mean())
    if count == 1:
        return {"mean": mean, "sd": None, "low": None, "high": None}
    sd = float(array.std(ddof=1))
    margin = float(stdtrit(count - 1, 0.975) * sd / count**0.5)
    return {"mean": mean, "sd": sd, "low": mean - margin, "high": mean + margin}


def format_estimate(estimate: Estimate) -> str:
    """Return "mean ± margin", with enough decimals to give the margin two significant figures.

    >>> format_estimate({"mean": 1.7123, "high": 1.7468})
    '1.712 ± 0.034'
    """
    mean = estimate["mean"]
    if estimate["high"] is None:
        return f"{mean:,.0f}" if abs(mean) >= _MIN_WHOLE_VALUE else f"{mean:,.5g}"
    margin = estimate["high"] - mean
    decimals = 3
    if margin > _NEGLIGIBLE_MARGIN:
        decimals = min(max(0, 1 - math.floor(math.log10(margin))), _MAX_DECIMALS)
    return f"{mean:,.{decimals}f} ± {margin:,.{decimals}f}"
