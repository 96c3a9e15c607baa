"""The position of a grid on the ground."""

from typing import NamedTuple

import numpy as np

from bbcmode.files.crs import metres_per_unit
from bbcmode.files.projection import make_transform
from bbcmode_engine.record import Floats, Integers
from bbcmode_engine.view import View


class Placement(NamedTuple):
    """The rectangle that a grid covers, and its coordinate system if that is known."""

    extent: View  # in the units of `crs`
    crs: str | None

    @classmethod
    def from_metres(cls, extent: View, crs: str | None) -> "Placement":
        """Make a placement from an extent in metres, converting it to the unit of `crs`.

        A `Projection` always gives metres, even for a coordinate system whose unit is the foot.
        """
        unit = metres_per_unit(crs) if crs else None
        return cls(View(*(length / (unit or 1) for length in extent)), crs)

    def cells_at(
        self, shape: tuple[int, ...], x: Floats, y: Floats, crs: str | None
    ) -> tuple[Integers, Integers]:
        """Return the row and column of each point, in a grid of this shape, or -1 if outside.

        `crs` is the coordinate system of `x` and `y`.
        """
        if crs and self.crs and crs != self.crs:
            x, y = make_transform(crs, self.crs)(x, y)
        rows = np.floor((self.extent.top - y) * shape[0] / self.extent.height)
        columns = np.floor((x - self.extent.left) * shape[1] / self.extent.width)
        inside = (rows >= 0) & (rows < shape[0]) & (columns >= 0) & (columns < shape[1])
        return np.where(inside, rows, -1).astype(int), np.where(inside, columns, -1).astype(int)
