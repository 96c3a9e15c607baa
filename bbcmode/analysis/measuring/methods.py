"""The six ways to a dimension. Each gives its figures, and a chart of how it came by them."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from bbcmode.analysis.measuring.pattern import Pattern
from bbcmode.analysis.measuring.request import MeasureOptions
from bbcmode.drawing.chart import Chart, Series
from bbcmode_engine.measure import boxes, outlines, radial
from bbcmode_engine.measure.cluster import signature
from bbcmode_engine.measure.regression import Line, TooFewPointsError, log_log
from bbcmode_engine.record import Floats

Estimate = tuple[dict[str, Any], Chart]
BANDS = 50


def _asked(pattern: Pattern, options: MeasureOptions) -> tuple[float, float] | None:
    """--range, in cells."""
    return options.range and (options.range[0] / pattern.cell, options.range[1] / pattern.cell)


def _figures(line: Line, factor: float = 1, added: float = 0) -> dict[str, Any]:
    low, high = sorted(added + factor * slope for slope in (line.low, line.high))
    return {
        "dimension": added + factor * line.slope,
        "low": low,
        "high": high,
        "standard_error": abs(factor) * line.standard_error,
        "r2": line.r2,
    }


def _estimate(
    pattern: Pattern,
    figures: dict[str, Any],
    words: tuple[str, str, str],
    points: tuple[Floats, Floats],
    line: Line,
    used: Floats,
) -> Estimate:
    ends = np.array([used.min(), used.max()], float)
    fitted = np.exp(line.intercept) * ends**line.slope
    sizes, amounts = (each[points[1] > 0][:: 1 + len(points[0]) // 3000] for each in points)
    series = [
        Series("", sizes * pattern.cell, amounts, 0, "points"),
        Series(f"D = {figures['dimension']:.3f}", ends * pattern.cell, fitted, 1),
    ]
    chart = Chart(words[0], f"{words[1]} ({pattern.units})", words[2], series, True, True)
    return figures | {"range": (ends * pattern.cell).tolist()}, chart


def _box(pattern: Pattern, options: MeasureOptions) -> Estimate:
    built = boxes.outline(pattern.built) if options.boundary else pattern.built
    sides, counts = boxes.box_counts(built, _asked(pattern, options))
    # A count of a few large boxes is the least sure.
    line = log_log(sides, counts * 1.0, options.seed, sides**-0.5)
    words = f"Boxes on the {'boundary' if options.boundary else 'mass'}", "side", "boxes"
    return _estimate(pattern, _figures(line, -1), words, (sides, counts * 1.0), line, sides)


def _by_distance(
    pattern: Pattern,
    profile: radial.Profile,
    ends: tuple[float, float],
    seed: int,
    title: str,
    leading: str,
) -> Estimate:
    lines = profile.regressions(*ends, seed)
    each = {name: _figures(line, 1, added) for name, (line, added) in lines.items()}
    amounts = (
        profile.cells.cumsum() if leading == "cumulative_count" else profile.cells / profile.sites
    )
    used = profile.radii[profile.within(*ends)]
    words = title, "radius", leading.replace("_", " ")
    figures = each[leading] | {"regressions": each}
    return _estimate(pattern, figures, words, (profile.radii, amounts), lines[leading][0], used)


def _radial(pattern: Pattern, options: MeasureOptions) -> Estimate:
    """Beyond the mean radius, a cluster is still growing."""
    distances = pattern.distances
    profile = radial.one_point(distances, min(BANDS, int(distances.max())), pattern.middle)
    ends = _asked(pattern, options) or (
        min(3, profile.radii[1]),
        distances.mean() + profile.radii[0],
    )
    return _by_distance(pattern, profile, ends, options.seed, "From the centre", "cumulative_count")


def _two_point(pattern: Pattern, options: MeasureOptions) -> Estimate:
    """At longer distances, more and more of the circles leave the pattern."""
    across = max(pattern.built.shape)
    ends = _asked(pattern, options) or (max(2, across / 100), max(6, across / 10))
    profile = radial.two_point(pattern.built, max(ends[1], across / 4))
    return _by_distance(pattern, profile, ends, options.seed, "From every cell", "band_density")


def _signature(pattern: Pattern, options: MeasureOptions) -> Estimate:
    distances, asked = np.sort(pattern.distances), _asked(pattern, options)
    radius = float(distances.mean() if not asked else min(asked[1], distances[-1]))
    along = np.linspace(2, distances[-1], 300)
    counts = np.searchsorted(distances, along, "right") * 1.0
    within = float(np.searchsorted(distances, radius, "right"))
    if radius <= 1 or not within:
        raise TooFewPointsError
    dimension = float(signature(within, radius))
    low, high = radial.signature_interval(*pattern.offsets, radius, options.seed)
    figures = {"dimension": dimension, "low": min(low, dimension), "high": max(high, dimension)}
    series = [
        Series(
            "",
            along[counts > 0] * pattern.cell,
            signature(counts[counts > 0], along[counts > 0]),
            0,
        ),
        Series(f"D = {dimension:.3f}", [radius * pattern.cell], [dimension], 1, "points"),
    ]
    chart = Chart("The signature", f"radius ({pattern.units})", "D(R)", series)
    return figures | {"r2": None, "range": [0.0, radius * pattern.cell]}, chart


def _perimeter_area(pattern: Pattern, options: MeasureOptions) -> Estimate:
    """An island's size is the root of its area, so the slope of (2.28) is D itself."""
    perimeters, areas = outlines.perimeters_and_areas(pattern.built)
    sizes, (low, high) = np.sqrt(areas), _asked(pattern, options) or (2, math.inf)
    used = (sizes >= low) & (sizes <= high)
    line = log_log(sizes[used], perimeters[used], options.seed)
    words = "Perimeter and area", "root of an island's area", "perimeter (cells)"
    figures = _figures(line) | {"islands": int(used.sum())}
    return _estimate(pattern, figures, words, (sizes, perimeters), line, sizes[used])


def _divider(pattern: Pattern, options: MeasureOptions) -> Estimate:
    points = outlines.coastline(pattern.built)
    across = float(np.ptp(points, axis=0).max())
    low, high = _asked(pattern, options) or (3, max(across / 8, 6))
    if across < 12 or low >= across:
        raise TooFewPointsError
    spans = np.geomspace(max(low, 1), min(max(high, 1), across), 24)
    lengths = outlines.divider_lengths(points, spans)
    line = log_log(spans, lengths, options.seed)
    words = "Dividers round the largest island", "span", "length (cells)"
    return _estimate(pattern, _figures(line, -1, 1), words, (spans, lengths), line, spans)


ESTIMATORS: dict[str, Callable[[Pattern, MeasureOptions], Estimate]] = {
    "box": _box,
    "radial": _radial,
    "two-point": _two_point,
    "signature": _signature,
    "perimeter-area": _perimeter_area,
    "divider": _divider,
}
