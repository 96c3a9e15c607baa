"""`fit --clustering`: the value for hierarchical choice, from how alike neighbours are."""

from dataclasses import replace
from typing import Any

import numpy as np

from bbcmode.analysis.fitting import estimation
from bbcmode.analysis.fitting.estimation import Report
from bbcmode.analysis.fitting.observations import Observations
from bbcmode.analysis.fitting.options import FitOptions
from bbcmode.core import console
from bbcmode.core.errors import Error, OptionError
from bbcmode.drawing.chart import Chart, Series
from bbcmode.files.model import POOLED, Model
from bbcmode_engine.choice.logit import log_probabilities
from bbcmode_engine.choice.spatial_similarity import Places, SpatialSimilarity
from bbcmode_engine.city.round_mesh import ancestor_ids
from bbcmode_engine.record import Floats, Integers, Mask

_SPLITS = 20  # since one way of halving a town can mislead
_MOST_PLACES = 3000  # of each half, since pairs go as the square
_BANDS = 8
_TOWN_RADIUS = 620  # screen units, as London's is
_CHOICES = "deterministic", "random", "hierarchical"


def _zones(data: Observations, km: Floats) -> Integers:
    """The table's own, or else sixteen blocks."""
    if "zone" in data.groupings:
        return data.groupings["zone"][1]
    x, y = (np.digitize(axis, np.quantile(axis, [0.25, 0.5, 0.75])) for axis in km.T)
    return np.asarray(4 * x + y)


def _usual_scales(km: Floats, radius: float) -> tuple[float, float]:
    """Neighbouring rows often share their source, and so look more alike than they are."""
    from scipy.spatial import KDTree

    distinct = np.unique(km, axis=0)
    spacing = np.median(KDTree(distinct).query(distinct[:: 1 + len(distinct) // 5000], 2)[0][:, 1])
    return float(max(2 * spacing, radius / 32)), radius / 2


def fit_clustering(data: Observations, options: FitOptions) -> Report:
    """The logit and the clustering are fitted on half the zones, and scored on the rest."""
    assert data.places is not None
    km = (data.places - np.median(data.places, axis=1, keepdims=True)).T / 1000
    radius, zones = float(np.quantile(np.hypot(*km.T), 0.999)), _zones(data, km)
    if len(km) < 50 or not radius or not np.ptp(zones):
        raise Error("--clustering needs at least 50 rows, in different places and zones.")
    near, far = options.scales or _usual_scales(km, radius)
    if not 0 < 2 * near <= far:
        raise OptionError(f"--scales must span a doubling, and is {near:.3g} to {far:.3g} km.")
    chance, edges = np.random.default_rng(0), np.geomspace(near, far, _BANDS + 1)

    def likeness(rows: Mask, model: Model) -> SpatialSimilarity:
        some = chance.permutation(np.flatnonzero(rows))[:_MOST_PLACES]
        part = data.where(some)
        households = part.counts.sum(axis=0)
        chances = np.exp(log_probabilities(model.parts[POOLED], part.variables)).T.copy()
        on_the_screen = km[some] * _TOWN_RADIUS / radius
        kin = ancestor_ids(int(chance.integers(2**31)), options.level, on_the_screen)
        shares = (part.counts / households).T.copy()
        found = SpatialSimilarity(Places(km[some], households, shares, chances, kin), edges)
        if np.isnan(found.km).any():
            raise Error(f"Too few rows are {near:.3g} to {far:.3g} km apart. See --scales, --zone.")
        return found

    values, fitted, held_out = [], [], []
    for _ in range(_SPLITS):
        is_fitted = np.isin(zones, chance.permutation(np.unique(zones))[::2])
        half = replace(data.where(np.flatnonzero(is_fitted)), groupings={})
        model, _ = estimation.estimated(half, " in a half of the zones")
        seen = likeness(is_fitted, model)
        values.append(seen.best_clustering())
        fitted.append(_curves(seen, values[-1]))
        held_out.append(_curves(likeness(~is_fitted, model), values[-1]))
    low, middle, high = np.quantile(values, [0.1, 0.5, 0.9]).round(2).tolist()
    found: Report = {"clustering": middle, "low": low, "high": high, "level": options.level}
    return found | {"splits": _SPLITS, "fitted": _mean(fitted), "held_out": _mean(held_out)}


def _curves(likeness: SpatialSimilarity, clustering: float) -> dict[str, Floats]:
    modelled = likeness.deterministic, 0 * likeness.km, likeness.hierarchical(clustering)
    curves = dict(zip(_CHOICES, modelled, strict=True))
    errors = np.array([*map(likeness.error, modelled)])
    return {"km": likeness.km, "observed": likeness.observed, **curves, "error": errors}


def _mean(splits: list[dict[str, Floats]]) -> Report:
    found = {key: np.mean([each[key] for each in splits], axis=0).tolist() for key in splits[0]}
    wins = np.bincount([each["error"].argmin() for each in splits], minlength=len(_CHOICES))
    by_choice = {"error": found["error"], "nearest": wins.tolist()}
    return found | {key: dict(zip(_CHOICES, v, strict=True)) for key, v in by_choice.items()}


def in_words(found: dict[str, Any]) -> str:
    scores = {
        "error, fitted": found["fitted"]["error"],
        "error, held out": found["held_out"]["error"],
        "times nearest": found["held_out"]["nearest"],
    }
    return (
        f"--clustering {found['clustering']:g} fits best at level {found['level']}. Over "
        f"{found['splits']} halvings of the zones, four in five give {found['low']:g} to "
        f"{found['high']:g}.\n{console.format_columns('likeness', scores)}"
    )


def clustering_charts(found: dict[str, Any]) -> list[Chart]:
    def chart(title: str, half: dict[str, Any], choices: tuple[str, ...]) -> Chart:
        labels = {"hierarchical": f"Hierarchical, at {found['clustering']:g}"}
        series = [
            Series(labels.get(name, name.title()), half["km"], half[name], _CHOICES.index(name))
            for name in choices
        ]
        observed = Series("Observed", half["km"], half["observed"], 6, "points")
        return Chart(title, "km apart", "likeness beyond the logit", [observed, *series], True)

    return [
        chart("The held-out halves", found["held_out"], _CHOICES),
        chart("The same, enlarged", found["held_out"], _CHOICES[1:]),
    ]
