"""Iterated function systems, on systems whose attractors are known."""

import math

import numpy as np
import pytest

from bbcmode_engine.figures import ifs

# Their fixed points are 0, 4 and 2i.
GASKET = np.array([[0.5, 0, 0, 0.5, e, f] for e, f in [(0, 0), (2, 0), (0, 1)]])
SKEWED = np.array([[0.5, 0.2, -0.1, 0.4, 1, 2], [0.3, -0.25, 0.35, 0.6, -3, 0.5]])


def play(maps, probabilities, count, seed=1):
    batches = ifs.ChaosGame(maps, np.array(probabilities, float), seed).points(count)
    return np.concatenate([batch @ [1, 1j] for batch in batches])


def scalings(*ratios):
    return np.array([[ratio, 0, 0, ratio, 1, 0] for ratio in ratios], float)


def test_singular_values_are_the_greatest_and_least_stretch():
    maps = np.array([[0, -0.2, 0.7, 0, 5, 5], [0.3, 0.4, 0, 0, 5, 5]])
    assert ifs.singular_values(maps) == pytest.approx(np.array([[0.7, 0.2], [0.5, 0]]))


def test_probabilities_are_proportional_to_the_size_of_the_determinant():
    maps = np.array([[1, 2, 3, 4, 9, 9], [5, 3, 4, 4, 9, 9]]) / 10
    assert ifs.probabilities_by_area(maps) == pytest.approx([0.2, 0.8])


@pytest.mark.parametrize(("count", "floor"), [(2, 0.01), (10, 0.01), (20, 0.005)])
def test_a_flat_map_gets_a_small_probability(count, floor):
    actual = ifs.probabilities_by_area(scalings(0, *[0.5] * (count - 1)))
    assert actual[0] == pytest.approx(floor / (1 + floor))
    assert actual.sum() == pytest.approx(1)


def test_maps_that_are_all_flat_are_equally_likely():
    assert ifs.probabilities_by_area(scalings(0, 0)).tolist() == [0.5, 0.5]


def test_each_map_is_applied_to_all_the_points_in_turn():
    maps = np.array([[1, 2, 3, 4, 5, 6], [0, -1, 1, 0, 0, 0]], float)
    points = np.array([[10 + 100j, 0]])
    assert ifs.apply_maps(maps, points).tolist() == [[215 + 436j, 5 + 6j], [-100 + 10j, 0]]


def test_each_point_is_a_map_of_the_last_chosen_with_its_probability():
    points = play(SKEWED, [1, 3], 10_000)
    is_image = np.isclose(ifs.apply_maps(SKEWED, points[:-1]).reshape(2, -1), points[1:])
    assert len(points) == 10_000
    assert is_image.any(axis=0).all()
    assert is_image.mean(axis=1) == pytest.approx([0.25, 0.75], abs=0.015)


def test_the_first_point_is_already_on_the_attractor():
    assert play(scalings(0.99), [1], 1) == pytest.approx([100])


def test_the_points_depend_on_the_seed_and_not_on_how_they_are_batched():
    game = ifs.ChaosGame(GASKET, np.ones(3), 1)
    pieces = [next(game.points(count)) @ [1, 1j] for count in (1, 7, 12)]
    assert np.array_equal(np.concatenate(pieces), play(GASKET, [1, 1, 1], 20))
    assert not np.array_equal(np.concatenate(pieces), play(GASKET, [1, 1, 1], 20, seed=2))


@pytest.mark.parametrize(
    ("ratios", "weights", "expected", "error"),
    [
        ((0.5,), [1], math.log(0.5), 1e-9),
        ((0.5, 2), [0, 1], math.log(2), 1e-9),
        ((0.25, 2), [1, 3], 0.25 * math.log(0.25) + 0.75 * math.log(2), 0.06),
        ((0.5, 0), [1, 1], -math.inf, 0),
    ],
)
def test_the_lyapunov_exponent_of_scalings_is_their_mean_log(ratios, weights, expected, error):
    actual = ifs.lyapunov_exponent(scalings(*ratios), np.array(weights, float))
    assert actual == pytest.approx(expected, abs=error)


def test_the_lyapunov_exponent_of_one_map_is_the_log_of_its_spectral_radius():
    shear = np.array([[0.5, 3, 0, 0.25, 0, 0]])
    assert ifs.lyapunov_exponent(shear, np.ones(1)) == pytest.approx(math.log(0.5), abs=0.002)


def test_bounding_points_reach_the_corners_whatever_the_probabilities():
    points = ifs.bounding_points(GASKET, np.array([1.0, 0, 0]))
    assert (points.real.min(), points.real.max()) == (0, 4)
    assert (points.imag.min(), points.imag.max()) == (0, 2)


def test_the_bounding_points_of_one_map_are_its_fixed_point():
    # x = 0.5x + 0.2y + 2 and y = -0.1x + 0.4y + 6.8 meet at (8, 10).
    one_map = np.array([[0.5, 0.2, -0.1, 0.4, 2, 6.8]])
    assert np.allclose(ifs.bounding_points(one_map, np.ones(1)), 8 + 10j)


def test_an_unbounded_attractor_is_cut_off_at_one_point_in_ten_thousand():
    # The number of steps since the last reset is geometric: 2^-13 is about 1 in 10,000.
    step_or_reset = np.array([[1, 0, 0, 1, 1, -2], [0, 0, 0, 0, 0, 0]], float)
    low, high = ifs.bounding_points(step_or_reset, np.array([0.5, 0.5]))
    assert (low.real, high.imag) == (0, 0)
    assert high.real == pytest.approx(13, abs=2)
    assert low.imag == pytest.approx(-2 * high.real)


def test_fitted_maps_draw_the_same_figure_in_the_middle_of_the_screen():
    fitted = ifs.fit_maps_to_screen(SKEWED, np.array([0.5, 0.5]))
    before, after = play(SKEWED, [1, 1], 5000), play(fitted, [1, 1], 5000)
    scale = np.ptp(after.real) / np.ptp(before.real)
    assert np.allclose(after - after[0], scale * (before - before[0]), atol=1e-5)
    assert after.real.min() + after.real.max() == pytest.approx(1280, abs=20)
    assert after.imag.min() + after.imag.max() == pytest.approx(1024, abs=20)
    filled = max(np.ptp(after.real) / 1280, np.ptp(after.imag) / 1024)
    assert filled == pytest.approx(0.94, abs=0.02)


def test_interpolation_repeats_the_shorter_systems_maps_and_splits_their_probability():
    two = np.array([[*[4.0] * 6, 0.8], [*[8.0] * 6, 0.2]])
    three = np.array([[*[0.0] * 6, probability] for probability in (0.2, 0.6, 0.2)])
    expected = np.array([[*[3] * 6, 0.35], [*[6] * 6, 0.3], [*[3] * 6, 0.35]])
    assert ifs.interpolate_systems(two, three, 0.25) == pytest.approx(expected)
    assert ifs.interpolate_systems(three, two, 0.75) == pytest.approx(expected)
