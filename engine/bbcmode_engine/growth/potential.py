"""The exact solution of Laplace's equation (8.9), kept up to date as cells are earthed.

One node's potential, or its earthing, touches only the panels between it and the root.
`spread` has an entry for each node, and is all zeros between calls. `local` is scratch.
"""

from bbcmode_engine.growth.dissection import Factor, subtract_multiple
from bbcmode_engine.jit import kernel
from bbcmode_engine.record import Floats


@kernel
def _update(column: Floats, below: Floats, value: float, gain: float) -> None:
    for n in range(len(column)):
        below[n] -= value * column[n]
        column[n] += gain * below[n]


@kernel
def follow(factor: Factor, spread: Floats, local: Floats, node: int, earth: bool) -> float:
    """A node's potential. With `earth`, it is then held at 0.

    Earthing is the rank-one update of Gill, Golub, Murray and Saunders (1974), in the limit of
    an infinite conductance to earth.
    """
    first, parent, panel_of, row_start, rows, value_start, values, inverse_pivots = factor
    panel, resistance = panel_of[node], 0.0
    spread[node] = 1.0
    while panel >= 0:
        own = rows[row_start[panel] : row_start[panel + 1]]
        size, width, start = len(own), first[panel + 1] - first[panel], value_start[panel]
        for n in range(size):
            local[n], spread[own[n]] = spread[own[n]], 0.0
        for n in range(width):
            value, inverse = local[n], inverse_pivots[own[n]]
            column = values[start : start + size - n - 1]
            start += size - n - 1
            if abs(value) < 1e-30 or inverse == 0:  # An earthed node's column is all zeros.
                continue
            if earth:
                before, resistance = resistance, resistance + value * value * inverse
                inverse_pivots[own[n]] = inverse * before / resistance
                _update(column, local[n + 1 :], value, value * inverse / resistance)
            else:
                subtract_multiple(local[n + 1 :], value, column)
        for n in range(width, size):
            spread[own[n]] = local[n]
        panel = parent[panel]
    potential, spread[-1] = spread[-1], 0.0
    return float(potential)


@kernel
def solve(factor: Factor, local: Floats, field: Floats) -> None:
    """Every node's potential."""
    first, parent, _, row_start, rows, value_start, values, inverse_pivots = factor
    field[-1] = 1.0
    for panel in range(len(parent) - 1, -1, -1):
        own = rows[row_start[panel] : row_start[panel + 1]]
        size, width, end = len(own), first[panel + 1] - first[panel], value_start[panel + 1]
        for n in range(width, size):
            local[n] = field[own[n]]
        for n in range(width - 1, -1, -1):
            column, below = values[end - (size - n - 1) : end], local[n + 1 :]
            end -= len(column)
            total = 0.0
            for m in range(len(column) if inverse_pivots[own[n]] else 0):
                total -= column[m] * below[m]
            local[n] = field[own[n]] = total
