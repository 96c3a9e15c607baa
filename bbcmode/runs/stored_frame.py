"""Stores a frame in a recipe, so that its picture can be opened when its inputs are lost.

The picture alone would not do. It lacks the legend and the scale, and it may have been smoothed,
shrunk or drawn with the CRT effect.
"""

import base64
import dataclasses
import math
import zlib
from typing import Any

import numpy as np

import bbcmode_palettes as palettes
from bbcmode.drawing.frame import (
    DEFAULT_PHYSICAL,
    Display,
    Frame,
    Georeference,
    ScreenFrame,
    screen_frame,
)
from bbcmode.drawing.legend import Entry, Ramp
from bbcmode_engine.beeb.modes import MODES
from bbcmode_engine.view import View

# Above either limit, only the description is stored, and the values are read from the picture.
_MAX_VALUES = 2**25
_MAX_COMPRESSED_BYTES = 2**20
_MAX_SIDE = 2**15  # of any frame's grid
_FAST_COMPRESSION = 3  # zlib's level
_DAMAGE_ERRORS = ArithmeticError, LookupError, TypeError, ValueError, zlib.error


def encode(frame: Frame) -> dict[str, Any]:
    """Return a frame in a form that JSON can hold. Its display is stored separately."""
    table: dict[str, Any] = {
        "is_screen": isinstance(frame, ScreenFrame),
        "shape": frame.pixels.shape,
        "size": frame.size,
        "extent": [float(length) for length in frame.extent],
        "ground": dataclasses.asdict(frame.ground) if frame.ground else None,
        "legend": [_encode_legend_item(item) for item in frame.legend],
    }
    if frame.pixels.size <= _MAX_VALUES:
        compressed = zlib.compress(frame.data, _FAST_COMPRESSION)
        if len(compressed) <= _MAX_COMPRESSED_BYTES:
            table["data"] = base64.b64encode(compressed).decode()
    return table


def _encode_legend_item(item: Entry | Ramp) -> dict[str, Any]:
    table = dataclasses.asdict(item)
    if isinstance(item, Ramp):
        table["values"] = item.values.start, item.values.stop
    return table


def decode(table: Any, display: Display | None) -> Frame | None:
    """Return the frame that `encode` stored, or None if it is absent or damaged.

    If its values were too many to store, they are all 0.
    """
    try:
        frame = _decode(table, display)
        frame.colours(palettes.load_built_in("bbc"))  # This fails if the legend is out of range.
    except _DAMAGE_ERRORS:
        return None
    return frame


def _decode(table: Any, display: Display | None) -> Frame:
    rows, columns = _lengths(table["shape"])
    extent = View(*map(float, table["extent"]))
    if not (all(map(math.isfinite, extent)) and extent.width > 0 and extent.height > 0):
        raise ValueError("The extent is empty.")
    fields: dict[str, Any] = {
        "size": _lengths(table["size"]),
        "extent": extent,
        "ground": _decode_ground(table["ground"]) if table["ground"] else None,
        "legend": tuple(map(_decode_legend_item, table["legend"])),
    }
    data = None
    if "data" in table:
        data = zlib.decompressobj().decompress(base64.b64decode(table["data"]), _MAX_VALUES)

    if not table["is_screen"]:
        if data is None:
            pixels = np.zeros((rows, columns), np.uint8)
        else:
            pixels = np.frombuffer(data, np.uint8).reshape(rows, columns)
        return Frame(pixels=pixels, display=display, **fields)
    if not display or data is None or len(data) != MODES[display.mode].size:
        raise ValueError("The screen is incomplete.")
    return screen_frame(
        data,
        physical=display.palette + DEFAULT_PHYSICAL[len(display.palette) :],
        mode=display.mode,
        scroll_offset=display.scroll_offset,
        **fields,
    )


def _lengths(pair: Any) -> tuple[int, int]:
    first, second = map(int, pair)
    if not (0 < first <= _MAX_SIDE and 0 < second <= _MAX_SIDE):
        raise ValueError("A length is out of range.")
    return first, second


def _decode_ground(table: Any) -> Georeference:
    def point(pair: Any) -> tuple[float, float]:
        x, y = map(float, pair)
        return x, y

    units_per_km = float(table["units_per_km"])
    if not 0 < units_per_km < math.inf:
        raise ValueError("The scale is out of range.")
    centre = point(table["centre"]) if table["centre"] else None
    crs = str(table["crs"]) if table["crs"] else None
    return Georeference(point(table["origin"]), units_per_km, centre, crs)


def _decode_legend_item(table: Any) -> Entry | Ramp:
    fields = dict(table)
    for name in fields.keys() & {"key", "label", "heading", "low", "high"}:
        fields[name] = str(fields[name])
    if "value" in fields:
        return Entry(**fields)
    fields["values"] = range(256)[slice(*fields["values"])]
    fields["between"] = tuple(fields["between"]) if fields["between"] else None
    return Ramp(**fields)


def decode_display(table: Any) -> Display | None:
    """Return the display that a recipe records, or None if it is absent or damaged."""
    try:
        display = Display(
            int(table["mode"]), tuple(map(int, table["palette"])), int(table["scroll_offset"])
        )
    except _DAMAGE_ERRORS:
        return None
    has_valid_colours = set(display.palette) <= set(DEFAULT_PHYSICAL)
    if not (0 <= display.mode < len(MODES) and has_valid_colours):
        return None
    return display if 0 <= display.scroll_offset < MODES[display.mode].size else None
