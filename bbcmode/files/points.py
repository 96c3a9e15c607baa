"""The coordinates in a table of points."""

from typing import NamedTuple

import numpy as np

from bbcmode.basics.errors import FileError
from bbcmode.files.table import Table, plain_name
from bbcmode.files.table_options import PointOptions
from bbcmode_engine.record import Floats

_LONGITUDES, _LATITUDES = ("longitude", "lon", "long", "lng"), ("latitude", "lat")
_X_NAMES = "easting", "eastings", "east", "x", "x_coord", "x_coordinate", "point_x", "x_m"
_Y_NAMES = "northing", "northings", "north", "y", "y_coord", "y_coordinate", "point_y", "y_m"
_UNITS_IN_HEADINGS = {"km": "km", "ft": "feet", "feet": "feet", "miles": "miles"}


class Points(NamedTuple):
    x: Floats  # NaN where a row has none
    y: Floats
    units: str
    columns: str


def looks_like_degrees(x: Floats, y: Floats) -> bool:
    """Whether these could be one city's longitudes and latitudes, and hardly its metres."""
    if np.nanmax(abs(x)) > 180 or np.nanmax(abs(y)) > 90 or not np.nansum(x % 1 + y % 1):
        return False
    return all(np.ptp(np.nanpercentile(axis, [2, 98])) < 4 for axis in (x, y))


def read_points(table: Table, options: PointOptions) -> Points:
    across = table.named_or_usual(options.x, [*_X_NAMES, *_LONGITUDES])
    up = table.named_or_usual(options.y, [*_Y_NAMES, *_LATITUDES])
    if across is None and up is None and not table.has_header:
        across, up = 0, 1
        table.notes.append("There is no header, so the first two columns are x and y.")
    if across is None or up is None:
        raise FileError(
            f"{table.path} has no columns x and y, easting and northing, or longitude and "
            f"latitude.\nName them with --x and --y. It has {table.listed}."
        )
    x, y = table.numbers(across), table.numbers(up)
    at_zero = (x == 0) & (y == 0)
    others = np.hypot(x, y)[~at_zero & ~np.isnan(x + y)]
    if (
        at_zero.any()
        and others.size
        and np.median(others) > 10 * np.ptp(np.quantile(others, [0.05, 0.95])) > 0
    ):
        x[at_zero] = np.nan
        table.notes.append("A place at 0, 0, far from the rest, is taken as unknown.")
    if np.isnan(x + y).all():
        raise FileError(f"No row of {table.path} has both its coordinates.")

    units = options.units
    if not units:
        units = _UNITS_IN_HEADINGS.get(plain_name(table.names[across]).rpartition("_")[2])
    if not units and (across == table.find(_LONGITUDES) or up == table.find(_LATITUDES)):
        units = "degrees"
    if not units and looks_like_degrees(x, y):
        units = "degrees"
        table.notes.append("The coordinates look like degrees; --units says otherwise.")
    for values, column, limit in (x, across, 360), (y, up, 90):
        wrong = abs(values) > (limit if units == "degrees" else 1e9)
        if wrong.any():
            row = int(wrong.argmax())
            raise FileError(
                f"In {table.place(row, column)}, {values[row]:g} is too large for "
                f"{units or 'metres'}."
            )
    return Points(x, y, units or "metres", f"{table.names[across]} and {table.names[up]}")
