"""Turns a model's lattice into a frame, either as it is or resampled for the MODE 2 screen."""

from abc import abstractmethod
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from bbcmode.core.console import format_significant
from bbcmode.drawing.frame import Frame, screen_frame
from bbcmode.drawing.legend import Legend, Ramp
from bbcmode.scenes.contract.scene import Scene
from bbcmode.scenes.contract.simulation import Simulation
from bbcmode_engine.beeb.modes import COLUMNS, ROWS, pack
from bbcmode_engine.pooling import pixel_aligned_extent, preserve_thin_features
from bbcmode_engine.record import Bytes, Integers
from bbcmode_engine.view import SCREEN, View, sample_grid


class LatticeSimulation(Simulation):
    """A simulation that draws its lattice with `draw_lattice`, and gets its frames from that."""

    # A MODE 2 pixel may cover several cells. If any of them belongs to a legend item with one of
    # these keys, the pixel shows it, so that thin lines stay unbroken. The last key wins.
    thin_feature_keys: tuple[str, ...] = ()
    # Whether to draw a whole number of cells to a pixel, or of pixels to a cell. This keeps a
    # repeating pattern symmetrical and free of stripes.
    align_to_pixels = False
    ramp_heading_suffix = ""  # such as ", log scale", if the ramp is not evenly spaced
    cell_aspect = 1.0  # a cell's height divided by its width

    def __init__(self, scene: Scene) -> None:
        self._scene = scene
        self._legend = scene.legend

    @abstractmethod
    def draw_lattice(self) -> Bytes:
        """Return a new array, top row first, that holds a value from the legend for each cell."""

    def ramp_ends(self) -> tuple[float, float] | None:
        """Return the quantities that the ramp's first and last shades stand for.

        They apply to the lattice that was drawn last. None leaves the legend's own labels.
        """
        return None

    def extent(self, columns: int, rows: int) -> View:
        """Return the part of the screen that the lattice covers, in either rendering."""
        if self.align_to_pixels:
            return pixel_aligned_extent(columns, rows)
        return SCREEN.shrunk_to_aspect((columns, rows * self.cell_aspect))

    def legend_value(self, key: str) -> int:
        """Return the pixel value of the legend's entry with this key."""
        return next(item.values[0] for item in self._legend if item.key == key)

    def ramp_shades(self, fractions: NDArray[Any]) -> Bytes:
        """Return the pixel values of the shades at these fractions (0 to 1) along the ramp."""
        values = next(item.values for item in self._legend if isinstance(item, Ramp))
        indices = np.clip(fractions * len(values), 0, len(values) - 1)
        return np.asarray(values[0] + indices.astype(np.uint8))

    def _numbered_legend(self) -> Legend:
        """Return the legend with numbers at the ends of its ramp, if they are known."""
        ends = self.ramp_ends()
        if not ends:
            return self._legend
        low, high = map(_format_ramp_end, ends)
        return tuple(
            replace(item, heading=item.heading + self.ramp_heading_suffix, low=low, high=high)
            if isinstance(item, Ramp)
            else item
            for item in self._legend
        )

    def frame(self) -> Frame:
        cells = self.draw_lattice()
        extent = self.extent(cells.shape[1], len(cells))
        legend = self._numbered_legend()
        if self._scene.modern:
            return Frame(pixels=cells, legend=legend, size=self._scene.size, extent=extent)

        pixels = sample_grid(cells, extent, *SCREEN.pixel_centres((COLUMNS, ROWS)))
        values_by_key = {item.key: item.values for item in legend}
        thin_values = [
            value for key in self.thin_feature_keys for value in values_by_key.get(key, ())
        ]
        if thin_values:
            pixels = preserve_thin_features(
                pixels, cells, extent, thin_values, self.align_to_pixels
            )
        return screen_frame(pack(pixels).tobytes(), legend, size=self._scene.size)


def _format_ramp_end(number: float) -> str:
    """Write a whole number in full, and any other to four significant figures."""
    return format_significant(number) if number % 1 else f"{number:,.0f}"


def draw_markers(cells: Bytes, positions: Integers, value: int, radius: int = 0) -> None:
    """Fill a square round each (x, y) position with `value`. A radius of 0 fills one cell."""
    for dx in range(-radius, radius + 1):
        for dy in range(-radius, radius + 1):
            columns, rows = (positions + np.array([dx, dy])).clip(0, len(cells) - 1).T
            cells[rows, columns] = value


def arrival_field(shape: tuple[int, ...], rows: Integers, columns: Integers) -> NDArray[np.int32]:
    """Return a grid in which the listed cells are numbered in order from 1, and the rest are 0."""
    order = np.zeros(shape, np.int32)
    order[rows, columns] = np.arange(1, len(rows) + 1)
    return order


def without_border(grid: NDArray[Any]) -> NDArray[Any]:
    """Return a copy of a grid without the border, one cell wide, that some models put round it."""
    return grid[1:-1, 1:-1].copy()
