"""Draws an item in proportion to weights that keep changing, from a binary tree of their sums."""

import numpy as np

from bbcmode_engine.jit import kernel
from bbcmode_engine.record import Floats


def new_sum_tree(items: int) -> Floats:
    """Entry 1 is the total, and the second half holds the items' own."""
    return np.zeros(2 << max(items - 1, 1).bit_length())


@kernel
def get_weight(tree: Floats, item: int) -> float:
    return float(tree[len(tree) // 2 + item])


@kernel
def set_weight(tree: Floats, item: int, weight: float) -> None:
    place = len(tree) // 2 + item
    tree[place] = weight
    while place > 1:
        place >>= 1
        tree[place] = tree[2 * place] + tree[2 * place + 1]


@kernel
def sample_item(tree: Floats, fraction: float) -> int:
    place, target = 1, fraction * tree[1]
    while place < len(tree) // 2:
        place *= 2
        if target >= tree[place] and tree[place + 1] > 0:
            target -= tree[place]
            place += 1
    return place - len(tree) // 2


@kernel
def next_nonzero_item(tree: Floats, item: int) -> int:
    """The first from this one on that has any weight, or -1."""
    place = len(tree) // 2 + item
    while place >= len(tree) or not tree[place]:
        while place & 1:
            place >>= 1
        if not place or place >= len(tree):
            return -1
        place += 1
    while place < len(tree) // 2:
        place = 2 * place + (tree[2 * place] == 0)
    return place - len(tree) // 2
