"""The figure of a comparison: both maps and their differences, above a row of charts."""

import textwrap
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
from matplotlib import rc_context
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Patch
from matplotlib.ticker import PercentFormatter

from bbcmode.analysis.comparing.attribution import LIMITS
from bbcmode.analysis.comparing.common_classes import GRID_SIZE, CommonClasses, Side
from bbcmode.core.console import escape_control_codes
from bbcmode.drawing.annotation import scale_bar_length
from bbcmode.drawing.chart import Chart, Series
from bbcmode.drawing.plotting import draw_chart
from bbcmode.drawing.rendering import indexed_image
from bbcmode_engine.fill import count_values
from bbcmode_engine.record import Bytes, Floats
from bbcmode_engine.view import SCREEN
from bbcmode_palettes import RGB, Palette, to_hex

# The legend of the map of differences, whose values start at 1.
_DIFFERENCE_COLOURS = {
    "Same class": (222, 222, 222),
    "Different class": (213, 94, 0),
    "Built only in the first": (0, 90, 160),
    "Built only in the second": (140, 200, 240),
}
_UNBUILT, _SAME, _DIFFERENT, _ONLY_FIRST, _ONLY_SECOND = np.arange(5, dtype=np.uint8)
# A map's share of the figure's width and height. It is 640 × 512 pixels in a PNG of 1950 × 1196.
_MAP_SIZE = 640 / 1950, 512 / 1196
_CHART_MARGINS = {"left": 0.085, "right": 0.985, "bottom": 0.06, "top": 0.325, "wspace": 0.45}
_VERDICT_WIDTH = 160  # characters
_RING_COUNT = 24  # The rings into which distance from the centre is divided.
_PROFILE_STRIDE = 4  # The profiles sample every fourth row and column of the grid.


@dataclass
class ComparisonFigure:
    """Draws a comparison on a matplotlib figure."""

    title: str
    sides: tuple[Side, Side]
    class_maps: list[Bytes]  # Each side's class numbers, on the common grid.
    classes: CommonClasses
    palette: Palette
    report: dict[str, Any]  # As `Comparison.as_dict` returns it.

    def draw(self, figure: Figure) -> None:
        figure.set_size_inches(15, 9.2)
        # Panels have fixed positions, since automatic layout takes longer than all the drawing.
        with rc_context({"figure.constrained_layout.use": False}):
            figure.set_layout_engine(None)
        figure.text(0.005, 0.99, self._headline(), va="top", fontsize=13)
        self._draw_maps(figure)

        has_causes = len(self.report["causes"]) > 1
        charts = figure.subplots(1, 3 if has_causes else 2, gridspec_kw=_CHART_MARGINS)
        self._draw_shares(charts[0])
        self._draw_profiles(charts[1])
        if has_causes:
            self._draw_causes(charts[2])

    def _headline(self) -> str:
        report = self.report
        text = (
            f"{self.title}: {report['agreement']:.0%} of built land agrees (kappa "
            f"{report['kappa']:.2f}). Chance alone would give {report['chance_agreement']:.0%}."
        )
        between_seeds = report["agreement_between_seeds"]
        if between_seeds is not None:
            text += f" Two modern runs with different seeds agree on {between_seeds:.0%}."
        if report["verdict"]:
            text += "\n" + textwrap.fill(report["verdict"], _VERDICT_WIDTH)
        return text

    def _draw_maps(self, figure: Figure) -> None:
        """Draw the top row: each side's classes, and then where they differ."""
        panels = [figure.add_axes((0.005 + n / 3.02, 0.445, *_MAP_SIZE)) for n in range(3)]
        first, second = (np.ascontiguousarray(grid[::2, ::2]) for grid in self.class_maps)
        colours = [self.palette.background, *self.classes.colours.values()]
        labels = list(self.classes.labels.values())
        self._draw_map(panels[0], self.sides[0].title, first, colours, labels)
        self._draw_map(panels[1], self.sides[1].title, second, colours, labels)

        differences = np.select(
            [(first | second) == 0, first == second, second == 0, first == 0],
            [_UNBUILT, _SAME, _ONLY_FIRST, _ONLY_SECOND],
            _DIFFERENT,
        )
        colours = [(255, 255, 255), *_DIFFERENCE_COLOURS.values()]
        labels = list(_DIFFERENCE_COLOURS)
        self._draw_map(panels[2], "Where they differ", differences, colours, labels)

    def _draw_map(
        self, axes: Axes, title: str, classes: Bytes, colours: list[RGB], labels: list[str]
    ) -> None:
        """Draw one map, with a legend and a scale bar. `colours` start at 0, and `labels` at 1."""
        picture = indexed_image(classes, colours).convert("RGB").reduce(2).convert("RGBA")
        axes.imshow(picture, extent=(0, SCREEN.width, 0, SCREEN.height), interpolation="none")
        axes.set_title(escape_control_codes(title))
        axes.set_axis_off()
        present = [number for number, count in enumerate(count_values(classes)) if number and count]
        axes.legend(
            [Patch(color=to_hex(colours[number])) for number in present],
            [labels[number - 1] for number in present],
            fontsize=10,
            loc="upper center",
            bbox_to_anchor=(0.5, 0),
            ncols=_legend_columns(len(present)),
        )
        if ground := self.sides[0].frame.ground:
            km = scale_bar_length(SCREEN.width / 5 / ground.units_per_km)
            axes.plot([30, 30 + km * ground.units_per_km], [30, 30], color="#777777", linewidth=2.5)
            axes.text(30, 48, f"{km:g} km", color="#777777")

    def _draw_shares(self, axes: Axes) -> None:
        """Draw each class's share of built land as a pair of bars. The first side's is hatched."""
        first, second = self.report["shares"].values()
        keys = [key for key in first if first[key] or second[key]]
        colours = [to_hex(self.classes.colours[key]) for key in keys]
        for side, offset, hatch in (self.sides[0], -0.2, "///"), (self.sides[1], 0.2, ""):
            shares = [self.report["shares"][side.key][key] for key in keys]
            positions = np.arange(len(keys)) + offset
            bars = axes.barh(positions, shares, 0.38, color=colours, hatch=hatch, edgecolor="white")
            labels = [f"{share:.1%} {side.key}" for share in shares]
            axes.bar_label(bars, labels, padding=3, fontsize=9)
        names = [textwrap.fill(self.classes.labels[key], 13) for key in keys]
        axes.set_yticks(range(len(keys)), names)
        axes.invert_yaxis()
        axes.margins(x=0.35)
        axes.locator_params("x", nbins=6, steps=[1, 2, 5])
        axes.xaxis.set_major_formatter(PercentFormatter(1, decimals=0))
        axes.set_title("Shares of built land")

    def _draw_profiles(self, axes: Axes) -> None:
        """Draw each class's share of built land against distance from the centre."""
        distances, unit = self._distances_from_centre()
        first, second = (grid[::_PROFILE_STRIDE, ::_PROFILE_STRIDE] for grid in self.class_maps)
        edges = np.linspace(0, distances[(first | second) > 0].max(initial=1), _RING_COUNT + 1)
        series = [
            *self._profile_series(first, distances, edges, "dashes"),
            *self._profile_series(second, distances, edges, "line"),
        ]
        title = f"By distance: {self.sides[0].key} dashed, {self.sides[1].key} solid"
        colours = {key: to_hex(colour) for key, colour in self.classes.colours.items()}
        chart = Chart(title, f"{unit} from the centre", "share of built land", series)
        draw_chart(axes, chart, colours)
        axes.yaxis.set_major_formatter(PercentFormatter(1, decimals=0))

    def _distances_from_centre(self) -> tuple[Floats, str]:
        """Return the distance of each sampled point of the grid, and the name of its unit."""
        ground = self.sides[0].frame.ground
        centre_x, centre_y = ground.origin if ground else (SCREEN.width / 2, SCREEN.height / 2)
        x, y = (axis[::_PROFILE_STRIDE] for axis in SCREEN.pixel_centres(GRID_SIZE))
        distances = np.hypot(x - centre_x, (y - centre_y)[:, None])
        if ground:
            return distances / ground.units_per_km, "km"
        return distances, "screen units"

    def _profile_series(
        self, classes: Bytes, distances: Floats, edges: Floats, style: Literal["dashes", "line"]
    ) -> list[Series]:
        """Return a line for each class, of its share of the built land in each ring."""
        midpoints = (edges[1:] + edges[:-1]) / 2
        built = np.histogram(distances[classes > 0], edges)[0]
        # The shares in a ring with very little built land are only noise.
        built = np.where(built > built.sum() / 500, built, np.nan)
        series = []
        for number, key in enumerate(self.classes.labels, 1):
            if key in self.report["shares"][self.sides[0].key]:
                share = np.histogram(distances[classes == number], edges)[0] / built
                series.append(Series("", midpoints, share, key, style))
        return series

    def _draw_causes(self, axes: Axes) -> None:
        """Draw a bar for what each limit cost, and a paler one for the remainder."""
        causes = self.report["causes"]
        names = [*(LIMITS[limit].label for limit in causes), "None of these"]
        gains = [100 * cause["gain"] for cause in causes.values()]
        gains.append(100 * self.report["remainder"])
        spreads = [100 * cause["spread"] for cause in causes.values()] + [0]
        colours = ["#666666"] * len(causes) + ["#cccccc"]
        bars = axes.barh(names, gains, 0.6, xerr=spreads, color=colours)
        axes.bar_label(bars, [f"{gain:z.1f}" for gain in gains], padding=3, fontsize=9)
        axes.invert_yaxis()
        axes.use_sticky_edges = min(gains) >= 0
        axes.margins(x=0.15)
        axes.set_title("Why 1986 differs from the exact model")
        axes.set_xlabel("% of built land (± 1 s.d. between seeds)")


def _legend_columns(entry_count: int) -> int:
    """Return the number of columns that best fills the rows of a map's legend."""
    if entry_count > 5:
        return 4
    return 2 if entry_count == 4 else 3
