"""Agreement between two maps of classes, on tables that can be worked by hand."""

import numpy as np
import pytest

from bbcmode_engine.agreement import agreement, overlap


def maps_with_table(table):
    """Return two maps in which class i meets class j in `table[i][j]` cells."""
    pairs = [(i, j) for (i, j), count in np.ndenumerate(table) for _ in range(count)]
    return np.array(pairs, np.uint8).T


@pytest.mark.parametrize("vacant_in_both", [0, 1000])
def test_kappa_of_a_two_by_two_table_ignores_land_vacant_in_both_maps(vacant_in_both):
    actual = agreement(*maps_with_table([[vacant_in_both, 0, 0], [0, 20, 5], [0, 10, 15]]))
    assert actual.observed == pytest.approx(35 / 50)
    assert actual.expected == pytest.approx(0.5 * 0.6 + 0.5 * 0.4)
    assert actual.kappa == pytest.approx(0.4)


def test_land_built_on_in_only_one_map_counts_as_disagreement():
    actual = agreement(*maps_with_table([[7, 3], [1, 6]]))
    assert actual.observed == pytest.approx(0.6)
    assert actual.expected == pytest.approx(0.3 * 0.1 + 0.7 * 0.9)


def test_opposite_maps_have_a_kappa_of_minus_one():
    assert agreement(*maps_with_table([[0, 0, 0], [0, 0, 4], [0, 4, 0]])).kappa == -1


@pytest.mark.parametrize("only_class", [0, 3])
def test_identical_uniform_maps_agree_perfectly(only_class):
    classes = np.full((2, 3), only_class, np.uint8)
    actual = agreement(classes, classes)
    assert (actual.observed, actual.expected, actual.kappa) == (1, 1, 1)


@pytest.mark.parametrize("order", [1, -1])
def test_the_highest_class_may_be_in_either_map(order):
    maps = np.array([[1, 1], [1, 255]], np.uint8)[::order]
    assert agreement(*maps).observed == 0.5


def test_overlap_of_classes_is_the_share_of_built_land_that_matches():
    assert overlap(*maps_with_table([[9, 1, 0], [0, 3, 2], [1, 0, 3]])) == pytest.approx(0.6)


def test_overlap_of_probabilities_divides_their_minima_by_the_larger_totals():
    one = np.array([[0.5, 0.25], [0.1, 0.1], [0.0, 0.0]])
    other = np.array([[0.25, 0.25], [0.6, 0.05], [0.0, 0.0]])
    assert overlap(one, other) == pytest.approx((0.5 + 0.15) / (0.75 + 0.65))


@pytest.mark.parametrize("nothing", [np.zeros(3, np.uint8), np.zeros((3, 2))])
def test_empty_maps_overlap_completely(nothing):
    assert overlap(nothing, nothing) == 1
