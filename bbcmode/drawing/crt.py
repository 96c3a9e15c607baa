"""The look of a colour monitor of 1986: scanlines, a soft beam, and a glow round bright areas."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray
from PIL import Image, ImageFilter

from bbcmode_engine.beeb.modes import ROWS
from bbcmode_engine.record import Bytes, Floats
from bbcmode_palettes import RGB

_GAP = 0.64  # of the plain picture's brightness, between two lines
_SPILL = 0.4  # A beam that is too bright for its colour whitens it.
_GLOW = 0.3


def _beam(height: int, lines: float, first: float) -> Floats:
    """The brightness of each row. Its mean is 1, since the lines make up for the gaps."""
    pitch = height / lines
    if pitch < 8:  # Unless they are whole rows, thin lines beat against the rows.
        pitch = max(2, round(pitch))
    phase = (np.arange(height) + 1 + round(first % 1 * pitch)) / pitch % 1
    shape = np.sin(np.pi * phase).round(2)
    return np.asarray(_GAP + (1 - _GAP) * shape / shape.mean())


def colours_at_levels(colours: Sequence[RGB], levels: Floats) -> Bytes:
    """Each colour at each level, with a fourth byte of padding."""
    wanted = levels[:, None, None] * np.array(colours)
    spilt = _SPILL * (wanted - 255).clip(0).max(axis=2, keepdims=True)
    return np.pad((wanted + spilt).clip(0, 255).astype(np.uint8), [(0, 0), (0, 0), (0, 1)])


def scanline_levels(height: int) -> Floats:
    return np.unique(_beam(height, ROWS, 0))


def _mean(one: NDArray[np.uint32], other: NDArray[np.uint32]) -> NDArray[np.uint32]:
    """Of four bytes at once."""
    half = one ^ other
    half &= 0xFEFE_FEFE
    half >>= 1
    half += one & other
    return half


def apply_crt_effect(
    values: Bytes, colours: Sequence[RGB], lines: float = ROWS, first: float = 0.0
) -> Bytes:
    """Red, green, blue and a spare byte, for a picture of this many lines, from `first`."""
    height, width = values.shape
    levels, level_of = np.unique(_beam(height, lines, first), return_inverse=True)
    tables = colours_at_levels(colours, levels).view(np.uint32)[..., 0]
    shown = np.empty(values.shape, np.uint32)
    for level, table in enumerate(tables):
        rows = table.take(values[level_of == level])
        for _ in range(max(1, width // 640)):  # The beam takes time to rise and fall.
            rows[:, 1:-1] = _mean(rows[:, 1:-1], _mean(rows[:, :-2], rows[:, 2:]))
        shown[level_of == level] = rows

    step = max(1, width // 240)
    faint = colours_at_levels(colours, np.array([_GLOW]))[0].take(values[::step, ::step], axis=0)
    glow = Image.frombytes("RGBX", faint.shape[1::-1], faint.tobytes())
    glow = glow.filter(ImageFilter.BoxBlur(2)).resize((width, height), Image.Resampling.NEAREST)
    channels = shown.view(np.uint8).reshape(height, width, 4)
    return np.asarray(np.maximum(channels, np.asarray(glow), out=channels))
