"""Box counts averaged over every placing of the grid.

That mean is the area of the pattern, dilated by one box, over the box's area. Rows are packed 64
cells to a word, and each dilation starts from the last.
"""

import numpy as np
from numpy.typing import NDArray

from bbcmode_engine.jit import wrapping_kernel
from bbcmode_engine.record import Floats, Integers, Mask

Words = NDArray[np.uint64]
_THINNEST_SOLID = 6  # cells


def packed(bits: Mask, below: int = 0, beyond: int = 0) -> Words:
    """With room for so many more rows and columns."""
    rows, columns = bits.shape
    octets = np.zeros((rows + below, (columns + beyond + 63) // 64 * 8), np.uint8)
    octets[:rows, : (columns + 7) // 8] = np.packbits(bits, axis=1, bitorder="little")
    return octets.view(np.uint64)


@wrapping_kernel
def _dilate(rows: Words, height: int, width: int, step: int, spare: Words) -> None:
    """Adds a copy `step` cells to the right, and then one as far down. `width` is in words."""
    whole, part = step // 64, np.uint64(step % 64)
    for row in range(height):
        cells = rows[row]
        for word in range(width):
            spare[word + 1] = cells[word]
        moved = cells[whole:width]
        for word in range(len(moved)):
            # In two shifts, since one of 64 places is undefined.
            moved[word] |= spare[word + 1] << part | spare[word] >> np.uint64(1) >> (
                np.uint64(63) - part
            )
    for row in range(height - 1, step - 1, -1):
        cells, above = rows[row], rows[row - step]
        for word in range(width):
            cells[word] |= above[word]


def gliding_counts(built: Mask, sides: Integers) -> Floats:
    """For boxes of these sides, in rising order."""
    largest = int(sides[-1])
    rows, side, areas = packed(built, largest, largest), 1, []
    spare, used = np.zeros(rows.shape[1] + 1, np.uint64), rows
    for wanted in sides.tolist():
        while side < wanted:
            step = min(side, wanted - side)
            side += step
            used = rows[: len(built) + side]
            _dilate(rows, len(used), (built.shape[1] + side + 63) // 64, step, spare)
        areas.append(np.bitwise_count(used).sum(dtype=np.int64))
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
