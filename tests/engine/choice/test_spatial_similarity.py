"""The similarity of choices by distance, against its definition applied to each pair of places."""

import itertools

import numpy as np
import pytest

from bbcmode_engine.choice.spatial_similarity import Places, SpatialSimilarity

KM = np.array([[1.0, 1], [4, 5], [2, 1], [1, 3], [1, 1.5], [7, 9], [3, 2]])
HOUSEHOLDS = np.array([10.0, 30, 5, 20, 8, 12, 40])
SHARES = np.random.default_rng(1).dirichlet([1, 1, 1], 7)
TENTHS = np.array([[5, 3, 2], [1, 2, 7], [2, 6, 2], [6, 1, 3], [3, 3, 4], [1, 8, 1], [7, 2, 1]])
LOGIT = TENTHS / 10
ZONES = np.array([[0, 0, 0], [1, 0, 0], [0, 0, 0], [2, 1, 0], [3, 1, 0], [1, 0, 0], [4, 2, 1]])
EDGES = np.array([1.0, 2, 5, 10])  # Some pairs are exactly each of these distances apart.


def similarity(edges=EDGES, shares=SHARES):
    return SpatialSimilarity(Places(KM, HOUSEHOLDS, shares, LOGIT, ZONES), edges)


def sum_by_band(amount):
    """Over pairs of households, for a function of two places."""
    sums = np.zeros(3)
    for i, j in itertools.combinations(range(7), 2):
        distance = np.hypot(*KM[i] - KM[j])
        in_band = (EDGES[:-1] <= distance) & (distance < EDGES[1:])
        sums += in_band * HOUSEHOLDS[i] * HOUSEHOLDS[j] * amount(i, j)
    return sums


def scaled(excess_agreement):
    return sum_by_band(excess_agreement) / sum_by_band(lambda i, j: 1 - LOGIT[i] @ LOGIT[j])


def test_each_band_has_the_mean_distance_of_its_pairs():
    total = sum_by_band(lambda i, j: np.hypot(*KM[i] - KM[j]))
    assert similarity().km == pytest.approx(total / sum_by_band(lambda i, j: 1))


def test_observed_similarity_is_the_product_of_residuals():
    residuals = SHARES - LOGIT
    assert similarity().observed == pytest.approx(scaled(lambda i, j: residuals[i] @ residuals[j]))


def test_deterministic_similarity_is_that_of_everyone_taking_the_likeliest_type():
    likeliest = np.eye(3)[LOGIT.argmax(axis=1)]
    assert similarity().deterministic == pytest.approx(similarity(shares=likeliest).observed)


@pytest.mark.parametrize("clustering", [0.0, 0.6, 1.0])
def test_hierarchical_similarity_comes_from_a_draw_inherited_from_a_common_zone(clustering):
    choices = [np.repeat([0, 1, 2], tenths) for tenths in TENTHS]  # for ten equally likely draws

    def excess_agreement(i, j):
        common = np.flatnonzero(ZONES[i] == ZONES[j])
        both_inherit = (clustering ** common[0]) ** 2 if len(common) else 0
        return both_inherit * ((choices[i] == choices[j]).mean() - LOGIT[i] @ LOGIT[j])

    assert similarity().hierarchical(clustering) == pytest.approx(scaled(excess_agreement))


def test_a_band_with_no_pairs_has_no_value():
    found = similarity(np.array([0.1, 0.4, 1]))
    assert found.km == pytest.approx([np.nan, 0.5], nan_ok=True)
    assert np.isnan(found.observed).tolist() == [True, False]


def test_the_error_is_the_root_mean_square_over_the_bands():
    found = similarity()
    assert found.error(found.observed + np.array([1, -1, 5])) == pytest.approx(3)


@pytest.mark.parametrize("clustering", [0.0, 0.37, 1.0])
def test_the_best_clustering_is_found_to_a_hundredth(clustering):
    found = similarity()
    found.observed = found.hierarchical(clustering)
    assert found.best_clustering() == clustering
