"""Reads the outlines of zones from a shapefile, a GeoPackage or GeoJSON."""

import math
from collections.abc import Collection
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from bbcmode.core.errors import FileError
from bbcmode.files.data_file import DataFile
from bbcmode.files.options import TableOptions
from bbcmode.files.points import read_shapes
from bbcmode.files.tables import vectors
from bbcmode.files.tables.table import Table, normalise_name
from bbcmode.files.tables.vectors import import_shapely
from bbcmode.files.unsupported import refuse_unsupported_format

_MAX_LATITUDE = 85  # degrees; coordinates beyond this are taken to be projected


class Boundaries(NamedTuple):
    """The outlines of zones, ready to draw."""

    # Each zone's rings, as arrays of x and y. Holes wind the opposite way to outer rings.
    rings: dict[str, list[Any]]
    stretch: float  # the factor by which to scale y, so that shapes have their true proportions


def read_boundaries(path: Path, zones: Collection[str], layer: str | None = None) -> Boundaries:
    """Read the outlines of the named zones.

    Shapes are matched to zones by the field that contains the most of the zones' names. Every
    layer is searched, unless `layer` names one.
    """
    shapely = import_shapely()
    zone_by_key = {_matching_key(zone): zone for zone in zones}
    keys, shapes = _best_matching_field(_read_layers(path, layer), set(zone_by_key))
    rings: dict[str, list[Any]] = {}
    for key, shape in zip(keys, shapes, strict=False):
        if key in zone_by_key and shape and (shape_rings := _polygon_rings(shape)):
            rings.setdefault(zone_by_key[key], []).extend(shape_rings)
    if not rings:
        raise FileError(
            f"No area in {path} has the name of a zone, such as {next(iter(zones))!r}. "
            "One of its fields must hold the zones' names."
        )
    west, south, east, north = shapely.total_bounds(shapes)
    in_degrees = max(abs(west), abs(east)) <= 180 and max(abs(south), abs(north)) < _MAX_LATITUDE
    stretch = 1 / math.cos(math.radians(south + north) / 2) if in_degrees else 1
    return Boundaries(rings, stretch)


def _matching_key(name: str) -> str:
    """Return a form of a zone's name that ignores case, punctuation, and "&" for "and"."""
    return normalise_name(name.replace("&", " and "))


def _read_layers(path: Path, layer: str | None) -> list[Table]:
    """Return the named layer, or every layer if `layer` is None."""
    options = TableOptions(layer=layer)
    file = DataFile(path, layer)
    if not vectors.is_vector(file):
        refuse_unsupported_format(file)
        raise FileError(f"{path} is not a complete shapefile, GeoPackage or GeoJSON file.")
    if layer:
        return [vectors.read_layer(file, options)]
    return [open_layer() for open_layer in vectors.layer_openers(file, options).values()]


def _best_matching_field(
    tables: list[Table], zone_keys: set[str]
) -> tuple[list[str], NDArray[Any]]:
    """Find the field that names the most zones, and return each feature's key and shape."""
    best_keys: list[str] = []
    best_shapes = np.zeros(0, object)
    for table in tables:
        assert table.shape_column is not None
        rows = table.rows(range(len(table.names)))
        shapes = read_shapes(rows, table.shape_column)
        has_areas = (import_shapely().get_dimensions(shapes) == 2).any()
        if not has_areas:
            continue
        for column in range(table.shape_column):  # The fields come before the column of shapes.
            texts, codes = rows.texts(column)
            keys = [_matching_key(text) for text in texts]
            if len(zone_keys.intersection(keys)) > len(zone_keys.intersection(best_keys)):
                best_keys = [keys[code] for code in codes]
                best_shapes = shapes
    return best_keys, best_shapes


def _polygon_rings(shape: Any) -> list[Any]:
    """Return the coordinates of a shape's rings: outer ones anticlockwise, and holes clockwise."""
    shapely = import_shapely()
    rings = []
    for part in shapely.get_parts(shape):
        if part.geom_type == "Polygon" and not part.is_empty:
            oriented = shapely.geometry.polygon.orient(part)
            rings += [shapely.get_coordinates(ring) for ring in shapely.get_rings(oriented)]
    return rings
