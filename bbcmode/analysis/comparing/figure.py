"""The figure of a comparison."""

import textwrap
from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib import rc_context
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Patch
from matplotlib.ticker import PercentFormatter

from bbcmode.analysis.comparing.attribution import LIMITS
from bbcmode.analysis.comparing.common_classes import GRID, Classes, Side
from bbcmode.core.console import escape_control_codes
from bbcmode.drawing.annotation import scale_bar_length
from bbcmode.drawing.chart import Chart, Series
from bbcmode.drawing.plotting import draw_chart
from bbcmode.drawing.rendering import indexed_image
from bbcmode_engine.fill import count_values
from bbcmode_engine.record import Bytes
from bbcmode_engine.view import SCREEN
from bbcmode_palettes import RGB, Palette, to_hex

_DIFFERENCES = {
    "The same": (222, 222, 222),
    "Another class": (213, 94, 0),
    "Built only in the first": (0, 90, 160),
    "Built only in the second": (140, 200, 240),
}
_MAP = 640 / 1950, 512 / 1196  # of the figure, in a PNG's pixels
_BANDS = 24  # of distance


@dataclass
class ComparisonFigure:
    title: str
    sides: tuple[Side, Side]
    maps: list[Bytes]
    classes: Classes
    palette: Palette
    figures: dict[str, Any]

    def draw(self, figure: Figure) -> None:
        figure.set_size_inches(15, 9.2)
        with rc_context({"figure.constrained_layout.use": False}):
            figure.set_layout_engine(None)
        figure.text(0.005, 0.99, self._headline(), va="top", fontsize=14)
        # Places are given, since finding them takes longer than all the drawing.
        first, second, third = (figure.add_axes((0.005 + n / 3.02, 0.445, *_MAP)) for n in range(3))
        colours = [self.palette.background, *self.classes.colours.values()]
        one, other = (np.ascontiguousarray(classes[::2, ::2]) for classes in self.maps)
        for axes, side, classes in zip((first, second), self.sides, (one, other), strict=True):
            self._draw_map(axes, side.title, classes, colours, list(self.classes.labels.values()))
        cases = [(one | other) == 0, one == other, other == 0, one == 0]
        kinds = np.select(cases, np.array([0, 1, 3, 4], np.uint8), np.uint8(2))
        colours = [(255, 255, 255), *_DIFFERENCES.values()]
        self._draw_map(third, "Where they differ", kinds, colours, list(_DIFFERENCES))

        has_causes = len(self.figures["causes"]) > 1
        room = {"left": 0.085, "right": 0.985, "bottom": 0.06, "top": 0.325, "wspace": 0.45}
        charts = figure.subplots(1, 2 + has_causes, gridspec_kw=room)
        self._draw_shares(charts[0])
        self._draw_profiles(charts[1])
        if has_causes:
            self._draw_causes(charts[2])

    def _headline(self) -> str:
        found = self.figures
        seeds = found["agreement_between_seeds"]
        return (
            f"{self.title}: {found['agreement']:.0%} of built land agrees (kappa "
            f"{found['kappa']:.2f}). Chance alone would give {found['chance_agreement']:.0%}"
            + ("." if seeds is None else f", and two modern runs with different seeds {seeds:.0%}.")
            + ("\n" + textwrap.fill(found["verdict"], 140) if found["verdict"] else "")
        )

    def _draw_map(
        self, axes: Axes, title: str, classes: Bytes, colours: list[RGB], labels: list[str]
    ) -> None:
        picture = indexed_image(classes, colours).convert("RGB").reduce(2).convert("RGBA")
        axes.imshow(picture, extent=(0, SCREEN.width, 0, SCREEN.height), interpolation="none")
        axes.set_title(escape_control_codes(title))
        axes.set_axis_off()
        used = [n for n, count in enumerate(count_values(classes)) if n and count]
        patches = [Patch(color=to_hex(colours[number])) for number in used]
        place: dict[str, Any] = {
            "loc": "upper center",
            "bbox_to_anchor": (0.5, 0),
            "ncols": min(len(used), 4) if len(used) > 5 else 3 - (len(used) == 4),
        }
        axes.legend(patches, [labels[number - 1] for number in used], fontsize=10, **place)
        if ground := self.sides[0].frame.ground:
            km = scale_bar_length(SCREEN.width / 5 / ground.units_per_km)
            axes.plot([30, 30 + km * ground.units_per_km], [30, 30], color="#777777", linewidth=2.5)
            axes.text(30, 48, f"{km:g} km", color="#777777")

    def _draw_shares(self, axes: Axes) -> None:
        shares = list(self.figures["shares"].values())
        keys = [key for key in shares[0] if shares[0][key] or shares[1][key]]
        colours = [to_hex(self.classes.colours[key]) for key in keys]
        for side, found, shift in zip(self.sides, shares, (-0.2, 0.2), strict=True):
            amounts, hatch = [found[key] for key in keys], "///" * (shift < 0)
            places = np.arange(len(keys)) + shift
            bars = axes.barh(places, amounts, 0.38, color=colours, hatch=hatch, edgecolor="white")
            axes.bar_label(bars, [f"{a:.1%} {side.key}" for a in amounts], padding=3, fontsize=9)
        axes.set_yticks(range(len(keys)), [textwrap.fill(self.classes.labels[k], 13) for k in keys])
        axes.invert_yaxis()
        axes.margins(x=0.35)
        axes.locator_params("x", nbins=6, steps=[1, 2, 5])
        axes.xaxis.set_major_formatter(PercentFormatter(1, decimals=0))
        axes.set_title("Shares of built land")

    def _draw_profiles(self, axes: Axes) -> None:
        ground = self.sides[0].frame.ground
        middle = ground.origin if ground else (SCREEN.width / 2, SCREEN.height / 2)
        x, y = (axis[::4] - at for axis, at in zip(SCREEN.pixel_centres(GRID), middle, strict=True))
        distances = np.hypot(x, y[:, None]) / (ground.units_per_km if ground else 1)
        maps = [classes[::4, ::4] for classes in self.maps]
        edges = np.linspace(0, distances[(maps[0] | maps[1]) > 0].max(initial=1), _BANDS + 1)
        middles, series = (edges[1:] + edges[:-1]) / 2, []
        for classes, is_first in zip(maps, (True, False), strict=True):
            built = np.histogram(distances[classes > 0], edges)[0]
            built = np.where(built > built.sum() / 500, built, np.nan)  # Few pixels are only noise.
            for number, key in enumerate(self.classes.labels, 1):
                if key in self.figures["shares"][self.sides[0].key]:
                    share = np.histogram(distances[classes == number], edges)[0] / built
                    series.append(Series("", middles, share, key, "dashes" if is_first else "line"))
        title = f"By distance: {self.sides[0].key} dashed, {self.sides[1].key} solid"
        unit = "km" if ground else "screen units"
        colours = {key: to_hex(colour) for key, colour in self.classes.colours.items()}
        draw_chart(axes, Chart(title, f"{unit} from the centre", "", series), colours)
        axes.yaxis.set_major_formatter(PercentFormatter(1, decimals=0))

    def _draw_causes(self, axes: Axes) -> None:
        causes = self.figures["causes"]
        names = [*(LIMITS[limit].capitalize() for limit in causes), "No limit explains"]
        gains = [100 * cause["gain"] for cause in causes.values()] + [
            100 * self.figures["remainder"]
        ]
        spreads = [100 * cause["spread"] for cause in causes.values()] + [0]
        colours = ["#666666"] * len(causes) + ["#cccccc"]
        bars = axes.barh(names, gains, 0.6, xerr=spreads, color=colours)
        axes.bar_label(bars, [f"{gain:z.1f}" for gain in gains], padding=3, fontsize=9)
        axes.invert_yaxis()
        axes.use_sticky_edges = min(gains) >= 0
        axes.margins(x=0.15)
        axes.set(title="What each limit cost", xlabel="points, with the spread between seeds")
