"""The Lowry model, against equations (2) to (4) of Batty (2003) written with dense matrices."""

import numpy as np
import pytest
from scipy.spatial.distance import cdist

from bbcmode_engine.agents import lowry
from bbcmode_engine.rng import uniform_array

IS_OPEN = np.ones((4, 7), bool)
IS_OPEN[1, 2:5] = False
ASPECT, TO_WORK, TO_SHOPS, SERVICES, SEED = 1.5, 1.2, 2.5, 0.6, 3
BASIC_JOBS = np.zeros(IS_OPEN.shape)
BASIC_JOBS[0, 1], BASIC_JOBS[3, 5] = 0.3, 0.1


def potential_shares(activity, friction):
    places = np.argwhere(np.ones(activity.shape)) * [ASPECT, 1]
    distances = cdist(places, places)
    np.fill_diagonal(distances, np.sqrt(ASPECT) / 2)
    potential = (distances**-friction @ activity.ravel()).reshape(activity.shape) * IS_OPEN
    return potential / potential.sum()


def new_model(capacity=None):
    to_work, to_shops = (lowry.Potential(IS_OPEN, ASPECT, each) for each in (TO_WORK, TO_SHOPS))
    return lowry.LowryModel(BASIC_JOBS, SERVICES, to_work, to_shops, capacity, SEED)


@pytest.mark.parametrize("friction", [0.0, 1.0, 2.5])
def test_the_potential_is_a_sum_over_every_pair_of_cells(friction):
    activity = np.random.default_rng(1).random(IS_OPEN.shape)
    shares = lowry.Potential(IS_OPEN, ASPECT, friction).shares(activity)
    assert shares == pytest.approx(potential_shares(activity, friction))


def test_no_activity_gives_no_potential():
    shares = lowry.Potential(IS_OPEN, 1.0, 1.0).shares(np.zeros(IS_OPEN.shape))
    assert (shares == 0).all()


@pytest.mark.parametrize(
    ("shares", "capacity", "expected"),
    [
        ([0.5, 0.3, 0.2], [1, 1, 1], [0.5, 0.3, 0.2]),
        ([0.6, 0.3, 0.1], [0.2, 1, 1], [0.2, 0.6, 0.2]),
        ([0.6, 0.3, 0.1], [0.2, 0.5, 1], [0.2, 0.5, 0.3]),  # the overflow fills a second cell
        ([1.0, 0.0, 0.0], [0.7, 0, 1], [0.7, 0, 0.3]),  # to a cell that nobody wanted
        ([0.5, 0.3, 0.2], [0.1, 0.1, 0.1], [0.1, 0.1, 0.1]),
    ],
)
def test_people_overflow_from_full_cells_in_proportion(shares, capacity, expected):
    housed = lowry.limit_to_capacity(np.array(shares), np.array(capacity, float))
    assert housed == pytest.approx(expected)


def test_the_growth_factor_is_the_largest_eigenvalue_of_the_equations_for_the_totals():
    retention, attraction, basic = 0.7, 0.4, 0.36
    matrix = [[retention, attraction], [attraction * (1 - basic), retention]]
    expected = np.linalg.eigvals(matrix).max()
    assert lowry.growth_factor(retention, attraction, basic) == pytest.approx(expected)


def test_basic_jobs_have_one_centre_in_the_middle_and_smaller_ones_by_rank():
    jobs = lowry.basic_employment(np.ones((200, 301), bool), 3, 1)
    rows, columns = (0.15 + 0.7 * uniform_array(1, 6).reshape(2, 3)) * [[200], [301]]
    assert jobs[100, 150] == pytest.approx(6 / 11)
    assert jobs[int(rows[1]), int(columns[1])] == pytest.approx(3 / 11)
    assert jobs[int(rows[2]), int(columns[2])] == pytest.approx(2 / 11)


def test_centres_on_closed_land_move_to_open_land_and_add_up():
    is_open = np.zeros((5, 5), bool)
    is_open[0, 3] = True
    assert lowry.basic_employment(is_open, 3, 1) == pytest.approx(is_open * 1.0)


def test_people_start_evenly_spread_with_service_jobs_among_them():
    model = new_model()
    assert model.people == pytest.approx(IS_OPEN / 25)
    assert model.jobs == pytest.approx(BASIC_JOBS + SERVICES * IS_OPEN / 25)
    assert model.change == 1


def test_an_iteration_moves_people_to_jobs_and_then_jobs_to_people():
    model = new_model()
    before, people = model.people, potential_shares(model.jobs, TO_WORK)
    model.iterate()
    assert model.people == pytest.approx(people)
    assert model.jobs == pytest.approx(BASIC_JOBS + SERVICES * potential_shares(people, TO_SHOPS))
    assert model.change == pytest.approx(abs(people - before).sum())


def test_capacity_holds_from_the_start_and_after_an_iteration():
    capacity = IS_OPEN * 0.05
    capacity[0, 0] = 0.01
    model = new_model(capacity)
    assert model.people[0, 0] == pytest.approx(0.01)
    model.iterate()
    assert model.people.max() == pytest.approx(0.05)
    assert model.people.sum() == pytest.approx(1)


@pytest.mark.parametrize(("noise", "limit"), [(0.0, None), (1.5, None), (0.1, 0.05)])
def test_diffusion_follows_equation_4(noise, limit):
    model = new_model(None if limit is None else IS_OPEN * limit)
    people, jobs = model.people, model.jobs
    for step in range(1, 4):
        errors = 2 * uniform_array(SEED * 2**20 + step, 28).reshape(4, 7) - 1
        staying = np.maximum(0.8 + noise * errors, 0) * people
        arriving = jobs.sum() * potential_shares(jobs, TO_WORK)
        work = BASIC_JOBS + SERVICES * people.sum() * potential_shares(people, TO_SHOPS)
        before, people = people, np.minimum(staying + 0.3 * arriving, limit or np.inf)
        jobs = 0.8 * jobs + 0.3 * work
        model.diffuse(step, 0.8, 0.3, noise)
        assert model.people == pytest.approx(people)
        assert model.jobs == pytest.approx(jobs)
        assert model.change == pytest.approx(abs(people - before).sum() / people.sum())
