"""`--match dbm`: the planning parameter whose clusters are most like a town (section 8.8)."""

import itertools
import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from bbcmode.analysis.measuring.estimate import Z_95
from bbcmode.analysis.measuring.options import MeasureOptions
from bbcmode.analysis.measuring.pattern import Pattern
from bbcmode.core.progress import progress_bar
from bbcmode.drawing.chart import Chart, Series
from bbcmode.files.land.table_input import rasterise_points
from bbcmode.scenes.contract.capabilities import HasCells
from bbcmode.scenes.registry import make_scene
from bbcmode_engine.measure.boxes import crop_to_content, enlargement_factor
from bbcmode_engine.measure.model_matching import (
    chi_squared,
    downsample,
    gyration_radii,
    nearest_parameter,
    shape_features,
)
from bbcmode_engine.record import Floats, Mask

_FIRST_ETAS = np.array([0, 0.3, 0.6, 1, 1.5, 2.2, 3.2])
_RUNS, _REACH = 24, 0.35  # round the likeliest of those
_LARGEST_LATTICE, _USUAL_LATTICE = 320, 150
_RADII_TO_A_SIDE = 5.4  # of gyration; so the book's clusters stand in its lattice
_TOLERANCE, _LOOSE_TOLERANCE = 0.02, 0.05  # to place η, and to judge whether it fits
_MOST_MISFIT = 20  # χ² on five degrees of freedom is beyond this once in a thousand times
CLUSTERS = len(_FIRST_ETAS) + _RUNS


@dataclass(frozen=True, eq=False)
class Match:
    figures: dict[str, Any]
    town: Mask  # on the model's cells
    cluster: Mask  # the most like it
    chart: Chart

    def in_words(self) -> str:
        verdict = "It is most like dbm at η = {eta:.2f} ({low:.2f} to {high:.2f})."
        how = " It was set beside {clusters} clusters of its own radius, with cells of {cell:.4g}."
        is_fitted = self.figures["eta"] is not None
        return ((verdict if is_fitted else "No η fits: {reason}") + how).format(**self.figures)


def match(pattern: Pattern, options: MeasureOptions, shows_progress: bool | None) -> Match:
    site = {} if options.site in (None, "plain") else {"site": options.site}
    town, side = _on_the_models_cells(pattern.built, site)
    radius = gyration_radii(*np.nonzero(town))[-1]
    lattice = int(max(_RADII_TO_A_SIDE * radius, 20))
    ground: dict[str, Any] = {**site} or {"lattice": lattice}
    wanted, seeds = shape_features(town), itertools.count(options.seed + 1)
    with progress_bar(CLUSTERS, "cluster", shows_progress) as bar:

        def grown(etas: Floats) -> tuple[list[Mask], Floats]:
            clusters = []
            for eta in etas.tolist():
                clusters.append(
                    _cluster(ground | {"eta": eta, "seed": next(seeds) % 2**31}, radius)
                )
                bar.update()
            return clusters, np.array([*map(shape_features, clusters)])

        rough = nearest_parameter(_FIRST_ETAS, grown(_FIRST_ETAS)[1], wanted)
        reach = _REACH * max(1, 1.5 * rough)
        etas = np.linspace(max(0, rough - reach), rough + reach, _RUNS).round(3)
        clusters, simulated = grown(etas)

    at = np.linspace(etas[0], etas[-1], 141)
    misfit = chi_squared(etas, simulated, wanted, at, _TOLERANCE)
    least, eta = float(misfit.min()), float(at[misfit.argmin()].round(3))
    likely = at[misfit <= least + Z_95**2 * max(1, least / 5)].round(3)
    loosely = chi_squared(etas, simulated, wanted, at, _LOOSE_TOLERANCE)
    fits = loosely.min() <= _MOST_MISFIT and eta < _FIRST_ETAS[-1]
    figures = {
        "model": options.match,
        **dict(
            zip(
                ("eta", "low", "high"),
                (eta, float(likely[0]), float(likely[-1])) if fits else (None,) * 3,
                strict=True,
            )
        ),
        "nearest_eta": eta,
        "misfit": float(loosely.min()),
        "reason": None if fits else f"even at the nearest, {eta:.2f}, the clusters are unlike it.",
        "cell": side * pattern.cell,
        "clusters": CLUSTERS,
    }
    lines = [
        Series("The town", at, loosely, 0),
        Series("The most that fits", at[[0, -1]], [_MOST_MISFIT] * 2, 1, "dashes"),
    ]
    chart = Chart(
        "How unlike the town", "η", "χ²", lines, shaded=(likely[0], likely[-1]) if fits else None
    )
    best = ((simulated - wanted) ** 2).sum(axis=1) + (etas - eta) ** 2
    return Match(figures, town, clusters[best.argmin()], chart)


def _on_the_models_cells(built: Mask, site: dict[str, Any]) -> tuple[Mask, int]:
    """With the side of one in the town's own. A town too fine for the lattice is made coarser."""
    enlarged = enlargement_factor(built)
    built = built[::enlarged, ::enlarged]
    if site:
        room = min(make_scene("dbm", site | {"modern": True}).first_frame().pixels.shape)
        side = math.ceil(max(built.shape) / room)
    else:
        needed = _RADII_TO_A_SIDE * gyration_radii(*np.nonzero(built))[-1]
        side = 1 if needed <= _LARGEST_LATTICE else round(needed / _USUAL_LATTICE)
    return crop_to_content(downsample(built, side))[0] if side > 1 else built, side * enlarged


def _cluster(options: dict[str, Any], radius: float) -> Mask:
    """Grown until it has this radius of gyration, or meets the edge."""
    simulation = make_scene("dbm", options | {"particles": 4_000_000}).start()
    assert isinstance(simulation, HasCells)
    while True:
        simulation.advance(50 + simulation.step // 20)
        cells = simulation.cells()
        radii = gyration_radii(*cells.T)
        if radii[-1] >= radius or simulation.finished:
            break
    # A second seed can widen it at a stroke, while it is still a few cells.
    x, y = cells[: 2 + np.flatnonzero(radii < radius).max(initial=0)].T
    return rasterise_points(x * 1.0, y * 1.0, 1, False, "").built
