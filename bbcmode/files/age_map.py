"""Age maps: our own PNG format, or a bare screen dump.

The PNG's picture is the screen. A text chunk holds the scale, the place and the detailed grid.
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
MAX_GRID_SIDE = 4096  # of the detailed grid, in cells
_CHUNK = "bbcmode-map"
_RAW_ENDINGS = (
    *(".csv", ".tsv", ".txt", ".xlsx", ".parquet", ".gz", ".zip", ".asc", ".tif", ".tiff", ".npy"),
    *(".jpg", ".gif", ".bmp", ".geojson", ".json", ".gpkg", ".shp"),
)


def encode(ages: AgeMap) -> bytes:
    detail = ages.detail
    table = {
        "version": VERSION,
        "units_per_km": ages.units_per_km,
        "centre": ages.centre,
        "crs": ages.crs,
        "credit": ages.credit,
        "screen": _deflate(ages.screen),
        "detail": {
            "shape": detail.classes.shape,
            "west": detail.west,
            "north": detail.north,
            "cell_width": detail.cell_width,
            "cell_height": detail.cell_height,
            "classes": _deflate(detail.classes),
        },
    }
    return picture.encode_png(_picture(ages.screen), {_CHUNK: json.dumps(table)})


def decode(source: Source) -> AgeMap:
    if source.content.startswith(picture.PNG_SIGNATURE):
        return _decode_png(source)
    if source.path.suffix.lower() in _RAW_ENDINGS:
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
    return [] if source.content.startswith(picture.PNG_SIGNATURE) else [*dump_notes(source)]


def _picture(screen: Bytes) -> Image.Image:
    return indexed_image(
        screen.repeat(2, 0).repeat(4, 1), list(palettes.load_built_in("bbc").physical)
    )


def _decode_png(source: Source) -> AgeMap:
    shown = picture.open_picture(source)
    ages = read_embedded_map(shown, source)
    if not ages:
        raise FileError(f"{source.path} is a picture, not an age map. {_how_to_make_one(source)}")
    if shown.convert("RGB").tobytes() != _picture(ages.screen).convert("RGB").tobytes():
        raise FileError(f"The picture in {source.path} was edited. {_how_to_make_one(source)}")
    return ages


def _how_to_make_one(source: Source) -> str:
    return f"Make a map from it:\nbbcmode map {quote_argument(str(source.path))} -o city.png"


def read_embedded_map(shown: Image.Image, source: Source) -> AgeMap | None:
    if _CHUNK not in shown.info:
        return None
    table = load_versioned_json(shown.info[_CHUNK], VERSION, f"The map in {source.path}")
    try:
        grid, centre = table["detail"], table["centre"]
        return AgeMap(
            _inflate(table["screen"], ROWS, COLUMNS),
            AgeGrid(
                _inflate(grid["classes"], *grid["shape"]),
                *(_within(grid[key], -1e8, 1e8) for key in ("west", "north")),
                *(_within(grid[key], 1e-3, 1e6) for key in ("cell_width", "cell_height")),
            ),
            _within(table["units_per_km"], 0.01, 1e6),
            centre and (_within(centre[0], -1e9, 1e9), _within(centre[1], -1e9, 1e9)),
            table["crs"] and str(table["crs"]),
            str(table["credit"]),
        )
    except (LookupError, TypeError, ValueError, zlib.error) as error:
        raise FileError(f"The map in {source.path} is damaged ({error}).") from None


def _within(value: Any, low: float, high: float) -> float:
    if not low <= value <= high:
        raise ValueError(f"{value} is out of range")
    return float(value)


def _deflate(classes: Bytes) -> str:
    return base64.b64encode(zlib.compress(classes.tobytes(), 9)).decode()


def _inflate(text: str, rows: int, columns: int) -> Bytes:
    cells = int(_within(rows, 1, MAX_GRID_SIDE) * _within(columns, 1, MAX_GRID_SIDE))
    content = zlib.decompressobj().decompress(base64.b64decode(text), cells)
    classes = np.frombuffer(content, np.uint8).reshape(rows, columns)
    _within(classes.max(), 0, len(AGES))
    return classes
