"""Self-similar and space-filling trees, on cases that can be worked by hand."""

import numpy as np
import pytest

from bbcmode_engine.figures.tree import Branch, self_similar_tree, space_filling_tree

BRANCHES = [Branch(0.3, 90), Branch(0.4, -90)]
RECTANGLE = [0j, 12 + 0j, 12 + 8j, 8j]


def tips(generation):
    return sorted(generation.strokes[:, 1].round(1).tolist(), key=lambda z: (z.real, z.imag))


def test_branches_are_scaled_and_turned_anticlockwise_from_their_stem():
    trunk, first, second = (
        generation.strokes for generation in self_similar_tree(BRANCHES, None, 2)
    )
    left, right = -0.3 + 1j, 0.4 + 1j
    assert trunk.tolist() == [[0, 1j]]
    assert first == pytest.approx(np.array([[1j, left], [1j, right]]))
    assert second[:, 0] == pytest.approx([left, left, right, right])
    assert second[:, 1] - second[:, 0] == pytest.approx([-0.09j, 0.12j, 0.12j, -0.16j])


@pytest.mark.parametrize(
    ("width_exponent", "left", "right"), [(None, 1, 1), (1, 3 / 7, 4 / 7), (2, 0.6, 0.8)]
)
def test_widths_follow_leonardos_rule_in_proportion_to_length(width_exponent, left, right):
    widths = np.concatenate(
        [generation.widths for generation in self_similar_tree(BRANCHES, width_exponent, 2)]
    )
    assert widths == pytest.approx([1, left, right, left**2, left * right, left * right, right**2])


@pytest.mark.parametrize("turn", [1, 1j, (3 + 4j) / 5])
def test_a_space_filling_tree_in_a_rectangle_is_the_h_tree(turn):
    tree = space_filling_tree([corner * turn for corner in RECTANGLE], 0j, 1.0, None, 2)
    assert [
        tips(generation._replace(strokes=generation.strokes / turn)) for generation in tree
    ] == [
        [6 + 4j],
        [3 + 4j, 9 + 4j],
        [3 + 2j, 3 + 6j, 9 + 2j, 9 + 6j],
    ]
    assert tree[2].widths.tolist() == [1] * 4


def test_each_branch_starts_at_its_stems_tip_and_goes_part_of_the_way():
    tree = space_filling_tree(RECTANGLE, 6 - 4j, 0.5, None, 2)
    assert tree[0].strokes == pytest.approx(np.array([[6 - 4j, 6]]), abs=0.02)
    assert tips(tree[1]) == [4.5 + 2j, 7.5 + 2j]
    assert np.array_equal(tree[2].strokes[:, 0], tree[1].strokes[:, 1].repeat(2))


def test_a_space_filling_branch_is_as_wide_as_the_root_of_its_share_of_the_space():
    widths = np.concatenate(
        [generation.widths for generation in space_filling_tree(RECTANGLE, 0j, 1.0, 2, 2)]
    )
    assert widths == pytest.approx([1, *[0.5**0.5] * 2, *[0.5] * 4], abs=0.005)


def test_the_trunk_aims_at_the_centroid_of_the_outline():
    [trunk] = space_filling_tree([0j, 9 + 0j, 6j], 0j, 1.0, None, 0)
    assert tips(trunk) == [3 + 2j]


def test_an_outline_with_no_area_holds_no_tree():
    assert space_filling_tree([0j, 1 + 0j, 2 + 0j], 0j, 0.5, None, 3) == []
