"""Reads and writes age maps, which give the age of the housing in each part of a city.

An age map is stored in our own PNG format, or as a bare screen dump. The PNG's picture is the
screen, and a text chunk holds the scale, the location and the detailed grid.
"""

import base64
import json
import zlib
from typing import Any

import numpy as np
from PIL import Image

import bbcmode_palettes as palettes
from bbcmode.core.errors import FileError
from bbcmode.core.shell import quote_argument
from bbcmode.core.source import Source
from bbcmode.drawing.rendering import indexed_image
from bbcmode.files import picture
from bbcmode.files.screen_dump import dump_notes, dump_pixels
from bbcmode.files.versioned import load_versioned_json
from bbcmode_engine.beeb.modes import COLUMNS, ROWS
from bbcmode_engine.city.age_map import AgeGrid, AgeMap
from bbcmode_engine.city.house_choice import AGES
from bbcmode_engine.record import Bytes

VERSION = 1
MAX_GRID_SIDE = 4096  # the most cells along a side of the detailed grid
_PNG_TEXT_KEY = "bbcmode-map"
# Files of these types hold raw data, which `bbcmode map` can turn into an age map.
_RAW_DATA_SUFFIXES = (
    *(".csv", ".tsv", ".txt", ".xlsx", ".parquet", ".gz", ".zip", ".asc", ".tif", ".tiff", ".npy"),
    *(".jpg", ".gif", ".bmp", ".geojson", ".json", ".gpkg", ".shp"),
)


def encode(age_map: AgeMap) -> bytes:
    """Return an age map as a PNG file."""
    detail = age_map.detail
    document = {
        "version": VERSION,
        "units_per_km": age_map.units_per_km,
        "centre": age_map.centre,
        "crs": age_map.crs,
        "credit": age_map.credit,
        "screen": _deflate(age_map.screen),
        "detail": {
            "shape": detail.classes.shape,
            "west": detail.west,
            "north": detail.north,
            "cell_width": detail.cell_width,
            "cell_height": detail.cell_height,
            "classes": _deflate(detail.classes),
        },
    }
    return picture.encode_png(_render_screen(age_map.screen), {_PNG_TEXT_KEY: json.dumps(document)})


def decode(source: Source) -> AgeMap:
    """Read an age map from a PNG that `encode` wrote, or from a MODE 2 screen dump."""
    if source.content.startswith(picture.PNG_SIGNATURE):
        return _decode_png(source)
    if source.path.suffix.lower() in _RAW_DATA_SUFFIXES:
        raise FileError(f"{source.path} is not yet an age map. {_how_to_make_one(source)}")
    pixels = dump_pixels(source)
    painted = np.count_nonzero(pixels > len(AGES))
    if painted:
        raise FileError(
            f"{source.path} is already painted: {painted:,} pixels have colours above 7.\n"
            "An age map uses 0 for vacant land and 1 to 7 for ages."
        )
    return AgeMap.from_screen(pixels)


def decoding_notes(source: Source) -> list[str]:
    """Return notes for the user on what `decode` assumes about this file."""
    if source.content.startswith(picture.PNG_SIGNATURE):
        return []
    return list(dump_notes(source))


def _render_screen(screen: Bytes) -> Image.Image:
    """Draw the 160 × 256 screen at 640 × 512, which gives its pixels their true shape."""
    return indexed_image(
        screen.repeat(2, 0).repeat(4, 1), list(palettes.load_built_in("bbc").physical)
    )


def _decode_png(source: Source) -> AgeMap:
    image = picture.open_picture(source)
    age_map = read_embedded_map(image, source)
    if not age_map:
        raise FileError(f"{source.path} is a picture, not an age map. {_how_to_make_one(source)}")
    if image.convert("RGB").tobytes() != _render_screen(age_map.screen).convert("RGB").tobytes():
        raise FileError(f"The picture in {source.path} was edited. {_how_to_make_one(source)}")
    return age_map


def _how_to_make_one(source: Source) -> str:
    return f"Make a map from it:\nbbcmode map {quote_argument(str(source.path))} -o city.png"


def read_embedded_map(image: Image.Image, source: Source) -> AgeMap | None:
    """Return the age map stored in a PNG's text chunk, or None if there is no such chunk."""
    if _PNG_TEXT_KEY not in image.info:
        return None
    document = load_versioned_json(image.info[_PNG_TEXT_KEY], VERSION, f"The map in {source.path}")
    try:
        return _parse_map(document)
    except (LookupError, TypeError, ValueError, zlib.error) as error:
        raise FileError(f"The map in {source.path} is damaged ({error}).") from None


def _parse_map(document: dict[str, Any]) -> AgeMap:
    grid = document["detail"]
    centre = document["centre"]
    screen = _inflate(document["screen"], ROWS, COLUMNS)
    detail = AgeGrid(
        _inflate(grid["classes"], *grid["shape"]),
        _check_range(grid["west"], -1e8, 1e8),
        _check_range(grid["north"], -1e8, 1e8),
        _check_range(grid["cell_width"], 1e-3, 1e6),
        _check_range(grid["cell_height"], 1e-3, 1e6),
    )
    units_per_km = _check_range(document["units_per_km"], 0.01, 1e6)
    if centre:
        centre = _check_range(centre[0], -1e9, 1e9), _check_range(centre[1], -1e9, 1e9)
    crs = str(document["crs"]) if document["crs"] else None
    return AgeMap(screen, detail, units_per_km, centre, crs, str(document["credit"]))


def _check_range(value: Any, low: float, high: float) -> float:
    """Return `value` as a float. Raise ValueError unless it is from `low` to `high`."""
    if not low <= value <= high:
        raise ValueError(f"{value} is out of range")
    return float(value)


def _deflate(classes: Bytes) -> str:
    """Compress a grid of age classes to base64 text."""
    return base64.b64encode(zlib.compress(classes.tobytes(), 9)).decode()


def _inflate(text: str, rows: int, columns: int) -> Bytes:
    """Reverse `_deflate`, unpacking no more bytes than a grid of this shape holds."""
    cells = int(_check_range(rows, 1, MAX_GRID_SIDE) * _check_range(columns, 1, MAX_GRID_SIDE))
    content = zlib.decompressobj().decompress(base64.b64decode(text), cells)
    classes = np.frombuffer(content, np.uint8).reshape(rows, columns)
    _check_range(classes.max(), 0, len(AGES))
    return classes
