"""Maps of where a model succeeds and fails, after figures 4 to 7 of the 1986 paper."""

from pathlib import Path
from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.collections import PatchCollection
from matplotlib.figure import Figure
from matplotlib.patches import PathPatch
from matplotlib.path import Path as Outline

from bbcmode.core.console import escape_control_codes, format_count, print_notice
from bbcmode.drawing.plotting import DrawFigure
from bbcmode.files.boundaries import read_boundaries

_MOST_TYPES = 8


def zone_maps(
    zones: dict[str, dict[str, Any]], alternatives: list[str], path: Path, layer: str | None
) -> DrawFigure:
    rings, stretch = read_boundaries(path, zones, layer)
    if absent := [zone for zone in zones if zone not in rings]:
        print_notice(
            f"{path} has no outline for {format_count(len(absent), 'zone')}, such as {absent[0]}."
        )
    outlines = [
        Outline.make_compound_path(*(Outline(ring, closed=True) for ring in each))
        for each in rings.values()
    ]
    types = alternatives[:_MOST_TYPES]

    def draw_row(row: Any, titles: dict[str, str], label: str, is_signed: bool) -> None:
        values = np.array([[zones[zone][key] for zone in rings] for key in titles], float)
        reach = max(np.nanmax(abs(values), initial=0), 1e-3)
        colours = colormaps["RdBu" if is_signed else "YlGnBu"].with_extremes(bad="#dddddd")
        panels = row.subplots(1, len(titles), squeeze=False)[0]
        for axes, title, shades in zip(panels, titles.values(), values, strict=True):
            areas = PatchCollection([*map(PathPatch, outlines)], cmap=colours, array=shades)
            areas.set(clim=(-reach * is_signed, reach), edgecolor="#555555")
            areas.set_linewidth(0.4 if len(outlines) < 200 else 0)
            axes.add_collection(areas)
            axes.autoscale()
            axes.set(title=escape_control_codes(title), aspect=stretch)
            axes.set_axis_off()
        row.colorbar(areas, ax=panels, shrink=0.75, label=label)

    def draw(figure: Figure) -> None:
        figure.set_size_inches(max(10, 3.5 * len(types)), 10.5)
        grid = figure.add_gridspec(3, 2, height_ratios=(1, 1, 1.5))
        by_type = {"eta": "η: share predicted correctly", "phi": "φ: observed less predicted share"}
        for place, (index, label) in enumerate(by_type.items()):
            titles = {f"{index}_{name}": name.replace("_", " ") for name in types}
            draw_row(figure.add_subfigure(grid[place, :]), titles, label, index == "phi")
        draw_row(figure.add_subfigure(grid[2, 0]), {"eta": "All types"}, by_type["eta"], False)
        last = {"normalised_sigma": "Success beyond the shares alone"}
        draw_row(figure.add_subfigure(grid[2, 1]), last, "normalised σ", True)

    return draw
