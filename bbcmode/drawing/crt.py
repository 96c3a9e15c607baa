"""The look of a cathode-ray monitor: scanlines, and a glow round bright areas."""

import numpy as np
from PIL import Image, ImageChops, ImageFilter

from bbcmode_engine.beeb.screen import ROWS
from bbcmode_engine.record import Bytes

GLOW = 0.3  # of a blurred copy, added


def scanlines(height: int, lines: float = ROWS, first: float = 0.0) -> Bytes:
    """The brightness of each row of a picture that shows this many lines, from `first`."""
    # Lines of under two rows cannot be drawn, and those of under three beat against the rows.
    if height < 3 * lines:
        return np.where(np.arange(height) % 2, 165, 255).astype(np.uint8)
    phase = (first + (np.arange(height) + 0.5) * lines / height) % 1
    return np.asarray(255 - 150 * (2 * phase - 1) ** 2).astype(np.uint8)


def as_on_a_monitor(picture: Image.Image) -> Image.Image:
    glow = picture.filter(ImageFilter.GaussianBlur(picture.width / 200))
    lines = Image.fromarray(scanlines(picture.height)[:, None]).resize(picture.size).convert("RGB")
    dimmed_glow = glow.point(lambda level: round(level * GLOW))
    return ImageChops.add(ImageChops.multiply(picture, lines), dimmed_glow)
