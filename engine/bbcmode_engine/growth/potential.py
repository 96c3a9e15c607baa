"""The exact solution of Laplace's equation (8.9), kept up to date as cells are earthed.

One node's potential, or its earthing, touches only the panels between it and the root.
Reading those from memory is most of the work, so an earthing shares the pass of the next query.
"""

from typing import NamedTuple

import numpy as np

from bbcmode_engine.growth.dissection import Factor
from bbcmode_engine.jit import inlined_kernel, kernel
from bbcmode_engine.record import Floats

NO_NODE = -1


class Path(NamedTuple):
    """Room for one node's way to the root."""

    spread: Floats  # by node, and all zeros between calls
    local: Floats


def new_path(factor: Factor) -> Path:
    return Path(np.zeros(len(factor.panel_of) + 1), np.zeros(np.diff(factor.row_start).max() + 1))


@inlined_kernel
def _pass(
    values: Floats,
    start: int,
    n: int,
    size: int,
    one: Floats,
    other: Floats,
    gain: float,
    asked: float,
) -> None:
    """Down column `n`. A `gain` updates it by `one`, and `asked` takes it from `other`."""
    value, first, count = one[n], np.uint64(n + 1), np.uint64(size - n - 1)
    column = np.uint64(start)
    if gain and asked:
        for m in range(count):
            below = one[first + m] - value * values[column + m]
            entry = values[column + m] + gain * below
            one[first + m], values[column + m] = below, entry
            other[first + m] -= asked * entry
    elif gain:
        for m in range(count):
            below = one[first + m] - value * values[column + m]
            one[first + m] = below
            values[column + m] += gain * below
    elif asked:
        for m in range(count):
            other[first + m] -= asked * values[column + m]


@kernel
def follow(factor: Factor, earthing: Path, earthed: int, asking: Path, node: int) -> float:
    """Holds `earthed` at 0 from now on, and then gives the potential of `node`.

    Either may be NO_NODE. Earthing is the rank-one update of Gill, Golub, Murray and Saunders
    (1974), in the limit of an infinite conductance to earth.
    """
    first, parent, panel_of, row_start, rows, value_start, values, inverse_pivots = factor
    resistance, beyond = 0.0, len(parent)
    to_earth = beyond if earthed == NO_NODE else panel_of[earthed]
    to_ask = beyond if node == NO_NODE else panel_of[node]
    earthing.spread[earthed], asking.spread[node] = earthed != NO_NODE, node != NO_NODE
    while min(to_earth, to_ask) < beyond:
        panel = min(to_earth, to_ask)
        own = rows[row_start[panel] : row_start[panel + 1]]
        size, width, start = len(own), first[panel + 1] - first[panel], value_start[panel]
        # A path that does not come this way has zeros at the panel's own nodes.
        for path in earthing, asking:
            for n in range(size):
                path.local[n], path.spread[own[n]] = path.spread[own[n]], 0.0
        for n in range(width):
            value, asked, inverse = earthing.local[n], asking.local[n], inverse_pivots[own[n]]
            gain = 0.0
            if abs(value) >= 1e-30 and inverse:  # An earthed node's column is all zeros.
                before, resistance = resistance, resistance + value * value * inverse
                gain = value * inverse / resistance
                inverse_pivots[own[n]] = inverse = inverse * before / resistance
            asked = asked if abs(asked) >= 1e-30 and inverse else 0.0
            _pass(values, start, n, size, earthing.local, asking.local, gain, asked)
            start += size - n - 1
        for path in earthing, asking:
            for n in range(width, size):
                path.spread[own[n]] = path.local[n]
        onward = parent[panel] if parent[panel] >= 0 else beyond
        to_earth = onward if to_earth == panel else to_earth
        to_ask = onward if to_ask == panel else to_ask
    potential = asking.spread[-1]
    earthing.spread[-1] = asking.spread[-1] = 0.0
    return float(potential)


@kernel
def _dot(one: Floats, other: Floats) -> float:
    """In four sums, which need not wait for one another."""
    a = b = c = d = 0.0
    for quarter in range(len(one) >> 2):
        at = 4 * quarter
        a, b = a + one[at] * other[at], b + one[at + 1] * other[at + 1]
        c, d = c + one[at + 2] * other[at + 2], d + one[at + 3] * other[at + 3]
    for at in range(len(one) & ~3, len(one)):
        a += one[at] * other[at]
    return (a + b) + (c + d)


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
            local[n] = field[own[n]] = -_dot(column, below) if inverse_pivots[own[n]] else 0.0
