"""Growth that stays connected but takes the sites with the fewest developed neighbours (18)."""

import numpy as np

from bbcmode_engine.jit import kernel
from bbcmode_engine.lattice import NEIGHBOUR_OFFSETS
from bbcmode_engine.record import Bytes, Floats, Integers
from bbcmode_engine.rng import new_stream, next_uniform
from bbcmode_engine.sum_tree import new_sum_tree, sample_item, set_weight

_CLOSED = 100  # This replaces the count of neighbours in a developed cell or the margin.


@kernel
def _develop(
    counts: Bytes, tree: Floats, order: Integers, width: int, neighbours: int, stream: Integers
) -> int:
    """Develop cells, writing their flat indices over the negative entries of `order`.

    `counts` has each cell's developed neighbours, and `tree` is a sum tree of the sites' weights.
    Return the number developed, which falls short only if no site is left.
    """
    for n in range(len(order)):
        if order[n] < 0:
            if not tree[1]:  # The root of the tree holds the total weight.
                return n
            order[n] = sample_item(tree, next_uniform(stream))
        cell = order[n]
        counts[cell] = _CLOSED
        set_weight(tree, cell, 0.0)
        for direction in range(neighbours):
            neighbour = (
                cell + NEIGHBOUR_OFFSETS[direction, 0] + width * NEIGHBOUR_OFFSETS[direction, 1]
            )
            if counts[neighbour] != _CLOSED:
                counts[neighbour] += 1
                # Each further neighbour makes a site 2^64 times less likely: as good as never.
                set_weight(tree, neighbour, 0.5 ** (64.0 * counts[neighbour]))
    return len(order)


def spacious_order(side: int, cells: int, neighbours: int, seed: int) -> tuple[Integers, Integers]:
    """Grow from the middle, and return the cells' rows and columns in order of development.

    Among sites with equally few neighbours, the choice is random.
    """
    counts = np.pad(np.zeros((side, side), np.uint8), 1, constant_values=_CLOSED)
    width = side + 2
    order = np.full(min(cells, side * side), -1)
    middle = side // 2 + 1
    order[0] = middle * width + middle
    count = _develop(
        counts.ravel(), new_sum_tree(counts.size), order, width, neighbours, new_stream(seed)
    )
    rows, columns = np.divmod(order[:count], width)
    return rows - 1, columns - 1


def _arrival_times(side: int, rows: Integers, columns: Integers) -> Integers:
    """Return each cell's place in the order, with a margin. Undeveloped cells come after all."""
    times = np.full((side + 2, side + 2), len(rows))
    times[rows + 1, columns + 1] = np.arange(len(rows))
    return times


def cumulative_links(side: int, rows: Integers, columns: Integers) -> Integers:
    """Return, after each cell is added, how many pairs of cells touch at a side or a corner."""
    order = np.arange(len(rows))
    times = _arrival_times(side, rows, columns)
    is_earlier = [times[rows + 1 + y, columns + 1 + x] < order for x, y in NEIGHBOUR_OFFSETS]
    return np.cumsum(np.sum(is_earlier, axis=0))


def cumulative_neighbours(
    side: int, rows: Integers, columns: Integers
) -> tuple[Integers, Integers]:
    """Return two totals over the whole lattice, after each cell is added.

    They are the number of cells with a developed neighbour, and the sum of those cells' numbers of
    developed neighbours.
    """
    never = len(rows)
    times = _arrival_times(side, rows, columns)
    first_touched = np.full((side, side), never)
    for x, y in NEIGHBOUR_OFFSETS + 1:
        np.minimum(first_touched, times[y : y + side, x : x + side], out=first_touched)
    newly_touched = np.bincount(first_touched.ravel(), minlength=never)[:never]
    # A cell's 3 × 3 neighbourhood loses a row or a column at each edge of the lattice.
    across, down = (3 - (index == 0) - (index == side - 1) for index in (columns, rows))
    return newly_touched.cumsum(), (across * down - 1).cumsum()
