"""Decides what in a picture or a raster is built land, and says so."""

import dataclasses
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray
from PIL import Image

from bbcmode.core.errors import Error, OptionError
from bbcmode.core.tally import Tally
from bbcmode.files.options import LandOptions
from bbcmode.files.placement import Placement
from bbcmode.files.raster import Raster
from bbcmode_engine.measure.boxes import crop_to_content
from bbcmode_engine.measure.foreground import border_values, foreground_mask, otsu_threshold
from bbcmode_engine.record import Bytes, Floats, Integers, Mask
from bbcmode_palettes import parse_colour

_FEW_COLOURS = 16  # Up to this many are all meant, and none is noise or a smoothed edge.
_LEAST_CONTRAST = 24
_MOST_CLASSES = 64


Coordinates = tuple[float, float]


@dataclass(frozen=True, eq=False)
class Land:
    built: Mask  # top row first
    description: str
    tally: Tally
    notes: list[str] = field(default_factory=list)
    known: Mask | bool = True
    cell_size: tuple[float, float] = 1.0, 1.0  # of a cell, across and down
    units: str = "cells"
    locate: Callable[[Coordinates], Coordinates] = lambda place: (
        place
    )  # the file's x and y, as column and row
    arrivals: tuple[Integers, Integers] | None = None  # the rows and columns, in order
    years: Floats | None = None  # in which each cell was first built on, or infinity
    placement: Placement | None = None


def _numbers(wanted: LandOptions) -> list[float]:
    try:
        return [float(text) for text in wanted.value or ()]
    except ValueError:
        raise OptionError(
            f"--value must be numbers here, not {','.join(wanted.value or ())}."
        ) from None


def find_built_cells(found: Raster, wanted: LandOptions) -> tuple[Mask, str]:
    values, known = found.values, found.known
    if wanted.value:
        return np.isin(values, _numbers(wanted)) & known, f"the value {' or '.join(wanted.value)}"
    if wanted.threshold is not None:
        return (values >= wanted.threshold) & known, f"values from {wanted.threshold:g} up"
    if values.dtype == bool:
        return values, "the true cells"
    built = values != 0
    present = values[built]
    low, high = (present.min(), present.max()) if present.size else (0, 0)
    if present.size == np.count_nonzero(known) > 0:
        if ((present != low) & (present != high)).any():
            raise _which(present, "none is 0")
        return values == high, f"the value {high:g}"
    if (
        low != high
        and not found.is_bbcmode_output
        and _has_few_gaps(built)
        and _are_classes(present)
    ):
        raise _which(present, "they cover all but a margin")
    return built, "every value but 0"


def _has_few_gaps(covered: Mask) -> bool:
    """Between one side and the other, as land cover has."""
    rows = covered[covered.any(axis=1)]
    spans = rows.shape[1] - rows.argmax(axis=1) - rows[:, ::-1].argmax(axis=1)
    return bool(np.count_nonzero(covered) >= 0.8 * spans.sum())


def _are_classes(present: NDArray[Any]) -> bool:
    """And not years or amounts."""
    if present.max() >= 1000 or (present % 1).any():
        return False
    return len(np.unique(present)) <= _MOST_CLASSES


def _which(present: NDArray[Any], why: str) -> Error:
    found = np.unique(present)
    listed = (
        ", ".join(f"{value:g}" for value in found)
        if len(found) <= 20
        else f"{found[0]:g} to {found[-1]:g}"
    )
    return Error(
        f"Its values are {listed}, and {why}.\nSay which are built land, with --value or "
        "--threshold."
    )


def as_a_mask(found: Raster) -> Raster:
    """The cells of no data are the rest of a mask, beside one value or scattered amounts."""
    present = found.values[:0, 0] if found.is_all_known else found.values[found.known]
    if not (present.size and present.all()):
        return found
    if present.min() == present.max():
        note = f"Every cell with data is {present[0]:g}, so those with none are taken as unbuilt."
    elif not (_are_classes(present) or _has_few_gaps(found.known)):
        note = "No cell with data is 0, so those with none are taken as unbuilt."
    else:
        return found
    return dataclasses.replace(found, known=np.ones_like(found.known), notes=[*found.notes, note])


def find_built_pixels(rgba: Bytes, wanted: LandOptions) -> tuple[Mask, str]:
    opaque, shown = rgba[..., 3] > 127, Image.fromarray(rgba)
    if wanted.value:
        return _with_values(rgba, wanted) & opaque, f"the colour {' or '.join(wanted.value)}"
    if wanted.threshold is not None:
        light = np.asarray(shown.convert("L")) >= wanted.threshold
        built = foreground_mask(light) & opaque
        side = "from" if light[built].any() else "below"
        return built, f"grey levels {side} {wanted.threshold:g}"
    if opaque.all() or not opaque.any():
        built, described = _against_the_ground(rgba)
        return built & opaque, described

    # A clear margin round an opaque picture is not that picture's ground.
    inside, (top, left) = crop_to_content(opaque)
    window = np.s_[top : top + len(inside), left : left + inside.shape[1]]
    inner, described = _against_the_ground(rgba[window])
    if not (inside.all() and inner.any()):
        return opaque, "whatever is not transparent"
    opaque[window] = inner
    return opaque, described


def _with_values(rgba: Bytes, wanted: LandOptions) -> Mask:
    built = np.zeros(rgba.shape[:2], bool)
    for text in wanted.value or ():
        try:
            colour = (
                (int(text),) * 3
                if text.isdecimal() and len(text) < 4
                else parse_colour(text, "--value")
            )
        except ValueError as error:
            raise OptionError(f"{error}.") from None
        built |= (rgba[..., :3] == colour).all(axis=2)
    return built


def _against_the_ground(rgba: Bytes) -> tuple[Mask, str]:
    edge = border_values(rgba)[:, :3]
    ground = edge[np.argsort(edge.sum(axis=1))[len(edge) // 2]]
    contrast = np.zeros(rgba.shape[:2], np.uint8)
    for channel, level in enumerate(ground):
        apart = np.maximum(rgba[..., channel], level) - np.minimum(rgba[..., channel], level)
        np.maximum(contrast, apart, out=contrast)
    if contrast.max() < _LEAST_CONTRAST:
        return contrast > 255, "nothing, since the picture is all one colour"
    is_flat = (
        Image.fromarray(rgba).getcolors(_FEW_COLOURS) and np.median(border_values(contrast)) == 0
    )
    is_grey = np.array_equal(rgba[..., 0], rgba[..., 1]) and np.array_equal(
        rgba[..., 1], rgba[..., 2]
    )
    unlike = contrast > (
        _LEAST_CONTRAST - 1 if is_flat and not is_grey else otsu_threshold(contrast)
    )
    built, colour = foreground_mask(unlike), f"#{ground.tobytes().hex()}"
    return built, f"whatever {'differs from' if unlike[built].any() else 'is like'} {colour}"
