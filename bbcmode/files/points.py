"""Locates the rows of a table, from two columns of coordinates or one column of shapes."""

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

# The usual headings of coordinate columns, in order of preference.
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
# The usual headings of a column that counts dwellings.
COUNT_NAMES = "dwellings", "households", "count", "homes", "units"
_UNITS_IN_HEADINGS = {"km": "km", "ft": "feet", "feet": "feet", "miles": "miles"}
_HEXADECIMAL_WKB = re.compile(r"0[01]0[0-7][0-9A-Fa-f]{38,}$")  # as PostGIS writes it
_MAX_CITY_DEGREES = 4  # the widest span of longitude or latitude that is taken for one city
DEGREES_NOTE = "The coordinates look like degrees. If they are not, give their units with --units."
_ZERO_NOTE = "A place at 0, 0, far from the rest, is taken as unknown."


def looks_like_degrees(x: Floats, y: Floats) -> bool:
    """Return whether these could be one city's longitudes and latitudes, but hardly its metres."""
    if np.nanmax(abs(x)) > 180 or np.nanmax(abs(y)) > 90:
        return False
    has_fractions = np.nansum(x % 1 + y % 1) != 0
    if not has_fractions:
        return False
    return all(np.ptp(np.nanpercentile(axis, [2, 98])) < _MAX_CITY_DEGREES for axis in (x, y))


def read_shapes(rows: Rows, column: int) -> NDArray[Any]:
    """Return a column of WKT, WKB or geometries as shapely geometries.

    A cell that is empty or cannot be parsed gives None.
    """
    shapely = import_shapely()
    cells = rows.values(column)
    # The first cell that is long enough to be an encoded shape shows the encoding.
    first = next((cell for cell in cells if isinstance(cell, bytes | str) and len(cell) > 9), None)
    if first is None:
        return np.asarray(np.where(shapely.is_geometry(cells), cells, np.array(None)))
    with warnings.catch_warnings(action="ignore"):
        if isinstance(first, bytes) or _HEXADECIMAL_WKB.match(first):
            return np.asarray(shapely.from_wkb(cells, on_invalid="ignore"))
        # Drop any prefix such as "SRID=4326;".
        texts = np.array([str(cell).rpartition(";")[2] for cell in cells], object)
        return np.asarray(shapely.from_wkt(texts, on_invalid="ignore"))


class RowLocator:
    """Finds the columns that locate a table's rows, and reads coordinates from them.

    `columns` holds the indices of the x and y columns, or that of the column of shapes. `shapes` is
    the index of the column of shapes, or None.
    """

    def __init__(self, table: Table, options: PointOptions) -> None:
        self._table = table
        self._options = options
        self._system: CoordinateSystem | None = None
        self.shape_column = (
            table.column(options.geometry) if options.geometry else table.shape_column
        )
        if self.shape_column is not None:
            options.reject_if_given(["x", "y"], f"{table.path} is placed by its shapes")
        self.columns = self._find_columns() if self.shape_column is None else [self.shape_column]

    def _find_columns(self) -> list[int]:
        """Return the x and y columns, or else a column of shapes, which also sets `shapes`."""
        table, options = self._table, self._options
        x_column = table.select_column(options.x, [*_X_NAMES, *_LONGITUDES])
        y_column = table.select_column(options.y, [*_Y_NAMES, *_LATITUDES])
        columns = range(len(table.names))
        shape_column = next((column for column in columns if self._first_shape(column)), None)
        if x_column is not None and y_column is not None:
            if shape_column is not None and not options.x:
                table.notes.append(
                    f"The shapes in {table.names[shape_column]} are not used. "
                    "To use them, name that column with --geometry."
                )
            return [x_column, y_column]
        if shape_column is not None and not (options.x or options.y):
            self.shape_column = shape_column
            return [shape_column]
        if x_column is None and y_column is None and not table.has_header:
            table.notes.append("There is no header, so the first two columns are x and y.")
            return [0, 1]
        raise FileError(
            f"{table.path} has no columns x and y, easting and northing, or longitude and "
            f"latitude.\nName them with --x and --y, or shapes with --geometry. "
            f"It has {table.column_list}."
        )

    def _first_shape(self, column: int) -> re.Match[str] | None:
        """Return a match for the first WKT or hexadecimal WKB in a column's first cells, if any."""
        for cell in self._table.sample.values(column)[:50]:
            if isinstance(cell, str) and (match := WKT.match(cell) or _HEXADECIMAL_WKB.match(cell)):
                return match
        return None

    @property
    def system(self) -> CoordinateSystem:
        """The coordinate system. It is known once `read` has met a row that has a location."""
        assert self._system
        return self._system

    @property
    def description(self) -> str:
        """A phrase for reports, such as "placed by easting and northing in metres"."""
        names = " and ".join(self._table.names[column] for column in self.columns)
        basis = names if self._table.shape_column is None else "their shapes"
        return f"placed by {basis} in {self.system.units}"

    def read(self, rows: Rows) -> tuple[Floats, Floats, NDArray[Any] | None]:
        """Return the x, y and shape of each row. A row with no location has NaN for x or y.

        If the table has shapes, x and y are their centroids. Otherwise the shapes are None.
        """
        shapes = None if self.shape_column is None else read_shapes(rows, self.shape_column)
        if shapes is None:
            x, y = map(rows.numbers, self.columns)
        else:
            shapely = import_shapely()
            x, y = shapely.bounds(shapely.centroid(shapes)).T[:2].copy()
        self._discard_failed_geocodes(x, y)
        if np.isnan(x + y).all():
            return x, y, shapes
        if self._system is None:
            self._system = self._detect_system(x, y, shapes)
        x_limit, y_limit = (360, 90) if self.system.unit_metres is None else (1e9, 1e9)
        self._check_range(rows, x, self.columns[0], x_limit)
        self._check_range(rows, y, self.columns[-1], y_limit)
        return x, y, shapes

    def _check_range(self, rows: Rows, values: Floats, column: int, limit: float) -> None:
        too_large = abs(values) > limit
        if too_large.any():
            row = int(too_large.argmax())
            raise FileError(
                f"In {rows.describe_cell(row, column)}, {values[row]:g} is too large for "
                f"{self.system.units}. If it means unknown, name it with --missing."
            )

    def check_any_located(self) -> None:
        """Raise FileError if none of the rows read so far had a location."""
        if not self._system:
            raise FileError(f"No row of {self._table.path} has both its coordinates, or a shape.")

    def _discard_failed_geocodes(self, x: Floats, y: Floats) -> None:
        """Set x to NaN for points at (0, 0), if that is far from the other points.

        Geocoders often give (0, 0) for an address that they could not find.
        """
        at_zero = (x == 0) & (y == 0)
        if not at_zero.any():
            return
        others = ~at_zero & ~np.isnan(x + y)
        if not others.any():
            return
        low, median, high = np.quantile([x[others], y[others]], [0.05, 0.5, 0.95], axis=1)
        spread = max(high - low)
        if spread > 0 and np.hypot(*median) > 5 * spread:
            x[at_zero] = np.nan
            if _ZERO_NOTE not in self._table.notes:
                self._table.notes.append(_ZERO_NOTE)

    def _detect_system(self, x: Floats, y: Floats, shapes: NDArray[Any] | None) -> CoordinateSystem:
        """Decide the coordinate system from the file, its headings, its numbers and the options."""
        table, options = self._table, self._options
        file_crs = table.crs
        if shapes is not None and not file_crs:
            file_crs = self._embedded_crs(shapes)
        last_word = normalise_name(table.names[self.columns[0]]).rpartition("_")[2]
        units = _UNITS_IN_HEADINGS.get(last_word)
        if not units and {table.find(_LONGITUDES), table.find(_LATITUDES)} & set(self.columns):
            units = "degrees"
        if not (units or file_crs or options.units) and looks_like_degrees(x, y):
            units = "degrees"
            table.notes.append(DEGREES_NOTE)
        return resolve_coordinate_system(table.path, file_crs, units, options)

    def _embedded_crs(self, shapes: NDArray[Any]) -> str | None:
        """Return the coordinate system that extended WKT or WKB names by its SRID, if any."""
        match = self._first_shape(self.columns[0])
        if match and match.re is WKT and match["srid"]:
            srid = match["srid"]
        else:
            srid = import_shapely().get_srid(shapes).max()
        return f"EPSG:{srid}" if int(srid) > 0 else None
