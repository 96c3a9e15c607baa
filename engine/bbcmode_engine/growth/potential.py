"""The exact solution of Laplace's equation (8.9), kept up to date as cells are earthed.

One node's potential, or its earthing, touches only the panels between it and the root. Reading
those from memory is most of the work, so an earthing waits in each panel until that is next read.

Earthing is the rank-one update of Gill, Golub, Murray and Saunders (1974), in the limit of an
infinite conductance to earth.
"""

from typing import NamedTuple

import numpy as np

from bbcmode_engine.growth.dissection import Factor
from bbcmode_engine.jit import inlined_kernel, kernel
from bbcmode_engine.record import Bytes, Floats

_NIL = 1e-30  # Smaller numbers matter to nothing, and their products are slow.


class Paths(NamedTuple):
    """What the last node to come through each panel left there."""

    brought: Floats  # as the factor's rows
    resistance: Floats  # that it had met before the panel
    is_due: Bytes  # whether it has since been earthed, and the panel is yet to be updated
    spread: Floats  # scratch, by node, and all zeros between calls
    earthing: Floats  # scratch, for one panel
    asking: Floats


def new_paths(factor: Factor) -> Paths:
    panels, deepest = len(factor.parent), np.diff(factor.row_start).max() + 1
    return Paths(
        np.zeros(len(factor.rows)),
        np.zeros(panels),
        np.zeros(panels, np.uint8),
        np.zeros(len(factor.panel_of) + 1),
        np.zeros(deepest),
        np.zeros(deepest),
    )


class _Column(NamedTuple):
    """What a pass does to one: `gain` updates it by the earthing, and `asked` reads it."""

    start: np.uint64  # of the part that is still to do
    value: float
    gain: float
    asked: float


@kernel
def _row_0(panel_start: int, size: int, n: int) -> int:
    """Where column `n` would start, if it had the rows down to its diagonal too."""
    return panel_start + (n * (2 * size - n - 1) >> 1) - n - 1


@inlined_kernel
def _entry(
    values: Floats, column: _Column, row: int, one: float, other: float
) -> tuple[float, float]:
    below = one - column.value * values[column.start + row]
    values[column.start + row] = entry = values[column.start + row] + column.gain * below
    return below, other - column.asked * entry


@inlined_kernel
def _pass_four(
    values: Floats, a: _Column, b: _Column, c: _Column, d: _Column, one: Floats, other: Floats
) -> None:
    """Four at once load and store the two paths a quarter as often."""
    if a.gain or b.gain or c.gain or d.gain:
        for row in range(np.uint64(len(one))):
            x, y = _entry(values, a, row, one[row], other[row])
            x, y = _entry(values, b, row, x, y)
            x, y = _entry(values, c, row, x, y)
            one[row], other[row] = _entry(values, d, row, x, y)
    elif a.asked or b.asked or c.asked or d.asked:
        for row in range(np.uint64(len(one))):
            y = other[row] - a.asked * values[a.start + row] - b.asked * values[b.start + row]
            other[row] = y - c.asked * values[c.start + row] - d.asked * values[d.start + row]


@inlined_kernel
def _begin(
    factor: Factor, panel: int, n: int, stop: int, one: Floats, other: Floats, resistance: float
) -> tuple[_Column, float]:
    """Passes down column `n` as far as row `stop`."""
    node, size = factor.first[panel] + n, len(one)
    value, asked, inverse, gain = one[n], other[n], factor.inverse_pivots[node], 0.0
    if abs(value) >= _NIL and inverse:  # An earthed node's column is all zeros.
        before, resistance = resistance, resistance + value * value * inverse
        gain = value * inverse / resistance
        factor.inverse_pivots[node] = inverse = inverse * before / resistance
    value, asked = value if gain else 0.0, asked if abs(asked) >= _NIL and inverse else 0.0
    start = _row_0(factor.value_start[panel], size, n)
    column = _Column(np.uint64(start + n + 1), value, gain, asked)
    below, beside = one[n + 1 : stop], other[n + 1 : stop]
    for row in range(np.uint64(len(below) if gain or asked else 0)):
        below[row], beside[row] = _entry(factor.values, column, row, below[row], beside[row])
    return _Column(np.uint64(start + stop), value, gain, asked), resistance


@kernel
def _pass(factor: Factor, paths: Paths, panel: int) -> None:
    """Updates the panel if that is due, and carries `paths.asking` through it."""
    start, width = factor.row_start[panel], factor.first[panel + 1] - factor.first[panel]
    size, resistance = factor.row_start[panel + 1] - start, paths.resistance[panel]
    one, other, brought = paths.earthing[:size], paths.asking[:size], paths.brought[start:]
    due, paths.is_due[panel] = float(paths.is_due[panel]), 0
    for n in range(np.uint64(size)):
        one[n], brought[n] = due * brought[n], other[n]
    for stop in range(4, width + 1, 4):
        a, resistance = _begin(factor, panel, stop - 4, stop, one, other, resistance)
        b, resistance = _begin(factor, panel, stop - 3, stop, one, other, resistance)
        c, resistance = _begin(factor, panel, stop - 2, stop, one, other, resistance)
        d, resistance = _begin(factor, panel, stop - 1, stop, one, other, resistance)
        _pass_four(factor.values, a, b, c, d, one[stop:], other[stop:])
    for n in range(width & ~3, width):
        _, resistance = _begin(factor, panel, n, size, one, other, resistance)


@kernel
def potential_at(factor: Factor, paths: Paths, node: int) -> float:
    spread, asking = paths.spread, paths.asking
    panel, resistance, spread[node] = factor.panel_of[node], 0.0, 1.0
    while panel >= 0:
        own = factor.rows[factor.row_start[panel] : factor.row_start[panel + 1]]
        inverses = factor.inverse_pivots[factor.first[panel] : factor.first[panel + 1]]
        for n in range(len(own)):
            asking[n], spread[np.uint64(own[n])] = spread[np.uint64(own[n])], 0.0
        _pass(factor, paths, panel)
        paths.resistance[panel] = resistance
        for n in range(len(inverses)):
            resistance += asking[n] * asking[n] * inverses[n] if abs(asking[n]) >= _NIL else 0.0
        for n in range(np.uint64(len(inverses)), np.uint64(len(own))):
            spread[np.uint64(own[n])] = asking[n]
        panel = factor.parent[panel]
    potential, spread[-1] = spread[-1], 0.0
    return float(potential)


@kernel
def earth_node(factor: Factor, paths: Paths, node: int) -> None:
    """Holds it at 0 from now on. It must be the last whose potential was asked."""
    panel = factor.panel_of[node]
    while panel >= 0:
        paths.is_due[panel], panel = 1, factor.parent[panel]


@kernel
def solve_panel(factor: Factor, paths: Paths, panel: int, field: Floats) -> None:
    """Its nodes' potentials, from those of the panels between it and the root."""
    first, _, _, row_start, rows, value_start, values, inverse_pivots = factor
    local = paths.asking
    if paths.is_due[panel]:
        local[: row_start[panel + 1] - row_start[panel]] = 0.0
        _pass(factor, paths, panel)
    own = rows[row_start[panel] : row_start[panel + 1]]
    size, width, end = len(own), first[panel + 1] - first[panel], value_start[panel + 1]
    for n in range(width, size):
        local[n] = field[own[n]]
    for n in range(width - 1, -1, -1):
        column, below = values[end - (size - n - 1) : end], local[n + 1 :]
        end -= len(column)
        total = 0.0
        for m in range(len(column) if inverse_pivots[own[n]] else 0):
            total -= column[m] * below[m]  # Another order would round otherwise, and risk a hash.
        local[n] = field[own[n]] = total


@kernel
def solve(factor: Factor, paths: Paths, field: Floats) -> None:
    """Every node's potential."""
    field[-1] = 1.0
    for panel in range(len(factor.parent) - 1, -1, -1):
        solve_panel(factor, paths, panel, field)
