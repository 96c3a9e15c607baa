"""A sparse map of how far each cell of a very large lattice is from a cluster.

Each cell has a code: OCCUPIED, ADJACENT (within one step, diagonals included), or FREE + k, which
means that a walker can safely jump to the edge of the square `JUMP_DISTANCES[k]` cells round it.
Codes are assigned to square blocks of side 2^level, which are larger further from the cluster.

The codes are stored in a tree of three tiers, like a page table. An entry is the index of an 8 × 8
table in the next tier. The first few tables of each tier are filled with their own index, so they
stand for a region that has one code throughout, and a look-up never has to branch.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from bbcmode_engine.growth.jumps import JUMP_DISTANCES
from bbcmode_engine.jit import kernel
from bbcmode_engine.record import Integers

OCCUPIED, ADJACENT, FREE = 0, 1, 2
LEVELS = len(JUMP_DISTANCES) // 2  # sizes of block, from 1 cell a side to 512
_CODE_COUNT = FREE + len(JUMP_DISTANCES)
_MAX_NEW_TABLES = 25  # in either tier, for each cell added: one for each of 5 × 5 blocks


class Clearance(NamedTuple):
    """The three tiers of the tree, from the coarsest to the finest."""

    districts: NDArray[np.int32]  # for each 64 × 64 cells, an index into `blocks`
    blocks: NDArray[np.int32]  # tables that have, for each 8 × 8 cells, an index into `cells`
    cells: NDArray[np.int8]  # tables that have each cell's code
    used: Integers  # how many tables of `blocks`, and of `cells`, are in use


def new_clearance(side: int, cells: int) -> Clearance:
    """Return the map of an empty lattice, with tables enough for a typical cluster of `cells`."""
    districts = np.full((side >> 6, side >> 6), _CODE_COUNT - 1, np.int32)
    blocks = np.empty((200 + cells // 80, 8, 8), np.int32)
    tables = np.empty((200 + cells // 2, 8, 8), np.int8)
    blocks[:_CODE_COUNT] = tables[:_CODE_COUNT] = np.arange(_CODE_COUNT)[:, None, None]
    return Clearance(districts, blocks, tables, np.full(2, _CODE_COUNT, np.int64))


@kernel
def has_room(clearance: Clearance) -> bool:
    """Return whether enough tables are spare for one more cell to be occupied."""
    spare_blocks = len(clearance.blocks) - clearance.used[0]
    spare_cells = len(clearance.cells) - clearance.used[1]
    return bool(spare_blocks >= _MAX_NEW_TABLES and spare_cells >= _MAX_NEW_TABLES)


def enlarge(clearance: Clearance) -> Clearance:
    """Return a copy with half as many tables again. The contents of the new ones do not matter."""
    blocks = np.concatenate([clearance.blocks, clearance.blocks[::2]])
    return clearance._replace(
        blocks=blocks, cells=np.concatenate([clearance.cells, clearance.cells[::2]])
    )


@kernel
def code_at(clearance: Clearance, x: int, y: int) -> int:
    """Return the code of one cell."""
    # Unsigned indices spare numba from testing for negative ones.
    district = clearance.districts[np.uint64(y >> 6), np.uint64(x >> 6)]
    block = clearance.blocks[np.uint64(district), np.uint64(y >> 3 & 7), np.uint64(x >> 3 & 7)]
    return int(np.int64(clearance.cells[np.uint64(block), np.uint64(y & 7), np.uint64(x & 7)]))


@kernel
def _set_block_code(
    clearance: Clearance, x: int, y: int, level: int, code: int, will_subdivide: bool
) -> None:
    """Give a code to the block of side 2^level whose top left cell is (x, y).

    If its parts will later be given different codes, it may need a table of its own.
    """
    districts, blocks, cells, used = clearance
    row, column = y >> 6, x >> 6  # the district
    down, across = y >> 3 & 7, x >> 3 & 7  # the entry in that district's table
    span = 1 << (level - 6 if level > 6 else level % 3)  # the block's side, in entries of its tier
    if level == 6 and will_subdivide:
        districts[row, column] = used[0]
        blocks[used[0]] = code
        used[0] += 1
    elif level >= 6:
        districts[row : row + span, column : column + span] = code
    elif level == 3 and will_subdivide:
        blocks[districts[row, column], down, across] = used[1]
        cells[used[1]] = code
        used[1] += 1
    elif level >= 3:
        blocks[districts[row, column], down : down + span, across : across + span] = code
    else:
        table = blocks[districts[row, column], down, across]
        cells[table, y & 7 : (y & 7) + span, x & 7 : (x & 7) + span] = code


@kernel
def occupy(clearance: Clearance, x: int, y: int, levels: int) -> None:
    """Mark a cell as occupied, and lower the codes of the 7 × 7 blocks round it at each level.

    Only the levels below `levels` are updated, so the cell's larger blocks must already contain
    part of the cluster.

    In the third ring of blocks, two blocks' width is clear. The inner rings get the next shorter
    jump, and the level below corrects those parts of them for which even that is too long.
    """
    for level in range(levels - 1, -1, -1):
        for down in range(-3, 4):
            for across in range(-3, 4):
                ring = max(abs(down), abs(across))
                left, top = ((x >> level) + across) << level, ((y >> level) + down) << level
                if level == 0:
                    # Among single cells, the number of the ring is the code.
                    district = clearance.districts[top >> 6, left >> 6]
                    table = clearance.blocks[district, top >> 3 & 7, left >> 3 & 7]
                    old_code = clearance.cells[table, top & 7, left & 7]
                    clearance.cells[table, top & 7, left & 7] = min(old_code, ring)
                else:
                    code = FREE + 2 * level + (1 if ring == 3 else 0)
                    if code_at(clearance, left, top) > code:
                        _set_block_code(clearance, left, top, level, code, ring < 3)
