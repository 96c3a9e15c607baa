"""Detects fill values, which mean "no data", in a raster that does not declare them."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from bbcmode_engine.record import Mask

_MAX_NEGATIVE_FILL = -999  # A value at or below this is always taken for a fill value.
_MIN_POSITIVE_FILL = 99
_MIN_FLOAT_FILL = 1e30  # Floating-point rasters use values near the largest that they can hold.
# Each common fill value, with the largest real value that a raster may hold beside it.
_MAX_DATA_BESIDE_FILL: dict[float, float] = {
    **{fill: fill / 2 for fill in (2**32 - 1, 2**31 - 1, 65_535, 32_767, 9999)},
    **{255: 200, 254: 100, 253: 100, 250: 100},
}


def undeclared_fills(values: NDArray[Any], known: Mask) -> list[Any]:
    """Return the values in a raster, such as -9999 or 255, that appear to mean "no data"."""
    fills = []
    if values.min() < 0:
        negative = np.unique(values[known & (values < 0)])
        fills = list(negative[negative <= _MAX_NEGATIVE_FILL])
        # A quantity that can really be negative would take more than one negative value.
        if len(negative) == len(fills) + 1 and (values > 0).any():
            fills = list(negative)
    highest = values.max()
    if highest < _MIN_POSITIVE_FILL:
        return fills
    if highest == 255:  # Some satellite products also reserve 253 or 254, for cloud.
        second_highest = values.max(where=values < highest, initial=0)
        if second_highest in (253, 254) and _is_far_above_data(values, second_highest):
            return [*fills, second_highest, highest]
    return [*fills, highest] if _is_far_above_data(values, highest) else fills


def _is_far_above_data(values: NDArray[Any], candidate: Any) -> bool:
    """Return whether `candidate` is so far above all the lower values that it must be a fill.

    For example, 255 is a fill beside classes 1 to 9. Beside nothing but 0 it is the foreground of
    a mask, and beside 240 it is the top of a scale.
    """
    next_highest = float(values.max(where=values < candidate, initial=0))
    if float(candidate) > _MIN_FLOAT_FILL:
        return next_highest > 0
    return 0 < next_highest <= _MAX_DATA_BESIDE_FILL.get(float(candidate), 1)
