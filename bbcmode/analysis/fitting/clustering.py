"""`fit --clustering`: estimate the clustering of hierarchical choice from neighbours' similarity.

The zones are split at random into two halves, many times over. Each time, the logit and the
clustering are fitted on one half, and the three rules of choice are scored on the other.
"""

from dataclasses import dataclass, replace

import numpy as np

from bbcmode.analysis.fitting.estimation import Report, estimate_model
from bbcmode.analysis.fitting.observations import Observations
from bbcmode.analysis.fitting.options import FitOptions
from bbcmode.core.errors import Error, OptionError
from bbcmode.drawing.chart import Chart, Series
from bbcmode.files.model import POOLED, Model
from bbcmode_engine.choice.logit import log_probabilities
from bbcmode_engine.choice.spatial_similarity import Places, SpatialSimilarity
from bbcmode_engine.city.round_mesh import ancestor_ids
from bbcmode_engine.record import Floats, Integers, Mask

_SPLIT_COUNT = 20  # A single way of halving a town can mislead.
_MIN_ROWS = 50
_MAX_PLACES = 3000  # in each half, since the number of pairs grows as the square of this
_MAX_SPACING_SAMPLES = 5000
_DISTANCE_BANDS = 8
_TOWN_RADIUS = 620  # screen units. Every town is scaled to this, which is London's radius.
_CHOICE_RULES = "deterministic", "random", "hierarchical"


@dataclass(frozen=True, eq=False)
class _SimilaritySampler:
    """Measures how similar neighbours' choices are, on random samples of a town's rows."""

    data: Observations
    km: Floats  # Each row's x and y, from the town's centre.
    radius: float  # km
    near: float  # The shortest distance between a pair that is compared, in km.
    far: float  # The longest.
    level: int
    rng: np.random.Generator

    def measure(self, rows: Mask, model: Model) -> SpatialSimilarity:
        """Return the similarity among these rows, beyond what the model explains."""
        sample = self.rng.permutation(np.flatnonzero(rows))[:_MAX_PLACES]
        data, km = self.data.select(sample), self.km[sample]
        households = data.counts.sum(axis=0)
        shares = (data.counts / households).T.copy()
        probabilities = np.exp(log_probabilities(model.parts[POOLED], data.variables)).T.copy()
        mesh_seed = int(self.rng.integers(2**31))
        ancestors = ancestor_ids(mesh_seed, self.level, km * _TOWN_RADIUS / self.radius)
        edges = np.geomspace(self.near, self.far, _DISTANCE_BANDS + 1)
        places = Places(km, households, shares, probabilities, ancestors)
        similarity = SpatialSimilarity(places, edges)
        if np.isnan(similarity.km).any():
            raise Error(
                f"Too few rows are {self.near:.3g} to {self.far:.3g} km apart. Choose other "
                "distances with --scales, or other zones with --zone."
            )
        return similarity


def fit_clustering(data: Observations, options: FitOptions) -> Report:
    """Return the median estimate of clustering, its 80% range, and the scores on both halves."""
    assert data.locations is not None
    km = (data.locations - np.median(data.locations, axis=1, keepdims=True)).T / 1000
    radius = float(np.quantile(np.hypot(*km.T), 0.999))
    zones = _zone_codes(data, km)
    if len(km) < _MIN_ROWS or not radius or not np.ptp(zones):
        raise Error(f"--clustering needs at least {_MIN_ROWS} rows, in different places and zones.")
    near, far = options.scales or _default_scales(km, radius)
    if not 0 < 2 * near <= far:
        raise OptionError(
            f"--scales is {near:.3g} to {far:.3g} km. Its start must be above 0, and its end at "
            "least twice its start."
        )
    rng = np.random.default_rng(0)
    sampler = _SimilaritySampler(data, km, radius, near, far, options.level, rng)

    estimates, fitted_curves, held_out_curves = [], [], []
    for _ in range(_SPLIT_COUNT):
        is_fitted = np.isin(zones, rng.permutation(np.unique(zones))[::2])
        half = replace(data.select(np.flatnonzero(is_fitted)), groupings={})
        model, _ = estimate_model(half, " in one half of the zones")
        similarity = sampler.measure(is_fitted, model)
        estimate = similarity.best_clustering()
        estimates.append(estimate)
        fitted_curves.append(_curves(similarity, estimate))
        held_out_curves.append(_curves(sampler.measure(~is_fitted, model), estimate))
    low, median, high = np.quantile(estimates, [0.1, 0.5, 0.9]).round(2).tolist()
    return {
        "clustering": median,
        "low": low,
        "high": high,
        "level": options.level,
        "splits": _SPLIT_COUNT,
        "fitted": _average_splits(fitted_curves),
        "held_out": _average_splits(held_out_curves),
    }


def _zone_codes(data: Observations, km: Floats) -> Integers:
    """Return each row's zone: from --zone, or else its block in a 4 × 4 grid of quartiles."""
    if "zone" in data.groupings:
        return data.groupings["zone"][1]
    column, row = (np.digitize(axis, np.quantile(axis, [0.25, 0.5, 0.75])) for axis in km.T)
    return np.asarray(4 * column + row)


def _default_scales(km: Floats, radius: float) -> tuple[float, float]:
    """Return the shortest and longest distances at which to compare rows, in km.

    The nearest neighbours are left out. They often share the source of their data, and so look
    more alike than they are.
    """
    from scipy.spatial import KDTree

    points = np.unique(km, axis=0)
    sample = points[:: 1 + len(points) // _MAX_SPACING_SAMPLES]
    distances, _ = KDTree(points).query(sample, 2)  # A point's nearest is itself.
    spacing = np.median(distances[:, 1])
    return float(max(2 * spacing, radius / 32)), radius / 2


def _curves(similarity: SpatialSimilarity, clustering: float) -> dict[str, Floats]:
    """Return similarity by distance, as observed and under each rule, and each rule's error."""
    modelled = {
        "deterministic": similarity.deterministic,
        "random": np.zeros_like(similarity.km),
        "hierarchical": similarity.hierarchical(clustering),
    }
    errors = np.array([similarity.error(modelled[rule]) for rule in _CHOICE_RULES])
    return {"km": similarity.km, "observed": similarity.observed, **modelled, "error": errors}


def _average_splits(splits: list[dict[str, Floats]]) -> Report:
    """Return the mean curves and errors, and how many times each rule had the smallest error."""
    means = {key: np.mean([split[key] for split in splits], axis=0).tolist() for key in splits[0]}
    wins = np.bincount([split["error"].argmin() for split in splits], minlength=len(_CHOICE_RULES))
    return means | {
        "error": dict(zip(_CHOICE_RULES, means["error"], strict=True)),
        "nearest": dict(zip(_CHOICE_RULES, wins.tolist(), strict=True)),
    }


def clustering_charts(report: Report) -> list[Chart]:
    """Chart similarity against distance on the held-out halves, given `fit_clustering`'s report."""
    curves = report["held_out"]
    labels = {
        "deterministic": "Deterministic",
        "random": "Random",
        "hierarchical": f"Hierarchical, clustering {report['clustering']:g}",
    }

    def chart(title: str, rules: tuple[str, ...]) -> Chart:
        series = [Series("Observed", curves["km"], curves["observed"], 6, "points")]
        for rule in rules:
            colour = _CHOICE_RULES.index(rule)
            series.append(Series(labels[rule], curves["km"], curves[rule], colour))
        y_label = "similarity that the logit does not explain"
        return Chart(title, "distance apart (km)", y_label, series, log_x=True)

    return [
        chart("Zones held out from the fit", _CHOICE_RULES),
        chart("The same, without deterministic choice", _CHOICE_RULES[1:]),
    ]
