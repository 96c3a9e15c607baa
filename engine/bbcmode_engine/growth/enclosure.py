"""Whether a cluster has shut a cell in, which is all that growth needs to know at η = 0."""

from bbcmode_engine.jit import kernel
from bbcmode_engine.record import Bytes, Integers


@kernel
def reaches_outside(
    passable: Bytes, waiting: Integers, width: int, centre: int, reach: float, cell: int
) -> bool:
    """By a search of the flattened lattice for a cell beyond `reach`, outward steps first."""
    waiting[0], passable[cell] = cell, 0
    # The stack grows from the start of `waiting`, and those that are done from its far end.
    height, seen, found = 1, len(waiting) - 1, False
    while height and not found:
        height -= 1
        at = waiting[height]
        waiting[seen], seen = at, seen - 1
        x, y = at % width - centre % width, at // width - centre // width
        found = x * x + y * y > reach * reach
        across, down = 1 if x > 0 else -1, width if y > 0 else -width
        best, second = (across, down) if abs(x) > abs(y) else (down, across)
        for step in -best, -second, second, best:
            if not found and passable[at + step]:
                waiting[height], passable[at + step] = at + step, 0
                height += 1
    for place in range(height):
        passable[waiting[place]] = 1
    for place in range(seen + 1, len(waiting)):
        passable[waiting[place]] = 1
    return found
