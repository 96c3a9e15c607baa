"""Where a table's rows are: by two columns of coordinates, or by one of shapes."""

import re
import warnings
from typing import Any

import numpy as np
from numpy.typing import NDArray

from bbcmode.core.errors import FileError
from bbcmode.files.options import PointOptions
from bbcmode.files.projection import CoordinateSystem, resolve_coordinate_system
from bbcmode.files.tables.layout import WKT
from bbcmode.files.tables.rows import Rows
from bbcmode.files.tables.table import Table, normalise_name
from bbcmode.files.tables.vectors import import_shapely
from bbcmode_engine.record import Floats

_LONGITUDES = "longitude", "lon", "long", "lng", "longitud", "longitudine", "längengrad"
_LATITUDES = "latitude", "lat", "latitud", "latitudine", "breitengrad"
_X_NAMES = "easting", "eastings", "east", "x", "x_coord", "xcoord", "x_coordinate", "point_x", "x_m"
_Y_NAMES = (
    "northing",
    "northings",
    "north",
    "y",
    "y_coord",
    "ycoord",
    "y_coordinate",
    "point_y",
    "y_m",
)
COUNT_NAMES = "dwellings", "households", "count", "homes", "units"
_UNITS_IN_HEADINGS = {"km": "km", "ft": "feet", "feet": "feet", "miles": "miles"}
_HEXADECIMAL_WKB = re.compile(r"0[01]0[0-7][0-9A-Fa-f]{38,}$")  # as PostGIS writes it


def looks_like_degrees(x: Floats, y: Floats) -> bool:
    """Whether these could be one city's longitudes and latitudes, and hardly its metres."""
    if np.nanmax(abs(x)) > 180 or np.nanmax(abs(y)) > 90 or not np.nansum(x % 1 + y % 1):
        return False
    return all(np.ptp(np.nanpercentile(axis, [2, 98])) < 4 for axis in (x, y))


def read_shapes(rows: Rows, column: int) -> NDArray[Any]:
    """None where a cell is empty, or cannot be read."""
    shapely, cells = import_shapely(), rows.values(column)
    first = next((cell for cell in cells if isinstance(cell, bytes | str) and len(cell) > 9), None)
    if first is None:
        return np.asarray(np.where(shapely.is_geometry(cells), cells, np.array(None)))
    with warnings.catch_warnings(action="ignore"):
        if isinstance(first, bytes) or _HEXADECIMAL_WKB.match(first):
            return np.asarray(shapely.from_wkb(cells, on_invalid="ignore"))
        texts = np.array([str(cell).rpartition(";")[2] for cell in cells], object)
        return np.asarray(shapely.from_wkt(texts, on_invalid="ignore"))


class RowLocator:
    """`system` is settled by the first rows that are read."""

    def __init__(self, table: Table, options: PointOptions) -> None:
        self._table, self._options = table, options
        self._system: CoordinateSystem | None = None
        self.shapes = table.column(options.geometry) if options.geometry else table.shapes
        if self.shapes is not None:
            options.reject_if_given(["x", "y"], f"{table.path} is placed by its shapes")
        self.columns = self._find_columns() if self.shapes is None else [self.shapes]

    def _find_columns(self) -> list[int]:
        table, options = self._table, self._options
        across = table.select_column(options.x, [*_X_NAMES, *_LONGITUDES])
        up = table.select_column(options.y, [*_Y_NAMES, *_LATITUDES])
        shapes = next((n for n in range(len(table.names)) if self._first_shape(n)), None)
        if across is not None and up is not None:
            if shapes is not None and not options.x:
                table.notes.append(
                    f"The shapes in {table.names[shapes]} are not used; see --geometry."
                )
            return [across, up]
        if shapes is not None and not (options.x or options.y):
            self.shapes = shapes
            return [shapes]
        if across is None and up is None and not table.has_header:
            table.notes.append("There is no header, so the first two columns are x and y.")
            return [0, 1]
        raise FileError(
            f"{table.path} has no columns x and y, easting and northing, or longitude and "
            f"latitude.\nName them with --x and --y, or shapes with --geometry. "
            f"It has {table.column_list}."
        )

    def _first_shape(self, column: int) -> re.Match[str] | None:
        cells = (cell for cell in self._table.sample.values(column)[:50] if isinstance(cell, str))
        return next(filter(None, (WKT.match(c) or _HEXADECIMAL_WKB.match(c) for c in cells)), None)

    @property
    def system(self) -> CoordinateSystem:
        assert self._system
        return self._system

    @property
    def description(self) -> str:
        names = " and ".join(self._table.names[column] for column in self.columns)
        by = names if self._table.shapes is None else "their shapes"
        return f"placed by {by} in {self.system.units}"

    def read(self, rows: Rows) -> tuple[Floats, Floats, NDArray[Any] | None]:
        """x and y, with NaN for a row with no place, and any shapes whose centroids they are."""
        shapes = None if self.shapes is None else read_shapes(rows, self.shapes)
        if shapes is None:
            x, y = map(rows.numbers, self.columns)
        else:
            shapely = import_shapely()
            x, y = shapely.bounds(shapely.centroid(shapes)).T[:2].copy()
        self._forget_failed_geocodes(x, y)
        if np.isnan(x + y).all():
            return x, y, shapes
        self._system = self._system or self._settle(x, y, shapes)
        limits = (360, 90) if self.system.unit_metres is None else (1e9, 1e9)
        for values, column, limit in zip((x, y), self.columns * 2, limits, strict=False):
            if (wrong := abs(values) > limit).any():
                row = int(wrong.argmax())
                raise FileError(
                    f"In {rows.describe_cell(row, column)}, {values[row]:g} is too large for "
                    f"{self.system.units}. If it means unknown, name it with --missing."
                )
        return x, y, shapes

    def check_any_located(self) -> None:
        if not self._system:
            raise FileError(f"No row of {self._table.path} has both its coordinates, or a shape.")

    def _forget_failed_geocodes(self, x: Floats, y: Floats) -> None:
        at_zero, note = (
            (x == 0) & (y == 0),
            "A place at 0, 0, far from the rest, is taken as unknown.",
        )
        if not (at_zero.any() and (rest := ~at_zero & ~np.isnan(x + y)).any()):
            return
        low, middle, high = np.quantile([x[rest], y[rest]], [0.05, 0.5, 0.95], axis=1)
        if np.hypot(*middle) > 5 * max(high - low) > 0:
            x[at_zero] = np.nan
            self._table.notes += [note] * (note not in self._table.notes)

    def _settle(self, x: Floats, y: Floats, shapes: NDArray[Any] | None) -> CoordinateSystem:
        table, options, own = self._table, self._options, self._table.crs
        if shapes is not None and not own:
            found = self._first_shape(self.columns[0])
            srid = (found and found.re is WKT and found[2]) or import_shapely().get_srid(
                shapes
            ).max()
            own = f"EPSG:{srid}" if int(srid) > 0 else None
        units = _UNITS_IN_HEADINGS.get(
            normalise_name(table.names[self.columns[0]]).rpartition("_")[2]
        )
        if not units and {table.find(_LONGITUDES), table.find(_LATITUDES)} & {*self.columns}:
            units = "degrees"
        if not (units or own or options.units) and looks_like_degrees(x, y):
            units = "degrees"
            table.notes.append("The coordinates look like degrees; --units says otherwise.")
        return resolve_coordinate_system(table.path, own, units, options)
