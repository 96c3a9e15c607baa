"""The cellular automaton, against a count of neighbours by convolution."""

import numpy as np
import pytest
from scipy import ndimage

from bbcmode_engine.agents.automaton import AutomatonModel
from bbcmode_engine.rng import hash_key, uniform_array, uniform_from_key

NEIGHBOURHOODS = {4: [[0, 1, 0], [1, 0, 1], [0, 1, 0]], 8: [[1, 1, 1], [1, 0, 1], [1, 1, 1]]}


def next_generation(cells, births, survivals, neighbours, wrap):
    mode = "wrap" if wrap else "constant"
    counts = ndimage.convolve(cells.astype(int), NEIGHBOURHOODS[neighbours], mode=mode)
    return np.where(cells, np.isin(counts, list(survivals)), np.isin(counts, list(births)))


@pytest.mark.parametrize("wrap", [False, True])
@pytest.mark.parametrize(
    ("births", "survivals", "neighbours"),
    [({3}, {2, 3}, 8), ({0, 1, 8}, {0, 4, 8}, 8), ({1, 4}, {0, 2}, 4)],
)
def test_each_generation_follows_the_rule(births, survivals, neighbours, wrap):
    model = AutomatonModel(9, births, survivals, neighbours, 0.4, 1)
    birth_steps = np.zeros((9, 9), int)
    for step in range(1, 6):
        before = model.developed > 0
        after = next_generation(before, births, survivals, neighbours, wrap)
        birth_steps[after & ~before] = step
        assert model.advance(step, 0.0, wrap) == (after & ~before).sum()
        assert np.array_equal(model.developed, after)
        assert np.array_equal(model.birth_step, birth_steps)


@pytest.mark.parametrize(("side", "middle"), [(7, 3), (8, 4)])
def test_with_no_density_it_starts_from_the_middle_cell(side, middle):
    model = AutomatonModel(side, {1}, set(), 8, 0.0, 1)
    assert np.argwhere(model.developed).tolist() == [[middle, middle]]


@pytest.mark.parametrize("seed", range(4))
def test_each_first_cell_is_developed_with_the_given_probability(seed):
    model = AutomatonModel(10, {1}, set(), 8, 0.3, seed)
    assert np.array_equal(model.developed.ravel(), uniform_array(seed, 100) < 0.3)


def test_noise_cancels_births_by_a_draw_for_each_cell_and_step_and_spares_survivors():
    side, seed, step, every_count = 10, 5, 3, set(range(9))
    model = AutomatonModel(side, every_count, every_count, 8, 0.3, seed)
    before = model.developed.ravel() > 0
    first_key = hash_key(seed + 2) + step * side**2
    draws = np.array([uniform_from_key(first_key + cell) for cell in range(side**2)])
    born = ~before & (draws >= 0.4)
    assert model.advance(step, 0.4, False) == born.sum()
    assert np.array_equal(model.developed.ravel(), before | born)
    assert np.array_equal(model.birth_step.ravel(), step * born)
