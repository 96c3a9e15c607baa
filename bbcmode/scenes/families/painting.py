"""Lets the user paint on a grid of cells, and saves the result as an input file for a scene."""

import io
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray
from PIL import Image

from bbcmode.core.source import Source
from bbcmode.drawing.frame import Frame
from bbcmode.drawing.legend import Entry, Legend
from bbcmode.files import geotiff
from bbcmode.files.output import unused_name, write_new_file
from bbcmode.files.picture import encode_png
from bbcmode.files.placement import Placement
from bbcmode.scenes.contract.capabilities import Point
from bbcmode_engine.plane_geometry import distance_to_segment
from bbcmode_engine.record import Bytes
from bbcmode_engine.view import SCREEN

_DEFAULT_CELL_METRES = 100  # for saving a grid that has no map coordinates


class CellPainter:
    """A `Painter` for a grid of cells, each of which holds one value from the legend `inks`.

    `encode` turns the grid into the content of a file, whose name will end in `suffix`. The other
    arguments become the attributes that `Painter` describes.
    """

    def __init__(
        self,
        option: str,
        cells: Bytes,
        inks: Legend,
        encode: Callable[[Bytes], bytes],
        replaced_options: tuple[str, ...] = (),
        *,
        ink: int,
        radius: float = 32.0,
        suffix: str = ".png",
    ) -> None:
        self.option = option
        self.replaced_options = replaced_options
        self.ink = ink
        self.radius = radius
        self._inks = inks
        self._encode = encode
        self._suffix = suffix
        self._history = [cells]  # the original grid, and then the grid after each stroke
        self._saved_cells = cells
        self._saved_file: Source | None = None
        self.frame = self._frame(cells)

    def _frame(self, cells: Bytes) -> Frame:
        extent = SCREEN.shrunk_to_aspect((cells.shape[1], len(cells)))
        return Frame(pixels=cells.copy(), legend=self._inks, extent=extent)

    @property
    def unsaved(self) -> bool:
        original, cells = self._history[0], self._history[-1]
        return not (np.array_equal(cells, self._saved_cells) or np.array_equal(cells, original))

    def begin_stroke(self) -> None:
        self._history.append(self._history[-1].copy())

    def brush(self, start: Point, end: Point) -> None:
        cells, extent = self._history[-1], self.frame.extent
        x, y = extent.pixel_centres((cells.shape[1], len(cells)))
        distances = distance_to_segment(x + 1j * y[:, None], complex(*start), complex(*end))
        radius = self.radius
        cell_width = extent.width / cells.shape[1]
        if distances.min() <= cell_width:
            # A brush that is smaller than a cell must still paint the nearest one.
            radius = max(radius, distances.min())
        cells[distances <= radius] = self.ink
        self.frame = self._frame(cells)

    def undo(self) -> None:
        if len(self._history) > 1:
            self._history.pop()
        self.frame = self._frame(self._history[-1])

    def source(self) -> Source:
        if self._saved_file and np.array_equal(self._history[-1], self._saved_cells):
            return self._saved_file
        name = unused_name(f"painted-{self.option}", self._suffix)
        return Source(name, self._encode(self._history[-1].copy()))

    def save(self) -> Path:
        content = self.source().content
        self._saved_file = Source(
            write_new_file(f"painted-{self.option}", self._suffix, content), content
        )
        self._saved_cells = self._history[-1].copy()
        return self._saved_file.path


def physical_colours_to_png(physical: NDArray[Any]) -> bytes:
    """Encode a grid of the BBC Micro's physical colours, 0 to 7, as a PNG file."""
    rgb = (physical[..., None] >> np.arange(3) & 1) * 255  # Bits 0 to 2 are red, green and blue.
    return encode_png(Image.fromarray(rgb.astype(np.uint8)), {})


def _encode_ascii_grid(values: NDArray[Any], placement: Placement | None) -> bytes:
    """Encode a grid as an ESRI ASCII raster (.asc)."""
    rows, columns = values.shape
    if placement:
        left, top, width, _ = placement.extent
    else:
        left, top, width = 0, _DEFAULT_CELL_METRES * rows, _DEFAULT_CELL_METRES * columns
    cell_size = width / columns
    header = (
        f"ncols {columns}\nnrows {rows}\n"
        f"xllcorner {left}\nyllcorner {top - cell_size * rows}\ncellsize {cell_size}"
    )
    text = io.StringIO()
    np.savetxt(text, values, "%.10g", header=header, comments="")
    return text.getvalue().encode()


def make_amounts_painter(
    option: str,
    amounts: NDArray[Any],
    placement: Placement | None,
    inks: dict[Entry, float],
    replaced_options: tuple[str, ...],
    ink: int,
) -> CellPainter:
    """Return a painter for a grid of amounts, such as the jobs in each cell.

    `inks` gives the amount that each legend entry paints, in ascending order. A cell is shown in
    the first ink that is at least its amount, and keeps its exact amount unless it is painted in
    another. The file is a GeoTIFF if the grid has a coordinate system, or else an ASCII raster.
    """
    levels = np.array([*inks.values()])
    original_cells = np.searchsorted(levels, amounts).clip(0, len(levels) - 1).astype(np.uint8)
    has_crs = bool(placement and placement.crs)

    def encode(cells: Bytes) -> bytes:
        values = np.where(cells == original_cells, amounts, levels[cells])
        if placement and has_crs:
            return geotiff.encode_fields({option: values}, placement)
        return _encode_ascii_grid(values, placement)

    return CellPainter(
        option,
        original_cells,
        tuple(inks),
        encode,
        replaced_options,
        ink=ink,
        suffix=".tif" if has_crs else ".asc",
    )
