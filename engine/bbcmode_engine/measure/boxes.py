"""Plain box counting, equation (7.1), on one grid for each size.

Boxes are fitted to the pattern's own bounds. A fixed grid of powers of two would count part-boxes
at the edges as whole ones, and so call a filled rectangle 1.9.
"""

import math

import numpy as np

from bbcmode_engine.jit import wrapping_kernel
from bbcmode_engine.measure.gliding import Words, pack_rows
from bbcmode_engine.record import Floats, Integers, Mask

_SIZES_TO_AN_OCTAVE = 6
_FEWEST_ACROSS = 5
MIN_AREA_THICKNESS = 8  # cells; a thinner pattern is taken for a line


def crop_to_content(built: Mask) -> tuple[Mask, tuple[int, int]]:
    """Without its margin, and the row and column at which that leaves it starting."""
    rows, columns = np.flatnonzero(built.any(axis=1)), np.flatnonzero(built.any(axis=0))
    return built[rows[0] : rows[-1] + 1, columns[0] : columns[-1] + 1], (
        int(rows[0]),
        int(columns[0]),
    )


def boundary_cells(built: Mask) -> Mask:
    """The built cells that have an empty one, or the margin, on one of their four sides."""
    padded = np.pad(built, 1)
    inner = padded[:-2, 1:-1] & padded[2:, 1:-1] & padded[1:-1, :-2] & padded[1:-1, 2:]
    return np.asarray(built & ~inner)


@wrapping_kernel
def _mark_boxes(rows: Words, lasts: Words, marks: Words) -> None:
    """For each band of rows, sets the last bit of each box that holds anything."""
    for band in range(len(marks)):
        cells, carry = marks[band], np.uint64(0)
        for row in range(band * len(rows) // len(marks), (band + 1) * len(rows) // len(marks)):
            for word in range(len(cells)):
                cells[word] |= rows[row, word]
        # In one long addition, any bit of a box carries into the box's last bit and no further.
        for word in range(len(cells)):
            others = ~lasts[word]
            total = (cells[word] & others) + others + carry
            carry = (others & (cells[word] | ~total)) >> np.uint64(63)
            cells[word] = (total | cells[word]) & lasts[word]


def count_boxes(built: Mask, divisions: Integers) -> Integers:
    """For each row of `divisions`, which says how many boxes go down and across."""
    rows, width, counts = pack_rows(built), built.shape[1], []
    for down, across in divisions.tolist():
        lasts, marks = np.zeros((1, width), bool), np.zeros((down, rows.shape[1]), np.uint64)
        lasts[0, np.arange(1, across + 1) * width // across - 1] = True
        _mark_boxes(rows, pack_rows(lasts)[0], marks)
        counts.append(int(np.bitwise_count(marks).sum()))
    return np.array(counts)


def box_counts(built: Mask, sides: tuple[float, float] | None = None) -> tuple[Floats, Integers]:
    """Box sides, by default from a fifth of the pattern to two cells, and their counts."""
    enlarged = 1 if sides else enlargement_factor(built)
    built = built[::enlarged, ::enlarged]
    long, short = max(built.shape), min(built.shape)
    # A pattern far longer than it is wide gets square boxes, and any other n × n of them.
    is_long = long > 4 * short or short < MIN_AREA_THICKNESS
    span = long if is_long else short
    smallest, largest = sides or (2, span / _FEWEST_ACROSS)
    if not sides and short < MIN_AREA_THICKNESS:
        smallest = max(smallest, short)
    elif not sides:
        largest = max(min(largest, short / 2), 2 * smallest)
    count = 2 + int(_SIZES_TO_AN_OCTAVE * abs(np.log2(largest / smallest)))
    along = np.unique(
        np.geomspace(span / largest, span / smallest, count).round(9).clip(1, span).astype(int)
    )
    shares = np.divide(built.shape, long) if is_long else np.ones(2)
    divisions = np.maximum(np.rint(np.outer(along, shares)), 1).astype(np.int64)
    # A direction that is not cut at all says nothing of the scale.
    mean_sides = np.sqrt((built.shape / divisions).prod(axis=1))
    found = np.where((divisions > 1).all(axis=1) & is_long, mean_sides, span / along)
    return enlarged * found, count_boxes(built, divisions)


def enlargement_factor(built: Mask) -> int:
    """The whole number of times by which a picture has been enlarged, if it plainly has."""
    factor = math.gcd(*built.shape)
    for side in built, built.T:
        for start in range(1, len(side), 64):
            if factor > 1:
                changes = (side[start : start + 64] != side[start - 1 : -1][:64]).any(axis=1)
                factor = math.gcd(factor, *(start + np.flatnonzero(changes)).tolist())
    return factor if min(built.shape) >= 30 * factor else 1


def free_spaces(built: Mask) -> list[int]:
    """(7.13): the ninths that are empty, then the empty ninths of the rest, and so on."""
    ninths = 3 ** np.arange(1 + int(math.log(min(built.shape) + 0.5, 3)))
    counts = count_boxes(built, np.column_stack([ninths, ninths]))
    return [int(count) for count in 9 * counts[:-1] - counts[1:]]
