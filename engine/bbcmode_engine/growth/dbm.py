"""The dielectric breakdown model (Niemeyer, Pietronero and Wiesmann, 1984), chapter 8.

(8.8): a site beside the cluster grows with a probability in proportion to φ^η.

Growth only lowers φ, so an old value is a ceiling on the new one. A site is proposed by its
ceiling and accepted by the ratio of its true weight to that, which gives (8.8) exactly.

Now and then the ceilings are renewed from the whole field. Each part of that is worked out only
when it is first needed, which is before any earthing has changed that part of the factor.

At η = 0 it matters only whether φ is 0, so on open ground no field is solved.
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

_ENCLOSED = 1e-12  # A potential below this is rounding error, in a hole that nothing can reach.
_REJECTIONS_TO_A_RENEWAL = 60


class _State(Record):
    eta: float
    by_bonds: bool
    width: int
    centre: int
    stop_radius: float
    cells: int
    rejections: int
    renewals: int
    stopped: bool
    needs_the_field: bool
    radius: float


class _Arrays(NamedTuple):
    nodes: Integers  # of each cell of the flattened lattice
    occupied: Bytes
    ceilings: Floats  # by node
    field: Floats  # at the last renewal
    renewed: Integers  # which renewal each panel has had
    tree: Floats
    paths: Paths
    passable: Bytes
    waiting: Integers
    order: Integers
    stream: Integers


@kernel
def _weight(state: _State, arrays: _Arrays, cell: int) -> float:
    occupied, width = arrays.occupied, state.width
    bonds = (
        occupied[cell - 1] + occupied[cell + 1] + occupied[cell - width] + occupied[cell + width]
    )
    potential = arrays.ceilings[arrays.nodes[cell]]
    if occupied[cell] or not bonds or potential < _ENCLOSED:
        return 0.0
    return float(power(potential, state.eta) * (bonds if state.by_bonds else 1))


@kernel
def _is_free(arrays: _Arrays, cell: int) -> bool:
    return bool(
        BARRIER < arrays.nodes[cell] < len(arrays.ceilings) - 1 and not arrays.occupied[cell]
    )


@kernel
def _potential(state: _State, factor: Factor, arrays: _Arrays, cell: int) -> float:
    if state.needs_the_field:
        return potential_at(factor, arrays.paths, arrays.nodes[cell])
    place = state.width, state.centre, state.radius + 1.5
    return 1.0 if reaches_outside(arrays.passable, arrays.waiting, *place, cell) else 0.0


@kernel
def _renew(state: _State, factor: Factor, arrays: _Arrays, cell: int) -> None:
    """Brings a cell's ceiling up to the last renewal."""
    node, renewed = arrays.nodes[cell], arrays.renewed
    if not (state.needs_the_field and BARRIER < node < len(factor.panel_of)):
        return
    while renewed[factor.panel_of[node]] != state.renewals:
        panel = factor.panel_of[node]
        while factor.parent[panel] >= 0 and renewed[factor.parent[panel]] != state.renewals:
            panel = factor.parent[panel]
        solve_panel(factor, arrays.paths, panel, arrays.field)
        for own in range(factor.first[panel], factor.first[panel + 1]):
            arrays.ceilings[own] = arrays.field[own]
        renewed[panel] = state.renewals


@kernel
def _occupy(state: _State, factor: Factor, arrays: _Arrays, cell: int) -> None:
    nodes, ceilings, width = arrays.nodes, arrays.ceilings, state.width
    for down in range(-2, 3):
        for across in range(-2, 3):
            if 0 <= cell + down * width + across < len(nodes):
                _renew(state, factor, arrays, cell + down * width + across)
    if state.needs_the_field:
        earth_node(factor, arrays.paths, nodes[cell])
    arrays.passable[cell] = 0
    arrays.occupied[cell], ceilings[nodes[cell]], arrays.order[state.cells] = 1, 0.0, cell
    state.cells += 1
    set_weight(arrays.tree, cell, 0.0)
    steps = 1, width, -1, -width
    for step in steps:
        state.stopped |= nodes[cell + step] == len(ceilings) - 1
    if state.stopped:
        return
    # The mean of its neighbours' ceilings is a ceiling too, and spares many a rejection.
    for step in (*steps, width + 1, width - 1, -width - 1, 1 - width, *steps):
        if _is_free(arrays, cell + step):
            total = count = 0.0
            for onward in steps:
                if nodes[cell + step + onward] != BARRIER:
                    total, count = total + ceilings[nodes[cell + step + onward]], count + 1
            ceilings[nodes[cell + step]] = min(ceilings[nodes[cell + step]], total / count)
    for step in steps:
        if _is_free(arrays, cell + step):
            set_weight(arrays.tree, cell + step, _weight(state, arrays, cell + step))
    x, y = cell % width - state.centre % width, cell // width - state.centre // width
    state.radius = max(state.radius, math.sqrt(x * x + y * y))
    state.stopped |= state.radius >= state.stop_radius


@kernel
def _sow(state: _State, factor: Factor, arrays: _Arrays, cell: int) -> None:
    _potential(state, factor, arrays, cell)
    _occupy(state, factor, arrays, cell)


@kernel
def _refresh(state: _State, factor: Factor, arrays: _Arrays) -> None:
    state.renewals += 1
    cell = next_nonzero_item(arrays.tree, 0)
    while cell >= 0:
        if state.needs_the_field:
            _renew(state, factor, arrays, cell)
        else:
            arrays.ceilings[arrays.nodes[cell]] = _potential(state, factor, arrays, cell)
        weight = _weight(state, arrays, cell)
        if weight != get_weight(arrays.tree, cell):
            set_weight(arrays.tree, cell, weight)
        cell = next_nonzero_item(arrays.tree, cell + 1)
    state.rejections = 0


@kernel
def _grow(state: _State, factor: Factor, arrays: _Arrays, until: int) -> None:
    tree = arrays.tree
    while state.cells < until and not state.stopped:
        if not tree[1]:
            state.stopped = True
            return
        cell = sample_item(tree, next_uniform(arrays.stream))
        node, proposed = arrays.nodes[cell], get_weight(tree, cell)
        arrays.ceilings[node] = _potential(state, factor, arrays, cell)
        weight = _weight(state, arrays, cell)
        if next_uniform(arrays.stream) * proposed < weight:
            _occupy(state, factor, arrays, cell)
        else:
            set_weight(tree, cell, weight)
            state.rejections += 1
            if state.rejections >= _REJECTIONS_TO_A_RENEWAL:
                _refresh(state, factor, arrays)


class DbmModel:
    """It stops at `stop_radius` from the first seed, or on reaching the source."""

    def __init__(
        self, site: Domain, eta: float, by_bonds: bool, stop_radius: float, seed: int
    ) -> None:
        self.site = site
        width = site.free.shape[1]
        self._seeds = sorted((after, row * width + column) for row, column, after in site.seeds)
        self._state = state = _State.zeroed()
        state.eta, state.by_bonds, state.stop_radius = eta, by_bonds, stop_radius
        state.width, state.centre = width, site.seeds[0][0] * width + site.seeds[0][1]
        self._seed = seed
        # A search can stop just beyond the cluster only if no shore and no source is that near.
        is_plain = len(site.seeds) == 1 and not site.water.any()
        state.needs_the_field = eta > 0 or not is_plain or stop_radius > width / 2 - 5
        self._order = np.zeros(int(site.free.sum()) + 1, np.int64)
        self._earthed = np.zeros(site.free.shape, bool)  # by `potential`, when growth needs none
        self._late_paths: Paths | None = None

    @cached_property
    def _solver(self) -> tuple[Factor, Integers]:
        return run_interruptibly(factorise, self.site.free, self.site.source)

    @cached_property
    def _parts(self) -> tuple[Factor, _Arrays]:
        free, count = self.site.free, len(self._order)
        if self._state.needs_the_field:
            factor, nodes = self._solver
        else:
            one_cell = np.pad([[True]], 1)
            factor, _ = factorise(one_cell, ~one_cell)  # The kernels must be given one.
            nodes = np.where(self.site.source, count - 1, BARRIER)
            nodes[free] = np.arange(count - 1)
        return factor, _Arrays(
            nodes.ravel(),
            np.zeros(nodes.size, np.uint8),
            np.ones(count),
            np.ones(count),
            np.zeros(len(factor.parent), np.int64),
            new_sum_tree(nodes.size),
            new_paths(factor),
            free.ravel().astype(np.uint8),
            np.zeros(count + 1, np.int64),
            self._order,
            new_stream(self._seed),
        )

    @property
    def stopped(self) -> bool:
        return bool(self._state.stopped)

    @property
    def cells(self) -> Cells:
        """In order of arrival."""
        row, column = np.divmod(self._order[: self._state.cells], self._state.width)
        centre_row, centre_column, _ = self.site.seeds[0]
        return np.column_stack([column - centre_column, centre_row - row]).astype(np.int32)

    def grow(self, count: int) -> None:
        state, parts = self._state, self._parts
        until = state.cells + count
        _grow(state, *parts, 0)
        while state.cells < until and not state.stopped:
            if self._seeds and self._seeds[0][0] <= state.cells:
                _, cell = self._seeds.pop(0)
                if not parts[1].occupied[cell]:
                    _sow(state, *parts, cell)
            else:
                next_seed = self._seeds[0][0] if self._seeds else until
                _grow(state, *parts, min(until, next_seed, state.cells + 200))

    def potential(self) -> NDArray[np.float64]:
        """φ at each cell, and 0 on a barrier."""
        (factor, nodes), arrays = self._solver, self._parts[1]
        occupied, field = arrays.occupied.reshape(nodes.shape) > 0, np.empty_like(arrays.ceilings)
        paths = arrays.paths if self._state.needs_the_field else self._caught_up(occupied)
        solve(factor, paths, field)
        return np.where((nodes == BARRIER) | occupied, 0, field[nodes].clip(0, 1))

    def _caught_up(self, occupied: Mask) -> Paths:
        """Earths the cluster's outside, where growth has had no need to."""
        from scipy import ndimage

        factor, nodes = self._solver
        self._late_paths = paths = self._late_paths or new_paths(factor)
        regions, _ = ndimage.label((nodes != BARRIER) & ~occupied)
        outside = np.isin(regions, np.unique(regions[self.site.source]))
        shore = ndimage.binary_dilation(outside) & occupied & ~self._earthed
        for node in nodes[shore].tolist():
            potential_at(factor, paths, node)
            earth_node(factor, paths, node)
        self._earthed |= shore
        return paths
