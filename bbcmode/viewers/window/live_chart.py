"""A small chart, with the last run's lines faint behind it."""

import numpy as np
import pygame

from bbcmode.drawing.chart import Chart, Series
from bbcmode.viewers.window.canvas import MUTED, PANEL, TEXT, Box, Canvas
from bbcmode_engine.record import Floats
from bbcmode_palettes import RGB, blend

_CYCLE = (86, 180, 233), (255, 196, 77), (0, 190, 140), (230, 130, 190), (240, 240, 240)


def _points(chart: Chart, series: Series) -> Floats:
    with np.errstate(all="ignore"):
        axes = zip((series.x, series.y), (chart.log_x, chart.log_y), strict=True)
        points = np.column_stack(
            [np.log10(values) if is_log else values for values, is_log in axes]
        )
    return np.asarray(points[np.isfinite(points).all(axis=1)])


def draw_chart(
    pen: Canvas, box: Box, chart: Chart, last: Chart | None, colours: dict[str, RGB]
) -> None:
    """`colours` are the legend's, by key."""
    y = pen.heading(box, box.y, chart.title)
    inks = [
        blend((colours[each.colour], TEXT), 0.45)
        if isinstance(each.colour, str) and each.colour in colours
        else _CYCLE[n % len(_CYCLE)]
        for n, each in enumerate(chart.series)
    ]
    x = box.x
    for series, ink in zip(chart.series, inks, strict=True):
        if len(chart.series) > 1:
            if x + (width := pen.measure(series.label, 12)) > box.x + box.width:
                x, y = box.x, y + 14
            pen.write(x, y - 2, series.label, ink, 12)
            x += width + 10
    y += 16 * (len(chart.series) > 1)
    plot = Box(box.x + 46, y, box.width - 46, box.y + box.height - y - 17)
    pen.fill(plot, PANEL)

    lines = [(_points(chart, s), ink, s.style) for s, ink in zip(chart.series, inks, strict=True)]
    if last and last.title == chart.title:
        faint = (blend((PANEL, ink), 0.35) for ink in inks)
        lines[:0] = [
            (_points(last, s), ink, "line") for s, ink in zip(last.series, faint, strict=False)
        ]
    everything = np.concatenate([np.zeros((0, 2)), *(points for points, _, _ in lines)])
    if not len(everything) or plot.height < 10:
        return
    low, high = everything.min(axis=0), everything.max(axis=0)
    low[1] = low[1] if chart.log_y else min(low[1], 0)
    high = np.where(high > low, high, low + 1)
    rect = pen.rect(plot).inflate(-6, -6)
    for points, ink, style in lines:
        at = ((points - low) / (high - low) * (rect.width, -rect.height) + rect.bottomleft).tolist()
        if style == "bars":
            for across, down in at:
                pygame.draw.line(pen.surface, ink, (across, rect.bottom), (across, down), 4)
        elif style == "points" or len(at) == 1:
            for centre in at:
                pygame.draw.circle(pen.surface, ink, centre, 2 * pen.scale)
        elif at:
            pygame.draw.lines(pen.surface, ink, False, at, max(1, round(2 * pen.scale)))

    def label(value: float, is_log: bool) -> str:
        value = 10**value if is_log else value
        return (
            f"{value / 1e6:.3g}M"
            if abs(value) >= 1e6
            else f"{value:,.0f}"
            if abs(value) >= 99.5
            else f"{value:.2g}"
        )

    bottom = plot.y + plot.height
    pen.write(plot.x - 4, plot.y - 1, label(high[1], chart.log_y), MUTED, 12, align=1)
    pen.write(plot.x - 4, bottom - 13, label(low[1], chart.log_y), MUTED, 12, align=1)
    pen.write(plot.x, bottom + 2, label(low[0], chart.log_x), MUTED, 12)
    pen.write(plot.x + plot.width, bottom + 2, label(high[0], chart.log_x), MUTED, 12, align=1)
    across = chart.x_label + (", log-log" if chart.log_x and chart.log_y else "")
    pen.write(
        plot.x + plot.width / 2,
        bottom + 2,
        pen.clipped(across, plot.width - 76, 12),
        MUTED,
        12,
        align=0.5,
    )
