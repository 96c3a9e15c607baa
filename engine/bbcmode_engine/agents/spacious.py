"""(18): growth that stays connected, and takes the sites with the fewest developed neighbours."""

import numpy as np

from bbcmode_engine.jit import kernel
from bbcmode_engine.lattice import NEIGHBOUR_OFFSETS
from bbcmode_engine.record import Bytes, Floats, Integers
from bbcmode_engine.rng import new_stream, next_uniform
from bbcmode_engine.sum_tree import new_sum_tree, sample_item, set_weight

_CLOSED = 100  # in place of a count of neighbours


@kernel
def _develop(
    counts: Bytes, tree: Floats, order: Integers, width: int, neighbours: int, stream: Integers
) -> int:
    """Fills `order`, whose first cell may be given, as far as there is room. Gives how far."""
    for n in range(len(order)):
        if order[n] < 0 and not tree[1]:
            return n
        order[n] = cell = order[n] if order[n] >= 0 else sample_item(tree, next_uniform(stream))
        counts[cell] = _CLOSED
        set_weight(tree, cell, 0.0)
        for step in range(neighbours):
            near = cell + NEIGHBOUR_OFFSETS[step, 0] + width * NEIGHBOUR_OFFSETS[step, 1]
            if counts[near] != _CLOSED:
                counts[near] += 1
                # Each further neighbour makes a site 2^64 times less likely: as good as never.
                set_weight(tree, near, 0.5 ** (64.0 * counts[near]))
    return len(order)


def spacious_order(side: int, cells: int, neighbours: int, seed: int) -> tuple[Integers, Integers]:
    """The rows and columns, in order. Among equally spacious sites, chance decides."""
    counts = np.pad(np.zeros((side, side), np.uint8), 1, constant_values=_CLOSED)
    order, width = np.full(min(cells, side * side), -1), side + 2
    order[0] = (side // 2 + 1) * (width + 1)
    count = _develop(
        counts.ravel(), new_sum_tree(counts.size), order, width, neighbours, new_stream(seed)
    )
    rows, columns = np.divmod(order[:count], width)
    return rows - 1, columns - 1


def cumulative_links(side: int, rows: Integers, columns: Integers) -> Integers:
    """After each cell, how many pairs of cells are neighbours, corners included."""
    order, when = np.arange(len(rows)), np.full((side + 2, side + 2), len(rows))
    when[rows + 1, columns + 1] = order
    is_earlier = [when[rows + 1 + y, columns + 1 + x] < order for x, y in NEIGHBOUR_OFFSETS]
    return np.cumsum(np.sum(is_earlier, axis=0))


def cumulative_neighbours(
    side: int, rows: Integers, columns: Integers
) -> tuple[Integers, Integers]:
    """After each cell, how many have a developed neighbour, and the sum of their counts."""
    never, when = len(rows), np.full((side + 2, side + 2), len(rows))
    when[rows + 1, columns + 1] = np.arange(never)
    first = np.full((side, side), never)
    for x, y in NEIGHBOUR_OFFSETS + 1:
        np.minimum(first, when[y : y + side, x : x + side], out=first)
    across, down = (3 - (axis == 0) - (axis == side - 1) for axis in (columns, rows))
    return np.bincount(first.ravel(), None, never)[:never].cumsum(), (across * down - 1).cumsum()
