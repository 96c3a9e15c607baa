"""Separates the foreground of a picture from its background."""

import numpy as np

from bbcmode_engine.measure.boxes import crop_to_content
from bbcmode_engine.record import Bytes, Mask

_MAX_SAMPLED_PIXELS = 30_000_000


def border_values(values: np.ndarray) -> np.ndarray:
    """Return the values round the edge of a grid, each once."""
    return np.concatenate([values[0], values[-1], values[1:-1, 0], values[1:-1, -1]])


def otsu_threshold(levels: Bytes) -> int:
    """Return the grey level that best splits a picture in two, by Otsu's method.

    Levels above it are one class. Where several thresholds are as good, the middle one is used.
    """
    sample = levels.ravel()[:: 1 + levels.size // _MAX_SAMPLED_PIXELS]
    counts = np.bincount(sample, minlength=256).astype(float)
    below, moments = counts.cumsum(), (counts * np.arange(256)).cumsum()
    total = below[-1]
    between_variance = (moments[-1] * below - moments * total) ** 2 / (
        below * (total - below) + 1e-9
    )
    return int(np.flatnonzero(between_variance >= between_variance.max() * (1 - 1e-12)).mean())


def _thickness(mask: Mask) -> int:
    """Return the side of the largest solid square in a mask, rounded down to a power of two."""
    side = 0
    # Each pass erodes the mask, to leave only the corners of solid squares twice as large.
    while mask.any():
        side = max(1, 2 * side)
        if side >= min(mask.shape):
            break
        mask = mask[side:] & mask[:-side]
        mask = mask[:, side:] & mask[:, :-side]
    return side


def foreground_mask(part: Mask) -> Mask:
    """Return `part` or its complement, whichever is the foreground of a two-tone picture.

    A thin frame round the whole picture is left out.
    """
    foreground = _surrounded_class(part)
    if not foreground.any():
        return foreground
    inside, (top, left) = crop_to_content(foreground)
    margins = np.subtract(part.shape, inside.shape)
    max_frame = np.maximum(np.divide(part.shape, 12), 8)  # pixels, on both sides together
    has_thin_margin = margins.min() > 0 and (margins <= max_frame).all()
    if has_thin_margin and border_values(inside).mean() > 0.95 and not inside.all():
        # The margin is a frame, so what it surrounds is the background.
        foreground = np.zeros_like(part)
        foreground[top : top + len(inside), left : left + inside.shape[1]] = _surrounded_class(
            inside
        )
    return foreground


def _surrounded_class(part: Mask) -> Mask:
    """Return `part` or its complement, whichever has less of the picture's border.

    The exception is a fractal such as a carpet or gasket that is cropped tightly, and so covers the
    border itself. It is recognised by being far thinner everywhere than its holes.
    """
    border_share = border_values(part).mean()
    outer = part if border_share > 0.5 else ~part
    may_be_cropped = 0.25 < border_share < 0.75 or (outer.mean() > 0.25 and outer[1:-1, 1:-1].any())
    if may_be_cropped and 8 * _thickness(outer) <= _thickness(~outer):
        return outer
    return ~outer
