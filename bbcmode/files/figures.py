"""Returns a chart as a matplotlib figure, or saves it to a file."""

import os
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING

from bbcmode.core.source import as_path
from bbcmode.files.output import FIGURE_SUFFIXES, check_output, write_file

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from bbcmode.drawing.plotting import DrawFigure


def draw_or_save_figure(
    draw: "DrawFigure", path: str | os.PathLike[str] | None, inputs: Iterable[Path]
) -> "Figure | None":
    """Return the figure that `draw` makes or, if `path` is given, save it and return None.

    `inputs` are files that must not be overwritten.
    """
    from bbcmode.drawing import plotting

    if path is None:
        return plotting.make_figure(draw)
    path = as_path(path)
    check_output(path, FIGURE_SUFFIXES, inputs)
    write_file(path, plotting.encode_figure(draw, path))
    return None
