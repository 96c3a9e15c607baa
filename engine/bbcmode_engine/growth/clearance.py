"""How far each cell of a vast lattice is from the cluster, in detail only where that is near.

A cell's code is OCCUPIED, BESIDE (within one step, diagonals included), or FREE + k: no cell is
built within `REACHES[k]` of it, across or down. It is reckoned by blocks, larger further away.

The codes are a tree of three tiers. An entry is the index of an 8 × 8 table in the next tier. The
first few tables of a tier are all one code, their own index, so a look-up never has to branch.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from bbcmode_engine.growth.jumps import JUMP_DISTANCES
from bbcmode_engine.jit import kernel
from bbcmode_engine.record import Integers

OCCUPIED, ADJACENT, FREE = 0, 1, 2
LEVELS = len(JUMP_DISTANCES) // 2  # of block, from 1 cell a side to 512
_CODES = FREE + len(JUMP_DISTANCES)


class Clearance(NamedTuple):
    districts: NDArray[np.int32]  # each of 64 cells a side
    blocks: NDArray[np.int32]  # tables of blocks, each of 8 cells a side
    cells: NDArray[np.int8]  # tables of cells
    used: Integers  # of each of those two kinds of table


def new_clearance(side: int, cells: int) -> Clearance:
    districts = np.full((side >> 6, side >> 6), _CODES - 1, np.int32)
    blocks, tables = (
        np.empty((200 + cells // 80, 8, 8), np.int32),
        np.empty((200 + cells // 2, 8, 8), np.int8),
    )
    blocks[:_CODES] = tables[:_CODES] = np.arange(_CODES)[:, None, None]
    return Clearance(districts, blocks, tables, np.full(2, _CODES, np.int64))


@kernel
def has_room(near: Clearance) -> bool:
    return bool(near.used[0] + 25 <= len(near.blocks) and near.used[1] + 25 <= len(near.cells))


def enlarge(near: Clearance) -> Clearance:
    blocks = np.concatenate([near.blocks, near.blocks[::2]])
    return near._replace(blocks=blocks, cells=np.concatenate([near.cells, near.cells[::2]]))


@kernel
def code_at(near: Clearance, x: int, y: int) -> int:
    district = near.districts[np.uint64(y >> 6), np.uint64(x >> 6)]
    block = near.blocks[np.uint64(district), np.uint64(y >> 3 & 7), np.uint64(x >> 3 & 7)]
    return int(np.int64(near.cells[np.uint64(block), np.uint64(y & 7), np.uint64(x & 7)]))


@kernel
def _lower(near: Clearance, x: int, y: int, level: int, code: int, divide: bool) -> None:
    """Gives a code to the block that has its corner here. `divide` if its parts will differ."""
    districts, blocks, cells, used = near
    row, column, down, across = y >> 6, x >> 6, y >> 3 & 7, x >> 3 & 7
    span = 1 << (level - 6 if level > 6 else level % 3)
    if level == 6 and divide:
        districts[row, column], blocks[used[0]] = used[0], code
        used[0] += 1
    elif level >= 6:
        districts[row : row + span, column : column + span] = code
    elif level == 3 and divide:
        blocks[districts[row, column], down, across], cells[used[1]] = used[1], code
        used[1] += 1
    elif level >= 3:
        blocks[districts[row, column], down : down + span, across : across + span] = code
    else:
        table = blocks[districts[row, column], down, across]
        cells[table, y & 7 : (y & 7) + span, x & 7 : (x & 7) + span] = code


@kernel
def occupy(near: Clearance, x: int, y: int, levels: int) -> None:
    """Its blocks of `levels` and above must already hold a cell.

    Three blocks away, two blocks' width is clear. Nearer blocks get the next reach down, and the
    level below corrects those parts of them for which that is too much.
    """
    for level in range(levels - 1, -1, -1):
        for down in range(-3, 4):
            for across in range(-3, 4):
                ring = max(abs(down), abs(across))
                code = FREE + 2 * level + (ring == 3) if level else ring
                left, top = (x >> level) + across << level, (y >> level) + down << level
                if not level:
                    table = near.blocks[
                        near.districts[top >> 6, left >> 6], top >> 3 & 7, left >> 3 & 7
                    ]
                    near.cells[table, top & 7, left & 7] = min(
                        near.cells[table, top & 7, left & 7], code
                    )
                elif code_at(near, left, top) > code:
                    _lower(near, left, top, level, code, ring < 3)
