"""Factors the Laplacian of a lattice as L D Lᵀ, in nested-dissection order (George, 1973).

Diagonal lines cut the lattice into ever smaller boxes. A line's nodes, or a smallest box's, are
a panel. Its columns of L are dense, and share their rows: the nodes round its box. The last
node of all stands for every cell at potential 1.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from bbcmode_engine.jit import kernel
from bbcmode_engine.record import Floats, Integers

_LEAF_HEIGHT = 4
BARRIER = -1


class Factor(NamedTuple):
    first: Integers  # each panel's first node, and one more
    parent: Integers
    panel_of: Integers  # each node's
    row_start: Integers
    rows: Integers  # each panel's own nodes, and then those round it
    value_start: Integers
    values: Floats  # each panel's columns below the diagonal, one after another
    inverse_pivots: Floats


def _interleaved(major: Integers, minor: Integers) -> Integers:
    spread = np.zeros(int(max(major.max(), minor.max())) + 1, np.int64)
    for bit in range(len(spread).bit_length()):
        spread |= (np.arange(len(spread)) >> bit & 1) << 2 * bit
    return np.asarray(2 * spread[major] + spread[minor])


def factorise(free: NDArray[np.bool_], source: NDArray[np.bool_]) -> tuple[Factor, Integers]:
    """The factor, and each cell's node. A cell that is neither free nor a source reflects.

    No free cell may be on the edge, or cut off from every source.
    """
    row, column = np.nonzero(free)
    offset = 1 << int(sum(free.shape)).bit_length()
    y, x = row - free.shape[0] // 2, column - free.shape[1] // 2
    u, v = x + y + offset, x - y + offset
    # The rounder a diagonal's number, the larger the box that it cuts.
    heights = np.maximum(2 * np.frexp(u & -u)[1] - 1, 2 * np.frexp(v & -v)[1] - 2)
    heights = np.maximum(heights, _LEAF_HEIGHT).astype(np.int64)
    box_ends = _interleaved(u, v) | (2 << heights) - 1
    keys = 64 * box_ends + heights
    order = np.argsort(keys, kind="stable")
    count = len(order)
    nodes = np.where(source, count, BARRIER)
    row, column = row[order], column[order]
    nodes[row, column] = np.arange(count)
    sides = (row, column + 1), (row + 1, column), (row, column - 1), (row - 1, column)
    links = np.column_stack([nodes[side] for side in sides])

    first = np.append(np.flatnonzero(np.diff(keys[order], prepend=-1)), count)
    leaders, panels = order[first[:-1]], len(first) - 1
    box_starts = box_ends[leaders] + 1 - (2 << heights[leaders])
    parent, row_start = np.full(panels, -1), np.zeros(panels + 1, np.int64)
    rows = np.empty(10 * count + 100, np.int64)
    scratch = np.full(count + 1, -1), np.empty(panels, np.int64)
    _find_rows(links, first, box_starts, parent, row_start, rows, *scratch)

    widths, depths = np.diff(first), np.diff(row_start)
    value_start = np.append(0, np.cumsum(widths * depths - widths * (widths + 1) // 2))
    panel_of = np.repeat(np.arange(panels), widths)
    factor = Factor(
        first, parent, panel_of, row_start, rows[: row_start[-1]].copy(), value_start,
        np.empty(value_start[-1]), np.empty(count),
    )  # fmt: skip
    left_over = (depths - widths) ** 2
    taken = np.bincount(parent[parent >= 0], left_over[parent >= 0], panels).astype(np.int64)
    stack = np.empty(int(np.cumsum(left_over - taken).max()) + 1)
    _eliminate(factor, links, np.empty(int(depths.max()) ** 2), stack, *scratch)
    return factor, nodes


@kernel
def _find_rows(
    links: Integers,
    first: Integers,
    box_starts: Integers,
    parent: Integers,
    row_start: Integers,
    rows: Integers,
    seen_by: Integers,
    waiting: Integers,
) -> None:
    end = height = 0
    for panel in range(len(parent)):
        beyond = first[panel + 1]
        for node in range(first[panel], beyond):
            rows[end] = node
            end += 1
        for node in range(first[panel], beyond):
            for side in range(4):
                other = links[node, side]
                if other >= beyond and seen_by[other] != panel:
                    seen_by[other], rows[end] = panel, other
                    end += 1
        while height and box_starts[waiting[height - 1]] >= box_starts[panel]:
            height -= 1
            child = waiting[height]
            parent[child] = panel
            for other in rows[row_start[child] : row_start[child + 1]]:
                if other >= beyond and seen_by[other] != panel:
                    seen_by[other], rows[end] = panel, other
                    end += 1
        row_start[panel + 1], waiting[height] = end, panel
        height += 1


@kernel
def _update_row(front: Floats, size: int, row: int, inverses: Floats, pivots: int) -> None:
    target = front[row * size + row : (row + 1) * size]
    for n in range(0, pivots - 3, 4):
        at = n * size + row
        a, b, c, d = front[at:], front[at + size :], front[at + 2 * size :], front[at + 3 * size :]
        of_a, of_b = a[0] * inverses[n], b[0] * inverses[n + 1]
        of_c, of_d = c[0] * inverses[n + 2], d[0] * inverses[n + 3]
        for m in range(np.uint64(len(target) if of_a or of_b or of_c or of_d else 0)):
            target[m] = target[m] - of_a * a[m] - of_b * b[m] - of_c * c[m] - of_d * d[m]
    for n in range(pivots & ~3, pivots):
        pivot_row = front[n * size + row :]
        part = pivot_row[0] * inverses[n]
        for m in range(np.uint64(len(target))):
            target[m] -= part * pivot_row[m]


@kernel
def _eliminate(
    factor: Factor,
    links: Integers,
    front: Floats,
    stack: Floats,
    place: Integers,
    waiting: Integers,
) -> None:
    """The multifrontal method. Only the upper triangle of a front is used."""
    first, parent, _, row_start, rows, _, values, inverse_pivots = factor
    written = top = height = 0
    for panel in range(len(parent)):
        own = rows[row_start[panel] : row_start[panel + 1]]
        size, width = len(own), first[panel + 1] - first[panel]
        front[: size * size] = 0.0
        for n in range(size):
            place[own[n]] = n
        for n in range(width):
            for other in links[own[n]]:
                front[n * size + n] += other != BARRIER
                if other > own[n]:
                    front[n * size + place[other]] -= 1
        while height and parent[waiting[height - 1]] == panel:
            height -= 1
            child = waiting[height]
            shared = rows[row_start[child] + first[child + 1] - first[child] : row_start[child + 1]]
            top -= len(shared) ** 2
            for n in range(len(shared)):
                for m in range(n, len(shared)):
                    one, two = place[shared[n]], place[shared[m]]
                    front[min(one, two) * size + max(one, two)] += stack[top + n * len(shared) + m]

        # A row takes all its pivots' updates at once, while it is in the cache.
        for m in range(size):
            _update_row(
                front[: size * size], size, m, inverse_pivots[first[panel] :], min(m, width)
            )
            if m < width:
                inverse_pivots[own[m]] = inverse = 1 / front[m * size + m]
                for entry in front[m * size + m + 1 : (m + 1) * size]:
                    values[written] = entry * inverse
                    written += 1
        for n in range(width, size):
            for m in range(n, size):
                stack[top + (n - width) * (size - width) + m - width] = front[n * size + m]
        top += (size - width) ** 2
        waiting[height] = panel
        height += 1
