"""Values that stand for no data in a raster that does not declare them."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from bbcmode_engine.record import Mask

_LARGEST_CODE = -999  # This and below are codes, whatever else there is.
_LEAST_BESIDE_A_MASK = 99
# Each, and the largest value that real data beside it may have.
_FILLS: dict[float, float] = {
    **{fill: fill / 2 for fill in (2**32 - 1, 2**31 - 1, 65_535, 32_767, 9999)},
    **{255: 200, 254: 100, 253: 100, 250: 100},
}


def undeclared_fills(values: NDArray[Any], known: Mask) -> list[Any]:
    fills = []
    if values.min() < 0:
        negative = np.unique(values[known & (values < 0)])
        fills = [*negative[negative <= _LARGEST_CODE]]
        # Amounts that can be negative take more than one such value.
        if len(negative) == len(fills) + 1 and (values > 0).any():
            fills = [*negative]
    high = values.max()
    if high < _LEAST_BESIDE_A_MASK:
        return fills
    if high == 255:  # Some products keep the value below it for cloud.
        under = values.max(where=values < high, initial=0)
        if under in (253, 254) and _stands_apart(values, under):
            return [*fills, under, high]
    return [*fills, high] if _stands_apart(values, high) else fills


def _stands_apart(values: NDArray[Any], high: Any) -> bool:
    """255 beside nothing but 0 is a mask's ink, and beside 240 it is the top of a scale."""
    rest = float(values.max(where=values < high, initial=0))
    if float(high) > 1e30:
        return rest > 0
    return 0 < rest <= _FILLS.get(float(high), 1)
