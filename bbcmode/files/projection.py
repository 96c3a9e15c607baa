"""Brings a file's coordinates to metres on the ground."""

import re
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from bbcmode.basics.extras import from_extra
from bbcmode.files import geotiff
from bbcmode_engine import geodesy
from bbcmode_engine.record import Floats

_METRES = {"metres": 1, "km": 1000, "feet": 0.3048, "miles": 1609.344}
_DEGREES = "EPSG:4326"


class Projection(NamedTuple):
    to_metres: Callable[[Floats, Floats], tuple[Floats, Floats]]
    crs: str | None  # of those metres

    def point(self, place: tuple[float, float]) -> tuple[float, float]:
        east, north = self.to_metres(*np.array(place)[:, None])
        return float(east[0]), float(north[0])


def projection(x: Floats, y: Floats, units: str, crs: str | None) -> Projection:
    """`crs`, where it is known, comes before `units`."""
    if crs and (crs.upper() == _DEGREES or crs.startswith(("GEOGCS", "GEOGCRS"))):
        units = "degrees"
    elif crs and units in ("metres", "degrees") and not _is_true_to_scale(crs):
        return _by_way_of_degrees(x, y, crs)
    if units != "degrees":
        factor = _METRES[units]
        return Projection(lambda x, y: (x * factor, y * factor), crs)
    centre = geodesy.middle(x, y)
    return Projection(
        lambda x, y: geodesy.orthographic(x, y, centre),
        f"+proj=ortho +lon_0={centre[0]} +lat_0={centre[1]} +datum=WGS84 +units=m",
    )


def _is_true_to_scale(crs: str) -> bool:
    system = geotiff.checked_crs(crs)
    stretched = re.search(r"proj=(web)?merc\b", system.to_proj4())
    return bool(system.is_projected and system.linear_units_factor[1] == 1 and not stretched)


def _by_way_of_degrees(x: Floats, y: Floats, crs: str) -> Projection:
    pyproj = from_extra("geo", "pyproj", "This coordinate system")
    to_degrees = pyproj.Transformer.from_crs(
        geotiff.checked_crs(crs).to_wkt(), _DEGREES, always_xy=True
    ).transform

    def finite_degrees(x: Floats, y: Floats) -> tuple[Floats, Floats]:
        longitude, latitude = np.nan_to_num(to_degrees(x, y), nan=np.nan, posinf=np.nan)
        return longitude, latitude

    onward = projection(*finite_degrees(x, y), "degrees", None)
    return Projection(lambda x, y: onward.to_metres(*finite_degrees(x, y)), onward.crs)
