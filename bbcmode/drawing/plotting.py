"""Draws figures with matplotlib, in one style, and saves them."""

import contextlib
import io
import math
import warnings
from collections.abc import Callable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import matplotlib.style
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator, NullFormatter

from bbcmode.core.console import escape_control_codes
from bbcmode.drawing.chart import Chart

# Okabe and Ito's colours, which colour-blind readers can tell apart.
COLOUR_CYCLE = "#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000"
_STYLE: dict[str, Any] = {
    "axes.prop_cycle": f"cycler(color={list(COLOUR_CYCLE)})",
    "axes.spines.right": False,
    "axes.spines.top": False,
    "axes.titlelocation": "left",
    "axes.titlesize": 12,
    "figure.constrained_layout.use": True,
    "legend.frameon": False,
    "savefig.dpi": 130,
    "svg.fonttype": "none",
    "svg.hashsalt": "bbcmode",
    "text.parse_math": False,  # A dollar sign in a user's name is only that.
}
_LINES: dict[str, dict[str, Any]] = {
    "line": {},
    "marked": {"marker": "o", "markersize": 4},
    "dashes": {"linestyle": "--"},
    "points": {"linestyle": "", "marker": "o", "markersize": 3.5},
}

_LETTERS_ACROSS = 70  # of a panel

DrawFigure = Callable[[Figure], None]


@contextlib.contextmanager
def _styled() -> Iterator[None]:
    with matplotlib.style.context(["default", _STYLE]), warnings.catch_warnings(action="ignore"):
        yield


class _ShownFigure(Figure):
    """A notebook shows it even where pyplot was never imported."""

    def _repr_png_(self) -> bytes:
        self.savefig(buffer := io.BytesIO(), format="png")
        return buffer.getvalue()


def make_figure(draw: DrawFigure) -> Figure:
    with _styled():
        draw(figure := _ShownFigure())
    return figure


def encode_figure(draw: DrawFigure, path: Path = Path("figure.png")) -> bytes:
    """In the format that the path's ending names."""
    buffer, kind = io.BytesIO(), path.suffix.lower()[1:]
    undated = {"svg": {"Date": None}, "pdf": {"CreationDate": None}}.get(kind)
    with _styled():
        figure = Figure()
        draw(figure)
        figure.savefig(buffer, format=kind, metadata=undated)
    return buffer.getvalue()


def draw_chart(axes: Axes, chart: Chart, colours: Mapping[str, str] | None = None) -> None:
    lines, labels = [], []
    for series in chart.series:
        key = series.colour
        colour = (
            COLOUR_CYCLE[key % len(COLOUR_CYCLE)]
            if isinstance(key, int)
            else (colours or {}).get(key or "")
        )
        if series.style == "bars":
            axes.bar(series.x, series.y, color=colour, zorder=2)
            axes.xaxis.set_major_locator(MaxNLocator(20, integer=True))
            continue
        (line,) = axes.plot(series.x, series.y, color=colour, **_LINES[series.style])
        if series.band:
            axes.fill_between(series.x, *series.band, color=line.get_color(), alpha=0.2, lw=0)
        if series.label:
            lines.append(line)
            labels.append(escape_control_codes(series.label))
    for axis, is_log, scale in (
        (axes.xaxis, chart.log_x, axes.set_xscale),
        (axes.yaxis, chart.log_y, axes.set_yscale),
    ):
        if is_log:
            scale("log")
            low, high = sorted(np.abs(axis.get_view_interval()))
            axis.set_major_locator(LogLocator(subs=(1, 2, 5) if high < 300 * low else (1,)))
            axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:,.10g}"))
            axis.set_minor_formatter(NullFormatter())
    axes.set(title=escape_control_codes(chart.title), xlabel=chart.x_label, ylabel=chart.y_label)
    if chart.shaded:
        axes.axvspan(*chart.shaded, color="#000000", alpha=0.06, lw=0)
    axes.grid(color="#e6e6e6", linewidth=0.6)
    if labels:
        add_legend_below(axes, lines, labels)


def add_legend_below(axes: Axes, lines: Sequence[Any], labels: Sequence[str]) -> None:
    """Under the axis and its label, where it can cover nothing."""
    columns = min(len(labels), max(1, _LETTERS_ACROSS // (max(map(len, labels)) + 8)))
    axes.legend(
        lines,
        labels,
        fontsize=9,
        loc="upper center",
        ncols=columns,
        bbox_to_anchor=(0.5, 0),
        borderaxespad=3.8,
    )


def add_panels(figure: Figure, count: int, size: tuple[float, float] = (5.6, 4.2)) -> list[Axes]:
    columns = max(count, 1) if count < 4 else 2 if count == 4 else 3
    rows = math.ceil(count / columns) or 1
    figure.set_size_inches(size[0] * columns, size[1] * rows)
    return [figure.add_subplot(rows, columns, place + 1) for place in range(count)]


def charts_drawer(charts: Sequence[Chart], colours: Mapping[str, str] | None = None) -> DrawFigure:
    def draw(figure: Figure) -> None:
        for axes, chart in zip(add_panels(figure, len(charts)), charts, strict=True):
            draw_chart(axes, chart, colours)

    return draw
