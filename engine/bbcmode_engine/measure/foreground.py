"""Tells the figure in a picture from its ground."""

import numpy as np

from bbcmode_engine.measure.boxes import crop_to_content
from bbcmode_engine.record import Bytes, Mask


def border_values(values: np.ndarray) -> np.ndarray:
    return np.concatenate([values[0], values[-1], values[1:-1, 0], values[1:-1, -1]])


def otsu_threshold(levels: Bytes) -> int:
    """The middle of the best range of thresholds, by Otsu's method. Above it is one class."""
    counts = np.bincount(levels.ravel()[:: 1 + levels.size // 30_000_000], minlength=256) * 1.0
    below, moments = counts.cumsum(), (counts * np.arange(256)).cumsum()
    spread = (moments[-1] * below - moments * below[-1]) ** 2 / (below * (below[-1] - below) + 1e-9)
    return int(np.flatnonzero(spread >= spread.max() * (1 - 1e-12)).mean())


def _thickness(mask: Mask) -> int:
    """The side of the largest solid square, to a power of two."""
    side = 0
    while mask.any():
        step = side = 2 * side or 1
        mask = mask[step:] & mask[:-step] if step < min(mask.shape) else mask[:0]
        mask = mask[:, step:] & mask[:, :-step] if mask.size else mask
    return side


def foreground_mask(part: Mask) -> Mask:
    """This part or the rest, leaving out a thin frame round the whole picture."""
    figure = _surrounded(part)
    if figure.any():
        inside, (top, left) = crop_to_content(figure)
        margins = np.subtract(part.shape, inside.shape)
        is_framed = (
            margins.min() > 0 and (margins <= np.maximum(np.divide(part.shape, 12), 8)).all()
        )
        if is_framed and border_values(inside).mean() > 0.95 and not inside.all():
            within = _surrounded(inside)
            figure = np.zeros_like(part)
            figure[top : top + len(inside), left : left + inside.shape[1]] = within
    return figure


def _surrounded(part: Mask) -> Mask:
    """This part or the rest, whichever the other one surrounds.

    A carpet or a gasket cut close has ink on its border. It is known by being nowhere thick.
    """
    at_border = border_values(part).mean()
    ground = part if at_border > 0.5 else ~part
    is_close_cut = 0.25 < at_border < 0.75 or (ground.mean() > 0.25 and ground[1:-1, 1:-1].any())
    if is_close_cut and 8 * _thickness(ground) <= _thickness(~ground):
        return ground
    return ~ground
