"""Brushes values onto a grid, with undo, and saves it as a file that an option takes."""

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


class CellPainter:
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
        self.option, self.replaced_options, self.ink, self.radius = (
            option,
            replaced_options,
            ink,
            radius,
        )
        self._inks, self._encode, self._ending = inks, encode, suffix
        self._grids, self._saved = [cells], cells
        self._file: Source | None = None  # which holds `_saved`
        self.frame = self._frame(cells)

    def _frame(self, cells: Bytes) -> Frame:
        extent = SCREEN.shrunk_to_aspect((cells.shape[1], len(cells)))
        return Frame(pixels=cells.copy(), legend=self._inks, extent=extent)

    @property
    def unsaved(self) -> bool:
        cells = self._grids[-1]
        return not any(np.array_equal(cells, kept) for kept in (self._saved, self._grids[0]))

    def begin_stroke(self) -> None:
        self._grids.append(self._grids[-1].copy())

    def brush(self, start: Point, end: Point) -> None:
        cells, extent = self._grids[-1], self.frame.extent
        x, y = extent.pixel_centres((cells.shape[1], len(cells)))
        away = distance_to_segment(x + 1j * y[:, None], complex(*start), complex(*end))
        is_within_a_cell = away.min() <= extent.width / cells.shape[1]
        cells[away <= max(self.radius, away.min() * is_within_a_cell)] = self.ink
        self.frame = self._frame(cells)

    def undo(self) -> None:
        del self._grids[max(1, len(self._grids) - 1) :]
        self.frame = self._frame(self._grids[-1])

    def source(self) -> Source:
        if self._file and np.array_equal(self._grids[-1], self._saved):
            return self._file
        name = unused_name(f"painted-{self.option}", self._ending)
        return Source(name, self._encode(self._grids[-1].copy()))

    def save(self) -> Path:
        content = self.source().content
        self._file = Source(
            write_new_file(f"painted-{self.option}", self._ending, content), content
        )
        self._saved = self._grids[-1].copy()
        return self._file.path


def physical_colours_to_png(physical: NDArray[Any]) -> bytes:
    """In the machine's eight colours."""
    rgb = (physical[..., None] >> np.arange(3) & 1) * 255
    return encode_png(Image.fromarray(rgb.astype(np.uint8)), {})


def make_amounts_painter(
    option: str,
    amounts: NDArray[Any],
    placement: Placement | None,
    inks: dict[Entry, float],
    replaced_options: tuple[str, ...],
    ink: int,
) -> CellPainter:
    """Each ink stands for an amount. Cells that keep their ink keep their own exact amount."""
    levels = np.array([*inks.values()])
    first = np.searchsorted(levels, amounts).clip(0, len(levels) - 1).astype(np.uint8)
    is_placed = bool(placement and placement.crs)

    def encode(cells: Bytes) -> bytes:
        values = np.where(cells == first, amounts, levels[cells])
        if placement and is_placed:
            return geotiff.encode_fields({option: values}, placement)
        rows, columns = values.shape
        left, top, width, _ = placement.extent if placement else (0, 100 * rows, 100 * columns, 0)
        side, text = width / columns, io.StringIO()
        header = f"ncols {columns}\nnrows {rows}\nxllcorner {left}\nyllcorner {top - side * rows}"
        np.savetxt(text, values, "%.10g", header=f"{header}\ncellsize {side}", comments="")
        return text.getvalue().encode()

    return CellPainter(
        option,
        first,
        tuple(inks),
        encode,
        replaced_options,
        ink=ink,
        suffix=".tif" if is_placed else ".asc",
    )
