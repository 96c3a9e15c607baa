"""The figure of `measure --match`: the town beside the simulated cluster that is most like it."""

from collections.abc import Sequence

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from bbcmode.analysis.measuring.model_match import Match
from bbcmode.drawing.chart import Chart
from bbcmode.drawing.plotting import DrawFigure, add_panels, draw_chart
from bbcmode_engine.record import Mask

_MAX_EXTRA_CHARTS = 3


def match_drawer(match: Match, charts: Sequence[Chart]) -> DrawFigure:
    """Return a function that draws the town, the cluster, their misfit, and the first `charts`."""
    eta = match.figures["nearest_eta"]
    if match.figures["reason"] is None:
        cluster_title = f"The best match: η = {eta:.2f}"
    else:
        cluster_title = f"No η fits; the nearest is {eta:.2f}"
    # Both maps have the same scale, with a small margin round the larger.
    half_extent = max(*match.town.shape, *match.cluster.shape) * 0.52
    all_charts = [match.chart, *charts[:_MAX_EXTRA_CHARTS]]

    def draw(figure: Figure) -> None:
        town_axes, cluster_axes, *chart_axes = add_panels(figure, 2 + len(all_charts))
        _draw_map(town_axes, match.town, "The town", half_extent)
        _draw_map(cluster_axes, match.cluster, cluster_title, half_extent)
        for axes, chart in zip(chart_axes, all_charts, strict=True):
            draw_chart(axes, chart)

    return draw


def _draw_map(axes: Axes, built: Mask, title: str, half_extent: float) -> None:
    """Draw built cells in the middle of axes that reach `half_extent` cells each way."""
    half_width, half_height = built.shape[1] / 2, len(built) / 2
    extent = -half_width, half_width, -half_height, half_height
    axes.imshow(built, cmap="Greys", vmin=0, vmax=1.2, extent=extent)
    limits = -half_extent, half_extent
    axes.set(title=f"{title} ({built.sum():,} cells)", xlim=limits, ylim=limits)
    axes.set_axis_off()
