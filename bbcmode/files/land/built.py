"""Decides which cells of a raster, or pixels of a picture, are built land."""

import dataclasses
from collections.abc import Callable, Sequence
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

# In a picture with no more colours than this, each is deliberate, not noise or anti-aliasing.
_MAX_FLAT_COLOURS = 16
_MIN_CONTRAST = 24  # the smallest difference from the background that counts, out of 255
_MAX_CLASSES = 64
_MAX_CLASS_CODE = 999  # Larger values are likely to be years or amounts.
_MAX_LISTED_VALUES = 20

Coordinates = tuple[float, float]


def _unchanged(point: Coordinates) -> Coordinates:
    return point


@dataclass(frozen=True, eq=False)
class Land:
    """A grid of built and unbuilt cells, with an account of how it was read."""

    built: Mask  # top row first
    description: str  # what counted as built, such as "every value but 0"
    tally: Tally  # how much of the input was used
    notes: list[str] = field(default_factory=list)
    known: Mask | bool = True  # False where there is no data
    cell_size: tuple[float, float] = 1.0, 1.0  # width and height, in `units`
    units: str = "cells"
    # Converts the file's x and y to a column and a row, which are whole at a cell's centre.
    locate: Callable[[Coordinates], Coordinates] = _unchanged
    arrivals: tuple[Integers, Integers] | None = None  # rows and columns, in order of building
    years: Floats | None = None  # the year in which each cell was first built on, or infinity
    placement: Placement | None = None


def find_built_cells(raster: Raster, options: LandOptions) -> tuple[Mask, str]:
    """Return a mask of a raster's built cells, and a phrase that says which they are.

    --value or --threshold decides, if given. Otherwise every value but 0 is built or, where there
    are only two values and neither is 0, the higher one is. Raise Error if the raster looks like
    a map of land cover, since only the user knows which of its classes are built.
    """
    values, known = raster.values, raster.known
    if options.value:
        built = np.isin(values, _parse_numbers(options.value)) & known
        return built, f"the value {' or '.join(options.value)}"
    if options.threshold is not None:
        return (values >= options.threshold) & known, f"values from {options.threshold:g} up"
    if values.dtype == bool:
        return values, "the true cells"
    built = values != 0
    nonzero = values[built]
    low, high = (nonzero.min(), nonzero.max()) if nonzero.size else (0, 0)
    if nonzero.size and nonzero.size == np.count_nonzero(known):
        if ((nonzero != low) & (nonzero != high)).any():
            raise _ambiguous_values_error(nonzero, "none is 0")
        return values == high, f"the value {high:g}"
    if (
        low != high
        and not raster.is_bbcmode_output
        and _has_few_gaps(built)
        and _look_like_classes(nonzero)
    ):
        raise _ambiguous_values_error(nonzero, "they cover all but a margin")
    return built, "every value but 0"


def _parse_numbers(texts: Sequence[str]) -> list[float]:
    try:
        return [float(text) for text in texts]
    except ValueError:
        raise OptionError(f"--value must be numbers here, not {','.join(texts)}.") from None


def _has_few_gaps(covered: Mask) -> bool:
    """Return whether at least 80% of the cells between the rows' first and last are covered.

    That is true of land cover clipped to a boundary, but seldom of built land.
    """
    rows = covered[covered.any(axis=1)]
    spans = rows.shape[1] - rows.argmax(axis=1) - rows[:, ::-1].argmax(axis=1)
    return bool(np.count_nonzero(covered) >= 0.8 * spans.sum())


def _look_like_classes(values: NDArray[Any]) -> bool:
    """Return whether the values are a few small whole numbers, unlike years or amounts."""
    if values.max() > _MAX_CLASS_CODE or (values % 1).any():
        return False
    return len(np.unique(values)) <= _MAX_CLASSES


def _ambiguous_values_error(values: NDArray[Any], reason: str) -> Error:
    distinct = np.unique(values)
    if len(distinct) <= _MAX_LISTED_VALUES:
        listing = ", ".join(f"{value:g}" for value in distinct)
    else:
        listing = f"{distinct[0]:g} to {distinct[-1]:g}"
    return Error(
        f"Cannot tell which cells are built. The values are {listing}, and {reason}.\n"
        "Say which are built land, with --value or --threshold."
    )


def treat_no_data_as_unbuilt(raster: Raster) -> Raster:
    """Count the cells with no data as unbuilt, if the raster seems to use "no data" for that.

    It seems so if no cell with data is 0, and those cells either all have one value or hold
    scattered amounts. Any other raster is returned unchanged.
    """
    if raster.is_all_known:
        return raster
    data = raster.values[raster.known]
    if not (data.size and data.all()):
        return raster
    if data.min() == data.max():
        note = f"Every cell with data is {data[0]:g}, so those with none are taken as unbuilt."
    elif not (_look_like_classes(data) or _has_few_gaps(raster.known)):
        note = "No cell with data is 0, so those with none are taken as unbuilt."
    else:
        return raster
    return dataclasses.replace(
        raster, known=np.ones_like(raster.known), notes=[*raster.notes, note]
    )


def find_built_pixels(rgba: Bytes, options: LandOptions) -> tuple[Mask, str]:
    """Return a mask of a picture's built pixels, and a phrase that says which they are.

    --value or --threshold decides, if given. Otherwise whatever stands out from the background is
    built. A transparent pixel is never built.
    """
    opaque = rgba[..., 3] > 127
    if options.value:
        built = _match_colours(rgba, options.value) & opaque
        return built, f"the colour {' or '.join(options.value)}"
    if options.threshold is not None:
        light = np.asarray(Image.fromarray(rgba).convert("L")) >= options.threshold
        built = foreground_mask(light) & opaque
        side = "from" if light[built].any() else "below"
        return built, f"grey levels {side} {options.threshold:g}"
    if opaque.all() or not opaque.any():
        built, description = _separate_from_background(rgba)
        return built & opaque, description

    # Transparency is usually the background. But if it is only a margin around an opaque
    # rectangle, that rectangle is a picture with a background of its own.
    cropped, (top, left) = crop_to_content(opaque)
    window = np.s_[top : top + len(cropped), left : left + cropped.shape[1]]
    built_in_window, description = _separate_from_background(rgba[window])
    if not (cropped.all() and built_in_window.any()):
        return opaque, "whatever is not transparent"
    opaque[window] = built_in_window
    return opaque, description


def _match_colours(rgba: Bytes, texts: Sequence[str]) -> Mask:
    """Return a mask of the pixels that have any of these grey levels or colours."""
    matches = np.zeros(rgba.shape[:2], bool)
    for text in texts:
        is_grey_level = text.isdecimal() and len(text) < 4
        try:
            colour = (int(text),) * 3 if is_grey_level else parse_colour(text, "--value")
        except ValueError as error:
            raise OptionError(f"{error}.") from None
        matches |= (rgba[..., :3] == colour).all(axis=2)
    return matches


def _separate_from_background(rgba: Bytes) -> tuple[Mask, str]:
    """Return a mask of a picture's foreground, and a phrase that describes it.

    The background is the border's colour of median brightness. A pixel's contrast is its largest
    difference from that in red, green or blue.
    """
    border = border_values(rgba)[:, :3]
    background = border[np.argsort(border.sum(axis=1))[len(border) // 2]]
    contrast = np.zeros(rgba.shape[:2], np.uint8)
    for channel, level in enumerate(background):
        # This is an absolute difference that cannot wrap round in unsigned bytes.
        difference = np.maximum(rgba[..., channel], level) - np.minimum(rgba[..., channel], level)
        np.maximum(contrast, difference, out=contrast)
    if contrast.max() < _MIN_CONTRAST:
        return np.zeros(contrast.shape, bool), "nothing, since the picture is all one colour"
    has_flat_colours = (
        Image.fromarray(rgba).getcolors(_MAX_FLAT_COLOURS)
        and np.median(border_values(contrast)) == 0
    )
    red, green, blue = rgba[..., 0], rgba[..., 1], rgba[..., 2]
    is_grey = np.array_equal(red, green) and np.array_equal(green, blue)
    if has_flat_colours and not is_grey:
        differs = contrast >= _MIN_CONTRAST
    else:
        differs = contrast > otsu_threshold(contrast)
    built = foreground_mask(differs)
    relation = "differs from" if differs[built].any() else "is like"
    return built, f"whatever {relation} #{background.tobytes().hex()}"
