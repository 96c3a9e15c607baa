"""Choosing the scale at which a city fits the screen."""

import math

import numpy as np
import pytest

from bbcmode_engine.city.map_layout import (
    age_classes,
    central_age_shift,
    detect_grid_spacing,
    fit_square_side,
    min_square_side,
)

INRADIUS = 660 * math.cos(math.radians(18))  # of the decagon, in screen units


def side_for(needed_sides, dwellings):
    """Return the side that is chosen for points due north, which need these sides to be shown."""
    north = np.array(needed_sides) * 464 / 16
    return fit_square_side(0 * north, north, np.array(dwellings, float))


def test_classes_change_halfway_between_their_ages():
    halfway = np.array([162.5, 130, 94, 63, 37, 17])
    assert age_classes(halfway).tolist() == [1, 2, 3, 4, 5, 6]
    assert age_classes(halfway - 0.01).tolist() == [2, 3, 4, 5, 6, 7]


@pytest.mark.parametrize(
    ("east", "north"),
    [(INRADIUS, 0), (-0.8 * INRADIUS, -0.6 * INRADIUS), (0, 464), (100, -560)],
)
def test_the_sectors_and_the_top_and_bottom_of_the_screen_limit_the_scale(east, north):
    # With squares of 800 m, a screen unit is 50 m.
    assert min_square_side(np.array([50.0 * east]), np.array([50.0 * north])) == pytest.approx(
        [800]
    )


def test_the_side_is_rounded_up_to_one_that_gives_a_round_scale():
    sides = [100, 125, 160, 200, 250, 320, 400, 500, 640, 800, 1000]
    assert [side_for([side - 1], [1]) for side in sides] == sides
    assert [side_for([side + 1], [1]) for side in sides[:-1]] == sides[1:]


@pytest.mark.parametrize(
    ("needed", "side"), [(0.01, 1), (1.1, 1.25), (80_000, 80_000), (80_001, math.inf)]
)
def test_sides_run_from_a_metre_to_80_km(needed, side):
    assert side_for([needed], [1]) == side


@pytest.mark.parametrize(
    ("far", "dwellings_there", "side"), [(200, 9, 200), (201, 9, 100), (990, 11, 1000)]
)
def test_under_1_percent_of_dwellings_beyond_twice_the_rest_are_left_out(
    far, dwellings_there, side
):
    assert side_for([100, far], [1000 - dwellings_there, dwellings_there]) == side


@pytest.mark.parametrize(
    ("east", "north", "spacing"),
    [
        ([50, 150, 250, 550], [7, 7, 107, 107], 100),
        ([0, 0, 0], [0, 0.125, 0.25], 0.125),
        ([0, 1e-5, 100, 200], [0, 0, 0, 0], 100),
        ([0, 100, 200, 300.05], [0, 0, 0, 0], 100),
        ([0, 100, 200, 300.11], [0, 0, 0, 0], None),
        ([0, 100, 200, 300, 500, 700], [0] * 6, 100),
        ([0, 100, 300], [0, 0, 0], None),  # Only half of the gaps are one step.
        ([0, 100, 200], [0, 0, 150], None),
        ([5, 5], [9, 9], None),
    ],
)
def test_a_grid_is_recognised_when_most_gaps_are_one_step_and_all_are_whole(east, north, spacing):
    assert detect_grid_spacing(np.array(east, float), np.array(north, float)) == spacing


def test_undated_housing_is_two_classes_older_within_60_units_and_one_within_110():
    assert central_age_shift(np.array([0, 60, 60.1, 110, 110.1])).tolist() == [2, 2, 1, 1, 0]
