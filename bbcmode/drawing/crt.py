"""The look of a colour monitor of 1986: scanlines, a soft beam, and a glow round bright areas."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray
from PIL import Image, ImageChops, ImageFilter

from bbcmode_engine.beeb.modes import ROWS
from bbcmode_engine.record import Bytes, Floats
from bbcmode_palettes import RGB

_GAP_BRIGHTNESS = 0.64  # between two scanlines, as a fraction of the plain picture's brightness
_WHITENING = 0.4  # the fraction of a channel's excess over 255 that is added to all three
_GLOW_BRIGHTNESS = 0.3
_MIN_FRACTIONAL_PITCH = 8  # rows per scanline; finer lines need whole rows, or they show moiré
_COLUMNS_PER_BLUR_PASS = 640
_GLOW_COLUMNS = 240  # The glow is computed at about this width, for speed.


def _row_brightness(height: int, lines: float, first_line: float) -> Floats:
    """Return the brightness of each row. The mean is 1, since the lines make up for the gaps."""
    pitch = height / lines
    if pitch < _MIN_FRACTIONAL_PITCH:
        pitch = max(2, round(pitch))
    phase = (np.arange(height) + 1 + round(first_line % 1 * pitch)) / pitch % 1
    profile = np.sin(np.pi * phase).round(2)
    return np.asarray(_GAP_BRIGHTNESS + (1 - _GAP_BRIGHTNESS) * profile / profile.mean())


def colours_at_levels(colours: Sequence[RGB], levels: Floats) -> Bytes:
    """Return each colour at each level of brightness, with shape (levels, colours, 4).

    The last axis holds red, green, blue and a byte of padding. A colour that is too bright to
    show becomes whiter.
    """
    scaled = levels[:, None, None] * np.array(colours)
    white = _WHITENING * (scaled - 255).clip(0).max(axis=2, keepdims=True)
    return np.pad((scaled + white).clip(0, 255).astype(np.uint8), [(0, 0), (0, 0), (0, 1)])


def scanline_levels(height: int) -> Floats:
    """Return the distinct levels of brightness among the rows of a picture of this height."""
    return np.unique(_row_brightness(height, ROWS, 0))


def _average_pixels(first: NDArray[np.uint32], second: NDArray[np.uint32]) -> NDArray[np.uint32]:
    """Average two arrays of packed pixels channel by channel, without unpacking them."""
    mean = first ^ second
    mean &= 0xFEFE_FEFE  # This stops each byte's low bit from shifting into its neighbour.
    mean >>= 1
    mean += first & second
    return mean


def _glow(values: Bytes, colours: Sequence[RGB]) -> Bytes:
    """Return a dim, blurred copy of the picture, with shape (rows, columns, 4)."""
    height, width = values.shape
    step = max(1, width // _GLOW_COLUMNS)
    dim_colours = colours_at_levels(colours, np.array([_GLOW_BRIGHTNESS]))[0]
    small = dim_colours.take(values[::step, ::step], axis=0)
    image = Image.frombytes("RGBX", small.shape[1::-1], small.tobytes())
    blurred = image.filter(ImageFilter.BoxBlur(2))
    return np.asarray(blurred.resize((width, height), Image.Resampling.NEAREST))


def apply_crt_effect(
    values: Bytes, colours: Sequence[RGB], lines: float = ROWS, first_line: float = 0.0
) -> Bytes:
    """Return the picture as a monitor would show it, with shape (rows, columns, 4).

    `values` are indices into `colours`. The picture spans `lines` scanlines from `first_line`, and
    either may be fractional in a zoomed view. The last axis is red, green, blue and padding.
    """
    height, width = values.shape
    levels, row_levels = np.unique(_row_brightness(height, lines, first_line), return_inverse=True)
    tables = colours_at_levels(colours, levels).view(np.uint32)[..., 0]
    packed = np.empty(values.shape, np.uint32)
    for level, table in enumerate(tables):
        rows = table.take(values[row_levels == level])
        # The beam takes time to rise and fall, which blurs each row sideways.
        for _ in range(max(1, width // _COLUMNS_PER_BLUR_PASS)):
            neighbours = _average_pixels(rows[:, :-2], rows[:, 2:])
            rows[:, 1:-1] = _average_pixels(rows[:, 1:-1], neighbours)
        packed[row_levels == level] = rows

    channels = packed.view(np.uint8).reshape(height, width, 4)
    return np.asarray(np.maximum(channels, _glow(values, colours), out=channels))


def apply_first_release_effect(picture: Image.Image) -> Image.Image:
    """Return a picture with the first release's CRT effect, to verify pictures that it saved."""
    rows = np.arange(picture.height)
    if picture.height < 3 * ROWS:
        brightness = np.where(rows % 2, 165, 255)
    else:
        phase = (rows + 0.5) * ROWS / picture.height % 1
        brightness = 255 - 150 * (2 * phase - 1) ** 2
    picture = picture.convert("RGB")
    scanlines = Image.fromarray(brightness.astype(np.uint8)[:, None]).resize(picture.size)
    blurred = picture.filter(ImageFilter.GaussianBlur(picture.width / 200))
    glow = blurred.point(lambda level: round(level * _GLOW_BRIGHTNESS))
    return ImageChops.add(ImageChops.multiply(picture, scanlines.convert("RGB")), glow)
