"""The exact solution of Laplace's equation (8.9), kept up to date as cells are earthed.

To earth a node is to hold it at potential 0. That is the rank-one update of L D Lᵀ by Gill, Golub,
Murray and Saunders (1974), in the limit of an infinite conductance to earth.

A node's potential comes from forward substitution on its unit vector, here called the query. Its
earthing needs that same vector, here called the update. Both touch only the panels on the path from
the node to the root. Reading those from memory is most of the work, so each panel's update is put
off until the next query passes through it, and one sweep does both.
"""

from typing import NamedTuple

import numpy as np

from bbcmode_engine.growth.dissection import Factor
from bbcmode_engine.jit import inlined_kernel, kernel
from bbcmode_engine.record import Bytes, Floats

_NEGLIGIBLE = 1e-30  # Smaller numbers affect no result, and their products are slow subnormals.


class Paths(NamedTuple):
    """What the last query through each panel left there, in case its node is then earthed."""

    saved_vectors: Floats  # the query as it entered each panel, laid out like the factor's `rows`
    resistance: Floats  # by panel, the sum of query² / D over the panels before it
    is_pending: Bytes  # by panel, whether that node was earthed and the update is still to be made
    by_node: Floats  # scratch space that carries the query between panels; zeros between calls
    update: Floats  # scratch space for the update vector within one panel
    query: Floats  # scratch space for the query vector within one panel


def new_paths(factor: Factor) -> Paths:
    """Return the working arrays for a factor in which nothing has been earthed."""
    panels = len(factor.parent)
    max_rows = np.diff(factor.row_start).max() + 1
    return Paths(
        saved_vectors=np.zeros(len(factor.rows)),
        resistance=np.zeros(panels),
        is_pending=np.zeros(panels, np.uint8),
        by_node=np.zeros(len(factor.panel_of) + 1),
        update=np.zeros(max_rows),
        query=np.zeros(max_rows),
    )


class _Column(NamedTuple):
    """The multipliers with which one column of L is updated, and then applied to the query."""

    start: np.uint64  # the index in the factor's `values` of the first row still to be done
    update_value: float  # the update vector at this column's pivot
    gain: float  # the multiple of the update vector that is added to the column
    query_value: float  # the query vector at this column's pivot


@kernel
def _column_origin(panel_start: int, size: int, n: int) -> int:
    """Return the index at which column `n` would start, if its rows were stored from row 0."""
    return panel_start + (n * (2 * size - n - 1) >> 1) - n - 1


@inlined_kernel
def _update_entry(
    values: Floats, column: _Column, row: int, update: float, query: float
) -> tuple[float, float]:
    """Update one entry of L, and return that row's new values in the update and the query."""
    new_update = update - column.update_value * values[column.start + row]
    entry = values[column.start + row] + column.gain * new_update
    values[column.start + row] = entry
    return new_update, query - column.query_value * entry


@inlined_kernel
def _sweep_four_columns(
    values: Floats, a: _Column, b: _Column, c: _Column, d: _Column, update: Floats, query: Floats
) -> None:
    """Sweep four columns at once, which loads and stores the two vectors a quarter as often."""
    if a.gain or b.gain or c.gain or d.gain:
        for row in range(np.uint64(len(update))):
            u, q = _update_entry(values, a, row, update[row], query[row])
            u, q = _update_entry(values, b, row, u, q)
            u, q = _update_entry(values, c, row, u, q)
            update[row], query[row] = _update_entry(values, d, row, u, q)
    elif a.query_value or b.query_value or c.query_value or d.query_value:
        for row in range(np.uint64(len(update))):
            q = (
                query[row]
                - a.query_value * values[a.start + row]
                - b.query_value * values[b.start + row]
            )
            query[row] = (
                q - c.query_value * values[c.start + row] - d.query_value * values[d.start + row]
            )


@inlined_kernel
def _start_column(
    factor: Factor, panel: int, n: int, stop: int, update: Floats, query: Floats, resistance: float
) -> tuple[_Column, float]:
    """Update the pivot of a panel's column `n`, and sweep the column down to row `stop`.

    Return what is needed to sweep the rest of it, and the new resistance.
    """
    node = factor.first[panel] + n
    update_value, query_value = update[n], query[n]
    inverse = factor.inverse_pivots[node]  # 0 for an earthed node, whose column is then skipped
    gain = 0.0
    if abs(update_value) >= _NEGLIGIBLE and inverse:
        old_resistance = resistance
        resistance = resistance + update_value * update_value * inverse
        gain = update_value * inverse / resistance
        inverse = inverse * old_resistance / resistance
        factor.inverse_pivots[node] = inverse
    if not gain:
        update_value = 0.0
    if not (abs(query_value) >= _NEGLIGIBLE and inverse):
        query_value = 0.0
    origin = _column_origin(factor.value_start[panel], len(update), n)
    column = _Column(np.uint64(origin + n + 1), update_value, gain, query_value)
    updates, queries = update[n + 1 : stop], query[n + 1 : stop]
    if gain or query_value:
        for row in range(np.uint64(len(updates))):
            updates[row], queries[row] = _update_entry(
                factor.values, column, row, updates[row], queries[row]
            )
    return _Column(np.uint64(origin + stop), update_value, gain, query_value), resistance


@kernel
def _sweep_panel(factor: Factor, paths: Paths, panel: int) -> None:
    """Make a panel's pending update, if it has one, and carry `paths.query` through it."""
    start = factor.row_start[panel]
    size = factor.row_start[panel + 1] - start
    width = factor.first[panel + 1] - factor.first[panel]
    resistance = paths.resistance[panel]
    update, query, saved = paths.update[:size], paths.query[:size], paths.saved_vectors[start:]
    # The saved query becomes the update if its node was earthed, and this query is saved instead.
    update_scale = float(paths.is_pending[panel])
    paths.is_pending[panel] = 0
    for n in range(np.uint64(size)):
        update[n] = update_scale * saved[n]
        saved[n] = query[n]
    for stop in range(4, width + 1, 4):
        a, resistance = _start_column(factor, panel, stop - 4, stop, update, query, resistance)
        b, resistance = _start_column(factor, panel, stop - 3, stop, update, query, resistance)
        c, resistance = _start_column(factor, panel, stop - 2, stop, update, query, resistance)
        d, resistance = _start_column(factor, panel, stop - 1, stop, update, query, resistance)
        _sweep_four_columns(factor.values, a, b, c, d, update[stop:], query[stop:])
    for n in range(width - width % 4, width):
        _, resistance = _start_column(factor, panel, n, size, update, query, resistance)


@kernel
def potential_at(factor: Factor, paths: Paths, node: int) -> float:
    """Return one node's potential, and leave in `paths` what is needed to earth it."""
    by_node, query = paths.by_node, paths.query
    by_node[node] = 1.0
    panel = factor.panel_of[node]
    resistance = 0.0
    while panel >= 0:
        panel_rows = factor.rows[factor.row_start[panel] : factor.row_start[panel + 1]]
        inverses = factor.inverse_pivots[factor.first[panel] : factor.first[panel + 1]]
        for n in range(len(panel_rows)):
            query[n] = by_node[np.uint64(panel_rows[n])]
            by_node[np.uint64(panel_rows[n])] = 0.0
        _sweep_panel(factor, paths, panel)
        paths.resistance[panel] = resistance
        for n in range(len(inverses)):
            resistance += query[n] * query[n] * inverses[n] if abs(query[n]) >= _NEGLIGIBLE else 0.0
        for n in range(np.uint64(len(inverses)), np.uint64(len(panel_rows))):
            by_node[np.uint64(panel_rows[n])] = query[n]
        panel = factor.parent[panel]
    potential = by_node[-1]  # the share of the query that has reached the source
    by_node[-1] = 0.0
    return float(potential)


@kernel
def earth_node(factor: Factor, paths: Paths, node: int) -> None:
    """Hold a node at potential 0 from now on. It must be the last one given to `potential_at`."""
    panel = factor.panel_of[node]
    while panel >= 0:
        paths.is_pending[panel] = 1
        panel = factor.parent[panel]


@kernel
def solve_panel(factor: Factor, paths: Paths, panel: int, field: Floats) -> None:
    """Compute a panel's potentials from its ancestors' in `field`, by back substitution."""
    first, _, _, row_start, rows, value_start, values, inverse_pivots = factor
    local = paths.query
    if paths.is_pending[panel]:
        local[: row_start[panel + 1] - row_start[panel]] = 0.0
        _sweep_panel(factor, paths, panel)
    panel_rows = rows[row_start[panel] : row_start[panel + 1]]
    size, width = len(panel_rows), first[panel + 1] - first[panel]
    end = value_start[panel + 1]
    for n in range(width, size):
        local[n] = field[panel_rows[n]]
    for n in range(width - 1, -1, -1):
        column, below = values[end - (size - n - 1) : end], local[n + 1 :]
        end -= len(column)
        total = 0.0
        if inverse_pivots[panel_rows[n]]:  # An earthed node stays at 0.
            # Summing in another order would round differently, and could change a run's hash.
            for m in range(len(column)):
                total -= column[m] * below[m]
        local[n] = field[panel_rows[n]] = total


@kernel
def solve(factor: Factor, paths: Paths, field: Floats) -> None:
    """Fill `field` with every node's potential."""
    field[-1] = 1.0
    for panel in range(len(factor.parent) - 1, -1, -1):
        solve_panel(factor, paths, panel, field)
