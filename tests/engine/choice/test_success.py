"""McFadden's prediction success, on a table worked by hand."""

import numpy as np
import pytest

from bbcmode_engine.choice.success import PredictionSuccess

# Of 100 households, 60 chose the first alternative, and 70 are predicted to.
TABLE = PredictionSuccess(np.array([[50.0, 10], [20, 20]]), -55.0)


def test_the_table_shares_each_choice_among_the_predicted_alternatives():
    # The chance of the second alternative is 1/2 in the first zone, and 3/4 in the other.
    counts = np.array([[6.0, 4], [2, 8]])
    found = PredictionSuccess.evaluate(np.array([[0, np.log(3)]]), np.array([[0.0, 1]]), counts)
    assert found.matrix == pytest.approx(np.array([[3 + 1, 3 + 3], [1 + 2, 1 + 6]]))
    assert found.log_likelihood == pytest.approx(np.log([1 / 2, 1 / 4, 3 / 4]) @ [8, 4, 8])


def test_a_long_table_is_summed_over_all_its_rows():
    found = PredictionSuccess.evaluate(
        np.zeros((1, 2)), np.zeros((1, 40_000)), np.ones((2, 40_000))
    )
    assert found.matrix == pytest.approx(np.full((2, 2), 20_000))
    assert found.log_likelihood == pytest.approx(80_000 * np.log(0.5))


def test_tables_add_up():
    total = TABLE + PredictionSuccess(np.eye(2), -1.0)
    assert (total.matrix.tolist(), total.log_likelihood) == ([[51, 10], [20, 21]], -56)


def test_rows_give_the_observed_shares_and_columns_the_predicted():
    assert TABLE.observations == 100
    assert TABLE.observed == pytest.approx([0.6, 0.4])
    assert TABLE.predicted == pytest.approx([0.7, 0.3])


def test_rho_squared_against_market_shares_and_against_equal_shares():
    assert TABLE.rho2 == pytest.approx(1 + 55 / (60 * np.log(0.6) + 40 * np.log(0.4)))
    assert TABLE.rho2_equal_shares == pytest.approx(1 + 55 / (100 * np.log(0.5)))


@pytest.mark.parametrize(
    ("index", "by_alternative", "overall"),
    [
        ("eta", [5 / 6, 1 / 2], 0.7),
        ("phi", [-0.1, 0.1], 0.1),
        ("sigma", [1 / 70, 11 / 30], 0.7 - 0.58),
        ("normalised_sigma", [1 / 21, 11 / 21], 0.12 / 0.42),
    ],
)
def test_the_indices_of_success(index, by_alternative, overall):
    assert TABLE.by_alternative()[index] == pytest.approx(by_alternative)
    assert TABLE.overall()[index] == pytest.approx(overall)


def test_an_alternative_that_nobody_chose_has_no_rate_of_success():
    table = PredictionSuccess(
        np.array([[0.3, 0.1, 0.1], [0.1, 0.3, 0.1], [0, 0, 0]]), -np.log(2) / 2
    )
    assert table.by_alternative()["eta"] == pytest.approx([0.6, 0.6, np.nan], nan_ok=True)
    assert table.rho2 == pytest.approx(0.5)
