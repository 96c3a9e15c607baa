"""Measures of a pattern's edge: perimeter against area (2.29), and length by dividers (2.25)."""

import math

import numpy as np

from bbcmode_engine.jit import kernel
from bbcmode_engine.lattice import NEIGHBOUR_OFFSETS
from bbcmode_engine.measure.boxes import crop_to_content
from bbcmode_engine.record import Floats, Integers, Mask

_DIVIDER_STARTS = 8  # A length is the mean of walks from this many points.
_UP = 3  # the index in NEIGHBOUR_OFFSETS of the step to the row above


def _label_islands(built: Mask) -> tuple[Integers, Integers]:
    """Return each cell's island number, and each number's area. Cells join at corners too."""
    from scipy import ndimage

    labels, _ = ndimage.label(built, np.ones((3, 3)))
    return labels, np.bincount(labels[built])


def perimeters_and_areas(built: Mask) -> tuple[Floats, Floats]:
    """Return each island's perimeter in cell sides, including any holes', and its area in cells."""
    labels, areas = _label_islands(built)
    shared_sides = np.zeros(len(areas))
    for cells, neighbours in (np.s_[1:], np.s_[:-1]), (np.s_[:, 1:], np.s_[:, :-1]):
        is_joined = built[cells] & built[neighbours]
        shared_sides += np.bincount(labels[cells][is_joined], minlength=len(areas))
    perimeters = 4 * areas - 2 * shared_sides
    return perimeters[1:], areas[1:].astype(float)  # Label 0 is the empty land.


@kernel
def _trace_outline(island: Mask, start_x: int, start_y: int, points: Floats) -> int:
    """Follow an island's edge, writing each cell's x and y to `points`. Return how many.

    The start must be a cell in the island's top row.
    """
    x, y = start_x, start_y
    outward = _UP  # the direction of the side of the cell that is being followed
    count = 0
    while True:
        if not count or points[count - 1, 0] != x or points[count - 1, 1] != y:
            points[count, 0], points[count, 1] = x, y
            count += 1
        forward = (outward + 1) & 3
        ahead_x, ahead_y = x + NEIGHBOUR_OFFSETS[forward, 0], y + NEIGHBOUR_OFFSETS[forward, 1]
        diagonal_x = ahead_x + NEIGHBOUR_OFFSETS[outward, 0]
        diagonal_y = ahead_y + NEIGHBOUR_OFFSETS[outward, 1]
        if island[diagonal_y, diagonal_x]:  # The edge turns outwards.
            x, y = diagonal_x, diagonal_y
            outward = (outward + 3) & 3
        elif island[ahead_y, ahead_x]:  # The edge goes straight on.
            x, y = ahead_x, ahead_y
        else:  # The edge turns round this cell's corner.
            outward = forward
        if x == start_x and y == start_y and outward == _UP:
            return count


def coastline(built: Mask) -> Floats:
    """Return the x and y of the cells round the outside of the largest island, in order."""
    labels, areas = _label_islands(built)
    island = np.pad(crop_to_content(labels == areas.argmax())[0], 1)
    points = np.empty((4 * int(areas.max()) + 1, 2))
    return points[: _trace_outline(island, int(island[1].argmax()), 1, points)].copy()


@kernel
def _divider_length(points: Floats, start: int, span: float) -> float:
    """Return a closed outline's length in steps of `span`, by Richardson's structured walk."""
    x, y = points[start, 0], points[start, 1]
    steps = 0
    last_x, last_y = x, y
    for n in range(start + 1, start + len(points) + 1):
        next_x, next_y = points[n % len(points), 0], points[n % len(points), 1]
        while (next_x - x) ** 2 + (next_y - y) ** 2 >= span * span:
            # Solve a quadratic for where this segment leaves the circle that the dividers sweep.
            dx, dy = next_x - last_x, next_y - last_y
            offset_x, offset_y = last_x - x, last_y - y
            a, b = dx * dx + dy * dy, dx * offset_x + dy * offset_y
            along = (math.sqrt(b * b - a * (offset_x**2 + offset_y**2 - span * span)) - b) / a
            x, y = last_x + along * dx, last_y + along * dy
            steps += 1
            last_x, last_y = x, y
        last_x, last_y = next_x, next_y
    return steps * span + math.sqrt((last_x - x) ** 2 + (last_y - y) ** 2)


def divider_lengths(points: Floats, spans: Floats) -> Floats:
    """Return the length of a closed outline, as measured by dividers set to each span."""
    starts = [n * len(points) // _DIVIDER_STARTS for n in range(_DIVIDER_STARTS)]
    return np.array(
        [np.mean([_divider_length(points, start, span) for start in starts]) for span in spans]
    )
