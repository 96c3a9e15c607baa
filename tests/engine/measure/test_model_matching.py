"""Matching a town to simulated clusters, against closed forms."""

import numpy as np
import pytest
from scipy.spatial.distance import mahalanobis

from bbcmode_engine.measure import model_matching


def test_each_radius_of_gyration_is_the_spread_of_the_cells_so_far():
    x, y = np.random.default_rng(1).integers(-9, 30, (2, 12))
    expected = [np.sqrt(x[:n].var() + y[:n].var()) for n in range(1, 13)]
    assert model_matching.gyration_radii(x, y) == pytest.approx(expected, abs=1e-6)


def test_the_features_of_a_line_of_nine_cells():
    counts = np.log([9, 10 / 2, 12 / 4, 16 / 8])
    mean = 20 / 9  # of the distances 0, 1, 1, 2, 2, 3, 3, 4 and 4, of which three are under half
    spread = np.log((np.sqrt(60 / 9 - mean**2) + 0.5) / (mean + 0.5))
    expected = [np.log(3), *np.diff(counts), spread / 2, np.log(1 / 3 + 0.01) / 4]
    assert model_matching.shape_features(np.pad(np.ones((1, 9), bool), 2)) == pytest.approx(
        expected
    )


@pytest.mark.parametrize(
    ("rows", "expected"),
    [
        (["#.####", "..#.##"], [False, True, True]),
        (["#.##..", "#.#..."], [False, True, False]),
        (["#.#.#.", "#.#.#."], [True, True, False]),  # Ties go in reading order.
        (["....#.", "......"], [False, False, True]),  # At least one cell is kept.
    ],
)
def test_larger_cells_keep_the_area_in_the_fullest_squares(rows, expected):
    built = np.array([list(row) for row in rows]) == "#"
    assert model_matching.downsample(built, 2).tolist() == [expected]


@pytest.mark.parametrize(("wanted", "value"), [((3, 5), 1.5), ((7, 0), 3.5), ((-9, 30), 1.0)])
def test_the_nearest_value_is_interpolated_between_the_clusters(wanted, value):
    values, simulated = np.array([1.0, 2, 4]), np.array([[2.0, 10], [4, 0], [8, 0]])
    assert model_matching.nearest_parameter(values, simulated, np.array(wanted)) == pytest.approx(
        value, abs=0.01
    )


def test_the_misfit_is_the_squared_mahalanobis_distance_from_quadratic_curves():
    values, wanted, at = np.arange(-2.0, 3), np.array([1.0, 2]), np.array([-0.5, 1.5])
    # These are orthogonal to every quadratic, so they are exactly the residuals.
    cubic, quartic = np.array([-1, 2, 0, -2, 1]), np.array([1, -4, 6, -4, 1])
    simulated = np.column_stack([values**2 + 0.1 * cubic, 3 - values + 0.1 * (cubic + quartic)])
    covariance = np.array([[0.1, 0.1], [0.1, 0.8]]) / 2 + 0.3**2 * np.eye(2)
    expected = [mahalanobis([v**2, 3 - v], wanted, np.linalg.inv(covariance)) ** 2 for v in at]
    assert model_matching.chi_squared(values, simulated, wanted, at, 0.3) == pytest.approx(expected)
