"""Where a grid lies on the ground."""

from typing import NamedTuple

import numpy as np

from bbcmode.files.crs import metres_per_unit
from bbcmode.files.projection import make_transform
from bbcmode_engine.record import Floats, Integers
from bbcmode_engine.view import View


class Placement(NamedTuple):
    extent: View  # in the units of `crs`
    crs: str | None

    @classmethod
    def from_metres(cls, extent: View, crs: str | None) -> "Placement":
        """A projection gives metres, even in a system of feet."""
        unit = (crs and metres_per_unit(crs)) or 1
        return cls(View(*(length / unit for length in extent)), crs)

    def cells_at(
        self, shape: tuple[int, ...], x: Floats, y: Floats, crs: str | None
    ) -> tuple[Integers, Integers]:
        """The rows and columns of these places, with -1 for any that are off the grid."""
        if crs and self.crs and crs != self.crs:
            x, y = make_transform(crs, self.crs)(x, y)
        rows = np.floor((self.extent.top - y) * shape[0] / self.extent.height)
        columns = np.floor((x - self.extent.left) * shape[1] / self.extent.width)
        inside = (rows >= 0) & (rows < shape[0]) & (columns >= 0) & (columns < shape[1])
        return np.where(inside, rows, -1).astype(int), np.where(inside, columns, -1).astype(int)
