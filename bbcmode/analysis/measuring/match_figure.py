"""The figure of a match: the town beside the cluster that is most like it."""

from collections.abc import Sequence

from matplotlib.figure import Figure

from bbcmode.analysis.measuring.model_match import Match
from bbcmode.drawing.chart import Chart
from bbcmode.drawing.plotting import DrawFigure, add_panels, draw_chart


def match_drawing(found: Match, charts: Sequence[Chart]) -> DrawFigure:
    def draw(figure: Figure) -> None:
        shown = [found.chart, *charts[:3]]
        town, cluster, *others = add_panels(figure, 2 + len(shown))
        eta, reach = (
            found.figures["nearest_eta"],
            max(*found.town.shape, *found.cluster.shape) * 0.52,
        )
        likeness = (
            f"The best match: η = {eta:.2f}"
            if found.figures["reason"] is None
            else f"No η fits; the nearest is {eta:.2f}"
        )
        for axes, built, title in (
            (town, found.town, "The town"),
            (cluster, found.cluster, likeness),
        ):
            across, down = built.shape[1] / 2, len(built) / 2
            axes.imshow(
                built, cmap="Greys", vmin=0, vmax=1.2, extent=(-across, across, -down, down)
            )
            axes.set(
                title=f"{title} ({built.sum():,} cells)", xlim=(-reach, reach), ylim=(-reach, reach)
            )
            axes.set_axis_off()
        for axes, chart in zip(others, shown, strict=True):
            draw_chart(axes, chart)

    return draw
