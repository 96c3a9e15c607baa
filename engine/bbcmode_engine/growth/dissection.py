"""Factors the Laplacian of a lattice as L D Lᵀ, in nested-dissection order (George, 1973).

Each free cell is a node. Diagonal lines cut the lattice into ever smaller boxes, and the nodes of
one line, or of one smallest box, form a panel (a supernode). A panel's columns of L are dense and
have the same rows: its own nodes, and those round its box.

The panels form an elimination tree, and are numbered with children before their parents. The last
node of all stands for every cell at potential 1.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from bbcmode_engine.jit import kernel
from bbcmode_engine.record import Floats, Integers

_LEAF_HEIGHT = 4  # Boxes at this height in the tree of cuts are not cut again.
BARRIER = -1  # in place of a node, for a cell through which nothing flows


class Factor(NamedTuple):
    """L and D, stored by panel. The three arrays of starts have one more entry, for the end."""

    first: Integers  # each panel's first node
    parent: Integers  # each panel's parent, or -1 for a root
    panel_of: Integers  # each node's panel
    row_start: Integers  # where each panel starts in `rows`
    rows: Integers  # for each panel, its own nodes and then those round its box
    value_start: Integers  # where each panel starts in `values`
    values: Floats  # the columns of L below the diagonal, one after another
    inverse_pivots: Floats  # 1 / D, by node


def _morton_codes(major: Integers, minor: Integers) -> Integers:
    """Interleave the bits of two coordinates, so that each box has one range of codes."""
    spread = np.zeros(int(max(major.max(), minor.max())) + 1, np.int64)
    for bit in range(len(spread).bit_length()):
        spread |= (np.arange(len(spread)) >> bit & 1) << 2 * bit
    return np.asarray(2 * spread[major] + spread[minor])


def _dissection_order(
    shape: tuple[int, ...], row: Integers, column: Integers
) -> tuple[Integers, Integers, Integers]:
    """Sort cells into panels.

    Return the order of the cells, each panel's first node (and one more for the end), and the
    lowest Morton code in each panel's box.
    """
    offset = 1 << int(sum(shape)).bit_length()
    y, x = row - shape[0] // 2, column - shape[1] // 2
    u, v = x + y + offset, x - y + offset  # the numbers of a cell's two diagonals
    # The more trailing zero bits a diagonal's number has, the larger is the box that it cuts.
    heights = np.maximum(2 * np.frexp(u & -u)[1] - 1, 2 * np.frexp(v & -v)[1] - 2)
    heights = np.maximum(heights, _LEAF_HEIGHT).astype(np.int64)
    box_ends = _morton_codes(u, v) | ((2 << heights) - 1)
    keys = 64 * box_ends + heights
    order = np.argsort(keys, kind="stable")
    first = np.append(np.flatnonzero(np.diff(keys[order], prepend=-1)), len(order))
    first_cells = order[first[:-1]]
    box_starts = box_ends[first_cells] + 1 - (2 << heights[first_cells])
    return order, first, box_starts


def factorise(free: NDArray[np.bool_], source: NDArray[np.bool_]) -> tuple[Factor, Integers]:
    """Return the factor, and each cell's node. A cell that is neither free nor a source reflects.

    No free cell may be on the edge of the lattice, or cut off from every source.
    """
    row, column = np.nonzero(free)
    order, first, box_starts = _dissection_order(free.shape, row, column)
    count, panels = len(order), len(first) - 1
    nodes = np.where(source, count, BARRIER)
    row, column = row[order], column[order]
    nodes[row, column] = np.arange(count)
    sides = (row, column + 1), (row + 1, column), (row, column - 1), (row - 1, column)
    neighbours = np.column_stack([nodes[side] for side in sides])

    parent, row_start = np.full(panels, -1), np.zeros(panels + 1, np.int64)
    rows = np.empty(10 * count + 100, np.int64)
    scratch = np.full(count + 1, -1), np.empty(panels, np.int64)
    _find_rows(neighbours, first, box_starts, parent, row_start, rows, *scratch)

    widths, depths = np.diff(first), np.diff(row_start)
    value_start = np.append(0, np.cumsum(widths * depths - widths * (widths + 1) // 2))
    panel_of = np.repeat(np.arange(panels), widths)
    factor = Factor(
        first=first,
        parent=parent,
        panel_of=panel_of,
        row_start=row_start,
        rows=rows[: row_start[-1]].copy(),
        value_start=value_start,
        values=np.empty(value_start[-1]),
        inverse_pivots=np.empty(count),
    )

    # Each panel pushes an update matrix on a stack, after popping those of its children.
    pushed = (depths - widths) ** 2
    popped = np.bincount(parent[parent >= 0], pushed[parent >= 0], panels).astype(np.int64)
    stack = np.empty(int(np.cumsum(pushed - popped).max()) + 1)
    front = np.empty(int(depths.max()) ** 2)
    _eliminate(factor, neighbours, front, stack, *scratch)
    return factor, nodes


@kernel
def _find_rows(
    neighbours: Integers,
    first: Integers,
    box_starts: Integers,
    parent: Integers,
    row_start: Integers,
    rows: Integers,
    seen_by: Integers,
    pending: Integers,
) -> None:
    """Do the symbolic factorisation: fill in `parent`, `row_start` and `rows`.

    A panel's rows are its own nodes, their later neighbours, and its children's later rows.
    `seen_by` and `pending`, the stack of panels with no parent yet, are scratch space.
    """
    end = pending_count = 0
    for panel in range(len(parent)):
        panel_end = first[panel + 1]
        for node in range(first[panel], panel_end):
            rows[end] = node
            end += 1
        for node in range(first[panel], panel_end):
            for side in range(4):
                other = neighbours[node, side]
                if other >= panel_end and seen_by[other] != panel:
                    seen_by[other] = panel
                    rows[end] = other
                    end += 1
        while pending_count and box_starts[pending[pending_count - 1]] >= box_starts[panel]:
            pending_count -= 1
            child = pending[pending_count]
            parent[child] = panel
            for other in rows[row_start[child] : row_start[child + 1]]:
                if other >= panel_end and seen_by[other] != panel:
                    seen_by[other] = panel
                    rows[end] = other
                    end += 1
        row_start[panel + 1] = end
        pending[pending_count] = panel
        pending_count += 1


@kernel
def _update_row(front: Floats, size: int, row: int, inverses: Floats, pivots: int) -> None:
    """Subtract multiples of the first `pivots` rows from one row of a flattened frontal matrix.

    It takes four at a time, so that the row is loaded and stored a quarter as often.
    """
    target = front[row * size + row : (row + 1) * size]
    for n in range(0, pivots - 3, 4):
        start = n * size + row
        a, b, c, d = (
            front[start:],
            front[start + size :],
            front[start + 2 * size :],
            front[start + 3 * size :],
        )
        scale_a, scale_b = a[0] * inverses[n], b[0] * inverses[n + 1]
        scale_c, scale_d = c[0] * inverses[n + 2], d[0] * inverses[n + 3]
        if scale_a or scale_b or scale_c or scale_d:
            for m in range(np.uint64(len(target))):
                target[m] = (
                    target[m] - scale_a * a[m] - scale_b * b[m] - scale_c * c[m] - scale_d * d[m]
                )
    for n in range(pivots & ~3, pivots):
        pivot_row = front[n * size + row :]
        scale = pivot_row[0] * inverses[n]
        for m in range(np.uint64(len(target))):
            target[m] -= scale * pivot_row[m]


@kernel
def _eliminate(
    factor: Factor,
    neighbours: Integers,
    front: Floats,
    stack: Floats,
    position: Integers,
    pending: Integers,
) -> None:
    """Do the numerical factorisation by the multifrontal method, filling in L and D.

    `front` holds one panel's dense frontal matrix, of which only the upper triangle is used.
    `position` gives each node's row in it.
    """
    first, parent, _, row_start, rows, _, values, inverse_pivots = factor
    written = top = pending_count = 0
    for panel in range(len(parent)):
        panel_rows = rows[row_start[panel] : row_start[panel + 1]]
        size, width = len(panel_rows), first[panel + 1] - first[panel]
        front[: size * size] = 0.0
        for n in range(size):
            position[panel_rows[n]] = n
        # Start from the Laplacian's own entries, and add each child's update matrix.
        for n in range(width):
            for other in neighbours[panel_rows[n]]:
                front[n * size + n] += other != BARRIER  # The diagonal counts the neighbours.
                if other > panel_rows[n]:
                    front[n * size + position[other]] -= 1
        while pending_count and parent[pending[pending_count - 1]] == panel:
            pending_count -= 1
            child = pending[pending_count]
            child_rows = rows[
                row_start[child] + first[child + 1] - first[child] : row_start[child + 1]
            ]
            top -= len(child_rows) ** 2
            for n in range(len(child_rows)):
                for m in range(n, len(child_rows)):
                    i, j = position[child_rows[n]], position[child_rows[m]]
                    front[min(i, j) * size + max(i, j)] += stack[top + n * len(child_rows) + m]

        # A row takes all its pivots' updates at once, while it is in the cache.
        for m in range(size):
            _update_row(
                front[: size * size], size, m, inverse_pivots[first[panel] :], min(m, width)
            )
            if m < width:
                inverse_pivots[panel_rows[m]] = inverse = 1 / front[m * size + m]
                for entry in front[m * size + m + 1 : (m + 1) * size]:
                    values[written] = entry * inverse
                    written += 1

        # What remains of the front is this panel's update matrix.
        for n in range(width, size):
            for m in range(n, size):
                stack[top + (n - width) * (size - width) + m - width] = front[n * size + m]
        top += (size - width) ** 2
        pending[pending_count] = panel
        pending_count += 1
