"""How far each cell of a vast lattice is from the cluster, kept only where the cluster is near.

A cell's code is OCCUPIED, BESIDE (within one step, diagonals included), or FREE + k: its block
of 2^k cells a side, and the eight blocks round that, are empty. Each entry of the directory is
either the index of a tile of such codes, or the negative of the code that all its cells share.
"""

import numpy as np
from numpy.typing import NDArray

from engine.growth.jumps import LEVELS
from engine.jit import kernel
from engine.record import Bytes

OCCUPIED, BESIDE, FREE = 0, 1, 2
TILE_BITS = 6
TILE = 1 << TILE_BITS
Directory = NDArray[np.int32]


def new_directory(side: int) -> Directory:
    return np.full((side >> TILE_BITS, side >> TILE_BITS), -(FREE + LEVELS - 1), np.int32)


@kernel
def code_at(directory: Directory, tiles: Bytes, x: int, y: int) -> int:
    tile = np.int64(directory[np.uint64(y >> TILE_BITS), np.uint64(x >> TILE_BITS)])
    if tile < 0:
        return int(-tile)
    code = tiles[np.uint64(tile), np.uint64(y & TILE - 1), np.uint64(x & TILE - 1)]
    return int(np.int64(code))


@kernel
def occupy(directory: Directory, tiles: Bytes, used: int, x: int, y: int, levels: int) -> int:
    """Blocks of `levels` and above must already hold a cell. Gives the number of tiles used."""
    for level in range(levels - 1, -1, -1):
        size, code = 1 << level, FREE + level - 1
        for top in range((y >> level) - 1 << level, (y >> level) + 2 << level, size):
            for left in range((x >> level) - 1 << level, (x >> level) + 2 << level, size):
                if code_at(directory, tiles, left, top) <= code:
                    continue
                row, column = top >> TILE_BITS, left >> TILE_BITS
                if level > TILE_BITS:
                    span = size >> TILE_BITS
                    directory[row : row + span, column : column + span] = -code
                elif level == TILE_BITS:
                    directory[row, column] = used
                    tiles[used] = code
                    used += 1
                else:
                    tile, down, across = directory[row, column], top & TILE - 1, left & TILE - 1
                    tiles[tile, down : down + size, across : across + size] = code
    tiles[directory[y >> TILE_BITS, x >> TILE_BITS], y & TILE - 1, x & TILE - 1] = OCCUPIED
    return used
