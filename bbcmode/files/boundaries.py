"""The outlines of zones, from a shapefile, a GeoPackage or GeoJSON."""

import math
from collections.abc import Collection
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from bbcmode.core.errors import FileError
from bbcmode.files.data_file import DataFile
from bbcmode.files.options import TableOptions
from bbcmode.files.points import read_shapes
from bbcmode.files.tables import vectors
from bbcmode.files.tables.table import normalise_name
from bbcmode.files.tables.vectors import import_shapely
from bbcmode.files.unsupported import refuse_unsupported_format


class Boundaries(NamedTuple):
    rings: dict[str, list[Any]]  # by zone: arrays of x and y, with holes wound the other way
    stretch: float  # of y, to give true proportions


def _key(name: str) -> str:
    return normalise_name(name.replace("&", " and "))


def read_boundaries(path: Path, zones: Collection[str], layer: str | None = None) -> Boundaries:
    """Shapes are named by whichever field, of whichever layer, has most of these zones."""
    shapely, options, file = import_shapely(), TableOptions(layer=layer), DataFile(path, layer)
    if not vectors.is_vector(file):
        refuse_unsupported_format(file)
        raise FileError(f"{path} is not a whole shapefile, GeoPackage or GeoJSON file.")
    opened = vectors.layers_of(file, options).values()
    tables = [vectors.read_layer(file, options)] if layer else [each() for each in opened]
    wanted, keys, shapes = {_key(zone): zone for zone in zones}, list[str](), np.zeros(0, object)
    for table in tables:
        assert table.shapes is not None
        rows = table.rows(range(len(table.names)))
        outlines = read_shapes(rows, table.shapes)
        has_areas = (shapely.get_dimensions(outlines) == 2).any()
        for column in range(table.shapes * has_areas):
            texts, codes = rows.texts(column)
            names = [*map(_key, texts)]
            if len(wanted.keys() & names) > len(wanted.keys() & keys):
                keys, shapes = [names[code] for code in codes], outlines
    rings: dict[str, list[Any]] = {}
    for key, shape in zip(keys, shapes, strict=False):
        for part in shapely.get_parts(shape) if key in wanted and shape else ():
            if part.geom_type == "Polygon" and not part.is_empty:
                wound = shapely.get_rings(shapely.geometry.polygon.orient(part))
                rings.setdefault(wanted[key], []).extend(map(shapely.get_coordinates, wound))
    if not rings:
        raise FileError(f"No area in {path} is named as a zone is, such as {next(iter(zones))!r}.")
    west, south, east, north = shapely.total_bounds(shapes)
    in_degrees = max(abs(west), abs(east)) <= 180 and max(abs(south), abs(north)) < 85
    return Boundaries(rings, 1 / math.cos(math.radians(south + north) / 2) if in_degrees else 1)
