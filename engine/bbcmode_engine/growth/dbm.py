"""The dielectric breakdown model (Niemeyer, Pietronero and Wiesmann, 1984), chapter 8.

(8.8): a site beside the cluster grows with a probability in proportion to φ^η.

Growth only lowers φ, so an old value is a ceiling on the new one. A site is proposed by its
ceiling and accepted by the ratio of its true weight to that, which gives (8.8) exactly.

At η = 0 it matters only whether φ is 0, so on open ground no field is solved.
"""

import math
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from bbcmode_engine.chance import new_stream, next_fraction
from bbcmode_engine.growth.dissection import BARRIER, Factor, factorise
from bbcmode_engine.growth.enclosure import is_open
from bbcmode_engine.growth.potential import NO_NODE, Path, follow, new_path, solve
from bbcmode_engine.growth.site import Site
from bbcmode_engine.jit import interruptibly, kernel
from bbcmode_engine.portable import power
from bbcmode_engine.record import Bytes, Cells, Floats, Integers, Record
from bbcmode_engine.weights import draw_item, new_weights, next_item, set_weight, weight_of

_ENCLOSED = 1e-12  # A potential below this is rounding error, in a hole that nothing can reach.
_REJECTIONS_TO_A_SOLVE = 60  # about what solving the whole field costs


class _State(Record):
    eta: float
    by_bonds: bool
    width: int
    centre: int
    stop_radius: float
    cells: int
    rejections: int
    stopped: bool
    unearthed: int  # the node that was last occupied, until the factor has been told
    needs_the_field: bool
    radius: float


class _Arrays(NamedTuple):
    nodes: Integers  # of each cell of the flattened lattice
    occupied: Bytes
    ceilings: Floats  # by node
    tree: Floats
    earthing: Path
    asking: Path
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
    """With NO_NODE for a cell, it only brings the factor up to date."""
    if not state.needs_the_field:
        place = state.width, state.centre, state.radius + 1.5
        return 1.0 if cell >= 0 and is_open(arrays.passable, arrays.waiting, *place, cell) else 0.0
    earthed, state.unearthed = state.unearthed, NO_NODE
    node = arrays.nodes[cell] if cell >= 0 else NO_NODE
    return follow(factor, arrays.earthing, earthed, arrays.asking, node)


@kernel
def _occupy(state: _State, arrays: _Arrays, cell: int) -> None:
    nodes, ceilings, width = arrays.nodes, arrays.ceilings, state.width
    state.unearthed, arrays.passable[cell] = nodes[cell], 0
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
def _refresh(state: _State, factor: Factor, arrays: _Arrays) -> None:
    if state.needs_the_field:
        solve(factor, arrays.asking.local, arrays.ceilings)
    cell = next_item(arrays.tree, 0)
    while cell >= 0:
        if not state.needs_the_field:
            arrays.ceilings[arrays.nodes[cell]] = _potential(state, factor, arrays, cell)
        weight = _weight(state, arrays, cell)
        if weight != weight_of(arrays.tree, cell):
            set_weight(arrays.tree, cell, weight)
        cell = next_item(arrays.tree, cell + 1)
    state.rejections = 0


@kernel
def _grow(state: _State, factor: Factor, arrays: _Arrays, until: int) -> None:
    tree = arrays.tree
    while state.cells < until and not state.stopped:
        if not tree[1]:
            state.stopped = True
            return
        cell = draw_item(tree, next_fraction(arrays.stream))
        node, proposed = arrays.nodes[cell], weight_of(tree, cell)
        arrays.ceilings[node] = _potential(state, factor, arrays, cell)
        weight = _weight(state, arrays, cell)
        if next_fraction(arrays.stream) * proposed < weight:
            _occupy(state, arrays, cell)
        else:
            set_weight(tree, cell, weight)
            state.rejections += 1
            if state.rejections >= _REJECTIONS_TO_A_SOLVE:
                _refresh(state, factor, arrays)


class DbmModel:
    """It stops at `stop_radius` from the first seed, or on reaching the source."""

    def __init__(
        self, site: Site, eta: float, by_bonds: bool, stop_radius: float, seed: int
    ) -> None:
        self.site = site
        width = site.free.shape[1]
        self._seeds = sorted((after, row * width + column) for row, column, after in site.seeds)
        self._state = state = _State.zeroed()
        state.eta, state.by_bonds, state.stop_radius = eta, by_bonds, stop_radius
        state.width, state.centre = width, site.seeds[0][0] * width + site.seeds[0][1]
        state.unearthed, self._seed = NO_NODE, seed
        # A search can stop just beyond the cluster only if no shore and no source is that near.
        is_plain = len(site.seeds) == 1 and not site.water.any()
        state.needs_the_field = eta > 0 or not is_plain or stop_radius > width / 2 - 5
        self._order = np.zeros(int(site.free.sum()) + 1, np.int64)
        self._earthed = np.zeros(site.free.shape, bool)  # by `potential`, when growth needs none

    @cached_property
    def _solver(self) -> tuple[Factor, Integers]:
        return interruptibly(factorise, self.site.free, self.site.source)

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
            new_weights(nodes.size),
            new_path(factor),
            new_path(factor),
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
                    _potential(state, *parts, NO_NODE)
                    _occupy(state, parts[1], cell)
            else:
                next_seed = self._seeds[0][0] if self._seeds else until
                _grow(state, *parts, min(until, next_seed, state.cells + 200))

    def potential(self) -> NDArray[np.float64]:
        """φ at each cell, and 0 on a barrier."""
        (factor, nodes), arrays = self._solver, self._parts[1]
        occupied, path = arrays.occupied.reshape(nodes.shape) > 0, new_path(factor)
        if self._state.needs_the_field:
            _potential(self._state, factor, arrays, NO_NODE)
        else:
            from scipy import ndimage

            regions, _ = ndimage.label((nodes != BARRIER) & ~occupied)
            outside = np.isin(regions, np.unique(regions[self.site.source]))
            shore = ndimage.binary_dilation(outside) & occupied & ~self._earthed
            idle = new_path(factor)
            for node in nodes[shore].tolist():
                follow(factor, path, node, idle, NO_NODE)
            self._earthed |= shore
        field = np.empty_like(arrays.ceilings)
        solve(factor, path.local, field)
        return np.where((nodes == BARRIER) | occupied, 0, field[nodes].clip(0, 1))
