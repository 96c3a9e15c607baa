"""A sum tree, which draws an item in proportion to weights that keep changing.

The tree is an array in heap order: node 1 is the total, node n is the sum of nodes 2n and 2n + 1,
and the second half of the array holds the items' weights.
"""

import numpy as np

from bbcmode_engine.jit import kernel
from bbcmode_engine.record import Floats


def new_sum_tree(items: int) -> Floats:
    """Return a tree with room for this many items, each of weight 0."""
    return np.zeros(2 << max(items - 1, 1).bit_length())


@kernel
def get_weight(tree: Floats, item: int) -> float:
    return float(tree[len(tree) // 2 + item])


@kernel
def set_weight(tree: Floats, item: int, weight: float) -> None:
    """Set an item's weight, and update the sums above it."""
    node = len(tree) // 2 + item
    tree[node] = weight
    while node > 1:
        node >>= 1
        tree[node] = tree[2 * node] + tree[2 * node + 1]


@kernel
def sample_item(tree: Floats, fraction: float) -> int:
    """Return the item that lies this fraction of the way through the total weight."""
    node = 1
    target = fraction * tree[1]
    while node < len(tree) // 2:
        node *= 2
        # The second test stops a rounding error from leading to an item of no weight.
        if target >= tree[node] and tree[node + 1] > 0:
            target -= tree[node]
            node += 1
    return node - len(tree) // 2


@kernel
def next_nonzero_item(tree: Floats, item: int) -> int:
    """Return the first item from `item` onwards that has any weight, or -1 if there is none."""
    node = len(tree) // 2 + item
    # Move up and to the right, until a subtree has some weight.
    while node >= len(tree) or not tree[node]:
        while node & 1:
            node >>= 1
        if not node or node >= len(tree):
            return -1
        node += 1
    # Descend to that subtree's first item with any weight.
    while node < len(tree) // 2:
        node *= 2
        if tree[node] == 0:
            node += 1
    return node - len(tree) // 2
