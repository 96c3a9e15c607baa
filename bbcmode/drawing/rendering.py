"""Turns a frame into the picture that is saved."""

import functools
import itertools

import numpy as np
from PIL import Image

from bbcmode.drawing import annotation, crt
from bbcmode.drawing.frame import Frame, ScreenFrame
from bbcmode_engine.record import Bytes
from bbcmode_engine.supersampling import downsample_by_two
from bbcmode_engine.view import Size
from bbcmode_palettes import RGB, Palette

_MIXABLE = 6  # classes from 0 up; their mixtures take the values from _FIRST_MIXTURE
_FIRST_MIXTURE = 16


def indexed_image(values: Bytes, colours: list[RGB]) -> Image.Image:
    picture = Image.fromarray(values)
    picture.putpalette(bytes(itertools.chain(*colours)))
    return picture


def unannotated_pixels(frame: Frame, colours: list[RGB]) -> Bytes:
    """The picture before any lettering. Smoothing adds to `colours`."""
    return (
        _smoothed(frame.supersampled(), colours) if frame.supersampled else frame.sample(frame.size)
    )


def render(
    frame: Frame, palette: Palette, on_crt: bool = False, size: Size | None = None
) -> Image.Image:
    """A modern picture gets its legend in a strip below. A size makes a quick, unsmoothed one."""
    colours = frame.colours(palette)
    values = frame.sample(size) if size else unannotated_pixels(frame, colours)
    rows = len(values)
    if not isinstance(frame, ScreenFrame):
        values = annotation.annotate_picture(values, frame, colours, palette)
    picture = indexed_image(values, colours)
    if on_crt:
        picture = picture.convert("RGB")
        picture.paste(Image.fromarray(crt.apply_crt_effect(values[:rows], colours)[..., :3]))
    return picture


@functools.cache
def _mixtures() -> list[tuple[int, ...]]:
    return list(itertools.combinations_with_replacement(range(_MIXABLE), 4))


def _smoothed(doubled: Bytes, colours: list[RGB]) -> Bytes:
    """Give each 2 × 2 block its mean colour, adding those colours to the list."""
    weights = (5 ** np.minimum(np.arange(256), _MIXABLE - 1)).astype(np.uint16)
    value_of_sum = np.zeros(5**_MIXABLE, np.uint8)
    for value, mixture in enumerate(_mixtures(), _FIRST_MIXTURE):
        red, green, blue = (sum(colours[part][n] for part in mixture) // 4 for n in range(3))
        colours[value] = red, green, blue
        value_of_sum[weights[list(mixture)].sum()] = value if len(set(mixture)) > 1 else mixture[0]

    values = np.empty((len(doubled) // 2, doubled.shape[1] // 2), np.uint8)
    downsample_by_two(doubled, weights, value_of_sum, values)
    return values
