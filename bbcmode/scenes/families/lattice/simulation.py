"""Shows a model's own lattice: as it is, or in true proportions on the MODE 2 screen."""

from abc import abstractmethod
from typing import Any

import numpy as np
from numpy.typing import NDArray

from bbcmode.drawing.frame import Frame, screen_frame
from bbcmode.drawing.legend import Ramp
from bbcmode.scenes.contract.scene import Scene
from bbcmode.scenes.contract.simulation import Simulation
from bbcmode_engine.beeb.screen import COLUMNS, ROWS, pack
from bbcmode_engine.record import Bytes, Integers
from bbcmode_engine.view import SCREEN, sample


class LatticeSimulation(Simulation):
    thin_from = 256  # Cells of this value and above are plotted, however small they are.

    def __init__(self, scene: Scene) -> None:
        self._looks, self._legend = scene, scene.legend

    @abstractmethod
    def lattice(self) -> Bytes:
        """A new array of the legend's values."""

    def value_of(self, key: str) -> int:
        return next(item.values[0] for item in self._legend if item.key == key)

    def shades(self, fractions: NDArray[Any]) -> Bytes:
        """The ramp's values for these fractions of its range."""
        values = next(item.values for item in self._legend if isinstance(item, Ramp))
        steps = np.clip(fractions * len(values), 0, len(values) - 1)
        return np.asarray(values[0] + steps.astype(np.uint8))

    def frame(self) -> Frame:
        scene, cells = self._looks, self.lattice()
        rows, columns = cells.shape
        extent = SCREEN.within((columns, rows))
        if scene.modern:
            return Frame(pixels=cells, legend=self._legend, size=scene.size, extent=extent)
        pixels = sample(cells, extent, *SCREEN.centres((COLUMNS, ROWS)))
        if self.thin_from < 256:
            row, column = np.nonzero(cells >= self.thin_from)
            x, y = extent.centres((columns, rows))
            down, across = (SCREEN.top - y) * ROWS // SCREEN.height, x * COLUMNS // SCREEN.width
            places = down.astype(int)[row], across.astype(int)[column]
            np.maximum.at(pixels, places, cells[row, column])
        return screen_frame(pack(pixels).tobytes(), self._legend, size=scene.size)


def mark(cells: Bytes, places: Integers, value: int, reach: int = 0) -> None:
    """Puts a square of this value round each place, given as x and y."""
    for x in range(-reach, reach + 1):
        for y in range(-reach, reach + 1):
            columns, rows = (places + np.array([x, y])).clip(0, len(cells) - 1).T
            cells[rows, columns] = value
