"""Weighted sampling from a binary tree of sums."""

import pytest

from bbcmode_engine.sum_tree import (
    get_weight,
    new_sum_tree,
    next_nonzero_item,
    sample_item,
    set_weight,
)


def tree_with(weights):
    tree = new_sum_tree(len(weights))
    for item, weight in enumerate(weights):
        set_weight(tree, item, float(weight))
    return tree


@pytest.mark.parametrize(("items", "leaves"), [(1, 2), (2, 2), (3, 4), (4, 4), (5, 8), (9, 16)])
def test_a_new_tree_has_room_for_the_next_power_of_two_and_no_weight(items, leaves):
    assert new_sum_tree(items).tolist() == [0] * (2 * leaves)


def test_changing_a_weight_changes_the_total():
    tree = tree_with([1, 2, 3, 4, 5])
    set_weight(tree, 2, 0.5)
    assert [get_weight(tree, item) for item in range(5)] == [1, 2, 0.5, 4, 5]
    assert tree[1] == 12.5


def test_each_item_is_drawn_for_its_share_of_the_unit_interval():
    tree = tree_with([0, 1, 3, 0, 0, 2, 2])
    assert [sample_item(tree, eighth / 8) for eighth in range(8)] == [1, 2, 2, 2, 5, 5, 6, 6]


def test_rounding_up_to_the_total_never_draws_an_item_of_no_weight():
    assert sample_item(tree_with([0.25, 0.25, 0.5, 0, 0]), 1.0) == 2


@pytest.mark.parametrize("pattern", ["00000000", "10000000", "00000001", "01100100", "11111111"])
def test_the_next_item_with_any_weight_is_found_or_else_minus_one(pattern):
    tree = tree_with([int(digit) / 4 for digit in pattern])
    actual = [next_nonzero_item(tree, item) for item in range(9)]
    assert actual == [pattern.find("1", item) for item in range(9)]
