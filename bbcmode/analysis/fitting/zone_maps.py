"""Maps of where a model succeeds and fails, after figures 4 to 7 of the 1986 paper."""

from pathlib import Path
from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.collections import PatchCollection
from matplotlib.figure import Figure, SubFigure
from matplotlib.patches import PathPatch
from matplotlib.path import Path as Outline

from bbcmode.core.console import escape_control_codes, format_count, print_notice
from bbcmode.drawing.plotting import DrawFigure
from bbcmode.files.boundaries import read_boundaries

_MAX_ALTERNATIVES = 8  # A row has no room for more maps.
_MAX_OUTLINED_ZONES = 200  # With this many, the borders would hide the colours.
_ETA_LABEL = "η: share predicted correctly"
_PHI_LABEL = "φ: observed minus predicted share"


def zone_maps_drawer(
    zones: dict[str, dict[str, Any]], alternatives: list[str], path: Path, layer: str | None
) -> DrawFigure:
    """Read the zones' outlines from `path`, and return a function that maps their scores.

    The figure has a row of η and a row of φ, each with a map for every alternative. Its last row
    has the overall η and the normalised σ.
    """
    rings_by_zone, aspect = read_boundaries(path, zones, layer)
    if absent := [zone for zone in zones if zone not in rings_by_zone]:
        print_notice(
            f"{path} has no outline for {format_count(len(absent), 'zone')}, such as {absent[0]}."
        )
    outlines = [
        Outline.make_compound_path(*(Outline(ring, closed=True) for ring in rings))
        for rings in rings_by_zone.values()
    ]
    shown = alternatives[:_MAX_ALTERNATIVES]

    def draw_row(row: SubFigure, titles: dict[str, str], label: str, is_signed: bool) -> None:
        """Map each score that is a key of `titles`, with one colour scale for them all."""
        values = np.array([[zones[zone][key] for zone in rings_by_zone] for key in titles], float)
        limit = max(np.nanmax(abs(values), initial=0), 1e-3)
        colours = colormaps["RdBu" if is_signed else "YlGnBu"].with_extremes(bad="#dddddd")
        panels = row.subplots(1, len(titles), squeeze=False)[0]
        for axes, title, scores in zip(panels, titles.values(), values, strict=True):
            areas = PatchCollection([*map(PathPatch, outlines)], cmap=colours, array=scores)
            areas.set(clim=(-limit if is_signed else 0, limit), edgecolor="#555555")
            areas.set_linewidth(0.4 if len(outlines) < _MAX_OUTLINED_ZONES else 0)
            axes.add_collection(areas)
            axes.autoscale()
            axes.set(title=escape_control_codes(title), aspect=aspect)
            axes.set_axis_off()
        row.colorbar(areas, ax=panels, shrink=0.75, label=label)

    def titles_for(index: str) -> dict[str, str]:
        return {f"{index}_{name}": name.replace("_", " ") for name in shown}

    def draw(figure: Figure) -> None:
        figure.set_size_inches(max(10, 3.5 * len(shown)), 10.5)
        grid = figure.add_gridspec(3, 2, height_ratios=(1, 1, 1.5))
        draw_row(figure.add_subfigure(grid[0, :]), titles_for("eta"), _ETA_LABEL, is_signed=False)
        draw_row(figure.add_subfigure(grid[1, :]), titles_for("phi"), _PHI_LABEL, is_signed=True)
        titles = {"eta": "All types"}
        draw_row(figure.add_subfigure(grid[2, 0]), titles, _ETA_LABEL, is_signed=False)
        titles = {"normalised_sigma": "Gain over guessing from the shares"}
        draw_row(figure.add_subfigure(grid[2, 1]), titles, "normalised σ", is_signed=True)

    return draw
