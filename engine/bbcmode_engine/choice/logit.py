"""Maximum likelihood for the multinomial logit of Batty and Longley (1986), by Newton's method.

`variables` has a row for each variable, and `counts` one for each alternative, the base first.
Each column is an observation. Coefficients have a row for each alternative but the base, with
the constant first.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from bbcmode_engine.record import Floats, Integers

_MAX_ITERATIONS = 100
_MAX_STEP_HALVINGS = 40
_MAX_CAUTIOUS_STEP = 2.0  # in any coefficient of the standardised variables
_FIRST_SEPARATION_CHECK = 6  # Most fits have converged by this iteration.
_BATCH_SIZE = 1 << 16  # numbers at a time, which keeps the work in cache
_SAMPLE_SIZE = 20_000  # observations, to standardise the variables and to find starting values


class UnfittableError(Exception):
    """The model cannot be fitted. `variables` and `alternatives` index those that are to blame."""

    def __init__(self, variables: list[int], alternatives: list[int]) -> None:
        self.variables, self.alternatives = variables, alternatives


class CollinearError(UnfittableError):
    """A variable is constant, or is a linear combination of others."""


class SeparatedError(UnfittableError):
    """The variables predict some choices perfectly, so the likelihood has no maximum."""


class NotConvergedError(UnfittableError):
    """Newton's method did not reach a maximum."""


class SampleDesign(NamedTuple):
    """How the observations were sampled."""

    weights: (
        Floats  # each observation's sampling weight, by which its counts are already multiplied
    )
    clusters: Integers | None  # each observation's cluster, numbered from 0


class Estimate(NamedTuple):
    """A fitted model. The standard errors have the same shape as the coefficients."""

    coefficients: Floats
    standard_errors: Floats
    log_likelihood: float


def _utilities(coefficients: Floats, variables: Floats) -> Floats:
    """Return each alternative's utility less the largest, so that exp cannot overflow."""
    utilities = np.zeros((len(coefficients) + 1, variables.shape[1]))
    utilities[1:] = coefficients[:, 1:] @ variables + coefficients[:, :1]
    utilities -= utilities.max(axis=0)
    return utilities


def log_probabilities(coefficients: Floats, variables: Floats) -> Floats:
    """Return the log probability of each alternative (row) in each observation, by equation (8)."""
    utilities = _utilities(coefficients, variables)
    utilities -= np.log(np.exp(utilities).sum(axis=0))
    return utilities


def batches(variables: Floats, counts: Floats) -> Iterator[slice]:
    """Return slices that cut the observations into batches that fit in the processor's cache."""
    size = max(64, _BATCH_SIZE // (len(counts) * (len(variables) + 1)))
    return (slice(start, start + size) for start in range(0, counts.shape[1], size))


def estimate(variables: Floats, counts: Floats, design: SampleDesign | None = None) -> Estimate:
    """Fit the model by maximum likelihood, or raise an `UnfittableError`.

    With a `design`, the standard errors are those of the sandwich estimator.
    """
    stride = max(1, counts.shape[1] // _SAMPLE_SIZE) | 1
    centres = np.median(variables[:, ::stride], axis=1, keepdims=True)
    standardised = variables - centres
    # A median scale leaves the bulk of the data near 1, however wild the outliers are.
    scales = np.array(
        [_median_magnitude(row[::stride]) or _median_magnitude(row) or 1.0 for row in standardised]
    )
    standardised /= scales[:, None]
    _check_rank(standardised)

    start = _starting_coefficients(standardised, counts, stride)
    try:
        maximum = _maximise(start, standardised, counts)
    except NotConvergedError:
        # On very unbalanced data, a full step can land where the likelihood is too flat to leave.
        maximum = _maximise(start, standardised, counts, max_step=_MAX_CAUTIOUS_STEP)
    coefficients, information, log_likelihood = maximum

    to_original = np.diag([1, *(1 / scales)])
    to_original[0, 1:] = -centres[:, 0] / scales
    jacobian = np.kron(np.eye(len(coefficients)), to_original)
    bread = _solve(information, jacobian.T)
    if design:
        covariance = bread.T @ _score_covariance(coefficients, standardised, counts, design) @ bread
    else:
        covariance = jacobian @ bread
    errors = np.sqrt(np.diag(covariance).clip(0)).reshape(coefficients.shape)
    return Estimate(coefficients @ to_original.T, errors, log_likelihood)


def _starting_coefficients(variables: Floats, counts: Floats, stride: int) -> Floats:
    """Return the model of constants only or, for large data, a fit to every `stride`th column."""
    totals = counts.sum(axis=1)
    start = np.zeros((len(counts) - 1, len(variables) + 1))
    start[:, 0] = np.log(totals[1:] / totals[0])
    if stride <= 3:
        return start
    sample_variables = np.ascontiguousarray(variables[:, ::stride])
    sample_counts = np.ascontiguousarray(counts[:, ::stride])
    try:
        return _maximise(start, sample_variables, sample_counts)[0]
    except UnfittableError:
        return start  # A sample can be separated where the whole is not.


def _score_covariance(
    coefficients: Floats, variables: Floats, counts: Floats, design: SampleDesign
) -> Floats:
    """Return the sum of the scores' outer products, over households or over clusters of them."""
    size, weights, clusters = coefficients.size, design.weights, design.clusters
    total = np.zeros((size, size))
    by_cluster = np.zeros((size, 0 if clusters is None else clusters.max() + 1))
    for batch in batches(variables, counts):
        chosen = counts[:, batch]
        probabilities = np.exp(log_probabilities(coefficients, variables[:, batch])[1:])
        terms = np.vstack([np.ones(chosen.shape[1]), variables[:, batch]])
        if clusters is not None:
            residuals = chosen[1:] - chosen.sum(axis=0) * probabilities
            scores = (residuals[:, None] * terms).reshape(size, -1)
            for sums, score in zip(by_cluster, scores, strict=True):
                np.add.at(sums, clusters[batch], score)
            continue
        for choice, weighted in zip(np.eye(len(chosen))[:, 1:], chosen, strict=True):
            scores = ((choice[:, None] - probabilities)[:, None] * terms).reshape(size, -1)
            total += scores * (weighted * weights[batch]) @ scores.T
    if clusters is None:
        return total
    # The usual corrections for few clusters and for few households, as in Stata and statsmodels.
    groups, households = len(np.unique(clusters)), (counts.sum(axis=0) / weights).sum()
    correction = groups / (groups - 1) * (households - 1) / max(households - size, 1)
    return np.asarray(correction * by_cluster @ by_cluster.T)


def _median_magnitude(values: Floats) -> float:
    """Return the median absolute value of those that are not 0, or 0 if they all are."""
    sizes = abs(values[values != 0])
    return float(np.median(sizes)) if sizes.size else 0.0


def _check_rank(variables: Floats) -> None:
    """Raise `CollinearError` if any variable is constant or a combination of the others."""
    if not len(variables):
        return
    covariance = np.atleast_2d(np.cov(variables, bias=True))
    deviations = np.sqrt(np.diag(covariance))
    if not deviations.all():
        raise CollinearError([int(deviations.argmin())], [])
    eigenvalues, eigenvectors = np.linalg.eigh(covariance / deviations / deviations[:, None])
    if eigenvalues[0] < 1e-11:
        raise CollinearError(np.flatnonzero(abs(eigenvectors[:, 0]) > 1e-4).tolist(), [])


def _solve(information: Floats, right: Floats) -> Floats:
    """Solve `information @ x = right`, scaling the matrix to a unit diagonal for accuracy."""
    scale = 1 / np.sqrt(np.diag(information))[:, None]
    return np.asarray(scale * np.linalg.solve(information * scale * scale.T, scale * right))


def _derivatives(
    coefficients: Floats, variables: Floats, counts: Floats
) -> tuple[float, Floats, Floats]:
    """Return the log likelihood (10), its gradient, and the information (minus its Hessian)."""
    alternatives, terms = coefficients.shape
    log_likelihood, gradient = 0.0, np.zeros_like(coefficients)
    # The information is a block for each alternative, less a term for every pair of alternatives.
    blocks = np.zeros((alternatives * terms, terms))
    information = np.zeros((alternatives * terms, alternatives * terms))
    for batch in batches(variables, counts):
        chosen, utilities = counts[:, batch], _utilities(coefficients, variables[:, batch])
        design = np.vstack([np.ones(chosen.shape[1]), variables[:, batch]])
        odds, people = np.exp(utilities), chosen.sum(axis=0)
        totals = odds.sum(axis=0)
        probabilities = odds[1:] / totals
        log_likelihood += float(np.einsum("ij,ij->", chosen, utilities - np.log(totals)))
        gradient += (chosen[1:] - people * probabilities) @ design.T
        weighted = (probabilities[:, None] * design).reshape(alternatives * terms, -1)
        expected = weighted * people
        blocks += expected @ design.T
        information -= expected @ weighted.T
    for start in range(0, alternatives * terms, terms):
        information[start : start + terms, start : start + terms] += blocks[start : start + terms]
    return log_likelihood, gradient, information


def _maximise(
    coefficients: Floats, variables: Floats, counts: Floats, max_step: float = np.inf
) -> tuple[Floats, Floats, float]:
    """Run Newton's method, and return the coefficients, the information and the log likelihood.

    No coefficient changes by more than `max_step` at once, and a step that lowers the likelihood
    is halved until it does not.
    """
    log_likelihood, gradient, information = _derivatives(coefficients, variables, counts)
    # The last step is taken too, and squares the error. With many rows, one more pass is slow.
    tolerance = 1e-9 if counts.shape[1] < 10 * _SAMPLE_SIZE else 1e-6
    for iteration in range(_MAX_ITERATIONS):
        try:
            with np.errstate(all="raise", under="ignore"):
                step = _solve(information, gradient.reshape(-1, 1)).reshape(gradient.shape)
        except (np.linalg.LinAlgError, FloatingPointError):
            break
        if abs(step).max() < tolerance * max(1, abs(coefficients).max()):
            return coefficients + step, information, log_likelihood
        if iteration >= _FIRST_SEPARATION_CHECK:
            _check_separation(step, variables, counts)
            _check_separation(coefficients, variables, counts)
        if abs(step).max() > max_step:
            step *= max_step / abs(step).max()
        for _ in range(_MAX_STEP_HALVINGS):
            trial = _derivatives(coefficients + step, variables, counts)
            if trial[0] >= log_likelihood * (1 + 1e-12):
                break
            step /= 2
        coefficients = coefficients + step
        log_likelihood, gradient, information = trial
    raise NotConvergedError([], [])


def _check_separation(direction: Floats, variables: Floats, counts: Floats) -> None:
    """Raise `SeparatedError` if moving in this direction makes no observed choice less likely."""
    direction = direction / (abs(direction).max() or np.nan)
    for batch in batches(variables, counts):
        gains = log_probabilities(direction, variables[:, batch])
        if not ((gains.max(axis=0) - gains)[counts[:, batch] > 0] < 1e-7).all():
            return
    moved = abs(direction[:, 1:]) > 0.01 * abs(direction[:, 1:]).max(initial=0)
    alternatives = np.flatnonzero(moved.any(axis=1)) + 1
    raise SeparatedError(np.flatnonzero(moved.any(axis=0)).tolist(), alternatives.tolist())
