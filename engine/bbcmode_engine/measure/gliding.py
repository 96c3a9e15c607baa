"""Box counts averaged over every placing of the grid.

That mean is the area of the pattern, dilated by one box, over the box's area. Rows are packed 64
cells to a word, and each dilation starts from the last.
"""

import numpy as np
from numpy.typing import NDArray

from bbcmode_engine.jit import wrapping_kernel
from bbcmode_engine.measure.scaling import Priors
from bbcmode_engine.record import Floats, Integers, Mask

Words = NDArray[np.uint64]
BOX_PRIORS = Priors(0, -0.75, (0.2, 0.4, 3, 0.5), unexplained=0.018)
_THINNEST_SOLID = 6  # cells


def pack_rows(bits: Mask, below: int = 0, beyond: int = 0) -> Words:
    """With room for so many more rows and columns."""
    rows, columns = bits.shape
    octets = np.zeros((rows + below, (columns + beyond + 63) // 64 * 8), np.uint8)
    octets[:rows, : (columns + 7) // 8] = np.packbits(bits, axis=1, bitorder="little")
    return octets.view(np.uint64)


@wrapping_kernel
def _bits_in(word: np.uint64) -> np.uint64:
    """The compiler knows this idiom, and uses the processor's own count."""
    word -= word >> np.uint64(1) & np.uint64(0x5555_5555_5555_5555)
    pairs = np.uint64(0x3333_3333_3333_3333)
    word = (word & pairs) + (word >> np.uint64(2) & pairs)
    word = word + (word >> np.uint64(4)) & np.uint64(0x0F0F_0F0F_0F0F_0F0F)
    return word * np.uint64(0x0101_0101_0101_0101) >> np.uint64(56)


@wrapping_kernel
def _dilate(rows: Words, height: int, width: int, step: int, spare: Words) -> np.uint64:
    """Adds a copy `step` cells down, and then one as far right. `width` is in words.

    Gives the area. Slices spare each index a test of its sign, and so let the loops be vectorised.
    """
    part, area = np.uint64(step % 64), np.uint64(0)
    own, left, further_left = spare[step // 64 + 1 :], spare[1:], spare
    for row in range(height - 1, -1, -1):
        cells, above = rows[row], rows[row - step if row >= step else row]
        for word in range(width):
            own[word] = cells[word] | above[word]
        for word in range(width):
            # In two shifts, since one of 64 places is undefined.
            carried = further_left[word] >> np.uint64(1) >> (np.uint64(63) - part)
            cells[word] = dilated = own[word] | left[word] << part | carried
            area += _bits_in(dilated)
    return area


def gliding_counts(built: Mask, sides: Integers) -> Floats:
    """For boxes of these sides, in rising order."""
    largest = int(sides[-1])
    rows, side, areas = pack_rows(built, largest, largest), 1, []
    area = np.bitwise_count(rows).sum(dtype=np.uint64) if sides[0] == 1 else np.uint64(0)
    for wanted in sides.tolist():
        while side < wanted:
            step = min(side, wanted - side)
            side += step
            spare = np.zeros(2 * rows.shape[1] + 1, np.uint64)
            area = _dilate(rows, len(built) + side, (built.shape[1] + side + 63) // 64, step, spare)
        areas.append(int(area))
    return np.asarray(np.array(areas) / sides**2)


def convex_dimension(sides: Floats, counts: Floats) -> int | None:
    """2 for a solid and 1 for a line, if the counts obey Steiner's formula for a convex shape.

    Dilated by a square of side s + 1, it has its own area, plus s times its breadth and height,
    plus s². No other shape does at every size.
    """
    steps = sides - 1
    without_corners = counts * sides**2 - steps**2
    girth, area = np.polyfit(steps, without_corners, 1)
    if len(sides) < 4 or abs(area + girth * steps - without_corners).max() > 0.01:
        return None
    return 2 if area >= _THINNEST_SOLID * girth else 1


def box_noise(sides: Integers, counts: Floats) -> Floats:
    """The relative error of each count's logarithm. Few boxes, and small ones, are least sure."""
    return np.asarray(np.sqrt(1 + 10 / counts + 15 / sides**2))
