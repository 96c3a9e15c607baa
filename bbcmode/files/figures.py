"""Gives a figure to a notebook, or to a file."""

import os
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING

from bbcmode.basics.source import as_path
from bbcmode.files.output import FIGURE_ENDINGS, check_output, write_file

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from bbcmode.drawing.plotting import Drawing


def plotted(
    draw: "Drawing", path: str | os.PathLike[str] | None, inputs: Iterable[Path]
) -> "Figure | None":
    from bbcmode.drawing import plotting

    if path is None:
        return plotting.figure_of(draw)
    check_output(path := as_path(path), FIGURE_ENDINGS, inputs)
    write_file(path, plotting.encode_figure(draw, path))
    return None
