"""Draws the panel's small chart, with the previous run's lines shown faintly behind it."""

from typing import NamedTuple

import numpy as np
import pygame

from bbcmode.drawing.chart import Chart, Series
from bbcmode.viewers.window.canvas import MUTED, PANEL, TEXT, Box, Canvas
from bbcmode_engine.record import Floats
from bbcmode_palettes import RGB, blend

_COLOUR_CYCLE = (86, 180, 233), (255, 196, 77), (0, 190, 140), (230, 130, 190), (240, 240, 240)
_Y_LABEL_WIDTH = 46  # in points
_X_LABEL_HEIGHT = 17


class _Trace(NamedTuple):
    """A series that is ready to plot. On a logarithmic axis, `points` holds the logarithms."""

    points: Floats  # with shape (n, 2)
    colour: RGB
    style: str


def draw_chart(
    canvas: Canvas, box: Box, chart: Chart, previous: Chart | None, legend_colours: dict[str, RGB]
) -> None:
    """Draw a chart, and behind it the `previous` one if that has the same title.

    `legend_colours` gives the colour for each key of the frame's legend, which a series may name.
    """
    y = canvas.draw_heading(box, box.y, chart.title)
    colours = _series_colours(chart, legend_colours)
    if len(chart.series) > 1:
        y = _draw_series_names(canvas, box, y, chart, colours)
    plot = Box(
        box.x + _Y_LABEL_WIDTH, y, box.width - _Y_LABEL_WIDTH, box.bottom - y - _X_LABEL_HEIGHT
    )
    canvas.draw_box(plot, PANEL)

    traces = []
    if previous and previous.title == chart.title:
        for series, colour in zip(previous.series, colours, strict=False):
            traces.append(_Trace(_points(previous, series), blend((PANEL, colour), 0.35), "line"))
    for series, colour in zip(chart.series, colours, strict=True):
        traces.append(_Trace(_points(chart, series), colour, series.style))
    all_points = np.concatenate([np.zeros((0, 2)), *(trace.points for trace in traces)])
    if len(all_points) == 0 or plot.height < 10:
        return

    low, high = all_points.min(axis=0), all_points.max(axis=0)
    if not chart.log_y:
        low[1] = min(low[1], 0)
    high = np.where(high > low, high, low + 1)
    for trace in traces:
        _draw_trace(canvas, plot, trace, low, high)
    _draw_axis_labels(canvas, plot, chart, low, high)


def _series_colours(chart: Chart, legend_colours: dict[str, RGB]) -> list[RGB]:
    """Return a colour for each series. A legend's is lightened, to show on the dark panel."""
    colours = []
    for index, series in enumerate(chart.series):
        if isinstance(series.colour, str) and series.colour in legend_colours:
            colours.append(blend((legend_colours[series.colour], TEXT), 0.45))
        else:
            colours.append(_COLOUR_CYCLE[index % len(_COLOUR_CYCLE)])
    return colours


def _points(chart: Chart, series: Series) -> Floats:
    """Return a series' points along the chart's axes, without any that cannot be plotted."""
    with np.errstate(all="ignore"):
        x = np.log10(series.x) if chart.log_x else series.x
        y = np.log10(series.y) if chart.log_y else series.y
    points = np.column_stack([x, y])
    return np.asarray(points[np.isfinite(points).all(axis=1)])


def _draw_series_names(
    canvas: Canvas, box: Box, y: float, chart: Chart, colours: list[RGB]
) -> float:
    """Write each series' label in its own colour, and return the y below the labels."""
    x = box.x
    for series, colour in zip(chart.series, colours, strict=True):
        width = canvas.text_width(series.label, 12)
        if x + width > box.right:
            x = box.x
            y += 14
        canvas.draw_text(x, y - 2, series.label, colour, 12)
        x += width + 10
    return y + 16


def _draw_trace(canvas: Canvas, plot: Box, trace: _Trace, low: Floats, high: Floats) -> None:
    """Draw one series. `low` and `high` are the points at the plot's bottom left and top right."""
    rect = canvas.to_pixels(plot).inflate(-6, -6)
    fractions = (trace.points - low) / (high - low)
    pixels = (fractions * (rect.width, -rect.height) + rect.bottomleft).tolist()
    if trace.style == "bars":
        for x, y in pixels:
            pygame.draw.line(canvas.surface, trace.colour, (x, rect.bottom), (x, y), 4)
    elif trace.style == "points" or len(pixels) == 1:
        for centre in pixels:
            pygame.draw.circle(canvas.surface, trace.colour, centre, 2 * canvas.scale)
    elif pixels:
        thickness = max(1, round(2 * canvas.scale))
        pygame.draw.lines(canvas.surface, trace.colour, False, pixels, thickness)


def _draw_axis_labels(canvas: Canvas, plot: Box, chart: Chart, low: Floats, high: Floats) -> None:
    """Write the value at each end of both axes, and the name of the x axis."""

    def draw_label(x: float, y: float, text: str, align: float) -> None:
        canvas.draw_text(x, y, text, MUTED, 12, align=align)

    draw_label(plot.x - 4, plot.y - 1, _format_tick(high[1], chart.log_y), align=1)
    draw_label(plot.x - 4, plot.bottom - 13, _format_tick(low[1], chart.log_y), align=1)
    draw_label(plot.x, plot.bottom + 2, _format_tick(low[0], chart.log_x), align=0)
    draw_label(plot.right, plot.bottom + 2, _format_tick(high[0], chart.log_x), align=1)
    x_label = chart.x_label
    if chart.log_x and chart.log_y:
        x_label += ", log-log"
    x_label = canvas.truncate(x_label, plot.width - 76, 12)
    draw_label(plot.x + plot.width / 2, plot.bottom + 2, x_label, align=0.5)


def _format_tick(position: float, is_log: bool) -> str:
    """Return the value at a position on an axis, in at most about seven characters."""
    value = 10**position if is_log else position
    if abs(value) >= 1e6:
        return f"{value / 1e6:.3g}M"
    if abs(value) >= 99.5:
        return f"{value:,.0f}"
    return f"{value:.2g}"
