"""Rectangles in screen units, and sampling of the grids that fill them.

The screen is 1280 × 1024 units, in both the emulated and the modern rendering.
"""

from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from bbcmode_engine.beeb.modes import UNITS_HIGH, UNITS_WIDE
from bbcmode_engine.record import Floats

Size = tuple[int, int]  # width, height
PixelTransform = tuple[float, float, float]  # a picture's left and top edges, and pixels per unit


class View(NamedTuple):
    """A rectangle, in coordinates whose y increases upwards."""

    left: float
    top: float
    width: float
    height: float

    def resized(self, width: float, height: float) -> Self:
        """Return a view of this width and height, with the same centre."""
        left = self.left + (self.width - width) / 2
        top = self.top - (self.height - height) / 2
        return type(self)(left, top, width, height)

    def expanded_to_aspect(self, size: Size) -> Self:
        """Return the smallest view with the aspect ratio of `size` that contains this one."""
        scale = max(self.width / size[0], self.height / size[1])
        return self.resized(size[0] * scale, size[1] * scale)

    def shrunk_to_aspect(self, size: tuple[float, float]) -> Self:
        """Return the largest view with the aspect ratio of `size` that fits in this one."""
        scale = min(self.width / size[0], self.height / size[1])
        return self.resized(size[0] * scale, size[1] * scale)

    def pixel_transform(self, columns: int) -> PixelTransform:
        """Return what a kernel needs to find a point's pixel, in a picture of this width."""
        return float(self.left), float(self.top), columns / self.width

    def pixel_centres(self, size: Size) -> tuple[Floats, Floats]:
        """Return the x of each column and the y of each row, in a picture of this size."""
        return (
            self.left + (np.arange(size[0]) + 0.5) * (self.width / size[0]),
            self.top - (np.arange(size[1]) + 0.5) * (self.height / size[1]),
        )


SCREEN = View(0.0, float(UNITS_HIGH), float(UNITS_WIDE), float(UNITS_HIGH))


def sample_grid(cells: NDArray[Any], extent: View, x: Floats, y: Floats) -> NDArray[Any]:
    """Sample a grid that fills `extent`, at every combination of `x` and `y`.

    The result has a row for each y and a column for each x. Points outside `extent` give 0.
    """
    rows, columns = cells.shape
    column = np.floor((x - extent.left) * (columns / extent.width))
    row = np.floor((extent.top - y) * (rows / extent.height))
    # Picking columns is slow and copying rows is quick, so each row is picked from only once.
    clipped_rows = np.clip(row, 0, rows - 1).astype(int)
    needed_rows, repeats = np.unique(clipped_rows, return_inverse=True)
    picked = cells[needed_rows].take(np.clip(column, 0, columns - 1).astype(int), axis=1)
    picked[:, (column < 0) | (column >= columns)] = 0
    samples: NDArray[Any] = picked[repeats]
    samples[(row < 0) | (row >= rows)] = 0
    return samples
