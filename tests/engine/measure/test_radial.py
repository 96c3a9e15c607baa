"""Counts by distance, against plain counts of lattice points."""

import numpy as np
import pytest
from scipy import stats
from scipy.spatial.distance import cdist

from bbcmode_engine.measure import radial

Y, X = np.mgrid[-30:31, -30:31].reshape(2, -1)


def count_in_bands(distances, outer_edges):
    return np.diff([(distances <= edge + 1e-9).sum() for edge in outer_edges], prepend=0)


@pytest.mark.parametrize("centre", [(0, 0), (0.5, 0.25), (3.2, -1.9)])
def test_bands_round_a_centre_count_the_cells_and_the_sites_up_to_their_outer_edges(centre):
    distances = np.array([0, 2.5, 2.6, 5, 5, 9.9, 10])
    profile = radial.one_point_profile(distances, 4, centre)
    sites = count_in_bands(np.hypot(X - centre[0], Y - centre[1]), [2.5, 5, 7.5, 10])
    assert profile.radii.tolist() == [2.5, 5, 7.5, 10]
    assert profile.cells.tolist() == [2, 3, 0, 2]
    assert profile.sites.tolist() == sites.tolist()


def test_a_range_of_radii_includes_both_ends_despite_rounding():
    profile = radial.Profile(np.array([0.2, 0.7 - 0.4, 0.1 * 6, 0.7]), np.ones(4), np.ones(4))
    assert profile.within(0.3, 0.6).tolist() == [False, True, True, False]


def test_the_four_regressions_use_their_own_amounts_and_offsets():
    radii = np.arange(1.0, 10)
    cells, sites = np.array(
        [[3.0, 5, 9, 8, 12, 11, 15, 14, 20], [5, 0, 16, 20, 32, 32, 36, 48, 56]]
    )
    at_least_one = np.maximum(sites, 1)
    expected = {
        "cumulative_count": (cells.cumsum(), 0),
        "band_count": (cells, 1),
        "cumulative_density": (cells.cumsum() / at_least_one.cumsum(), 2),
        "band_density": (cells / at_least_one, 2),
    }
    found = radial.Profile(radii, cells, sites).regressions(2, 8, 1)
    assert found.keys() == expected.keys()
    for name, (amounts, offset) in expected.items():
        slope = stats.linregress(np.log(radii[1:8]), np.log(amounts[1:8])).slope
        assert (found[name][0].slope, found[name][1]) == pytest.approx((slope, offset))


@pytest.mark.parametrize(("reach", "bands"), [(0.5, 1), (4.9, 4), (9, 9), (500, 13)])
def test_two_point_bands_are_centred_on_whole_distances_up_to_the_diagonal(reach, bands):
    built = np.random.default_rng(1).random((5, 12)) < 0.5
    profile, edges = radial.two_point_profile(built, reach), np.arange(bands) + 1.5
    pairs = count_in_bands(cdist(np.argwhere(built), np.argwhere(built)), edges)
    assert profile.radii.tolist() == list(range(1, bands + 1))
    assert profile.cells == pytest.approx(pairs / built.sum())
    assert profile.sites.tolist() == count_in_bands(np.hypot(X, Y), edges).tolist()


@pytest.mark.parametrize(("length", "band"), [(5180, 1), (5182, 2)])
def test_cells_are_merged_once_the_transform_would_pass_5200(length, band):
    profile = radial.two_point_profile(np.ones((2, length), bool), 20)
    assert profile.radii.tolist() == list(range(band, 21, band))
    assert profile.sites[0] == 9 * band**2
    assert profile.cells[2:] == pytest.approx(4 * band, rel=0.01)


def spokes(sectors, radius):
    """A cell in each of these sixteenths of a circle, just to one side or other of its middle."""
    angles = 2 * np.pi * (sectors + 0.4 * (-1) ** np.arange(len(sectors))) / 16
    return radius * np.cos(angles), radius * np.sin(angles)


def test_equal_sectors_give_an_interval_of_no_width_and_outer_cells_do_not_count():
    x, y = np.hstack([spokes(np.arange(16).repeat(3), 9), spokes(np.zeros(40), 11)])
    dimension = np.log10(48 / np.pi)
    assert radial.signature_interval(x, y, 10, 1) == pytest.approx((dimension, dimension))


def test_the_interval_covers_95_per_cent_of_resampled_sectors():
    counts = np.arange(1, 17) * 10
    low, high = radial.signature_interval(*spokes(np.arange(16).repeat(counts), 9), 10, 1)
    totals = np.pi * 10 ** np.array([low, high])
    standard_scores = (totals - counts.sum()) / (4 * counts.std())
    assert standard_scores == pytest.approx([-1.96, 1.96], abs=0.17)


def test_space_time_accounts_have_a_row_for_each_period_and_a_column_for_each_band():
    accounts = radial.space_time_accounts(np.array([0, 3, 3.1, 1, 6.5, 9]), 2, 3)
    assert accounts.tolist() == [[2, 1, 0], [1, 0, 2]]
