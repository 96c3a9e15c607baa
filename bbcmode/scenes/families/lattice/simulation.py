"""Shows a model's own lattice: as it is, or in true proportions on the MODE 2 screen."""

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
    thin: tuple[str, ...] = ()  # Keys in the legend that MODE 2 never loses. The last is on top.
    is_regular = False  # Its pattern repeats, and is symmetrical.
    scale = ""  # words on how the ramp is spaced, if not evenly
    tallness = 1.0  # a cell's height over its width

    def __init__(self, scene: Scene) -> None:
        self._looks, self._legend = scene, scene.legend

    @abstractmethod
    def lattice(self) -> Bytes:
        """A new array of the legend's values."""

    def ramp_ends(self) -> tuple[float, float] | None:
        """What the first shade and the last stand for, in the lattice that was last made."""
        return None

    def extent(self, columns: int, rows: int) -> View:
        """Where the lattice lies on the screen, in either rendering."""
        if self.is_regular:
            return pixel_aligned_extent(columns, rows)
        return SCREEN.shrunk_to_aspect((columns, rows * self.tallness))

    def value_of(self, key: str) -> int:
        return next(item.values[0] for item in self._legend if item.key == key)

    def shades(self, fractions: NDArray[Any]) -> Bytes:
        """The ramp's values for these fractions of its range."""
        values = next(item.values for item in self._legend if isinstance(item, Ramp))
        steps = np.clip(fractions * len(values), 0, len(values) - 1)
        return np.asarray(values[0] + steps.astype(np.uint8))

    def _with_numbers(self) -> Legend:
        if not (ends := self.ramp_ends()):
            return self._legend
        low, high = (format_significant(end) if end % 1 else f"{end:,.0f}" for end in ends)
        return tuple(
            replace(item, heading=item.heading + self.scale, low=low, high=high)
            if isinstance(item, Ramp)
            else item
            for item in self._legend
        )

    def frame(self) -> Frame:
        scene, cells = self._looks, self.lattice()
        extent, legend = self.extent(cells.shape[1], len(cells)), self._with_numbers()
        if scene.modern:
            return Frame(pixels=cells, legend=legend, size=scene.size, extent=extent)
        pixels = sample_grid(cells, extent, *SCREEN.pixel_centres((COLUMNS, ROWS)))
        values = {item.key: item.values for item in legend}
        if thin := [value for key in self.thin for value in values.get(key, ())]:
            pixels = preserve_thin_features(pixels, cells, extent, thin, self.is_regular)
        return screen_frame(pack(pixels).tobytes(), legend, size=scene.size)


def mark(cells: Bytes, places: Integers, value: int, reach: int = 0) -> None:
    """Puts a square of this value round each place, given as x and y."""
    for x in range(-reach, reach + 1):
        for y in range(-reach, reach + 1):
            columns, rows = (places + np.array([x, y])).clip(0, len(cells) - 1).T
            cells[rows, columns] = value


def arrival_field(shape: tuple[int, ...], rows: Integers, columns: Integers) -> NDArray[np.int32]:
    """Each cell's place in the order, from 1, and 0 where nothing is built."""
    order = np.zeros(shape, np.int32)
    order[rows, columns] = np.arange(1, len(rows) + 1)
    return order
