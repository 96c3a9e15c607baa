"""Tests whether a cluster encloses a cell, which is all that growth needs to know at η = 0."""

from bbcmode_engine.jit import kernel
from bbcmode_engine.record import Bytes, Integers


@kernel
def reaches_outside(
    passable: Bytes, stack: Integers, width: int, centre: int, reach: float, cell: int
) -> bool:
    """Return whether a path of passable cells leads from `cell` to beyond `reach` of `centre`.

    This is a depth-first search of the flattened lattice, which tries outward steps first. It
    clears the cells of `passable` as it meets them, and restores them at the end.
    """
    # Cells to visit fill `stack` from its start, and visited cells fill it from its end.
    stack[0] = cell
    passable[cell] = 0
    pending = 1
    visited_start = len(stack)
    is_outside = False
    while pending and not is_outside:
        pending -= 1
        current = stack[pending]
        visited_start -= 1
        stack[visited_start] = current
        x, y = current % width - centre % width, current // width - centre // width
        is_outside = x * x + y * y > reach * reach
        across = 1 if x > 0 else -1
        down = width if y > 0 else -width
        best, second_best = (across, down) if abs(x) > abs(y) else (down, across)
        for step in -best, -second_best, second_best, best:
            if not is_outside and passable[current + step]:
                stack[pending] = current + step
                passable[current + step] = 0
                pending += 1
    for n in range(pending):
        passable[stack[n]] = 1
    for n in range(visited_start, len(stack)):
        passable[stack[n]] = 1
    return is_outside
