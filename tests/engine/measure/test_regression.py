"""Straight lines through logarithms, against numpy and scipy."""

import numpy as np
import pytest
from scipy import stats

from bbcmode_engine.measure.regression import TooFewPointsError, fit_log_log


def noisy_power_law(count):
    sizes = np.geomspace(2, 300, count)
    return sizes, 3 * sizes**1.6 * np.random.default_rng(1).lognormal(0, 0.2, count)


def test_an_exact_power_law_ignoring_points_with_no_amount():
    sizes = np.array([1.0, 2, 3, 4, 8])
    amounts = 0.5 * sizes**-1.5 * (sizes != 3)
    line = fit_log_log(sizes, amounts, 1)
    assert line == pytest.approx((-1.5, np.log(0.5), 0, 1, -1.5, -1.5), abs=1e-9)


def test_a_level_line_fits_perfectly():
    line = fit_log_log(np.array([1.0, 2, 4]), np.full(3, 7.0), 1)
    assert (line.slope, line.r2) == pytest.approx((0, 1))


@pytest.mark.parametrize(("sizes", "amounts"), [([1, 2, 2], [1, 2, 3]), ([1, 2, 3], [1, 0, 3])])
def test_a_line_needs_three_different_sizes_with_amounts(sizes, amounts):
    with pytest.raises(TooFewPointsError):
        fit_log_log(np.array(sizes, float), np.array(amounts, float), 1)


def test_weighted_least_squares_is_numpys():
    sizes, amounts = noisy_power_law(12)
    x, y, weights = np.log(sizes), np.log(amounts), 1 / sizes
    coefficients, covariance = np.polyfit(x, y, 1, w=np.sqrt(weights), cov=True)
    moments = np.cov(x, y, aweights=weights)
    r2 = moments[0, 1] ** 2 / (moments[0, 0] * moments[1, 1])
    expected = (*coefficients, np.sqrt(covariance[0, 0]), 1 - (1 - r2) * 11 / 10)
    assert fit_log_log(sizes, amounts, 1, weights)[:4] == pytest.approx(expected)


def test_the_interval_holds_the_middle_95_per_cent_of_1000_bootstrap_slopes():
    sizes, amounts = noisy_power_law(12)
    x, y, weights = np.log(sizes), np.log(amounts), 1 / sizes
    resamples = np.random.default_rng(5).integers(12, size=(1000, 12))
    slopes = [np.polyfit(x[each], y[each], 1, w=np.sqrt(weights[each]))[0] for each in resamples]
    line = fit_log_log(sizes, amounts, 5, weights)
    assert (line.low, line.high) == pytest.approx(np.percentile(slopes, [2.5, 97.5]))


@pytest.mark.parametrize(("count", "is_normal"), [(2000, False), (2001, True)])
def test_beyond_2000_points_the_interval_is_the_normal_one(count, is_normal):
    line = fit_log_log(*noisy_power_law(count), 1)
    standard_scores = (np.array([line.low, line.high]) - line.slope) / line.standard_error
    assert np.allclose(standard_scores, stats.norm.interval(0.95), atol=1e-4) == is_normal
