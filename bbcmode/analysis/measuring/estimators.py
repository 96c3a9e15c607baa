"""The six methods of estimating a fractal dimension.

Each takes a pattern and the options, and returns an `Estimate` or raises `TooFewPointsError`.
Sizes are in cells until they are reported. Equations are numbered as in Fractal Cities (Batty and
Longley, 1994). The constants were calibrated on known shapes with `python -m tools.dimensions`.
"""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from bbcmode.analysis.measuring.estimate import (
    Estimate,
    ScalingCurve,
    dimension_with_interval,
    half_dimensions,
    line_figures,
    scaling_charts,
)
from bbcmode.analysis.measuring.options import MeasureOptions
from bbcmode.analysis.measuring.pattern import Pattern
from bbcmode.drawing.chart import Chart, Series
from bbcmode_engine.measure import boxes, outlines, radial, shape
from bbcmode_engine.measure.cluster import signature
from bbcmode_engine.measure.gliding import BOX_PRIORS, box_noise, convex_dimension, gliding_counts
from bbcmode_engine.measure.regression import Z_95, TooFewPointsError, fit_log_log
from bbcmode_engine.measure.scaling import PowerLawFit, Priors, fit_power_law, geometric_sizes
from bbcmode_engine.record import Floats, Integers, Mask

BANDS = 50  # the number of rings round the centre, as in the book's tables
# Two of the values of an estimate's "estimator".
CORRECTED = "corrected for grain and edge"
EXACT = "exact for a convex shape"

_TWO_POINT_PRIORS = Priors(-0.1, -0.2, (0.3, 0.6, 0.5, 0.1), unexplained=0.015)
# How far each plain regression strays from the true dimension, even when its line is straight.
_RADIAL_ERROR = 0.06
_PERIMETER_AREA_ERROR = 0.015
_DIVIDER_ERROR = 0.02
_MIN_DIVIDER_EXTENT = 12  # cells across the largest island
_DIVIDER_SPANS = 24
_SIGNATURE_CHART_POINTS = 300


def _requested_range(pattern: Pattern, options: MeasureOptions) -> tuple[float, float] | None:
    """Return --range in cells, or None if it was not given."""
    if options.range is None:
        return None
    return options.range[0] / pattern.cell_size, options.range[1] / pattern.cell_size


def _range_in_units(pattern: Pattern, sizes: Floats) -> list[float]:
    """Return the smallest and largest of these sizes, in the pattern's units."""
    return [float(sizes.min()) * pattern.cell_size, float(sizes.max()) * pattern.cell_size]


def _integer_sizes(low: float, high: float) -> Integers:
    """Return distinct whole sizes from `low` to `high`, spaced about evenly on a log scale."""
    if high < max(low, 1):
        raise TooFewPointsError
    sizes = np.unique(geometric_sizes(max(low, 1), high).round().astype(int))
    return sizes[(sizes >= low - 1e-6) & (sizes <= high + 0.5)]


def _fit_corrected(
    curve: ScalingCurve, is_fitted: Mask, width: float, noise: Floats, priors: Priors
) -> tuple[PowerLawFit, tuple[float, float] | None, float]:
    """Fit a power law that allows for the cell size and the pattern's edge.

    Return the fit, the dimensions over each half of the sizes (None if there are too few), and r².
    """
    sizes = curve.sizes[is_fitted]
    fit = fit_power_law(sizes, curve.amounts[is_fitted], width, noise[is_fitted], priors)
    # Beyond a quarter of the width, the edge bends every pattern's line in its own way.
    is_small = sizes <= width / 4
    halves = None
    if is_small.sum() > 3:
        halves = half_dimensions(curve, sizes[is_small], fit.partly_corrected[is_small])
    variance = fit.corrected.var()
    residual_variance = (fit.corrected - fit.slope * np.log(sizes)).var()
    r2 = float(1 - residual_variance / variance) if variance > 1e-20 else 1.0
    return fit, halves, r2


def _regression_estimate(
    pattern: Pattern, curve: ScalingCurve, is_fitted: Mask, line: dict[str, Any], min_error: float
) -> Estimate:
    """Make an estimate from the figures of a plain regression.

    Its error combines the method's `min_error`, the line's standard error, and the disagreement
    between the finer and coarser halves of the range.
    """
    is_fitted = is_fitted & (curve.amounts > 0)
    order = np.argsort(curve.sizes[is_fitted])
    sizes, logs = curve.sizes[is_fitted][order], np.log(curve.amounts[is_fitted][order])
    finer, coarser = half_dimensions(curve, sizes, logs)
    error = math.hypot(min_error, line["standard_error"], (finer - coarser) / 3)
    figures = line | dimension_with_interval("a plain regression", line["dimension"], error)
    figures["range"] = _range_in_units(pattern, sizes)
    charts = scaling_charts(pattern, curve, figures, (sizes[0], sizes[-1]))
    return Estimate(figures, charts, sizes[-1] / sizes[0], (finer, coarser))


def _radial_regressions(
    profile: radial.Profile, fitted_range: tuple[float, float], seed: int
) -> dict[str, Any]:
    """Return the figures of each of the four regressions of equation (7.49), by name."""
    lines = profile.regressions(*fitted_range, seed)
    return {name: line_figures(line, offset=offset) for name, (line, offset) in lines.items()}


def _estimate_box(pattern: Pattern, options: MeasureOptions) -> Estimate:
    """Count the boxes of each size that hold built land, averaged over all offsets of the grid."""
    built = boxes.boundary_cells(pattern.built) if options.boundary else pattern.built
    requested = _requested_range(pattern, options)
    plain_sides, plain_counts = boxes.box_counts(built, requested)
    # A count of a few large boxes is the least certain, so it has the least weight.
    line = fit_log_log(plain_sides, plain_counts.astype(float), options.seed, plain_sides**-0.5)
    plain = line_figures(line, factor=-1) | {"range": _range_in_units(pattern, plain_sides)}

    enlargement = 1 if requested else boxes.enlargement_factor(built)
    built = built[::enlargement, ::enlargement]
    width = shape.effective_width(built)
    width = shape.solid_width(built, width) or width
    low, high = requested or (3, max(width / 2, 8))
    fitted_sides = _integer_sizes(low, min(high, max(built.shape)))
    sides = np.union1d(fitted_sides, _integer_sizes(1, low))
    is_fitted = np.isin(sides, fitted_sides)
    counts = gliding_counts(built, sides)
    title = "Box counts of the edge" if options.boundary else "Box counts"
    curve = ScalingCurve(sides.astype(float), counts, title, "box side", "boxes", factor=-1)
    fit, halves, r2 = _fit_corrected(curve, is_fitted, width, box_noise(sides, counts), BOX_PRIORS)
    exact_dimension = convex_dimension(curve.sizes, counts)

    curve = curve._replace(sizes=curve.sizes * enlargement)
    sizes = curve.sizes[is_fitted]
    if exact_dimension:
        figures = dimension_with_interval(EXACT, float(exact_dimension), 0.0)
        scale_ratio, halves = math.inf, None  # An exact result needs no checks on its scales.
    else:
        figures = dimension_with_interval(CORRECTED, -fit.slope, fit.error)
        scale_ratio = sizes[-1] / sizes[0]
    figures |= {"r2": r2, "range": _range_in_units(pattern, sizes), "plain": plain}
    charts = scaling_charts(pattern, curve, figures, (sizes[0], sizes[-1]), (sizes, fit.corrected))
    return Estimate(figures, charts, scale_ratio, halves)


def _estimate_radial(pattern: Pattern, options: MeasureOptions) -> Estimate:
    """Count the built cells within each radius of the centre."""
    distances = pattern.distances
    profile = radial.one_point_profile(distances, min(BANDS, int(distances.max())), pattern.centre)
    # The default range ends at the mean radius, because a cluster is still growing beyond it.
    default_range = min(3, profile.radii[1]), distances.mean() + profile.radii[0]
    fitted_range = _requested_range(pattern, options) or default_range
    regressions = _radial_regressions(profile, fitted_range, options.seed)
    curve = ScalingCurve(
        profile.radii, profile.cells.cumsum(), "Cells round the centre", "radius", "cells"
    )
    line = regressions["cumulative_count"] | {"regressions": regressions}
    return _regression_estimate(pattern, curve, profile.within(*fitted_range), line, _RADIAL_ERROR)


def _estimate_two_point(pattern: Pattern, options: MeasureOptions) -> Estimate:
    """Count the built cells within each radius of a built cell, averaged over all of them."""
    extent = max(pattern.built.shape)
    width = shape.effective_width(pattern.built)
    requested = _requested_range(pattern, options)
    # Both default ranges stop early, as more and more of the larger circles leave the pattern.
    plain_range = requested or (max(2, extent / 100), max(6, extent / 10))
    low, high = requested or (2, max(0.45 * width, 8))
    profile = radial.two_point_profile(pattern.built, max(high, plain_range[1]))
    regressions = _radial_regressions(profile, plain_range, options.seed)
    plain_radii = profile.radii[profile.within(*plain_range)]
    plain = regressions["band_density"] | {"range": _range_in_units(pattern, plain_radii)}

    band_width = profile.radii[0]
    bands = _integer_sizes(1, len(profile.radii)).clip(None, len(profile.radii)) - 1
    # Each circle's radius is taken from the cells that it holds, which undoes the lattice's steps.
    radii = np.sqrt(profile.sites.cumsum()[bands] / np.pi)
    counts = profile.cells.cumsum()[bands]
    curve = ScalingCurve(radii, counts, "Mean cells round a built cell", "radius", "cells")
    is_fitted = profile.within(max(low, 2 * band_width), high)[bands]
    noise = np.sqrt(1 + 50 * (radii / width) ** 1.5 + 30 * (band_width / radii) ** 2)
    fit, halves, r2 = _fit_corrected(curve, is_fitted, width, noise, _TWO_POINT_PRIORS)
    sizes = radii[is_fitted]
    figures = dimension_with_interval(CORRECTED, fit.slope, fit.error) | {
        "r2": r2,
        "range": _range_in_units(pattern, sizes),
        "plain": plain,
        "regressions": regressions,
    }
    charts = scaling_charts(pattern, curve, figures, (sizes[0], sizes[-1]), (sizes, fit.corrected))
    return Estimate(figures, charts, sizes[-1] / sizes[0], halves)


def _estimate_signature(pattern: Pattern, options: MeasureOptions) -> Estimate:
    """Solve N(R) = πR^D for D at one radius R, where N(R) counts the cells within it (8.13)."""
    distances = np.sort(pattern.distances)
    requested = _requested_range(pattern, options)
    radius = float(min(requested[1], distances[-1]) if requested else distances.mean())
    count = float(np.searchsorted(distances, radius, "right"))
    if radius <= 1 or not count:
        raise TooFewPointsError
    dimension = float(signature(count, radius))
    low, high = radial.signature_interval(*pattern.offsets, radius, options.seed)
    # The true prefactor is seldom π, so the interval is widened to allow for that.
    prefactor_error = min(0.35, 0.05 + 1.5 * abs(2 - dimension)) / math.log(radius)
    error = math.hypot((high - low) / (2 * Z_95), prefactor_error)
    radius_name = "the given radius" if requested else "the mean radius"
    figures = dimension_with_interval(f"the signature at {radius_name}", dimension, error)
    figures |= {"r2": None, "range": [0.0, radius * pattern.cell_size]}

    radii = np.linspace(2, distances[-1], _SIGNATURE_CHART_POINTS)
    counts = np.searchsorted(distances, radii, "right").astype(float)
    radii, counts = radii[counts > 0], counts[counts > 0]
    label = f"D = {dimension:.3f}, at {radius_name}"
    series = [
        Series("", radii * pattern.cell_size, signature(counts, radii), 0),
        Series(label, [radius * pattern.cell_size], [dimension], 1, "points"),
    ]
    chart = Chart(
        "Fractal signature", f"radius ({pattern.units})", "dimension within the radius", series
    )
    return Estimate(figures, [chart], scale_ratio=radius)


def _estimate_perimeter_area(pattern: Pattern, options: MeasureOptions) -> Estimate:
    """Regress each island's perimeter on the square root of its area, whose slope is D (2.28)."""
    perimeters, areas = outlines.perimeters_and_areas(pattern.built)
    sizes = np.sqrt(areas)
    low, high = _requested_range(pattern, options) or (2, math.inf)
    is_fitted = (sizes >= low) & (sizes <= high)
    line = line_figures(fit_log_log(sizes[is_fitted], perimeters[is_fitted], options.seed))
    line["islands"] = int(is_fitted.sum())
    curve = ScalingCurve(
        sizes, perimeters, "Perimeter and area of islands", "√area", "perimeter (cells)"
    )
    return _regression_estimate(pattern, curve, is_fitted, line, _PERIMETER_AREA_ERROR)


def _estimate_divider(pattern: Pattern, options: MeasureOptions) -> Estimate:
    """Walk dividers of each span round the largest island. Length varies as span^(1 − D) (2.25)."""
    points = outlines.coastline(pattern.built)
    extent = float(np.ptp(points, axis=0).max())
    low, high = _requested_range(pattern, options) or (3, max(extent / 8, 6))
    if extent < _MIN_DIVIDER_EXTENT or low >= extent:
        raise TooFewPointsError
    spans = np.geomspace(max(low, 1), min(max(high, 1), extent), _DIVIDER_SPANS)
    lengths = outlines.divider_lengths(points, spans)
    line = line_figures(fit_log_log(spans, lengths, options.seed), factor=-1, offset=1)
    title = "Length round the largest island"
    curve = ScalingCurve(spans, lengths, title, "step", "length (cells)", factor=-1, offset=1)
    # Dividers step over the inlets of a rough edge, so the error grows with the dimension.
    min_error = math.hypot(_DIVIDER_ERROR, 0.15 * (line["dimension"] - 1))
    return _regression_estimate(pattern, curve, spans > 0, line, min_error)


ESTIMATORS: dict[str, Callable[[Pattern, MeasureOptions], Estimate]] = {
    "box": _estimate_box,
    "radial": _estimate_radial,
    "two-point": _estimate_two_point,
    "signature": _estimate_signature,
    "perimeter-area": _estimate_perimeter_area,
    "divider": _estimate_divider,
}
