"""What each method gives: a dimension with its interval, its doubts, and its charts."""

import math
from typing import Any, NamedTuple

import numpy as np

from bbcmode.analysis.measuring.pattern import Pattern
from bbcmode.drawing.chart import Chart, Series
from bbcmode_engine.measure.regression import LineFit
from bbcmode_engine.measure.scaling import half_slopes, local_slopes
from bbcmode_engine.record import Floats

Z_95 = 1.96
_LESS = "Less the grain and the edge"


class Graph(NamedTuple):
    """Amounts against sizes in cells. The dimension is `added` plus `factor` times their slope."""

    sizes: Floats
    amounts: Floats
    words: tuple[str, str, str]  # the title, the size and the amount
    factor: float = 1
    added: float = 0


class Estimate(NamedTuple):
    figures: dict[str, Any]
    charts: list[Chart]
    span: float = math.inf  # the largest size used, over the smallest
    halves: tuple[float, float] | None = None  # the dimension over the finer sizes, and the coarser


def line_figures(line: LineFit, factor: float = 1, added: float = 0) -> dict[str, Any]:
    """The interval says only how straight the line is."""
    low, high = sorted(added + factor * slope for slope in (line.low, line.high))
    return {
        "dimension": added + factor * line.slope,
        "low": low,
        "high": high,
        "standard_error": abs(factor) * line.standard_error,
        "r2": line.r2,
    }


def dimension_with_interval(estimator: str, dimension: float, error: float) -> dict[str, Any]:
    """A result that passes 2 by no more than its error, and by little, is 2."""
    low, high = dimension - Z_95 * error, dimension + Z_95 * error
    if low <= 2 < high and dimension < 2.05:
        dimension, high = min(dimension, 2.0), 2.0
    return {
        "estimator": estimator,
        "dimension": dimension,
        "low": low,
        "high": high,
        "standard_error": error,
    }


def halves_of(graph: Graph, sizes: Floats, logs: Floats) -> tuple[float, float]:
    finer, coarser = (graph.added + graph.factor * each for each in half_slopes(sizes, logs))
    return finer, coarser


def charts_of(
    pattern: Pattern,
    graph: Graph,
    figures: dict[str, Any],
    ends: tuple[float, float],
    corrected: tuple[Floats, Floats] | None = None,
) -> list[Chart]:
    """The amounts with their line, and the slope at each scale. `corrected` has sizes and logs."""
    kept = (graph.amounts > 0) & (graph.sizes > 0)
    order = np.argsort(graph.sizes[kept])[:: 1 + kept.sum() // 3000]
    sizes, amounts = graph.sizes[kept][order], graph.amounts[kept][order]
    dimension, cell, span = figures["dimension"], pattern.cell, np.array(ends)
    slope, within = (
        (dimension - graph.added) / graph.factor,
        (sizes >= ends[0]) & (sizes <= ends[1]),
    )
    within |= not within.any()
    on_the_line = corrected or (sizes[within], np.log(amounts[within]))
    height = np.exp(np.mean(on_the_line[1] - slope * np.log(on_the_line[0])))
    label = f"D = {dimension:.3f}, {figures['estimator']}"
    counted = [
        Series("As counted" * bool(corrected), sizes * cell, amounts, 0, "points"),
        Series(label, span * cell, height * span**slope, 1),
    ]
    if corrected:
        counted.append(Series(_LESS, corrected[0] * cell, np.exp(corrected[1]), 2, "points"))
    shaded, across = (ends[0] * cell, ends[1] * cell), f"{graph.words[1]} ({pattern.units})"
    charts = [Chart(graph.words[0], across, graph.words[2], counted, True, True, shaded)]
    if len(np.unique(sizes)) < len(sizes) or len(sizes) < 3:  # They are islands, and not a curve.
        return charts
    band = [figures["low"]] * 2, [figures["high"]] * 2
    slopes = [Series("D, with its interval", span * cell, [dimension] * 2, 1, band=band)]
    lines = {"As counted": (sizes, np.log(amounts)), _LESS: corrected}
    for colour, (name, line) in zip((0, 2), lines.items(), strict=True):
        if line:
            local = graph.added + graph.factor * local_slopes(*line)
            slopes.append(Series(name, line[0] * cell, local, colour))
    title = "The slope at each scale; the range used is shaded"
    return [*charts, Chart(title, across, "local dimension", slopes, True, shaded=shaded)]
