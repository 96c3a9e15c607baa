"""Edges: perimeter against area (2.29), and length against the dividers' span (2.25)."""

import math

import numpy as np

from bbcmode_engine.jit import kernel
from bbcmode_engine.lattice import NEIGHBOUR_OFFSETS
from bbcmode_engine.measure.boxes import crop_to_content
from bbcmode_engine.record import Floats, Integers, Mask

_STARTS = 8


def _islands(built: Mask) -> tuple[Integers, Integers]:
    """Each cell's island, which may join at a corner, and each island's area."""
    from scipy import ndimage

    labels, _ = ndimage.label(built, np.ones((3, 3)))
    return labels, np.bincount(labels[built])


def perimeters_and_areas(built: Mask) -> tuple[Floats, Floats]:
    labels, areas = _islands(built)
    joins = np.zeros(len(areas))
    for one, other in (np.s_[1:], np.s_[:-1]), (np.s_[:, 1:], np.s_[:, :-1]):
        joins += np.bincount(labels[one][built[one] & built[other]], minlength=len(areas))
    return (4 * areas - 2 * joins)[1:], areas[1:].astype(float)


@kernel
def _trace(island: Mask, start_x: int, start_y: int, points: Floats) -> int:
    """Goes round with the island on one hand, noting each cell touched. Gives how many."""
    x, y, facing, count = start_x, start_y, 3, 0  # `facing` is the open side of the cell
    while True:
        if not count or points[count - 1, 0] != x or points[count - 1, 1] != y:
            points[count, 0], points[count, 1] = x, y
            count += 1
        onward = facing + 1 & 3
        ahead_x, ahead_y = x + NEIGHBOUR_OFFSETS[onward, 0], y + NEIGHBOUR_OFFSETS[onward, 1]
        if island[ahead_y + NEIGHBOUR_OFFSETS[facing, 1], ahead_x + NEIGHBOUR_OFFSETS[facing, 0]]:
            x, y, facing = (
                ahead_x + NEIGHBOUR_OFFSETS[facing, 0],
                ahead_y + NEIGHBOUR_OFFSETS[facing, 1],
                facing + 3 & 3,
            )
        elif island[ahead_y, ahead_x]:
            x, y = ahead_x, ahead_y
        else:
            facing = onward
        if x == start_x and y == start_y and facing == 3:
            return count


def coastline(built: Mask) -> Floats:
    """The cells round the outside of the largest island, in order."""
    labels, areas = _islands(built)
    island = np.pad(crop_to_content(labels == areas.argmax())[0], 1)
    points = np.empty((4 * int(areas.max()) + 1, 2))
    return points[: _trace(island, int(island[1].argmax()), 1, points)].copy()


@kernel
def _walk(points: Floats, start: int, span: float) -> float:
    """Richardson's structured walk, once round."""
    x, y, steps = points[start, 0], points[start, 1], 0
    last_x, last_y = x, y
    for n in range(start + 1, start + len(points) + 1):
        next_x, next_y = points[n % len(points), 0], points[n % len(points), 1]
        while (next_x - x) ** 2 + (next_y - y) ** 2 >= span * span:
            # Where the edge from the last point to the next leaves the dividers' circle.
            dx, dy, off_x, off_y = next_x - last_x, next_y - last_y, last_x - x, last_y - y
            a, b = dx * dx + dy * dy, dx * off_x + dy * off_y
            along = (math.sqrt(b * b - a * (off_x**2 + off_y**2 - span * span)) - b) / a
            x, y, steps = last_x + along * dx, last_y + along * dy, steps + 1
            last_x, last_y = x, y
        last_x, last_y = next_x, next_y
    return steps * span + math.sqrt((last_x - x) ** 2 + (last_y - y) ** 2)


def divider_lengths(points: Floats, spans: Floats) -> Floats:
    starts = [place * len(points) // _STARTS for place in range(_STARTS)]
    return np.array([np.mean([_walk(points, start, span) for start in starts]) for span in spans])
