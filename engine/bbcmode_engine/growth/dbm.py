"""The dielectric breakdown model (Niemeyer, Pietronero and Wiesmann, 1984), as in chapter 8.

The potential φ obeys Laplace's equation, and is 0 on the cluster and 1 at a distant source. A cell
beside the cluster is added with a probability in proportion to φ^η, equation (8.8).

Cells are chosen by rejection sampling. Growth only lowers φ, so an old value is an upper bound on
the present one. A cell is proposed by the weight of its bound, and accepted with the ratio of its
true weight to that. This gives (8.8) exactly, and needs the true φ at only one cell.

After many rejections, the bounds are refreshed from the whole field. Each panel of the field is
computed only when first needed, which is before any new cell has changed that part of the factor.

At η = 0 it matters only whether φ is 0, so on open ground a search replaces the field.

A `cell` is a flat index into the lattice. A `node` is its number in the factor (see `dissection`).
"""

import math
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from bbcmode_engine.background import run_interruptibly
from bbcmode_engine.growth.dissection import BARRIER, Factor, factorise
from bbcmode_engine.growth.domain import Domain
from bbcmode_engine.growth.enclosure import reaches_outside
from bbcmode_engine.growth.potential import (
    Paths,
    earth_node,
    new_paths,
    potential_at,
    solve,
    solve_panel,
)
from bbcmode_engine.jit import kernel
from bbcmode_engine.portable_maths import power
from bbcmode_engine.record import Bytes, Cells, Floats, Integers, Mask, Record
from bbcmode_engine.rng import new_stream, next_uniform
from bbcmode_engine.sum_tree import (
    get_weight,
    new_sum_tree,
    next_nonzero_item,
    sample_item,
    set_weight,
)

_MIN_POTENTIAL = (
    1e-12  # A potential below this is rounding error, in a hole that nothing can reach.
)
_REJECTIONS_PER_REFRESH = 60
_CELLS_PER_BATCH = 200  # Python can notice Ctrl-C only between batches.


class _State(Record):
    """The settings and progress of a run."""

    eta: float
    by_bonds: bool  # whether a cell's weight is multiplied by its number of occupied neighbours
    width: int  # of the lattice
    centre: int  # the cell of the first seed
    stop_radius: float
    cells: int  # the number that are occupied
    rejections: int  # since the last refresh
    refreshes: int  # the number so far
    stopped: bool
    needs_field: bool
    radius: float  # the greatest distance of an occupied cell from the centre


class _Arrays(NamedTuple):
    """The arrays of a run, which kernels cannot allocate for themselves."""

    nodes: Integers  # by cell; the last node stands for the whole source
    occupied: Bytes  # by cell
    bounds: Floats  # an upper bound on φ, by node
    field: Floats  # φ at the last refresh, by node
    panel_refreshes: Integers  # by panel, the refresh at which it was last solved
    tree: Floats  # a sum tree of the weights by which cells are proposed
    paths: Paths
    passable: Bytes  # by cell, 1 if it is free and not occupied
    search_stack: Integers
    order: Integers  # the occupied cells, in order of arrival
    stream: Integers


@kernel
def _growth_weight(state: _State, arrays: _Arrays, cell: int) -> float:
    """Return φ^η for a cell beside the cluster, using its bound as φ, or 0 for any other cell."""
    occupied, width = arrays.occupied, state.width
    bonds = (
        occupied[cell - 1] + occupied[cell + 1] + occupied[cell - width] + occupied[cell + width]
    )
    potential = arrays.bounds[arrays.nodes[cell]]
    if occupied[cell] or not bonds or potential < _MIN_POTENTIAL:
        return 0.0
    return float(power(potential, state.eta) * (bonds if state.by_bonds else 1))


@kernel
def _is_free(arrays: _Arrays, cell: int) -> bool:
    """Return whether a cell is none of a barrier, the source and the cluster."""
    source_node = len(arrays.bounds) - 1
    return bool(BARRIER < arrays.nodes[cell] < source_node and not arrays.occupied[cell])


@kernel
def _potential(state: _State, factor: Factor, arrays: _Arrays, cell: int) -> float:
    """Return the true φ at a cell. With no field, return 0 if it is enclosed and 1 if not."""
    if state.needs_field:
        return potential_at(factor, arrays.paths, arrays.nodes[cell])
    reach = state.radius + 1.5
    is_open = reaches_outside(
        arrays.passable, arrays.search_stack, state.width, state.centre, reach, cell
    )
    return 1.0 if is_open else 0.0


@kernel
def _refresh_bound(state: _State, factor: Factor, arrays: _Arrays, cell: int) -> None:
    """Bring a cell's bound up to the last refresh, solving any stale panels from the root down."""
    node, solved_at = arrays.nodes[cell], arrays.panel_refreshes
    if not (state.needs_field and BARRIER < node < len(factor.panel_of)):
        return
    while solved_at[factor.panel_of[node]] != state.refreshes:
        panel = factor.panel_of[node]
        while factor.parent[panel] >= 0 and solved_at[factor.parent[panel]] != state.refreshes:
            panel = factor.parent[panel]
        solve_panel(factor, arrays.paths, panel, arrays.field)
        for panel_node in range(factor.first[panel], factor.first[panel + 1]):
            arrays.bounds[panel_node] = arrays.field[panel_node]
        solved_at[panel] = state.refreshes


@kernel
def _tighten_bounds(state: _State, arrays: _Arrays, cell: int) -> None:
    """Lower the bounds round a new cell, which saves many rejections.

    φ is the mean of its neighbours' values, so the mean of their bounds is also a bound.
    """
    nodes, bounds, width = arrays.nodes, arrays.bounds, state.width
    sides = 1, width, -1, -width
    for offset in (*sides, width + 1, width - 1, -width - 1, 1 - width, *sides):
        neighbour = cell + offset
        if _is_free(arrays, neighbour):
            total = count = 0.0
            for side in sides:
                if nodes[neighbour + side] != BARRIER:
                    total += bounds[nodes[neighbour + side]]
                    count += 1
            bounds[nodes[neighbour]] = min(bounds[nodes[neighbour]], total / count)


@kernel
def _occupy(state: _State, factor: Factor, arrays: _Arrays, cell: int) -> None:
    """Add a cell to the cluster. It must be the last cell whose true φ was computed."""
    nodes, width = arrays.nodes, state.width
    for down in range(-2, 3):
        for across in range(-2, 3):
            if 0 <= cell + down * width + across < len(nodes):
                _refresh_bound(state, factor, arrays, cell + down * width + across)
    if state.needs_field:
        earth_node(factor, arrays.paths, nodes[cell])
    arrays.passable[cell] = 0
    arrays.occupied[cell] = 1
    arrays.bounds[nodes[cell]] = 0.0
    arrays.order[state.cells] = cell
    state.cells += 1
    set_weight(arrays.tree, cell, 0.0)

    sides = 1, width, -1, -width
    source_node = len(arrays.bounds) - 1
    for side in sides:
        if nodes[cell + side] == source_node:
            state.stopped = True
    if state.stopped:
        return

    _tighten_bounds(state, arrays, cell)
    for side in sides:
        if _is_free(arrays, cell + side):
            set_weight(arrays.tree, cell + side, _growth_weight(state, arrays, cell + side))
    x, y = cell % width - state.centre % width, cell // width - state.centre // width
    state.radius = max(state.radius, math.sqrt(x * x + y * y))
    if state.radius >= state.stop_radius:
        state.stopped = True


@kernel
def _plant_seed(state: _State, factor: Factor, arrays: _Arrays, cell: int) -> None:
    """Occupy a cell that was not proposed. Computing its φ first is what prepares the factor."""
    _potential(state, factor, arrays, cell)
    _occupy(state, factor, arrays, cell)


@kernel
def _refresh_all_bounds(state: _State, factor: Factor, arrays: _Arrays) -> None:
    """Reset the bound, and so the weight, of every candidate cell to its true value."""
    state.refreshes += 1
    cell = next_nonzero_item(arrays.tree, 0)
    while cell >= 0:
        if state.needs_field:
            _refresh_bound(state, factor, arrays, cell)
        else:
            arrays.bounds[arrays.nodes[cell]] = _potential(state, factor, arrays, cell)
        weight = _growth_weight(state, arrays, cell)
        if weight != get_weight(arrays.tree, cell):
            set_weight(arrays.tree, cell, weight)
        cell = next_nonzero_item(arrays.tree, cell + 1)
    state.rejections = 0


@kernel
def _grow(state: _State, factor: Factor, arrays: _Arrays, until: int) -> None:
    """Propose and accept cells until the cluster has `until` of them, or stops."""
    tree = arrays.tree
    while state.cells < until and not state.stopped:
        if not tree[1]:  # The root holds the total weight, so no cell can grow.
            state.stopped = True
            return
        cell = sample_item(tree, next_uniform(arrays.stream))
        node, proposed_weight = arrays.nodes[cell], get_weight(tree, cell)
        arrays.bounds[node] = _potential(state, factor, arrays, cell)
        weight = _growth_weight(state, arrays, cell)
        if next_uniform(arrays.stream) * proposed_weight < weight:
            _occupy(state, factor, arrays, cell)
        else:
            set_weight(tree, cell, weight)
            state.rejections += 1
            if state.rejections >= _REJECTIONS_PER_REFRESH:
                _refresh_all_bounds(state, factor, arrays)


class DbmModel:
    """A cluster that grows from the seeds of a site.

    It stops at `stop_radius` from the first seed, or on reaching the source. With `by_bonds`, a
    cell's weight is multiplied by the number of its sides that touch the cluster.
    """

    def __init__(
        self, site: Domain, eta: float, by_bonds: bool, stop_radius: float, seed: int
    ) -> None:
        self.site = site
        width = site.free.shape[1]
        # The seeds still to be planted, each as the cluster's size at that time and its cell.
        self._seeds = sorted((after, row * width + column) for row, column, after in site.seeds)
        self._state = state = _State.zeroed()
        state.eta, state.by_bonds, state.stop_radius = eta, by_bonds, stop_radius
        centre_row, centre_column, _ = site.seeds[0]
        state.width, state.centre = width, centre_row * width + centre_column
        self._seed = seed
        # The search that replaces the field takes any cell just beyond the cluster to be open.
        # That is true only if no shore and no source is so near.
        is_plain = len(site.seeds) == 1 and not site.water.any()
        state.needs_field = eta > 0 or not is_plain or stop_radius > width / 2 - 5
        self._order = np.zeros(int(site.free.sum()) + 1, np.int64)
        # These serve `potential` in a run that grows without the field.
        self._earthed = np.zeros(site.free.shape, bool)
        self._late_paths: Paths | None = None

    @cached_property
    def _solver(self) -> tuple[Factor, Integers]:
        """The factor and each cell's node. They are slow to compute, and not always needed."""
        return run_interruptibly(factorise, self.site.free, self.site.source)

    @cached_property
    def _kernel_inputs(self) -> tuple[Factor, _Arrays]:
        free, count = self.site.free, len(self._order)
        if self._state.needs_field:
            factor, nodes = self._solver
        else:
            one_cell = np.pad([[True]], 1)
            factor, _ = factorise(one_cell, ~one_cell)  # The kernels need one, though it is unused.
            nodes = np.where(self.site.source, count - 1, BARRIER)
            nodes[free] = np.arange(count - 1)
        return factor, _Arrays(
            nodes=nodes.ravel(),
            occupied=np.zeros(nodes.size, np.uint8),
            bounds=np.ones(count),
            field=np.ones(count),
            panel_refreshes=np.zeros(len(factor.parent), np.int64),
            tree=new_sum_tree(nodes.size),
            paths=new_paths(factor),
            passable=free.ravel().astype(np.uint8),
            search_stack=np.zeros(count + 1, np.int64),
            order=self._order,
            stream=new_stream(self._seed),
        )

    @property
    def stopped(self) -> bool:
        return bool(self._state.stopped)

    @property
    def cells(self) -> Cells:
        """Each cell's x and y from the first seed, with y upwards, in order of arrival."""
        row, column = np.divmod(self._order[: self._state.cells], self._state.width)
        centre_row, centre_column, _ = self.site.seeds[0]
        return np.column_stack([column - centre_column, centre_row - row]).astype(np.int32)

    def grow(self, count: int) -> None:
        """Add up to `count` cells, planting each seed when its turn comes."""
        state = self._state
        factor, arrays = self._kernel_inputs
        until = state.cells + count
        _grow(state, factor, arrays, 0)  # This adds nothing, but has the kernel compiled at once.
        while state.cells < until and not state.stopped:
            next_seed_at = self._seeds[0][0] if self._seeds else until
            if next_seed_at > state.cells:
                _grow(
                    state, factor, arrays, min(until, next_seed_at, state.cells + _CELLS_PER_BATCH)
                )
            else:
                _, cell = self._seeds.pop(0)
                if not arrays.occupied[cell]:
                    _plant_seed(state, factor, arrays, cell)

    def potential(self) -> NDArray[np.float64]:
        """Return φ at each cell, with 0 on the cluster and on barriers."""
        factor, nodes = self._solver
        _, arrays = self._kernel_inputs
        occupied = arrays.occupied.reshape(nodes.shape) > 0
        field = np.empty_like(arrays.bounds)
        paths = arrays.paths if self._state.needs_field else self._earth_outline(occupied)
        solve(factor, paths, field)
        return np.where((nodes == BARRIER) | occupied, 0, field[nodes].clip(0, 1))

    def _earth_outline(self, occupied: Mask) -> Paths:
        """Earth the cluster's outer cells in the factor, for a run that grew without the field."""
        from scipy import ndimage

        factor, nodes = self._solver
        self._late_paths = paths = self._late_paths or new_paths(factor)
        regions, _ = ndimage.label((nodes != BARRIER) & ~occupied)
        outside = np.isin(regions, np.unique(regions[self.site.source]))
        new_outline = ndimage.binary_dilation(outside) & occupied & ~self._earthed
        for node in nodes[new_outline].tolist():
            potential_at(factor, paths, node)
            earth_node(factor, paths, node)
        self._earthed |= new_outline
        return paths
