"""How far each cell of a vast lattice is from the cluster, in detail only where that is near.

A cell's code is OCCUPIED, BESIDE (within one step, diagonals included), or FREE + k: its block
of 2^k cells a side, and the eight blocks round that, are empty.

The codes are a tree of three tiers. An entry is the index of an 8 × 8 table in the next tier. The
first few tables of a tier are all one code, their own index, so a look-up never has to branch.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from engine.growth.jumps import LEVELS
from engine.jit import kernel
from engine.record import Integers

OCCUPIED, BESIDE, FREE = 0, 1, 2
_CODES = FREE + LEVELS


class Clearance(NamedTuple):
    districts: NDArray[np.int32]  # each of 64 cells a side
    blocks: NDArray[np.int32]  # tables of blocks, each of 8 cells a side
    cells: NDArray[np.int8]  # tables of cells
    used: Integers  # of each of those two kinds of table


def new_clearance(side: int, cells: int) -> Clearance:
    districts = np.full((side >> 6, side >> 6), _CODES - 1, np.int32)
    blocks, tables = (
        np.empty((100 + cells // 150, 8, 8), np.int32),
        np.empty((100 + cells // 3, 8, 8), np.int8),
    )
    blocks[:_CODES] = tables[:_CODES] = np.arange(_CODES)[:, None, None]
    return Clearance(districts, blocks, tables, np.full(2, _CODES, np.int64))


@kernel
def has_room(near: Clearance) -> bool:
    return bool(near.used[0] + 9 <= len(near.blocks) and near.used[1] + 9 <= len(near.cells))


def enlarged(near: Clearance) -> Clearance:
    blocks = np.concatenate([near.blocks, near.blocks[::2]])
    return near._replace(blocks=blocks, cells=np.concatenate([near.cells, near.cells[::2]]))


@kernel
def code_at(near: Clearance, x: int, y: int) -> int:
    district = near.districts[np.uint64(y >> 6), np.uint64(x >> 6)]
    block = near.blocks[np.uint64(district), np.uint64(y >> 3 & 7), np.uint64(x >> 3 & 7)]
    return int(np.int64(near.cells[np.uint64(block), np.uint64(y & 7), np.uint64(x & 7)]))


@kernel
def _lower(near: Clearance, x: int, y: int, level: int, code: int) -> None:
    """Gives a code to the block of this level that has its corner here."""
    districts, blocks, cells, used = near
    row, column, down, across = y >> 6, x >> 6, y >> 3 & 7, x >> 3 & 7
    span = 1 << (level - 6 if level > 6 else level % 3)
    if level > 6:
        districts[row : row + span, column : column + span] = code
    elif level == 6:
        districts[row, column], blocks[used[0]] = used[0], code
        used[0] += 1
    elif level > 3:
        blocks[districts[row, column], down : down + span, across : across + span] = code
    elif level == 3:
        blocks[districts[row, column], down, across], cells[used[1]] = used[1], code
        used[1] += 1
    else:
        table = blocks[districts[row, column], down, across]
        cells[table, y & 7 : (y & 7) + span, x & 7 : (x & 7) + span] = code


@kernel
def occupy(near: Clearance, x: int, y: int, levels: int) -> None:
    """Its blocks of `levels` and above must already hold a cell."""
    for level in range(levels - 1, -1, -1):
        size, code = 1 << level, FREE + level - 1
        for top in range((y >> level) - 1 << level, (y >> level) + 2 << level, size):
            for left in range((x >> level) - 1 << level, (x >> level) + 2 << level, size):
                if code_at(near, left, top) > code:
                    _lower(near, left, top, level, code)
    _lower(near, x, y, 0, OCCUPIED)
