"""The result of one method of estimating a dimension: its figures and its charts."""

import math
from typing import Any, NamedTuple

import numpy as np

from bbcmode.analysis.measuring.pattern import Pattern
from bbcmode.drawing.chart import Chart, Series
from bbcmode_engine.measure.regression import Z_95, LineFit
from bbcmode_engine.measure.scaling import half_slopes, local_slopes
from bbcmode_engine.record import Floats

_MAX_CLAMPED_DIMENSION = 2.05
_MAX_CHART_POINTS = 3000
_RAW_LABEL = "As counted"
_CORRECTED_LABEL = "Corrected for cell size and edge"


class ScalingCurve(NamedTuple):
    """An amount, such as a count of boxes, at each of several sizes in cells.

    The dimension is `offset + factor × slope`, where the slope is that of the log-log plot.
    """

    sizes: Floats
    amounts: Floats
    title: str
    size_label: str
    amount_label: str
    factor: float = 1
    offset: float = 0


class Estimate(NamedTuple):
    """One method's figures, as in the JSON report, with what is needed to draw and check them."""

    figures: dict[str, Any]
    charts: list[Chart]
    scale_ratio: float = math.inf  # the largest size used, over the smallest
    half_dimensions: tuple[float, float] | None = None  # at the finer sizes, and at the coarser


def line_figures(line: LineFit, factor: float = 1, offset: float = 0) -> dict[str, Any]:
    """Return the dimension `offset + factor × slope` of a fitted line, with its interval.

    The interval says only how straight the line is, and not how near it is to the true dimension.
    """
    low, high = sorted(offset + factor * slope for slope in (line.low, line.high))
    return {
        "dimension": offset + factor * line.slope,
        "low": low,
        "high": high,
        "standard_error": abs(factor) * line.standard_error,
        "r2": line.r2,
    }


def dimension_with_interval(estimator: str, dimension: float, error: float) -> dict[str, Any]:
    """Return a dimension's figures, with a 95% interval from its standard error.

    No dimension in the plane exceeds 2. So if the interval includes 2, and the dimension is at
    most slightly above it, both are limited to 2.
    """
    low, high = dimension - Z_95 * error, dimension + Z_95 * error
    if low <= 2 < high and dimension < _MAX_CLAMPED_DIMENSION:
        dimension, high = min(dimension, 2.0), 2.0
    return {
        "estimator": estimator,
        "dimension": dimension,
        "low": low,
        "high": high,
        "standard_error": error,
    }


def half_dimensions(curve: ScalingCurve, sizes: Floats, logs: Floats) -> tuple[float, float]:
    """Return the dimension over the finer half of the sizes, and over the coarser half."""
    finer, coarser = (curve.offset + curve.factor * slope for slope in half_slopes(sizes, logs))
    return finer, coarser


def scaling_charts(
    pattern: Pattern,
    curve: ScalingCurve,
    figures: dict[str, Any],
    fitted_range: tuple[float, float],
    corrected: tuple[Floats, Floats] | None = None,
) -> list[Chart]:
    """Return a log-log chart with the fitted line, and a chart of the dimension at each scale.

    `fitted_range` is in cells. `corrected` has the sizes and log amounts of a corrected fit.
    """
    is_positive = (curve.amounts > 0) & (curve.sizes > 0)
    stride = 1 + is_positive.sum() // _MAX_CHART_POINTS
    order = np.argsort(curve.sizes[is_positive])[::stride]
    sizes, amounts = curve.sizes[is_positive][order], curve.amounts[is_positive][order]

    is_fitted = (sizes >= fitted_range[0]) & (sizes <= fitted_range[1])
    if not is_fitted.any():
        is_fitted[:] = True
    fitted_sizes, fitted_logs = corrected or (sizes[is_fitted], np.log(amounts[is_fitted]))
    dimension, cell_size = figures["dimension"], pattern.cell_size
    slope = (dimension - curve.offset) / curve.factor
    prefactor = np.exp(np.mean(fitted_logs - slope * np.log(fitted_sizes)))
    ends = np.array(fitted_range)
    line_label = f"D = {dimension:.3f}, {figures['estimator']}"
    counts = [
        Series(_RAW_LABEL if corrected else "", sizes * cell_size, amounts, 0, "points"),
        Series(line_label, ends * cell_size, prefactor * ends**slope, 1),
    ]
    if corrected:
        counts.append(
            Series(_CORRECTED_LABEL, fitted_sizes * cell_size, np.exp(fitted_logs), 2, "points")
        )
    shaded = fitted_range[0] * cell_size, fitted_range[1] * cell_size
    x_label = f"{curve.size_label} ({pattern.units})"
    log_log_chart = Chart(
        curve.title, x_label, curve.amount_label, counts, log_x=True, log_y=True, shaded=shaded
    )
    # Repeated sizes mean that the points are separate islands, which have no local slope.
    if len(np.unique(sizes)) < len(sizes) or len(sizes) < 3:
        return [log_log_chart]

    def local_dimensions(label: str, sizes: Floats, logs: Floats, colour: int) -> Series:
        dimensions = curve.offset + curve.factor * local_slopes(sizes, logs)
        return Series(label, sizes * cell_size, dimensions, colour)

    band = [figures["low"]] * 2, [figures["high"]] * 2
    slopes = [
        Series("D, with its 95% interval", ends * cell_size, [dimension] * 2, 1, band=band),
        local_dimensions(_RAW_LABEL, sizes, np.log(amounts), 0),
    ]
    if corrected:
        slopes.append(local_dimensions(_CORRECTED_LABEL, fitted_sizes, fitted_logs, 2))
    title = "Dimension by scale (fitted range shaded)"
    slope_chart = Chart(title, x_label, "local dimension", slopes, log_x=True, shaded=shaded)
    return [log_log_chart, slope_chart]
