"""The six ways to a dimension. The constants here were set with `python -m tools.dimensions`."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from bbcmode.analysis.measuring.estimate import (
    Z_95,
    Estimate,
    Graph,
    charts_of,
    dimension_with_interval,
    halves_of,
    line_figures,
)
from bbcmode.analysis.measuring.options import MeasureOptions
from bbcmode.analysis.measuring.pattern import Pattern
from bbcmode.drawing.chart import Chart, Series
from bbcmode_engine.measure import boxes, outlines, radial, shape
from bbcmode_engine.measure.cluster import signature
from bbcmode_engine.measure.gliding import BOX_PRIORS, box_noise, convex_dimension, gliding_counts
from bbcmode_engine.measure.regression import TooFewPointsError, fit_log_log
from bbcmode_engine.measure.scaling import PowerLawFit, Priors, fit_power_law, geometric_sizes
from bbcmode_engine.record import Floats, Integers, Mask

BANDS = 50
_TWO_POINT = Priors(-0.1, -0.2, (0.3, 0.6, 0.5, 0.1), unexplained=0.015)
# How far a plain regression strays from the truth even when its line is straight.
_RADIAL_ERROR, _ISLANDS_ERROR, _DIVIDER_ERROR = 0.06, 0.015, 0.02
_CORRECTED = "corrected for grain and edge"


def _asked(pattern: Pattern, options: MeasureOptions) -> tuple[float, float] | None:
    """--range, in cells."""
    return options.range and (options.range[0] / pattern.cell, options.range[1] / pattern.cell)


def _in_units(pattern: Pattern, sizes: Floats) -> dict[str, list[float]]:
    return {"range": [float(sizes.min()) * pattern.cell, float(sizes.max()) * pattern.cell]}


def _whole_sizes(low: float, high: float) -> Integers:
    if high < max(low, 1):
        raise TooFewPointsError
    sizes = np.unique(geometric_sizes(max(low, 1), high).round().astype(int))
    return sizes[(sizes >= low - 1e-6) & (sizes <= high + 0.5)]


def _corrected(
    graph: Graph, used: Mask, width: float, noise: Floats, priors: Priors
) -> tuple[PowerLawFit, tuple[float, float] | None, float]:
    """The fit, the slopes of its halves, and its r²."""
    sizes = graph.sizes[used]
    found = fit_power_law(sizes, graph.amounts[used], width, noise[used], priors)
    # Beyond a quarter of the width, the edge bends every pattern's line in its own way.
    steady = sizes <= width / 4
    halves = (
        halves_of(graph, sizes[steady], found.partly_corrected[steady])
        if steady.sum() > 3
        else None
    )
    spread = found.corrected.var()
    misfit = (found.corrected - found.slope * np.log(sizes)).var()
    return found, halves, float(1 - misfit / spread) if spread > 1e-20 else 1.0


def _box(pattern: Pattern, options: MeasureOptions) -> Estimate:
    built = boxes.boundary_cells(pattern.built) if options.boundary else pattern.built
    asked = _asked(pattern, options)
    plain_sides, plain_counts = boxes.box_counts(built, asked)
    # A count of a few large boxes is the least sure.
    line = fit_log_log(plain_sides, plain_counts * 1.0, options.seed, plain_sides**-0.5)
    plain = line_figures(line, -1) | _in_units(pattern, plain_sides)

    enlarged = 1 if asked else boxes.enlargement_factor(built)
    built = built[::enlarged, ::enlarged]
    width = shape.effective_width(built)
    width = shape.solid_width(built, width) or width
    low, high = asked or (3, max(width / 2, 8))
    fitted = _whole_sizes(low, min(high, max(built.shape)))
    sides = np.union1d(fitted, _whole_sizes(1, low))
    counts, used = gliding_counts(built, sides), np.isin(sides, fitted)
    words = f"Boxes on the {'boundary' if options.boundary else 'mass'}", "side", "boxes"
    graph = Graph(sides * 1.0, counts, words, -1)
    found, halves, r2 = _corrected(graph, used, width, box_noise(sides, counts), BOX_PRIORS)
    figures = dimension_with_interval(_CORRECTED, -found.slope, found.error)
    if exact := convex_dimension(graph.sizes, counts):
        figures, halves = (
            dimension_with_interval("exact for a convex shape", float(exact), 0.0),
            None,
        )
    graph = graph._replace(sizes=graph.sizes * enlarged)
    sizes = graph.sizes[used]
    figures |= {"r2": r2, **_in_units(pattern, sizes), "plain": plain}
    charts = charts_of(pattern, graph, figures, (sizes[0], sizes[-1]), (sizes, found.corrected))
    return Estimate(figures, charts, math.inf if exact else sizes[-1] / sizes[0], halves)


def _regressions(profile: radial.Profile, ends: tuple[float, float], seed: int) -> dict[str, Any]:
    lines = profile.regressions(*ends, seed).items()
    return {name: line_figures(line, 1, added) for name, (line, added) in lines}


def _plain(
    pattern: Pattern, graph: Graph, used: Mask, line: dict[str, Any], least_error: float
) -> Estimate:
    """A plain regression is no surer than its two halves agree."""
    used = used & (graph.amounts > 0)
    order = np.argsort(graph.sizes[used])
    sizes, logs = graph.sizes[used][order], np.log(graph.amounts[used][order])
    halves = halves_of(graph, sizes, logs)
    error = math.hypot(least_error, line["standard_error"], (halves[0] - halves[1]) / 3)
    figures = line | dimension_with_interval("a plain regression", line["dimension"], error)
    figures |= _in_units(pattern, sizes)
    charts = charts_of(pattern, graph, figures, (sizes[0], sizes[-1]))
    return Estimate(figures, charts, sizes[-1] / sizes[0], halves)


def _radial(pattern: Pattern, options: MeasureOptions) -> Estimate:
    """Beyond the mean radius, a cluster is still growing."""
    distances = pattern.distances
    profile = radial.one_point_profile(distances, min(BANDS, int(distances.max())), pattern.middle)
    ends = _asked(pattern, options) or (
        min(3, profile.radii[1]),
        distances.mean() + profile.radii[0],
    )
    each = _regressions(profile, ends, options.seed)
    graph = Graph(profile.radii, profile.cells.cumsum(), ("From the centre", "radius", "cells"))
    line = each["cumulative_count"] | {"regressions": each}
    return _plain(pattern, graph, profile.within(*ends), line, _RADIAL_ERROR)


def _two_point(pattern: Pattern, options: MeasureOptions) -> Estimate:
    """At longer distances, more and more of the circles leave the pattern."""
    across, width, asked = (
        max(pattern.built.shape),
        shape.effective_width(pattern.built),
        _asked(pattern, options),
    )
    plain_ends = asked or (max(2, across / 100), max(6, across / 10))
    low, high = asked or (2, max(0.45 * width, 8))
    profile = radial.two_point_profile(pattern.built, max(high, plain_ends[1]))
    each = _regressions(profile, plain_ends, options.seed)
    plain = each["band_density"] | _in_units(pattern, profile.radii[profile.within(*plain_ends)])

    band = profile.radii[0]
    bands = _whole_sizes(1, len(profile.radii)).clip(None, len(profile.radii)) - 1
    # Each circle's radius is taken from the cells that it holds, which undoes the lattice's steps.
    radii = np.sqrt(profile.sites.cumsum()[bands] / np.pi)
    graph = Graph(radii, profile.cells.cumsum()[bands], ("From every cell", "radius", "cells"))
    used = profile.within(max(low, 2 * band), high)[bands]
    noise = np.sqrt(1 + 50 * (radii / width) ** 1.5 + 30 * (band / radii) ** 2)
    found, halves, r2 = _corrected(graph, used, width, noise, _TWO_POINT)
    sizes = radii[used]
    figures = dimension_with_interval(_CORRECTED, found.slope, found.error) | {"r2": r2}
    figures |= {**_in_units(pattern, sizes), "plain": plain, "regressions": each}
    charts = charts_of(pattern, graph, figures, (sizes[0], sizes[-1]), (sizes, found.corrected))
    return Estimate(figures, charts, sizes[-1] / sizes[0], halves)


def _signature(pattern: Pattern, options: MeasureOptions) -> Estimate:
    """It takes N(R) for πR^D. The true factor is seldom π, and the interval allows for that."""
    distances, asked = np.sort(pattern.distances), _asked(pattern, options)
    radius = float(distances.mean() if not asked else min(asked[1], distances[-1]))
    along = np.linspace(2, distances[-1], 300)
    counts = np.searchsorted(distances, along, "right") * 1.0
    within = float(np.searchsorted(distances, radius, "right"))
    if radius <= 1 or not within:
        raise TooFewPointsError
    dimension = float(signature(within, radius))
    low, high = radial.signature_interval(*pattern.offsets, radius, options.seed)
    by_the_factor = min(0.35, 0.05 + 1.5 * abs(2 - dimension)) / math.log(radius)
    error = math.hypot((high - low) / (2 * Z_95), by_the_factor)
    where = "the given" if asked else "the mean"
    figures = dimension_with_interval(f"the signature at {where} radius", dimension, error)
    along, counts = along[counts > 0], counts[counts > 0]
    series = [
        Series("", along * pattern.cell, signature(counts, along), 0),
        Series(
            f"D = {dimension:.3f}, at {where} radius",
            [radius * pattern.cell],
            [dimension],
            1,
            "points",
        ),
    ]
    chart = Chart("The signature", f"radius ({pattern.units})", "D(R)", series)
    return Estimate(figures | {"r2": None, "range": [0.0, radius * pattern.cell]}, [chart], radius)


def _perimeter_area(pattern: Pattern, options: MeasureOptions) -> Estimate:
    """An island's size is the root of its area, so the slope of (2.28) is D itself."""
    perimeters, areas = outlines.perimeters_and_areas(pattern.built)
    sizes, (low, high) = np.sqrt(areas), _asked(pattern, options) or (2, math.inf)
    used = (sizes >= low) & (sizes <= high)
    line = line_figures(fit_log_log(sizes[used], perimeters[used], options.seed))
    words = "Perimeter and area", "root of an island's area", "perimeter (cells)"
    line["islands"] = int(used.sum())
    return _plain(pattern, Graph(sizes, perimeters, words), used, line, _ISLANDS_ERROR)


def _divider(pattern: Pattern, options: MeasureOptions) -> Estimate:
    points = outlines.coastline(pattern.built)
    across = float(np.ptp(points, axis=0).max())
    low, high = _asked(pattern, options) or (3, max(across / 8, 6))
    if across < 12 or low >= across:
        raise TooFewPointsError
    spans = np.geomspace(max(low, 1), min(max(high, 1), across), 24)
    lengths = outlines.divider_lengths(points, spans)
    line = line_figures(fit_log_log(spans, lengths, options.seed), -1, 1)
    graph = Graph(
        spans, lengths, ("Dividers round the largest island", "span", "length (cells)"), -1, 1
    )
    # Dividers step over a rough edge's inlets.
    error = math.hypot(_DIVIDER_ERROR, 0.15 * (line["dimension"] - 1))
    return _plain(pattern, graph, spans > 0, line, error)


ESTIMATORS: dict[str, Callable[[Pattern, MeasureOptions], Estimate]] = {
    "box": _box,
    "radial": _radial,
    "two-point": _two_point,
    "signature": _signature,
    "perimeter-area": _perimeter_area,
    "divider": _divider,
}
