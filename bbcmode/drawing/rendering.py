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

# Smoothing blends the classes 0 to 5. Each mixture of four of them gets its own pixel value.
_MIXABLE_CLASSES = 6
_FIRST_MIXTURE_VALUE = 16


def indexed_image(values: Bytes, colours: list[RGB]) -> Image.Image:
    """Return an image with a palette, whose pixel values are indices into `colours`."""
    picture = Image.fromarray(values)
    picture.putpalette(bytes(itertools.chain(*colours)))
    return picture


def unannotated_pixels(frame: Frame, colours: list[RGB]) -> Bytes:
    """Return the pixel values of a saved picture, without its legend or captions.

    If the frame can be smoothed, the blended colours are written into `colours`.
    """
    if frame.supersampled:
        return _smooth(frame.supersampled(), colours)
    return frame.sample(frame.size)


def render(
    frame: Frame, palette: Palette, on_crt: bool = False, size: Size | None = None
) -> Image.Image:
    """Return a frame as an image. A modern frame gets its legend in a strip below.

    `size` overrides the frame's own size, and skips smoothing to save time.
    """
    colours = frame.colours(palette)
    values = frame.sample(size) if size else unannotated_pixels(frame, colours)
    picture_rows = len(values)
    if not isinstance(frame, ScreenFrame):
        values = annotation.annotate_picture(values, frame, colours, palette)
    return _to_image(values, colours, picture_rows if on_crt else 0)


def render_unannotated(frame: Frame, palette: Palette, on_crt: bool) -> Image.Image:
    """Return a frame as `render` does, but without its legend or captions."""
    colours = frame.colours(palette)
    values = unannotated_pixels(frame, colours)
    return _to_image(values, colours, len(values) if on_crt else 0)


def _to_image(values: Bytes, colours: list[RGB], crt_rows: int) -> Image.Image:
    """Return pixel values as an image, with the CRT effect on its first `crt_rows` rows."""
    picture = indexed_image(values, colours)
    if crt_rows:
        picture = picture.convert("RGB")
        with_scanlines = crt.apply_crt_effect(values[:crt_rows], colours)
        picture.paste(Image.fromarray(with_scanlines[..., :3]))
    return picture


@functools.cache
def _mixtures() -> list[tuple[int, ...]]:
    """Return every set of classes that the four pixels of a block can have, ignoring order."""
    return list(itertools.combinations_with_replacement(range(_MIXABLE_CLASSES), 4))


def _smooth(supersampled: Bytes, colours: list[RGB]) -> Bytes:
    """Halve a picture by averaging each 2 × 2 block, and write the averages into `colours`."""
    # A class occurs at most four times in a block. So if the weights are powers of five, the sum of
    # a block's weights identifies its mixture.
    weights = (5 ** np.minimum(np.arange(256), _MIXABLE_CLASSES - 1)).astype(np.uint16)
    value_of_sum = np.zeros(5**_MIXABLE_CLASSES, np.uint8)
    for value, mixture in enumerate(_mixtures(), _FIRST_MIXTURE_VALUE):
        channels = zip(*(colours[part] for part in mixture), strict=True)
        red, green, blue = (sum(channel) // 4 for channel in channels)
        colours[value] = red, green, blue
        is_pure = len(set(mixture)) == 1
        value_of_sum[weights[list(mixture)].sum()] = mixture[0] if is_pure else value

    rows, columns = supersampled.shape
    values = np.empty((rows // 2, columns // 2), np.uint8)
    downsample_by_two(supersampled, weights, value_of_sum, values)
    return values
