"""`measure --match dbm`: the η at which the dielectric breakdown model is most like a town.

η is the planning parameter of section 8.8 of Fractal Cities. A coarse search grows one cluster at
each of a few values. A fine search round the best of them then gives η and its interval, by
synthetic likelihood (Wood, 2010).
"""

import itertools
import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from bbcmode.analysis.measuring.options import MeasureOptions
from bbcmode.analysis.measuring.pattern import Pattern
from bbcmode.core.progress import progress_bar
from bbcmode.drawing.chart import Chart, Series
from bbcmode.files.land.rasterising import rasterise_points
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
from bbcmode_engine.measure.regression import Z_95
from bbcmode_engine.record import Floats, Mask

_COARSE_ETAS = np.array([0, 0.3, 0.6, 1, 1.5, 2.2, 3.2])
_FINE_RUNS = 24
_FINE_HALF_RANGE = 0.35  # in η, on each side of the coarse estimate; a large η gets more
_CLUSTER_COUNT = len(_COARSE_ETAS) + _FINE_RUNS
_CANDIDATE_COUNT = 141  # the values of η at which χ² is evaluated

# Sides of the lattice, in cells. A town that needs more than the maximum is made coarser.
_MIN_LATTICE = 20
_MAX_LATTICE = 320
_COARSENED_LATTICE = 150
_LATTICE_PER_RADIUS = 5.4  # side over radius of gyration, as for the book's clusters

# How far a town's features may stray from the model's, to estimate η and to judge if any η fits.
_ESTIMATE_TOLERANCE = 0.02
_FIT_TOLERANCE = 0.05
_DEGREES_OF_FREEDOM = 5
_MAX_MISFIT = 20  # χ² on five degrees of freedom exceeds this once in a thousand times.


@dataclass(frozen=True, eq=False)
class Match:
    """The result of matching a town with the model. `figures` is the JSON report's "match"."""

    figures: dict[str, Any]
    town: Mask  # on cells of the model's size
    cluster: Mask  # the simulated cluster that is most like the town
    chart: Chart

    def format_summary(self, units: str) -> str:
        """Return the best η and how it was found, in sentences. `units` are the town's."""
        figures = self.figures
        if figures["eta"] is None:
            verdict = f"No η fits the dielectric breakdown model (dbm): {figures['reason']}"
        else:
            verdict = (
                f"The best match is η = {figures['eta']:.2f} (95% interval {figures['low']:.2f} "
                f"to {figures['high']:.2f}) in the dielectric breakdown model (dbm)."
            )
        cell = f"{figures['cell']:.4g}"
        if units != "cells":
            scale = f", in which the side of a cell stands for {cell} {units}"
        elif cell != "1":
            scale = f", in which the side of a cell stands for {cell} of the pattern's cells"
        else:
            scale = ""
        return (
            f"{verdict} A low η grows compact towns, and a high η straggling ones. The pattern was "
            f"compared with {figures['clusters']} simulated clusters of the same radius{scale}."
        )


def match_model(pattern: Pattern, options: MeasureOptions, show_progress: bool | None) -> Match:
    """Grow clusters with the town's radius of gyration, and find the η that fits it best."""
    site = {} if options.site in (None, "plain") else {"site": options.site}
    town, cells_per_model_cell = _resample_for_model(pattern.built, site)
    radius = gyration_radii(*np.nonzero(town))[-1]
    lattice = int(max(_LATTICE_PER_RADIUS * radius, _MIN_LATTICE))
    ground: dict[str, Any] = site or {"lattice": lattice}
    observed = shape_features(town)
    seeds = itertools.count(options.seed + 1)
    with progress_bar(_CLUSTER_COUNT, "cluster", show_progress) as bar:

        def simulate(etas: Floats) -> tuple[list[Mask], Floats]:
            """Return a cluster for each η, and a row of features for each cluster."""
            clusters = []
            for eta in etas.tolist():
                scene_options = ground | {"eta": eta, "seed": next(seeds) % 2**31}
                clusters.append(_grow_cluster(scene_options, radius))
                bar.update()
            return clusters, np.array([shape_features(cluster) for cluster in clusters])

        _, simulated = simulate(_COARSE_ETAS)
        rough_eta = nearest_parameter(_COARSE_ETAS, simulated, observed)
        half_range = _FINE_HALF_RANGE * max(1, 1.5 * rough_eta)
        lowest, highest = max(0, rough_eta - half_range), rough_eta + half_range
        etas = np.linspace(lowest, highest, _FINE_RUNS).round(3)
        clusters, simulated = simulate(etas)

    fit, chart = _fit_eta(etas, simulated, observed)
    figures = {
        "model": options.match,
        **fit,
        "cell": cells_per_model_cell * pattern.cell_size,
        "clusters": _CLUSTER_COUNT,
    }
    unlikeness = ((simulated - observed) ** 2).sum(axis=1) + (etas - fit["nearest_eta"]) ** 2
    return Match(figures, town, clusters[unlikeness.argmin()], chart)


def _fit_eta(etas: Floats, simulated: Floats, observed: Floats) -> tuple[dict[str, Any], Chart]:
    """Return the figures of the η with the least χ², and a chart of χ² against η."""
    candidates = np.linspace(etas[0], etas[-1], _CANDIDATE_COUNT)
    misfits = chi_squared(etas, simulated, observed, candidates, _ESTIMATE_TOLERANCE)
    min_misfit = float(misfits.min())
    eta = float(candidates[misfits.argmin()].round(3))
    # A poor fit widens the interval, in proportion to its χ² for each degree of freedom.
    max_rise = Z_95**2 * max(1, min_misfit / _DEGREES_OF_FREEDOM)
    plausible = candidates[misfits <= min_misfit + max_rise].round(3)
    interval = float(plausible[0]), float(plausible[-1])

    lenient_misfits = chi_squared(etas, simulated, observed, candidates, _FIT_TOLERANCE)
    fits = lenient_misfits.min() <= _MAX_MISFIT and eta < _COARSE_ETAS[-1]
    figures = {
        "eta": eta if fits else None,
        "low": interval[0] if fits else None,
        "high": interval[1] if fits else None,
        "nearest_eta": eta,
        "misfit": float(lenient_misfits.min()),
        "reason": None if fits else f"even at the nearest, {eta:.2f}, the clusters are unlike it.",
    }
    series = [
        Series("Misfit", candidates, lenient_misfits, 0),
        Series("Limit for a match", candidates[[0, -1]], [_MAX_MISFIT] * 2, 1, "dashes"),
    ]
    shaded = interval if fits else None
    return figures, Chart("Misfit between model and town", "η", "χ²", series, shaded=shaded)


def _resample_for_model(built: Mask, site: dict[str, Any]) -> tuple[Mask, int]:
    """Return the town on cells that fit the model's lattice, and their side in the town's cells."""
    enlargement = enlargement_factor(built)
    built = built[::enlargement, ::enlargement]
    if site:
        lattice = min(make_scene("dbm", site | {"modern": True}).first_frame().pixels.shape)
        side = math.ceil(max(built.shape) / lattice)
    else:
        needed = _LATTICE_PER_RADIUS * gyration_radii(*np.nonzero(built))[-1]
        side = 1 if needed <= _MAX_LATTICE else round(needed / _COARSENED_LATTICE)
    if side > 1:
        built, _ = crop_to_content(downsample(built, side))
    return built, side * enlargement


def _grow_cluster(options: dict[str, Any], radius: float) -> Mask:
    """Grow a cluster until it has this radius of gyration, or reaches the edge of its lattice."""
    simulation = make_scene("dbm", options | {"particles": 4_000_000}).start()
    assert isinstance(simulation, HasCells)
    while True:
        simulation.advance(50 + simulation.step // 20)
        cells = simulation.cells()
        radii = gyration_radii(*cells.T)
        if radii[-1] >= radius or simulation.finished:
            break
    # A second seed can widen a cluster at a stroke while it has only a few cells. So it is cut
    # where it passes the radius for the last time, and not the first.
    x, y = cells[: 2 + np.flatnonzero(radii < radius).max(initial=0)].T
    return rasterise_points(x.astype(float), y.astype(float), 1, False, "").built
