"""How alike two places' choices are, beyond what a logit explains, by their distance apart.

Likeness is the chance that two households, one from each, chose the same, less the logit's chance
of that, over the logit's chance that they differ. It is 0 if the logit explains all.
"""

import math
from typing import NamedTuple

import numpy as np

from bbcmode_engine.jit import kernel
from bbcmode_engine.record import Floats, Integers

_PAIRS, _DISTANCE, _ROOM, _OBSERVED, _LIKELIEST, _SHARED = range(6)


class Places(NamedTuple):
    """A row for each."""

    km: Floats  # x and y
    households: Floats
    shares: Floats
    probabilities: Floats
    ancestors: Integers  # the smallest zone first


@kernel
def _sum_pairs(places: Places, likeliest: Integers, edges: Floats, sums: Floats) -> None:
    km, households, shares, chances, ancestors = places
    least, most = edges[0] ** 2, edges[-1] ** 2
    for i in range(len(km)):
        for j in range(i):
            square = (km[i, 0] - km[j, 0]) ** 2 + (km[i, 1] - km[j, 1]) ** 2
            if not least <= square < most:
                continue
            apart, band, weight = math.sqrt(square), 0, households[i] * households[j]
            while band < len(sums) - 1 and apart >= edges[band + 1]:
                band += 1
            expected = observed = together = upto_i = upto_j = 0.0
            for kind in range(shares.shape[1]):
                one, other = chances[i, kind], chances[j, kind]
                expected += one * other
                observed += (shares[i, kind] - one) * (shares[j, kind] - other)
                # Two that share a draw agree where their intervals of it overlap.
                together += max(0.0, min(upto_i + one, upto_j + other) - max(upto_i, upto_j))
                upto_i, upto_j = upto_i + one, upto_j + other
            ours, theirs = likeliest[i], likeliest[j]
            fixed = (ours == theirs) - chances[j, ours] - chances[i, theirs] + expected
            for column, amount in enumerate((1.0, apart, 1 - expected, observed, fixed)):
                sums[band, column] += weight * amount
            for above in range(ancestors.shape[1]):
                if ancestors[i, above] == ancestors[j, above]:
                    sums[band, _SHARED + above] += weight * (together - expected)
                    break


class SpatialSimilarity:
    """For each band of distance. One with no pairs has NaN."""

    def __init__(self, places: Places, edges: Floats) -> None:
        sums = np.zeros((len(edges) - 1, _SHARED + places.ancestors.shape[1]))
        _sum_pairs(places, places.probabilities.argmax(axis=1), edges, sums)
        sums[sums[:, _ROOM] <= 0] = np.nan
        self.km: Floats = sums[:, _DISTANCE] / sums[:, _PAIRS]
        self.observed: Floats = sums[:, _OBSERVED] / sums[:, _ROOM]
        self.deterministic: Floats = sums[:, _LIKELIEST] / sums[:, _ROOM]
        self._shared = sums[:, _SHARED:] / sums[:, _ROOM, None]

    def hierarchical(self, clustering: float) -> Floats:
        """Two share a draw if each keeps it at every step down from their common ancestor."""
        return np.asarray(self._shared @ clustering ** (2.0 * np.arange(self._shared.shape[1])))

    def error(self, modelled: Floats | float) -> float:
        return float(np.sqrt(np.mean((modelled - self.observed) ** 2)))

    def best_clustering(self) -> float:
        return min((n / 100 for n in range(101)), key=lambda c: self.error(self.hierarchical(c)))
