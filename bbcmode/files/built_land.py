"""Decides what in a picture or a raster is built land, and says so."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from PIL import Image

from bbcmode.basics.errors import Error, OptionError
from bbcmode_engine.measure.boxes import cropped
from bbcmode_engine.measure.ink import border, dividing_level, figure_of
from bbcmode_engine.record import Bytes, Mask
from bbcmode_palettes import read_colour

_FEW_COLOURS = 16  # Up to this many are all meant, and none is noise or a smoothed edge.
_LEAST_CONTRAST = 24
_NO_DATA = -999  # This and below are codes, even where a file does not declare them.


class Wanted(NamedTuple):
    """What the user says is built land, by --value or --threshold."""

    value: tuple[str, ...] | None = None
    threshold: float | None = None


_UNSAID = Wanted()


def _numbers(wanted: Wanted) -> list[float]:
    try:
        return [float(text) for text in wanted.value or ()]
    except ValueError:
        raise OptionError(
            f"--value must be numbers here, not {','.join(wanted.value or ())}."
        ) from None


def in_raster(values: NDArray[Any], known: Mask, wanted: Wanted = _UNSAID) -> tuple[Mask, str]:
    if wanted.value:
        return np.isin(values, _numbers(wanted)) & known, f"the value {' or '.join(wanted.value)}"
    if wanted.threshold is not None:
        return (values >= wanted.threshold) & known, f"values from {wanted.threshold:g} up"
    if values.dtype == bool:
        return values, "the true cells"
    present = values if known.all() else values[known]
    if present.size and present.min() <= _NO_DATA:
        known = known & (values > _NO_DATA)
        built, described = in_raster(np.where(known, values, 0), known, wanted)
        return built, f"{described}, taking {present.min():g} for no data"
    if not present.size or not present.all():
        return values != 0, "every value but 0"
    low, high = present.min(), present.max()
    if ((present != low) & (present != high)).any():
        raise Error(
            f"Its values go from {low:g} to {high:g}, and none is 0.\n"
            "Say which are built land, with --value or --threshold."
        )
    return values == high, f"the value {high:g}"


def in_picture(rgba: Bytes, wanted: Wanted = _UNSAID) -> tuple[Mask, str]:
    opaque, shown = rgba[..., 3] > 127, Image.fromarray(rgba)
    if wanted.value:
        return _with_values(rgba, wanted) & opaque, f"the colour {' or '.join(wanted.value)}"
    if wanted.threshold is not None:
        light = np.asarray(shown.convert("L")) >= wanted.threshold
        built = figure_of(light) & opaque
        side = "from" if light[built].any() else "below"
        return built, f"grey levels {side} {wanted.threshold:g}"
    if opaque.all() or not opaque.any():
        built, described = _against_the_ground(rgba)
        return built & opaque, described

    # A clear margin round an opaque picture is not that picture's ground.
    inside, (top, left) = cropped(opaque)
    window = np.s_[top : top + len(inside), left : left + inside.shape[1]]
    inner, described = _against_the_ground(rgba[window])
    if not (inside.all() and inner.any()):
        return opaque, "whatever is not transparent"
    opaque[window] = inner
    return opaque, described


def _with_values(rgba: Bytes, wanted: Wanted) -> Mask:
    built = np.zeros(rgba.shape[:2], bool)
    for text in wanted.value or ():
        try:
            colour = (
                (int(text),) * 3
                if text.isdecimal() and len(text) < 4
                else read_colour(text, "--value")
            )
        except ValueError as error:
            raise OptionError(f"{error}.") from None
        built |= (rgba[..., :3] == colour).all(axis=2)
    return built


def _against_the_ground(rgba: Bytes) -> tuple[Mask, str]:
    edge = border(rgba)[:, :3]
    ground = edge[np.argsort(edge.sum(axis=1))[len(edge) // 2]]
    contrast = np.zeros(rgba.shape[:2], np.uint8)
    for channel, level in enumerate(ground):
        apart = np.maximum(rgba[..., channel], level) - np.minimum(rgba[..., channel], level)
        np.maximum(contrast, apart, out=contrast)
    if contrast.max() < _LEAST_CONTRAST:
        return contrast > 255, "nothing, since the picture is all one colour"
    is_flat = Image.fromarray(rgba).getcolors(_FEW_COLOURS) and np.median(border(contrast)) == 0
    is_grey = np.array_equal(rgba[..., 0], rgba[..., 1]) and np.array_equal(
        rgba[..., 1], rgba[..., 2]
    )
    unlike = contrast > (
        _LEAST_CONTRAST - 1 if is_flat and not is_grey else dividing_level(contrast)
    )
    built, colour = figure_of(unlike), f"#{ground.tobytes().hex()}"
    return built, f"whatever {'differs from' if unlike[built].any() else 'is like'} {colour}"
