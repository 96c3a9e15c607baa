"""Shapley (1953) values, which divide a joint gain fairly among those who contribute to it."""

import itertools
import math
from collections.abc import Callable, Sequence


def shapley_values(
    players: Sequence[str], gain: Callable[[frozenset[str], frozenset[str]], float]
) -> dict[str, float]:
    """Return each player's marginal gain, averaged over every order in which they could join.

    `gain(before, after)` is the gain when the set `before` grows by one player into `after`.

    >>> shapley_values("ab", lambda before, after: float(len(after) == 2))
    {'a': 0.5, 'b': 0.5}
    """
    values = dict.fromkeys(players, 0.0)
    for player in players:
        others = [other for other in players if other != player]
        for size in range(len(players)):
            weight = 1 / (len(players) * math.comb(len(others), size))
            for before in map(frozenset, itertools.combinations(others, size)):
                values[player] += weight * gain(before, before | {player})
    return values
