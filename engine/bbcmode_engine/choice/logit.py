"""Maximum likelihood for the multinomial logit of Batty and Longley (1986), by Newton's method.

`variables` has a row for each variable, and `counts` one for each alternative, the base first.
Each column is an observation. Coefficients have a row for each alternative but the base, with
the constant first.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from bbcmode_engine.record import Floats, Integers

_MOST_ITERATIONS = 100
_BATCH = 1 << 16  # numbers at a time, which keeps the work in cache
_SAMPLE = 20_000  # observations that place and scale the variables, and give a start


class UnfittableError(Exception):
    """`variables` and `alternatives` are the indices of those to blame."""

    def __init__(self, variables: list[int], alternatives: list[int]) -> None:
        self.variables, self.alternatives = variables, alternatives


class CollinearError(UnfittableError): ...


class SeparatedError(UnfittableError): ...


class NotConvergedError(UnfittableError): ...


class SampleDesign(NamedTuple):
    """How the observations were sampled."""

    weights: Floats  # of one household in each, by which its counts are already multiplied
    clusters: Integers | None


class Estimate(NamedTuple):
    coefficients: Floats
    standard_errors: Floats
    log_likelihood: float


def _utilities(coefficients: Floats, variables: Floats) -> Floats:
    """With the largest taken out, so that nothing overflows."""
    utilities = np.zeros((len(coefficients) + 1, variables.shape[1]))
    utilities[1:] = coefficients[:, 1:] @ variables + coefficients[:, :1]
    utilities -= utilities.max(axis=0)
    return utilities


def log_probabilities(coefficients: Floats, variables: Floats) -> Floats:
    """Equation (8)."""
    utilities = _utilities(coefficients, variables)
    utilities -= np.log(np.exp(utilities).sum(axis=0))
    return utilities


def batches(variables: Floats, counts: Floats) -> Iterator[slice]:
    size = max(64, _BATCH // (len(counts) * (len(variables) + 1)))
    return (slice(start, start + size) for start in range(0, counts.shape[1], size))


def estimate(variables: Floats, counts: Floats, design: SampleDesign | None = None) -> Estimate:
    """With a design, the standard errors are the sandwich estimator's."""
    stride = max(1, counts.shape[1] // _SAMPLE) | 1
    centres = np.median(variables[:, ::stride], axis=1, keepdims=True)
    standard = variables - centres
    # A median scale leaves the bulk of the data near 1, however wild the outliers are.
    scales = np.array([_typical(row[::stride]) or _typical(row) or 1.0 for row in standard])
    standard /= scales[:, None]
    _check_rank(standard)

    totals = counts.sum(axis=1)
    start: Floats = np.zeros((len(counts) - 1, len(variables) + 1))
    start[:, 0] = np.log(totals[1:] / totals[0])
    if stride > 3:
        try:
            sample = (np.ascontiguousarray(each[:, ::stride]) for each in (standard, counts))
            start = _maximise(start, *sample)[0]
        except UnfittableError:
            pass  # A sample can be separated where the whole is not.
    coefficients, information, log_likelihood = _maximise(start, standard, counts)

    to_original = np.diag([1, *(1 / scales)])
    to_original[0, 1:] = -centres[:, 0] / scales
    every = np.kron(np.eye(len(coefficients)), to_original)
    bread = _solve(information, every.T)
    filled = bread.T @ _scores_squared(coefficients, standard, counts, design) if design else every
    variances = np.diag(filled @ bread).clip(0)
    errors = np.sqrt(variances).reshape(coefficients.shape)
    return Estimate(coefficients @ to_original.T, errors, log_likelihood)


def _scores_squared(
    coefficients: Floats, variables: Floats, counts: Floats, design: SampleDesign
) -> Floats:
    """The scores' outer products, summed over households, or over clusters of them."""
    size, weights, clusters = coefficients.size, design.weights, design.clusters
    total = np.zeros((size, size))
    by_cluster = np.zeros((size, 0 if clusters is None else clusters.max() + 1))
    for batch in batches(variables, counts):
        chosen = counts[:, batch]
        chances = np.exp(log_probabilities(coefficients, variables[:, batch])[1:])
        terms = np.vstack([np.ones(chosen.shape[1]), variables[:, batch]])
        if clusters is not None:
            scores = ((chosen[1:] - chosen.sum(axis=0) * chances)[:, None] * terms).reshape(
                size, -1
            )
            for sums, score in zip(by_cluster, scores, strict=True):
                np.add.at(sums, clusters[batch], score)
            continue
        for choice, weighted in zip(np.eye(len(chosen))[:, 1:], chosen, strict=True):
            scores = ((choice[:, None] - chances)[:, None] * terms).reshape(size, -1)
            total += scores * (weighted * weights[batch]) @ scores.T
    if clusters is None:
        return total
    # The usual corrections for few clusters and for few households, as in Stata and statsmodels.
    groups, households = len(np.unique(clusters)), (counts.sum(axis=0) / weights).sum()
    correction = groups / (groups - 1) * (households - 1) / max(households - size, 1)
    return np.asarray(correction * by_cluster @ by_cluster.T)


def _typical(values: Floats) -> float:
    sizes = abs(values[values != 0])
    return float(np.median(sizes)) if sizes.size else 0.0


def _check_rank(variables: Floats) -> None:
    if not len(variables):
        return
    covariance = np.atleast_2d(np.cov(variables, bias=True))
    spread = np.sqrt(np.diag(covariance))
    if not spread.all():
        raise CollinearError([int(spread.argmin())], [])
    strengths, directions = np.linalg.eigh(covariance / spread / spread[:, None])
    if strengths[0] < 1e-11:
        raise CollinearError(np.flatnonzero(abs(directions[:, 0]) > 1e-4).tolist(), [])


def _solve(information: Floats, right: Floats) -> Floats:
    scale = 1 / np.sqrt(np.diag(information))[:, None]
    return np.asarray(scale * np.linalg.solve(information * scale * scale.T, scale * right))


def _derivatives(
    coefficients: Floats, variables: Floats, counts: Floats
) -> tuple[float, Floats, Floats]:
    """Equation (10), its gradient, and the negative of its Hessian."""
    others, terms = coefficients.shape
    log_likelihood, gradient = 0.0, np.zeros_like(coefficients)
    own, shared = np.zeros((others * terms, terms)), np.zeros((others * terms, others * terms))
    for batch in batches(variables, counts):
        chosen, utilities = counts[:, batch], _utilities(coefficients, variables[:, batch])
        design = np.vstack([np.ones(chosen.shape[1]), variables[:, batch]])
        odds, people = np.exp(utilities), chosen.sum(axis=0)
        totals = odds.sum(axis=0)
        chances = odds[1:] / totals
        log_likelihood += float(np.einsum("ij,ij->", chosen, utilities - np.log(totals)))
        gradient += (chosen[1:] - people * chances) @ design.T
        weighted = (chances[:, None] * design).reshape(others * terms, -1)
        expected = weighted * people
        own += expected @ design.T
        shared -= expected @ weighted.T
    for start in range(0, others * terms, terms):
        shared[start : start + terms, start : start + terms] += own[start : start + terms]
    return log_likelihood, gradient, shared


def _maximise(
    coefficients: Floats, variables: Floats, counts: Floats
) -> tuple[Floats, Floats, float]:
    log_likelihood, gradient, information = _derivatives(coefficients, variables, counts)
    # The last step is taken too, and squares the error. With many rows, a further pass is dear.
    enough = 1e-9 if counts.shape[1] < 10 * _SAMPLE else 1e-6
    for iteration in range(_MOST_ITERATIONS):
        try:
            with np.errstate(all="raise", under="ignore"):
                step = _solve(information, gradient.reshape(-1, 1)).reshape(gradient.shape)
        except (np.linalg.LinAlgError, FloatingPointError):
            break
        if abs(step).max() < enough * max(1, abs(coefficients).max()):
            return coefficients + step, information, log_likelihood
        if iteration >= 6:
            _check_separation(step, variables, counts)
            _check_separation(coefficients, variables, counts)
        for _ in range(40):
            trial = _derivatives(coefficients + step, variables, counts)
            if trial[0] >= log_likelihood * (1 + 1e-12):
                break
            step /= 2
        coefficients = coefficients + step
        log_likelihood, gradient, information = trial
    raise NotConvergedError([], [])


def _check_separation(direction: Floats, variables: Floats, counts: Floats) -> None:
    """If moving this way makes no observed choice less likely, the likelihood has no maximum."""
    direction = direction / (abs(direction).max() or np.nan)
    for batch in batches(variables, counts):
        gains = log_probabilities(direction, variables[:, batch])
        if not ((gains.max(axis=0) - gains)[counts[:, batch] > 0] < 1e-7).all():
            return
    moved = abs(direction[:, 1:]) > 0.01 * abs(direction[:, 1:]).max(initial=0)
    alternatives = np.flatnonzero(moved.any(axis=1)) + 1
    raise SeparatedError(np.flatnonzero(moved.any(axis=0)).tolist(), alternatives.tolist())
