"""Brings a file's coordinates to metres on the ground."""

from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

import numpy as np

from bbcmode.core.errors import FileError, OptionError
from bbcmode.core.extras import import_optional
from bbcmode.files.crs import WGS84, metres_per_unit, parse_crs
from bbcmode.files.options import PointOptions
from bbcmode_engine import geodesy
from bbcmode_engine.record import Floats

_METRES = {"metres": 1, "km": 1000, "feet": 0.3048, "miles": 1609.344}
# A system that is truer than this is kept, as national grids of equal area are.
_MOST_STRETCH, _MOST_SWELLING = 0.03, 0.015  # of a length, and of an area
_Transform = Callable[[Floats, Floats], tuple[Floats, Floats]]


class CoordinateSystem(NamedTuple):
    """What a file's coordinates are."""

    units: str
    unit_metres: float | None  # to a unit, on the system's own plane; None for degrees
    crs: str | None = None
    target_crs: str | None = None  # another system, to bring them into


class Projection(NamedTuple):
    to_metres: _Transform
    crs: str | None  # of those metres, though its own unit may be feet
    notes: tuple[str, ...] = ()

    def point(self, place: tuple[float, float]) -> tuple[float, float]:
        east, north = self.to_metres(*np.array(place)[:, None])
        return float(east[0]), float(north[0])

    def cell_size(
        self, place: tuple[float, float], wide: float, high: float
    ) -> tuple[float, float]:
        """Of a cell there, on the ground."""
        x, y = self.to_metres(place[0] + np.array([0, wide, 0]), place[1] + np.array([0, 0, high]))
        _, across, up = np.hypot(x - x[0], y - y[0]).tolist()
        return across, up


def resolve_coordinate_system(
    path: Path, own: str | None, units: str | None, options: PointOptions
) -> CoordinateSystem:
    """The file's `own` system comes first. `units` are what its headings or numbers suggest."""
    units = options.units or (None if own else units)
    crs = own or options.crs
    if not crs:
        return CoordinateSystem(units or "metres", _METRES.get(units or "metres"))
    metres = metres_per_unit(crs)
    alike = (name for name, each in _METRES.items() if metres and abs(each / metres - 1) < 1e-4)
    its_units = next(alike, f"units of {metres:g} m" if metres else "degrees")
    if units in (None, its_units):
        return CoordinateSystem(its_units, metres, crs, options.crs if own else None)
    if own or not metres:
        raise OptionError(
            f"The coordinate system of {path} is in {its_units}, and not {units}. See --units."
        )
    assert units
    return (
        CoordinateSystem(units, _METRES[units], crs)
        if units in _METRES
        else CoordinateSystem(units, None, WGS84, crs)
    )


def choose_projection(x: Floats, y: Floats, system: CoordinateSystem) -> Projection:
    metres = system.unit_metres
    if not system.crs and metres:
        return Projection(lambda x, y: (x * metres, y * metres), None)
    if (system.crs or WGS84).upper() == WGS84 and (system.target_crs or WGS84).upper() == WGS84:
        return _on_a_tangent_plane(x, y, lambda x, y: (x, y))
    assert system.crs
    given, kept = parse_crs(system.crs), system.target_crs or system.crs
    if not (given.is_projected or given.is_geographic):  # It is a site's own, of no known place.
        return choose_projection(x, y, system._replace(crs=None))
    factor = metres / (metres_per_unit(system.crs) or 1) if metres else 1
    to_degrees, unit = make_transform(system.crs, WGS84, factor), metres_per_unit(kept)
    middle = to_degrees(np.nanmedian(x, keepdims=True), np.nanmedian(y, keepdims=True))
    if np.isnan(middle).any():
        raise FileError(f"The places do not lie within {system.crs:.60}. See --crs and --units.")
    notes = []
    if system.target_crs and parse_crs(kept) != given:
        notes.append(f"The places are brought from {_title(system.crs)} into {_title(kept)}.")
    if not unit:
        return _on_a_tangent_plane(x, y, to_degrees)
    stretches = _stretches(kept, unit, *(float(each[0]) for each in middle))
    stretch = stretches[abs(stretches - 1).argmax()]
    if not (abs(stretch - 1) < _MOST_STRETCH and abs(stretches.prod() - 1) < _MOST_SWELLING):
        note = (
            f"{_title(kept)} shows lengths here {stretch:.3g} times as long as they are on the "
            "ground."
        )
        return _on_a_tangent_plane(x, y, to_degrees)._replace(notes=(f"{note} That is undone.",))
    if not notes and metres:
        return Projection(lambda x, y: (x * metres, y * metres), kept)
    return Projection(make_transform(system.crs, kept, factor, unit), kept, tuple(notes))


def _title(crs: str) -> str:
    """WKT starts with the system's name."""
    return (crs.split('"')[1] if '["' in crs else crs)[:60]


def _on_a_tangent_plane(x: Floats, y: Floats, to_degrees: _Transform) -> Projection:
    centre = geodesy.median_location(*to_degrees(x, y))
    return Projection(
        lambda x, y: geodesy.orthographic(*to_degrees(x, y), centre),
        f"+proj=ortho +lon_0={centre[0]} +lat_0={centre[1]} +datum=WGS84 +units=m",
    )


def make_transform(source: str, target: str, before: float = 1, after: float = 1) -> _Transform:
    """With the coordinates scaled before and after, and NaN for any that have no place there."""
    pyproj = import_optional("geo", "pyproj", "A coordinate system")
    texts = (parse_crs(each).to_wkt() for each in (source, target))
    try:
        convert = pyproj.Transformer.from_crs(*texts, always_xy=True).transform
    except pyproj.exceptions.ProjError:
        raise FileError(f"There is no way from {source:.60} to {target:.60}.") from None

    def finite(x: Floats, y: Floats) -> tuple[Floats, Floats]:
        # pyproj takes an array of one for a single number, so there is always one more.
        found = np.array(convert(*(np.append(axis, 0) * before for axis in (x, y))))[:, :-1]
        east, north = np.where(np.isfinite(found), found * after, np.nan)
        return east, north

    return finite


def _stretches(crs: str, unit: float, longitude: float, latitude: float) -> Floats:
    """A length on the system's plane over that on the ground, eastwards and northwards."""
    place, step = (longitude, latitude), 1e-3
    true = Projection(lambda x, y: geodesy.orthographic(x, y, place), None).cell_size(
        place, step, step
    )
    shown = Projection(make_transform(WGS84, crs, after=unit), None).cell_size(place, step, step)
    return np.asarray(np.divide(shown, true))
