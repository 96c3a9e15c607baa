"""The multinomial logit, against closed forms and statsmodels."""

import numpy as np
import pytest
from scipy.special import softmax
from statsmodels.discrete.discrete_model import MNLogit

from bbcmode_engine.choice import logit

COEFFICIENTS = np.array([[0.5, -0.8, 0.02], [-1.0, 0.6, -0.01]])


def households(count):
    """Two variables on very different scales, and one choice among three for each household."""
    random = np.random.default_rng(1)
    variables = random.normal([[1], [40]], [[1], [30]], (2, count))
    utilities = COEFFICIENTS @ np.vstack([np.ones(count), variables])
    choices = (np.pad(utilities, [(1, 0), (0, 0)]) + random.gumbel(size=(3, count))).argmax(axis=0)
    return variables, np.eye(3)[:, choices]


def peer_fit(variables, counts, **options):
    design = np.column_stack([np.ones(counts.shape[1]), variables.T])
    return MNLogit(counts.argmax(axis=0), design).fit(disp=False, **options)


def assert_agrees(ours, peer):
    assert ours.coefficients == pytest.approx(peer.params.T, rel=1e-6)
    assert ours.standard_errors == pytest.approx(peer.bse.T, rel=1e-5)
    assert ours.log_likelihood == pytest.approx(peer.llf)


def test_probabilities_are_the_softmax_of_the_utilities_with_the_base_at_zero():
    logs = logit.log_probabilities(COEFFICIENTS, np.array([[2.0], [50.0]]))
    assert np.exp(logs[:, 0]) == pytest.approx(softmax([0, -0.1, -0.3]))


def test_huge_utilities_do_not_overflow():
    logs = logit.log_probabilities(np.array([[0.0, 1]]), np.array([[5000.0, -5000]]))
    assert logs.tolist() == [[-5000, 0], [0, -5000]]


@pytest.mark.parametrize(("variables", "count"), [(2, 1), (2, 20_000), (3000, 200)])
def test_batches_cover_each_observation_once(variables, count):
    batches = logit.batches(np.empty((variables, 0)), np.empty((3, count)))
    assert [n for batch in batches for n in range(count)[batch]] == list(range(count))


@pytest.mark.parametrize("count", [200, 8000])
def test_estimates_are_those_of_statsmodels(count):
    assert_agrees(logit.estimate(*households(count)), peer_fit(*households(count)))


def test_robust_errors_are_those_of_statsmodels():
    variables, counts = households(200)
    ours = logit.estimate(variables, counts, logit.SampleDesign(np.ones(200), None))
    assert_agrees(ours, peer_fit(variables, counts, cov_type="HC0"))


def test_clustered_errors_are_the_sandwich_with_corrections_for_small_samples():
    variables, counts = households(200)
    clusters = np.arange(200) % 9 * 2  # Unused numbers are not clusters.
    peer = peer_fit(variables, counts)
    scores = peer.model.score_obs(peer.params.ravel("F"))
    sums = np.array([scores[clusters == n].sum(axis=0) for n in range(0, 18, 2)])
    bread = np.linalg.inv(-peer.model.hessian(peer.params.ravel("F")))
    variances = np.diag(bread @ sums.T @ sums @ bread) * 9 / 8 * 199 / (200 - 6)
    ours = logit.estimate(variables, counts, logit.SampleDesign(np.ones(200), clusters))
    assert ours.standard_errors.ravel() == pytest.approx(np.sqrt(variances), rel=1e-5)


@pytest.mark.parametrize("clusters", [None, np.arange(200) % 9])
def test_scaling_every_weight_changes_neither_estimates_nor_errors(clusters):
    variables, counts = households(200)
    plain = logit.estimate(variables, counts, logit.SampleDesign(np.ones(200), clusters))
    scaled = logit.estimate(variables, 7 * counts, logit.SampleDesign(np.full(200, 7.0), clusters))
    assert scaled.coefficients == pytest.approx(plain.coefficients)
    assert scaled.standard_errors == pytest.approx(plain.standard_errors)


@pytest.mark.parametrize("table", [[[30, 10], [20, 50]], [[300, 4], [2, 30]]])
def test_a_two_by_two_table_gives_the_log_odds_ratio_and_woolfs_error(table):
    (a, b), (c, d) = table
    found = logit.estimate(np.array([[0.0, 1]]), np.array(table, float))
    assert found.coefficients[0] == pytest.approx(np.log([c / a, a * d / (b * c)]))
    variances = [1 / a + 1 / c, 1 / a + 1 / b + 1 / c + 1 / d]
    assert found.standard_errors[0] == pytest.approx(np.sqrt(variances))


def test_with_no_variables_the_constants_are_the_log_odds_of_the_shares():
    found = logit.estimate(np.empty((0, 1)), np.array([[10.0], [30], [60]]))
    assert found.coefficients.ravel() == pytest.approx(np.log([3, 6]))
    assert found.log_likelihood == pytest.approx(np.log([0.1, 0.3, 0.6]) @ [10, 30, 60])


def test_the_slopes_do_not_depend_on_the_origin_or_unit_of_a_variable():
    variables, counts = households(200)
    moved = logit.estimate(variables * [[1e-9], [1]] + [[0], [1e9]], counts)
    slopes = logit.estimate(variables, counts).coefficients[:, 1:]
    assert moved.coefficients[:, 1:] * [1e-9, 1] == pytest.approx(slopes, rel=1e-5)


def test_a_large_table_is_fitted_even_if_the_sample_that_gives_its_start_is_separated():
    x = np.arange(100_000) % 2
    chose_second = x ^ (np.arange(100_000) % 5 == 1)  # Every fifth row from the first has x itself.
    found = logit.estimate(x[None] * 1.0, np.eye(2)[:, chose_second])
    assert found.coefficients[0] == pytest.approx(np.log([1 / 4, 16]))


def test_collinear_variables_are_named():
    (first, second), counts = households(50)
    with pytest.raises(logit.CollinearError) as refusal:
        logit.estimate(np.array([first, second, 3 - 2 * first]), counts)
    assert (refusal.value.variables, refusal.value.alternatives) == ([0, 2], [])


def test_a_constant_variable_is_named():
    (first, _), counts = households(50)
    with pytest.raises(logit.CollinearError) as refusal:
        logit.estimate(np.array([first, np.full(50, 3.0)]), counts)
    assert refusal.value.variables == [1]


def test_closely_correlated_variables_can_still_be_fitted():
    (first, second), counts = households(200)
    close = logit.estimate(np.array([first, first + 1e-4 * second]), counts)
    apart = logit.estimate(np.array([first, second]), counts)
    assert close.log_likelihood == pytest.approx(apart.log_likelihood)


@pytest.mark.parametrize("unit", [1, 1e12])
def test_a_variable_that_rules_out_an_alternative_is_named_with_it(unit):
    (first, _), counts = households(200)
    flag = (counts[2] == 0) & (np.arange(200) % 4 == 0)
    with pytest.raises(logit.SeparatedError) as refusal:
        logit.estimate(np.array([first, unit * flag]), counts)
    assert (refusal.value.variables, refusal.value.alternatives) == ([1], [2])


def test_complete_separation_is_refused():
    with pytest.raises(logit.SeparatedError) as refusal:
        logit.estimate(np.array([[1.0, 2, 3, 4]]), np.array([[1.0, 1, 0, 0], [0, 0, 1, 1]]))
    assert (refusal.value.variables, refusal.value.alternatives) == ([0], [1])


@pytest.mark.parametrize("counts", [[[9000, 2], [1, 40]], [[1, 40], [9000, 2]], [[1e6, 1], [3, 9]]])
def test_very_unbalanced_groups_give_their_log_odds_ratio(counts):
    """A full Newton step overshoots on these. The standard error is Woolf's, for a 2 × 2 table."""
    counts = np.array(counts, float)
    log_odds = np.log(counts[1] / counts[0])
    fit = logit.estimate(np.array([[0.0, 1]]), counts)
    assert fit.coefficients[0] == pytest.approx([log_odds[0], log_odds[1] - log_odds[0]])
    assert fit.standard_errors[0, 1] == pytest.approx(np.sqrt((1 / counts).sum()))


def test_a_likelihood_that_is_not_a_number_is_refused_as_not_converging():
    with pytest.raises(logit.NotConvergedError):
        logit.estimate(np.array([[0.0, 1]]), np.array([[3, np.nan], [2, 5]]))
