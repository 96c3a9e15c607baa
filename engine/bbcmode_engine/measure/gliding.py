"""Gliding-box counts: box counts averaged over every offset of the grid.

That mean is the area of the pattern dilated by one box, divided by the box's area. Rows are packed
64 cells to a word, and each dilation starts from the one before.
"""

import numpy as np
from numpy.typing import NDArray

from bbcmode_engine.jit import wrapping_kernel
from bbcmode_engine.measure.scaling import Priors
from bbcmode_engine.record import Floats, Integers, Mask

Words = NDArray[np.uint64]
BOX_PRIORS = Priors(0, -0.75, (0.2, 0.4, 3, 0.5), unexplained=0.018)
_MIN_SOLID_THICKNESS = 6  # cells


def pack_rows(bits: Mask, extra_rows: int = 0, extra_columns: int = 0) -> Words:
    """Pack each row into 64-bit words, lowest bit first, with empty room below and to the right."""
    rows, columns = bits.shape
    octets = np.zeros((rows + extra_rows, (columns + extra_columns + 63) // 64 * 8), np.uint8)
    octets[:rows, : (columns + 7) // 8] = np.packbits(bits, axis=1, bitorder="little")
    return octets.view(np.uint64)


@wrapping_kernel
def _popcount(word: np.uint64) -> np.uint64:
    """Count the set bits. The compiler turns this idiom into the processor's own instruction."""
    word -= word >> np.uint64(1) & np.uint64(0x5555_5555_5555_5555)
    pairs = np.uint64(0x3333_3333_3333_3333)
    word = (word & pairs) + (word >> np.uint64(2) & pairs)
    word = word + (word >> np.uint64(4)) & np.uint64(0x0F0F_0F0F_0F0F_0F0F)
    return word * np.uint64(0x0101_0101_0101_0101) >> np.uint64(56)


@wrapping_kernel
def _dilate(rows: Words, height: int, width: int, step: int, scratch: Words) -> np.uint64:
    """Dilate packed rows in place by `step` cells down and to the right, and return the new area.

    `width` is in words. `scratch` must be zeros, and at least two rows long.
    """
    bit_shift, area = np.uint64(step % 64), np.uint64(0)
    # These views of one row are shifted by whole words. Unlike an index with an offset, a slice
    # needs no test of its sign, so the loops can be vectorised.
    merged, left, further_left = scratch[step // 64 + 1 :], scratch[1:], scratch
    for row in range(height - 1, -1, -1):
        cells, above = rows[row], rows[row - step if row >= step else row]
        for word in range(width):
            merged[word] = cells[word] | above[word]
        for word in range(width):
            # This takes two shifts, because a single shift by 64 is undefined.
            carried = further_left[word] >> np.uint64(1) >> (np.uint64(63) - bit_shift)
            cells[word] = dilated = merged[word] | left[word] << bit_shift | carried
            area += _popcount(dilated)
    return area


def gliding_counts(built: Mask, sides: Integers) -> Floats:
    """Return the mean number of boxes that hold a built cell, for each side. `sides` must rise."""
    largest = int(sides[-1])
    rows = pack_rows(built, largest, largest)
    side = 1
    areas = []
    area = np.bitwise_count(rows).sum(dtype=np.uint64) if sides[0] == 1 else np.uint64(0)
    for target_side in sides.tolist():
        while side < target_side:
            step = min(side, target_side - side)
            side += step
            scratch = np.zeros(2 * rows.shape[1] + 1, np.uint64)
            area = _dilate(
                rows, len(built) + side, (built.shape[1] + side + 63) // 64, step, scratch
            )
        areas.append(int(area))
    return np.asarray(np.array(areas) / sides**2)


def convex_dimension(sides: Floats, counts: Floats) -> int | None:
    """Return 2 for a convex solid, 1 for a straight line, and None for any other pattern.

    The test is Steiner's formula. Dilated by a square of side s + 1, a convex shape has its own
    area, plus s times the sum of its width and height, plus s². No other shape does at every size.
    """
    steps = sides - 1
    without_corners = counts * sides**2 - steps**2
    half_perimeter, area = np.polyfit(steps, without_corners, 1)
    if len(sides) < 4 or abs(area + half_perimeter * steps - without_corners).max() > 0.01:
        return None
    return 2 if area >= _MIN_SOLID_THICKNESS * half_perimeter else 1


def box_noise(sides: Integers, counts: Floats) -> Floats:
    """Return the relative error of each count's logarithm. It is larger for few or small boxes."""
    return np.asarray(np.sqrt(1 + 10 / counts + 15 / sides**2))
