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
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator, NullFormatter

from bbcmode.core.console import escape_control_codes
from bbcmode.drawing.chart import Chart, Series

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
    "svg.hashsalt": "bbcmode",  # A fixed salt makes the ids in an SVG repeatable.
    "text.parse_math": False,  # A dollar sign in a user's label must not start a formula.
}
_LINE_STYLES: dict[str, dict[str, Any]] = {
    "line": {},
    "marked": {"marker": "o", "markersize": 4},
    "dashes": {"linestyle": "--"},
    "points": {"linestyle": "", "marker": "o", "markersize": 3.5},
}

_PANEL_WIDTH_CHARACTERS = 70  # in the font of a legend
_LEGEND_KEY_CHARACTERS = 8  # the width of the sample line beside a label, with its gaps
_MAX_DENSE_LOG_RATIO = 300  # A log axis with a wider range has ticks only at powers of ten.

DrawFigure = Callable[[Figure], None]


@contextlib.contextmanager
def _project_style() -> Iterator[None]:
    with matplotlib.style.context(["default", _STYLE]), warnings.catch_warnings(action="ignore"):
        yield


class _NotebookFigure(Figure):
    """A figure that a notebook can show even if pyplot was never imported."""

    def _repr_png_(self) -> bytes:
        buffer = io.BytesIO()
        self.savefig(buffer, format="png")
        return buffer.getvalue()


def make_figure(draw: DrawFigure) -> Figure:
    """Return a new figure that `draw` has filled in."""
    with _project_style():
        figure = _NotebookFigure()
        draw(figure)
    return figure


def encode_figure(draw: DrawFigure, path: Path = Path("figure.png")) -> bytes:
    """Draw a figure, and return the bytes of a file in the format of the path's suffix."""
    buffer = io.BytesIO()
    file_format = path.suffix.lower()[1:]
    # Without a date, the same figure always gives the same bytes.
    metadata = {"svg": {"Date": None}, "pdf": {"CreationDate": None}}.get(file_format)
    with _project_style():
        figure = Figure()
        draw(figure)
        figure.savefig(buffer, format=file_format, metadata=metadata)
    return buffer.getvalue()


def draw_chart(axes: Axes, chart: Chart, colours: Mapping[str, str] | None = None) -> None:
    """Draw a chart on these axes. `colours` gives the colour for each key of a frame's legend."""
    lines, labels = [], []
    for series in chart.series:
        colour = _series_colour(series, colours or {})
        if series.style == "bars":
            axes.bar(series.x, series.y, color=colour, zorder=2)
            axes.xaxis.set_major_locator(MaxNLocator(20, integer=True))
            continue
        (line,) = axes.plot(series.x, series.y, color=colour, **_LINE_STYLES[series.style])
        if series.band:
            axes.fill_between(series.x, *series.band, color=line.get_color(), alpha=0.2, lw=0)
        if series.label:
            lines.append(line)
            labels.append(escape_control_codes(series.label))
    if chart.log_x:
        axes.set_xscale("log")
        _set_log_ticks(axes.xaxis)
    if chart.log_y:
        axes.set_yscale("log")
        _set_log_ticks(axes.yaxis)
    axes.set(title=escape_control_codes(chart.title), xlabel=chart.x_label, ylabel=chart.y_label)
    if chart.shaded:
        axes.axvspan(*chart.shaded, color="#000000", alpha=0.06, lw=0)
    axes.grid(color="#e6e6e6", linewidth=0.6)
    if labels:
        add_legend_below(axes, lines, labels)


def _series_colour(series: Series, colours: Mapping[str, str]) -> str | None:
    """Return the colour that a series asks for, or None to let matplotlib choose."""
    if isinstance(series.colour, int):
        return COLOUR_CYCLE[series.colour % len(COLOUR_CYCLE)]
    return colours.get(series.colour or "")


def _set_log_ticks(axis: Axis) -> None:
    """Label a logarithmic axis with plain numbers, such as 2,000."""
    low, high = sorted(np.abs(axis.get_view_interval()))
    multiples = (1, 2, 5) if high < _MAX_DENSE_LOG_RATIO * low else (1,)
    axis.set_major_locator(LogLocator(subs=multiples))
    axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:,.10g}"))
    axis.set_minor_formatter(NullFormatter())


def add_legend_below(axes: Axes, lines: Sequence[Any], labels: Sequence[str]) -> None:
    """Put a legend under the x axis and its label, where it cannot cover any data."""
    column_width = max(map(len, labels)) + _LEGEND_KEY_CHARACTERS
    columns = min(len(labels), max(1, _PANEL_WIDTH_CHARACTERS // column_width))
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
    """Divide a figure into a grid of panels, each of `size` inches, and return their axes."""
    columns = 2 if count == 4 else min(max(count, 1), 3)
    rows = max(1, math.ceil(count / columns))
    figure.set_size_inches(size[0] * columns, size[1] * rows)
    return [figure.add_subplot(rows, columns, index + 1) for index in range(count)]


def charts_drawer(charts: Sequence[Chart], colours: Mapping[str, str] | None = None) -> DrawFigure:
    """Return a function that draws each of these charts in its own panel of a figure."""

    def draw(figure: Figure) -> None:
        for axes, chart in zip(add_panels(figure, len(charts)), charts, strict=True):
            draw_chart(axes, chart, colours)

    return draw
