"""The dielectric breakdown model (Niemeyer, Pietronero and Wiesmann, 1984), chapter 8.

(8.8): a site beside the cluster grows with a probability in proportion to φ^η.

Growth only lowers φ, so an old value is a ceiling on the new one. A site is proposed by its
ceiling and accepted by the ratio of its true weight to that, which gives (8.8) exactly.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from bbcmode_engine.chance import new_stream, next_fraction
from bbcmode_engine.growth.dissection import BARRIER, Factor, factorise
from bbcmode_engine.growth.potential import follow, solve
from bbcmode_engine.growth.site import Site
from bbcmode_engine.jit import kernel
from bbcmode_engine.portable import power
from bbcmode_engine.record import Bytes, Cells, Floats, Integers, Record
from bbcmode_engine.weights import draw_item, new_weights, set_weight, weight_of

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


class _Arrays(NamedTuple):
    nodes: Integers  # of each cell of the flattened lattice
    occupied: Bytes
    ceilings: Floats  # by node
    tree: Floats
    spread: Floats
    local: Floats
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
def _occupy(state: _State, factor: Factor, arrays: _Arrays, cell: int) -> None:
    nodes, ceilings, width = arrays.nodes, arrays.ceilings, state.width
    follow(factor, arrays.spread, arrays.local, nodes[cell], True)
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
    state.stopped |= math.sqrt(x * x + y * y) >= state.stop_radius


@kernel
def _refresh(state: _State, factor: Factor, arrays: _Arrays) -> None:
    solve(factor, arrays.local, arrays.ceilings)
    for cell in range(len(arrays.nodes)):
        if weight_of(arrays.tree, cell):
            set_weight(arrays.tree, cell, _weight(state, arrays, cell))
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
        arrays.ceilings[node] = follow(factor, arrays.spread, arrays.local, node, False)
        weight = _weight(state, arrays, cell)
        if next_fraction(arrays.stream) * proposed < weight:
            _occupy(state, factor, arrays, cell)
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
        self._factor, nodes = factorise(site.free, site.source)
        count, width = len(self._factor.inverse_pivots) + 1, nodes.shape[1]
        self._seeds = sorted((after, row * width + column) for row, column, after in site.seeds)
        self._state = state = _State.zeroed()
        state.eta, state.by_bonds, state.stop_radius = eta, by_bonds, stop_radius
        state.width, state.centre = width, site.seeds[0][0] * width + site.seeds[0][1]
        self._arrays = _Arrays(
            nodes.ravel(),
            np.zeros(nodes.size, np.uint8),
            np.ones(count),
            new_weights(nodes.size),
            np.zeros(count),
            np.zeros(int(np.diff(self._factor.row_start).max()) + 1),
            np.zeros(count, np.int64),
            new_stream(seed),
        )

    @property
    def stopped(self) -> bool:
        return bool(self._state.stopped)

    @property
    def cells(self) -> Cells:
        """In order of arrival."""
        row, column = np.divmod(self._arrays.order[: self._state.cells], self._state.width)
        centre_row, centre_column, _ = self.site.seeds[0]
        return np.column_stack([column - centre_column, centre_row - row]).astype(np.int32)

    def grow(self, count: int) -> None:
        state, parts = self._state, (self._factor, self._arrays)
        until = state.cells + count
        _grow(state, *parts, 0)
        while state.cells < until and not state.stopped:
            if self._seeds and self._seeds[0][0] <= state.cells:
                _, cell = self._seeds.pop(0)
                if not self._arrays.occupied[cell]:
                    _occupy(state, *parts, cell)
            else:
                next_seed = self._seeds[0][0] if self._seeds else until
                _grow(state, *parts, min(until, next_seed, state.cells + 200))

    def potential(self) -> NDArray[np.float64]:
        """φ at each cell, and 0 on a barrier."""
        field = np.empty_like(self._arrays.ceilings)
        solve(self._factor, np.empty_like(self._arrays.local), field)
        nodes = self._arrays.nodes.reshape(self.site.free.shape)
        return np.where(nodes == BARRIER, 0, field[nodes].clip(0, 1))
