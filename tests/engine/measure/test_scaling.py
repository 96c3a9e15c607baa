"""The corrected power law, against a Bayesian regression written out in its coefficients."""

import numpy as np
import pytest
from scipy import linalg, special

from bbcmode_engine.measure import scaling
from bbcmode_engine.measure.regression import TooFewPointsError

SIZES, WIDTH = np.geomspace(2, 60, 15), 130.0
NOISE = np.linspace(2, 1, 15)
PRIORS = scaling.Priors(-0.1, -0.6, (0.2, 0.4, 3, 0.5), 0.018)
U = SIZES / WIDTH
TERMS = np.column_stack([1 / SIZES, U, U**2, U**3])


def posterior(amounts):
    """The mean of the slope, the constant and the four terms, and the slope's variance."""
    logs = np.log(SIZES)
    x, y = logs - 0.6 * U, np.log(amounts) + 0.1 * U
    design, y = np.column_stack([x - x.mean(), np.ones(15), TERMS]), y - y.mean()
    prior_precision = np.diag([0, 1, 0.2**-2, 0.4**-2, 3**-2, 0.5**-2])
    correlation = np.exp(-(np.subtract.outer(logs, logs) ** 2) / 0.18) + 0.0009 * np.eye(15)
    means, variances, log_evidence = [], [], []
    for ripple in np.geomspace(0.0003, 0.3, 16):
        root = linalg.cholesky(ripple**2 * correlation * np.outer(NOISE, NOISE), lower=True)
        whitened, target = linalg.solve(root, design), linalg.solve(root, y)
        precision = whitened.T @ whitened + prior_precision
        mean = np.linalg.solve(precision, whitened.T @ target)
        misfit = ((target - whitened @ mean) ** 2).sum() + mean @ prior_precision @ mean
        log_volume = 2 * np.log(np.diag(root)).sum() + np.linalg.slogdet(precision)[1]
        means.append(mean)
        variances.append(np.linalg.inv(precision)[0, 0])
        log_evidence.append(-(misfit + log_volume) / 2)
    weights, slopes = special.softmax(log_evidence), np.array(means)[:, 0]
    return weights @ means, weights @ variances + np.cov(slopes, aweights=weights, bias=True)


@pytest.mark.parametrize("roughness", [0.0, 0.003, 0.05])
@pytest.mark.parametrize(("slope", "grain"), [(1.7, 0.3), (-1.4, 0.3), (-1.4, -0.3)])
def test_the_fit_is_the_posterior_of_its_model(slope, grain, roughness):
    ripples = roughness * np.sin(5 * np.log(SIZES))
    amounts = 40 * SIZES**slope * np.exp(grain / SIZES + 0.5 * U - U**2 + ripples)
    (mean_slope, _, *coefficients), variance = posterior(amounts)
    less_usual_edge = np.log(amounts) + (0.1 + 0.6 * mean_slope) * U
    flattening = coefficients[0] / SIZES if coefficients[0] * slope > 0 else 0

    fit = scaling.fit_power_law(SIZES, amounts, WIDTH, NOISE, PRIORS)
    assert fit.slope == pytest.approx(mean_slope, abs=1e-5)
    assert fit.error == pytest.approx(np.sqrt(variance + 0.018**2), abs=1e-5)
    assert fit.corrected == pytest.approx(less_usual_edge - TERMS @ coefficients, abs=1e-4)
    assert fit.partly_corrected == pytest.approx(less_usual_edge - flattening, abs=1e-4)


def test_clean_data_give_the_true_exponent_despite_the_grain_and_the_edge():
    amounts = SIZES**-1.6 * np.exp(0.2 / SIZES + 1.2 * U - U**2)
    fit = scaling.fit_power_law(SIZES, amounts, WIDTH, NOISE, PRIORS)
    assert fit.slope == pytest.approx(-1.6, abs=0.005)


def test_a_fit_needs_three_sizes():
    assert scaling.fit_power_law(SIZES[:3], SIZES[:3], WIDTH, NOISE[:3], PRIORS).slope > 0
    with pytest.raises(TooFewPointsError):
        scaling.fit_power_law(SIZES[:2], SIZES[:2], WIDTH, NOISE[:2], PRIORS)


def test_sizes_rise_five_to_an_octave_and_include_an_exact_end():
    assert scaling.geometric_sizes(3, 12) == pytest.approx(np.geomspace(3, 12, 11))
    assert scaling.geometric_sizes(3, 23.9, 1) == pytest.approx([3, 6, 12])


def test_local_slopes_look_to_either_side_as_far_as_the_data_go():
    x = np.linspace(1, 3, 41)
    # The slope of a chord of x² is the sum of its ends.
    expected = np.maximum(x - 0.35, 1) + np.minimum(x + 0.35, 3)
    assert scaling.local_slopes(np.exp(x), x**2) == pytest.approx(expected)


def test_the_two_halves_meet_at_the_geometric_mean_of_the_sizes():
    sizes, logs = np.exp([1.0, 1.2, 3, 5]), np.array([0, 0.4, 4, 3])
    assert scaling.half_slopes(sizes, logs) == pytest.approx((2, -0.5))
