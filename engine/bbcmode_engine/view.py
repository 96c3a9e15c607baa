"""Where pictures lie in the 1280 × 1024 units of the screen, which both renderings share."""

from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from bbcmode_engine.beeb.modes import UNITS_HIGH, UNITS_WIDE
from bbcmode_engine.record import Floats

Size = tuple[int, int]  # width, height


class View(NamedTuple):
    """A rectangle, with y upwards."""

    left: float
    top: float
    width: float
    height: float

    def resized(self, width: float, height: float) -> Self:
        left, top = self.left + (self.width - width) / 2, self.top - (self.height - height) / 2
        return type(self)(left, top, width, height)

    def expanded_to_aspect(self, size: Size) -> Self:
        """The smallest view with these proportions that holds this one."""
        scale = max(self.width / size[0], self.height / size[1])
        return self.resized(size[0] * scale, size[1] * scale)

    def shrunk_to_aspect(self, size: tuple[float, float]) -> Self:
        """The largest view with these proportions that this one holds."""
        scale = min(self.width / size[0], self.height / size[1])
        return self.resized(size[0] * scale, size[1] * scale)

    def pixel_centres(self, size: Size) -> tuple[Floats, Floats]:
        """The x of each column of pixels, and the y of each row."""
        return (
            self.left + (np.arange(size[0]) + 0.5) * (self.width / size[0]),
            self.top - (np.arange(size[1]) + 0.5) * (self.height / size[1]),
        )


SCREEN = View(0.0, float(UNITS_HIGH), float(UNITS_WIDE), float(UNITS_HIGH))


def sample_grid(cells: NDArray[Any], extent: View, x: Floats, y: Floats) -> NDArray[Any]:
    """The cell at each crossing of these columns and rows, and 0 beyond `extent`."""
    rows, columns = cells.shape
    column = np.floor((x - extent.left) * (columns / extent.width))
    row = np.floor((extent.top - y) * (rows / extent.height))
    # Picking columns is slow and copying rows is quick, so each row is picked from only once.
    wanted, repeats = np.unique(np.clip(row, 0, rows - 1).astype(int), return_inverse=True)
    picked = cells[wanted].take(np.clip(column, 0, columns - 1).astype(int), axis=1)
    picked[:, (column < 0) | (column >= columns)] = 0
    found: NDArray[Any] = picked[repeats]
    found[(row < 0) | (row >= rows)] = 0
    return found
