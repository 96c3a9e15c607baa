"""Converts a file's coordinates to metres on the ground."""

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

_METRES_PER_UNIT = {"metres": 1, "km": 1000, "feet": 0.3048, "miles": 1609.344}
# A projection is kept if its relative errors are below these. Equal-area national grids pass.
_MAX_LENGTH_ERROR = 0.03
_MAX_AREA_ERROR = 0.015
_Transform = Callable[[Floats, Floats], tuple[Floats, Floats]]


class CoordinateSystem(NamedTuple):
    """The units and the coordinate reference system of a file's coordinates."""

    units: str
    unit_metres: float | None  # metres per unit, on the system's own plane; None for degrees
    crs: str | None = None
    target_crs: str | None = None  # a different system to convert the coordinates to


class Projection(NamedTuple):
    """A conversion from a file's coordinates to metres, with notes on it for the user."""

    to_metres: _Transform
    crs: str | None  # the system of the projected plane, whose own unit may not be the metre
    notes: tuple[str, ...] = ()

    def point(self, point: tuple[float, float]) -> tuple[float, float]:
        """Convert one point to metres east and north."""
        east, north = self.to_metres(*np.array(point)[:, None])
        return float(east[0]), float(north[0])

    def cell_size(
        self, point: tuple[float, float], width: float, height: float
    ) -> tuple[float, float]:
        """Return the width and height in metres of a cell at `point`, given in the file's units."""
        x, y = self.to_metres(
            point[0] + np.array([0, width, 0]), point[1] + np.array([0, 0, height])
        )
        _, width_metres, height_metres = np.hypot(x - x[0], y - y[0]).tolist()
        return width_metres, height_metres


def resolve_coordinate_system(
    path: Path, file_crs: str | None, guessed_units: str | None, options: PointOptions
) -> CoordinateSystem:
    """Decide a file's coordinate system and units, from the file and the user's options.

    If the file names its own system, `file_crs`, then --crs is a system to convert to.
    `guessed_units` are those that its headings or numbers suggest. They are used only if there is
    no `file_crs` and no --units.
    """
    units = options.units
    if not units and not file_crs:
        units = guessed_units
    crs = file_crs or options.crs
    if not crs:
        units = units or "metres"
        return CoordinateSystem(units, _METRES_PER_UNIT.get(units))
    unit_metres = metres_per_unit(crs)
    crs_units = _unit_name(unit_metres)
    if units is None or units == crs_units:
        return CoordinateSystem(crs_units, unit_metres, crs, options.crs if file_crs else None)
    if file_crs or not unit_metres:
        raise OptionError(
            f"The coordinate system of {path} is in {crs_units}, and not {units}. "
            "Correct --units, or leave it out."
        )
    if units in _METRES_PER_UNIT:
        return CoordinateSystem(units, _METRES_PER_UNIT[units], crs)
    # The coordinates are degrees but --crs is projected, so it is the system to convert to.
    return CoordinateSystem(units, None, WGS84, crs)


def _unit_name(unit_metres: float | None) -> str:
    if not unit_metres:
        return "degrees"
    for name, metres in _METRES_PER_UNIT.items():
        if abs(metres / unit_metres - 1) < 1e-4:  # The US survey foot counts as a foot.
            return name
    return f"units of {unit_metres:g} m"


def choose_projection(x: Floats, y: Floats, system: CoordinateSystem) -> Projection:
    """Choose how to convert these points to metres on a plane.

    A projected system is kept if it is nearly true to scale at the points. Degrees, and systems
    that distort (such as Web Mercator), are projected onto a plane that touches the Earth there.
    """
    if not system.crs and system.unit_metres:
        return _scaling(system.unit_metres, None)
    if all((crs or WGS84).upper() == WGS84 for crs in (system.crs, system.target_crs)):
        return _tangent_plane(x, y, lambda x, y: (x, y))
    assert system.crs
    parsed = parse_crs(system.crs)
    if not (parsed.is_projected or parsed.is_geographic):
        # This is a local grid, such as a building site's, with no known position on the Earth.
        return choose_projection(x, y, system._replace(crs=None))
    return _project_with_crs(x, y, system)


def _project_with_crs(x: Floats, y: Floats, system: CoordinateSystem) -> Projection:
    """Choose the projection for points in a system whose position on the Earth is known."""
    assert system.crs
    source = system.crs
    target = system.target_crs or source
    input_scale = 1.0  # converts the file's units to those of `source`
    if system.unit_metres:
        input_scale = system.unit_metres / (metres_per_unit(source) or 1)
    to_degrees = make_transform(source, WGS84, input_scale)
    target_unit_metres = metres_per_unit(target)
    longitude, latitude = to_degrees(np.nanmedian(x, keepdims=True), np.nanmedian(y, keepdims=True))
    if np.isnan([longitude, latitude]).any():
        raise FileError(f"The coordinates do not lie within {source:.60}. Check --crs and --units.")
    if not target_unit_metres:
        return _tangent_plane(x, y, to_degrees)

    scales = _scale_factors(target, target_unit_metres, float(longitude[0]), float(latitude[0]))
    worst_scale = scales[abs(scales - 1).argmax()]
    if not (abs(worst_scale - 1) < _MAX_LENGTH_ERROR and abs(scales.prod() - 1) < _MAX_AREA_ERROR):
        note = (
            f"{_short_name(target)} shows lengths here {worst_scale:.3g} times as long as they are "
            "on the ground, so they have been corrected."
        )
        return _tangent_plane(x, y, to_degrees)._replace(notes=(note,))

    notes: tuple[str, ...] = ()
    if system.target_crs and parse_crs(target) != parse_crs(source):
        notes = (
            f"The coordinates are converted from {_short_name(source)} into {_short_name(target)}.",
        )
    elif system.unit_metres:
        return _scaling(system.unit_metres, target)
    return Projection(
        make_transform(source, target, input_scale, target_unit_metres), target, notes
    )


def _scaling(unit_metres: float, crs: str | None) -> Projection:
    """Return the projection that only changes the unit to metres."""
    return Projection(lambda x, y: (x * unit_metres, y * unit_metres), crs)


def _short_name(crs: str) -> str:
    """Return a name for messages: an EPSG code as it is, or the name at the start of WKT."""
    is_wkt = '["' in crs
    name = crs.split('"')[1] if is_wkt else crs
    return name[:60]


def _tangent_plane(x: Floats, y: Floats, to_degrees: _Transform) -> Projection:
    """Return an orthographic projection centred on the median of the points."""
    centre = geodesy.median_location(*to_degrees(x, y))
    return Projection(
        lambda x, y: geodesy.orthographic(*to_degrees(x, y), centre),
        f"+proj=ortho +lon_0={centre[0]} +lat_0={centre[1]} +datum=WGS84 +units=m",
    )


def make_transform(
    source: str, target: str, input_scale: float = 1, output_scale: float = 1
) -> _Transform:
    """Return a function that converts arrays of x and y from one coordinate system to another.

    Coordinates are multiplied by `input_scale` before conversion, and by `output_scale` after it.
    A point that cannot be converted becomes NaN.
    """
    pyproj = import_optional("geo", "pyproj", "A coordinate system")
    texts = (parse_crs(crs).to_wkt() for crs in (source, target))
    try:
        convert = pyproj.Transformer.from_crs(*texts, always_xy=True).transform
    except pyproj.exceptions.ProjError:
        raise FileError(
            f"There is no way to convert coordinates from {source:.60} to {target:.60}."
        ) from None

    def transform(x: Floats, y: Floats) -> tuple[Floats, Floats]:
        # pyproj treats an array of one element as a scalar, so add a dummy point and then drop it.
        padded = (np.append(axis, 0) * input_scale for axis in (x, y))
        converted = np.array(convert(*padded))[:, :-1]
        east, north = np.where(np.isfinite(converted), converted * output_scale, np.nan)
        return east, north

    return transform


def _scale_factors(crs: str, unit_metres: float, longitude: float, latitude: float) -> Floats:
    """Return the ratio of projected length to true length at a point, eastwards and northwards."""
    point = longitude, latitude
    step = 1e-3  # degrees
    true = Projection(lambda x, y: geodesy.orthographic(x, y, point), None)
    projected = Projection(make_transform(WGS84, crs, output_scale=unit_metres), None)
    return np.asarray(
        np.divide(projected.cell_size(point, step, step), true.cell_size(point, step, step))
    )
