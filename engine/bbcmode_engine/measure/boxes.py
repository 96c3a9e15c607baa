"""Plain box counting, equation (7.1), on one grid for each size.

Boxes are fitted to the pattern's own bounds. A fixed grid of powers of two would count part-boxes
at the edges as whole ones, and so call a filled rectangle 1.9.
"""

import math

import numpy as np

from bbcmode_engine.jit import wrapping_kernel
from bbcmode_engine.measure.gliding import Words, pack_rows
from bbcmode_engine.record import Floats, Integers, Mask

_SIZES_PER_OCTAVE = 6
_MIN_BOXES_ACROSS = 5
MIN_AREA_THICKNESS = 8  # cells; a thinner pattern is taken for a line
_MAX_ASPECT = 4  # A pattern that is longer than this many times its width gets square boxes.
_MIN_UNENLARGED_SIDE = 30  # cells; a smaller pattern may look enlarged by chance
_ROWS_PER_BATCH = 64


def crop_to_content(built: Mask) -> tuple[Mask, tuple[int, int]]:
    """Return the grid without its empty margin, and the row and column at which that starts."""
    rows, columns = np.flatnonzero(built.any(axis=1)), np.flatnonzero(built.any(axis=0))
    top, left = int(rows[0]), int(columns[0])
    return built[top : rows[-1] + 1, left : columns[-1] + 1], (top, left)


def boundary_cells(built: Mask) -> Mask:
    """Return the built cells that have an empty cell, or the grid's edge, on any of four sides."""
    padded = np.pad(built, 1)
    inner = padded[:-2, 1:-1] & padded[2:, 1:-1] & padded[1:-1, :-2] & padded[1:-1, 2:]
    return np.asarray(built & ~inner)


@wrapping_kernel
def _mark_boxes(rows: Words, box_ends: Words, marks: Words) -> None:
    """Set one bit of `marks` for each box that holds a built cell.

    `rows` is the pattern, packed into bits. `box_ends` is a packed row with the last column of each
    box set. `marks` starts as zeros, and has one packed row for each row of boxes.
    """
    for band in range(len(marks)):
        cells, carry = marks[band], np.uint64(0)
        for row in range(band * len(rows) // len(marks), (band + 1) * len(rows) // len(marks)):
            for word in range(len(cells)):
                cells[word] |= rows[row, word]
        # In one long addition, any bit of a box carries into the box's last bit and no further.
        for word in range(len(cells)):
            inner_bits = ~box_ends[word]
            total = (cells[word] & inner_bits) + inner_bits + carry
            carry = (inner_bits & (cells[word] | ~total)) >> np.uint64(63)
            cells[word] = (total | cells[word]) & box_ends[word]


def count_boxes(built: Mask, divisions: Integers) -> Integers:
    """Count the boxes that hold a built cell, on each of several grids of boxes.

    Each row of `divisions` gives one grid's number of boxes down and across.
    """
    rows, width = pack_rows(built), built.shape[1]
    counts = []
    for down, across in divisions.tolist():
        box_ends = np.zeros((1, width), bool)
        box_ends[0, np.arange(1, across + 1) * width // across - 1] = True
        marks = np.zeros((down, rows.shape[1]), np.uint64)
        _mark_boxes(rows, pack_rows(box_ends)[0], marks)
        counts.append(int(np.bitwise_count(marks).sum()))
    return np.array(counts)


def box_counts(built: Mask, sides: tuple[float, float] | None = None) -> tuple[Floats, Integers]:
    """Return a series of box sides, and the number of boxes of each side that hold a built cell.

    `sides` gives the smallest and largest. By default they are two cells and a fifth of the
    pattern's width.
    """
    enlargement = 1 if sides else enlargement_factor(built)
    built = built[::enlargement, ::enlargement]
    long, short = max(built.shape), min(built.shape)
    # Usually the pattern is cut into n × n boxes of its own shape. A long one gets square boxes.
    is_long = long > _MAX_ASPECT * short or short < MIN_AREA_THICKNESS
    span = long if is_long else short
    smallest, largest = sides or (2, span / _MIN_BOXES_ACROSS)
    if not sides and short < MIN_AREA_THICKNESS:
        smallest = max(smallest, short)
    elif not sides:
        largest = max(min(largest, short / 2), 2 * smallest)
    size_count = 2 + int(_SIZES_PER_OCTAVE * abs(np.log2(largest / smallest)))
    exact_divisions = np.geomspace(span / largest, span / smallest, size_count)
    boxes_along = np.unique(exact_divisions.round(9).clip(1, span).astype(int))
    shares = np.divide(built.shape, long) if is_long else np.ones(2)
    divisions = np.maximum(np.rint(np.outer(boxes_along, shares)), 1).astype(np.int64)
    # A direction that is not cut at all says nothing of the scale.
    mean_sides = np.sqrt((built.shape / divisions).prod(axis=1))
    box_sides = np.where((divisions > 1).all(axis=1) & is_long, mean_sides, span / boxes_along)
    return enlargement * box_sides, count_boxes(built, divisions)


def enlargement_factor(built: Mask) -> int:
    """Return the whole number of times by which a picture has been enlarged, or 1 if it has not.

    In an enlarged picture, rows and columns change only at multiples of the factor.
    """
    factor = math.gcd(*built.shape)
    for grid in built, built.T:
        for start in range(1, len(grid), _ROWS_PER_BATCH):
            if factor == 1:
                return 1
            rows = grid[start : start + _ROWS_PER_BATCH]
            previous_rows = grid[start - 1 : start - 1 + len(rows)]
            changes = start + np.flatnonzero((rows != previous_rows).any(axis=1))
            factor = math.gcd(factor, *changes.tolist())
    return factor if min(built.shape) >= _MIN_UNENLARGED_SIDE * factor else 1


def free_spaces(built: Mask) -> list[int]:
    """Return Frankhauser's counts of free spaces, equation (7.13).

    The first is how many of the pattern's 3 × 3 parts are empty. The next is how many ninths of the
    other parts are empty, and so on down to single cells.
    """
    boxes_across = 3 ** np.arange(1 + int(math.log(min(built.shape) + 0.5, 3)))
    counts = count_boxes(built, np.column_stack([boxes_across, boxes_across]))
    return [int(count) for count in 9 * counts[:-1] - counts[1:]]
