"""The outlines of zones, from a shapefile, a GeoPackage or GeoJSON."""

import json
import math
import warnings
from collections.abc import Collection
from pathlib import Path
from typing import Any, NamedTuple

from bbcmode.basics.errors import FileError
from bbcmode.basics.extras import from_extra
from bbcmode.basics.source import Source
from bbcmode.files.table import plain_name
from bbcmode.files.text import decode_text

_PURPOSE = "--boundaries"
_SHAPEFILE, _GEOPACKAGE = b"\0\0\x27\x0a", b"SQLite format 3"


class Boundaries(NamedTuple):
    rings: dict[str, list[Any]]  # by zone: arrays of x and y, with holes wound the other way
    stretch: float  # of y, to give true proportions


def _key(name: object) -> str:
    text = str(int(name)) if isinstance(name, float) and name.is_integer() else str(name)
    return plain_name(text.replace("&", " and "))


def read_boundaries(path: Path, zones: Collection[str]) -> Boundaries:
    """Shapes are named by whichever of the file's fields has most of these zones."""
    shapely = from_extra("geo", "shapely", _PURPOSE)
    if path.is_dir():
        path = min(path.glob("*.shp"), default=path / "*.shp")
    source = Source.read(path)
    try:
        shapes, fields = _features(source, shapely)
    except (
        LookupError,
        TypeError,
        ValueError,
        AttributeError,
        RuntimeError,
        shapely.errors.ShapelyError,
    ):
        raise FileError(f"{path} is not a whole shapefile, GeoPackage or GeoJSON file.") from None
    wanted = {_key(zone): zone for zone in zones}
    keys = max(
        ([*map(_key, field)] for field in fields), key=lambda k: len(wanted.keys() & k), default=[]
    )
    rings: dict[str, list[Any]] = {}
    for key, shape in zip(keys, shapes, strict=False):
        for part in shapely.get_parts(shape) if key in wanted else ():
            if part.geom_type == "Polygon" and not part.is_empty:
                wound = shapely.get_rings(shapely.geometry.polygon.orient(part))
                rings.setdefault(wanted[key], []).extend(map(shapely.get_coordinates, wound))
    if not rings:
        raise FileError(f"No area in {path} is named as a zone is, such as {next(iter(zones))!r}.")
    west, south, east, north = shapely.total_bounds(shapes)
    in_degrees = max(abs(west), abs(east)) <= 180 and max(abs(south), abs(north)) < 85
    return Boundaries(rings, 1 / math.cos(math.radians(south + north) / 2) if in_degrees else 1)


def _features(source: Source, shapely: Any) -> tuple[Any, list[Any]]:
    """GDAL gets only what is plainly one of its two formats: others can name files and URLs."""
    if source.content.startswith((_SHAPEFILE, _GEOPACKAGE)):
        raw = from_extra("geo", "pyogrio.raw", _PURPOSE)
        with warnings.catch_warnings(action="ignore"):
            _, _, shapes, fields = raw.read(source.path.expanduser().resolve())
        return shapely.from_wkb(shapes), [field.tolist() for field in fields]
    features = [each for each in json.loads(decode_text(source))["features"] if each["geometry"]]
    labels = [{"id": each.get("id"), **(each.get("properties") or {})} for each in features]
    names = dict.fromkeys(name for each in labels for name in each)
    shapes = [shapely.geometry.shape(each["geometry"]) for each in features]
    return shapes, [[each.get(name) for each in labels] for name in names]
