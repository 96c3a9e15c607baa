"""Shares out a joint gain by Shapley's (1953) rule: each part's mean gain over every order."""

import itertools
import math
from collections.abc import Callable, Sequence


def shapley_values(
    parts: Sequence[str], gain: Callable[[frozenset[str], frozenset[str]], float]
) -> dict[str, float]:
    """`gain` is that of going from one set of parts to that set with one more.

    >>> shapley_values("ab", lambda before, after: float(len(after) == 2))
    {'a': 0.5, 'b': 0.5}
    """
    found = dict.fromkeys(parts, 0.0)
    for part in parts:
        others = [other for other in parts if other != part]
        for size in range(len(parts)):
            weight = 1 / (len(parts) * math.comb(len(others), size))
            for before in map(frozenset, itertools.combinations(others, size)):
                found[part] += weight * gain(before, before | {part})
    return found
