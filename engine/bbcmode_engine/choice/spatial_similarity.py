"""How alike two places' choices are, beyond what a logit explains, by their distance apart.

Take one household from each place. Their similarity is

    (P(they chose the same) − the logit's P(same)) / the logit's P(different)

which is 0 if the logit explains everything.
"""

import math
from typing import NamedTuple

import numpy as np

from bbcmode_engine.jit import kernel
from bbcmode_engine.record import Floats, Integers

# The columns of the sums over pairs. From _SHARED on, there is one for each level of zone.
_PAIRS, _DISTANCE, _EXPECTED_TO_DIFFER, _OBSERVED, _DETERMINISTIC, _SHARED = range(6)


class Places(NamedTuple):
    """The places to compare. Each array has a row for each place."""

    km: Floats  # x and y
    households: Floats
    shares: Floats  # of each alternative, as observed
    probabilities: Floats  # of each alternative, by the logit
    ancestors: Integers  # the nested zones that contain the place, the smallest first


@kernel
def _sum_pairs(places: Places, likeliest: Integers, edges: Floats, sums: Floats) -> None:
    """Add every pair of places to the row of `sums` for its band of distance.

    `likeliest` is each place's most probable alternative, and `edges` bound the bands, in km.
    """
    km, households, shares, probabilities, ancestors = places
    min_squared, max_squared = edges[0] ** 2, edges[-1] ** 2
    for i in range(len(km)):
        for j in range(i):
            squared = (km[i, 0] - km[j, 0]) ** 2 + (km[i, 1] - km[j, 1]) ** 2
            if not min_squared <= squared < max_squared:
                continue
            distance = math.sqrt(squared)
            weight = households[i] * households[j]
            band = 0
            while band < len(sums) - 1 and distance >= edges[band + 1]:
                band += 1
            expected = observed = shared_draw = start_i = start_j = 0.0
            for choice in range(shares.shape[1]):
                p_i, p_j = probabilities[i, choice], probabilities[j, choice]
                expected += p_i * p_j
                observed += (shares[i, choice] - p_i) * (shares[j, choice] - p_j)
                # Households that share a random number agree where their intervals of it overlap.
                end_i, end_j = start_i + p_i, start_j + p_j
                shared_draw += max(0.0, min(end_i, end_j) - max(start_i, start_j))
                start_i, start_j = end_i, end_j
            best_i, best_j = likeliest[i], likeliest[j]
            deterministic = (
                (best_i == best_j) - probabilities[j, best_i] - probabilities[i, best_j] + expected
            )
            for column, amount in enumerate((1.0, distance, 1 - expected, observed, deterministic)):
                sums[band, column] += weight * amount
            for level in range(ancestors.shape[1]):
                if ancestors[i, level] == ancestors[j, level]:
                    sums[band, _SHARED + level] += weight * (shared_draw - expected)
                    break


class SpatialSimilarity:
    """The similarity in each band of distance, as observed and under different rules of choice.

    `km` is each band's mean distance. `deterministic` is the similarity if every household took
    its most probable alternative. A band with no pairs has NaN.
    """

    def __init__(self, places: Places, edges: Floats) -> None:
        sums = np.zeros((len(edges) - 1, _SHARED + places.ancestors.shape[1]))
        _sum_pairs(places, places.probabilities.argmax(axis=1), edges, sums)
        sums[sums[:, _EXPECTED_TO_DIFFER] <= 0] = np.nan
        self.km: Floats = sums[:, _DISTANCE] / sums[:, _PAIRS]
        self.observed: Floats = sums[:, _OBSERVED] / sums[:, _EXPECTED_TO_DIFFER]
        self.deterministic: Floats = sums[:, _DETERMINISTIC] / sums[:, _EXPECTED_TO_DIFFER]
        self._shared = sums[:, _SHARED:] / sums[:, _EXPECTED_TO_DIFFER, None]

    def hierarchical(self, clustering: float) -> Floats:
        """Return the similarity if each zone inherits its parent's random number with this chance.

        Two places share a number if both inherit it at every level below their common ancestor.
        """
        return np.asarray(self._shared @ clustering ** (2.0 * np.arange(self._shared.shape[1])))

    def error(self, modelled: Floats | float) -> float:
        """Return the root mean square difference between modelled and observed similarity."""
        return float(np.sqrt(np.mean((modelled - self.observed) ** 2)))

    def best_clustering(self) -> float:
        """Return the clustering from 0 to 1, to the nearest 0.01, that has the least error."""
        return min((n / 100 for n in range(101)), key=lambda c: self.error(self.hierarchical(c)))
