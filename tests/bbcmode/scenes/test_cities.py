"""The cities scene: its statistics, charts and picture, recounted from its homes."""

import numpy as np
import pytest

import bbcmode
from bbcmode_engine.agents.cities import turnover
from tests.bbcmode.scenes.lattice_helpers import (
    legend_ramp,
    legend_range,
    log_shades,
    run_modern,
    shown_as,
    squares_round,
)
from tests.helpers import finished


def test_everyone_has_a_city_and_the_slope_is_that_of_their_sizes():
    result = bbcmode.run("cities", lattice=61, steps=500)
    sizes = result.stats["city_sizes"]
    assert result.stats["population"] == sum(sizes) == result.fields["population"].sum() == 600
    logs = np.log(np.arange(1, len(sizes) + 1)), np.log(sizes)
    assert result.stats["rank_size_slope"] == pytest.approx(np.cov(logs)[0, 1] / np.cov(logs[0]))


def test_turnover_is_the_share_who_must_move():
    assert turnover(np.array([6, 3, 1]), np.array([2, 3, 5])) == 0.4


FOUNDERS, RESOURCES, STEPS = 30, 7, 1100


@pytest.fixture(scope="module")
def simulation():
    return finished("cities", lattice=41, agents=FOUNDERS, resources=RESOURCES, steps=STEPS)


@pytest.fixture(scope="module")
def distances(simulation):
    """The distance from each home, in order of arrival, to each resource."""
    homes, resources = simulation.model.foragers.homes, simulation.model.foragers.resources
    return np.linalg.norm(homes[:, None] - resources, axis=2)


def test_a_city_is_everyone_who_lives_nearest_to_one_resource(simulation, distances):
    sizes = np.bincount(distances.argmin(axis=1))
    stats = simulation.stats()
    assert stats["city_sizes"] == sorted(sizes[sizes > 0], reverse=True)
    assert stats["median_commute"] == pytest.approx(np.median(distances.min(axis=1)))


def test_the_series_counts_everyone_and_the_largest_city(simulation, distances):
    sizes = np.eye(RESOURCES)[distances.argmin(axis=1)].cumsum(axis=0)[FOUNDERS - 1 :]
    assert np.array_equal(simulation.table()["population"], FOUNDERS + np.arange(STEPS + 1))
    assert np.array_equal(simulation.table()["largest_city"], sizes.max(axis=1))


@pytest.mark.parametrize(("step", "period"), [(41, 20), (999, 499), (1050, 500), (1100, 500)])
def test_turnover_compares_the_latest_newcomers_with_as_many_before(
    simulation, distances, step, period
):
    chosen = np.eye(RESOURCES)[distances.argmin(axis=1)][FOUNDERS : FOUNDERS + step]
    earlier, later = chosen[-2 * period : -period].sum(axis=0), chosen[-period:].sum(axis=0)
    unmatched = period - np.minimum(earlier, later).sum()
    assert simulation.table()["turnover"][step] == pytest.approx(unmatched / period)


@pytest.mark.parametrize(("resources", "has_slope"), [(1, False), (2, True)])
def test_a_rank_size_slope_needs_two_cities(resources, has_slope):
    stats = bbcmode.run("cities", lattice=21, resources=resources, steps=0).stats
    assert (stats["rank_size_slope"] is not None) == has_slope


def test_a_city_needs_at_least_one_home():
    assert bbcmode.run("cities", lattice=21, agents=1, steps=0).stats["city_sizes"] == [1]


def test_the_population_field_counts_the_homes_in_each_cell(simulation):
    x, y = simulation.model.foragers.homes.T
    assert np.array_equal(simulation.fields()["population"], np.histogram2d(y, x, range(42))[0])


def test_the_rank_size_chart_has_zipfs_law_through_the_largest_city(simulation):
    chart, sizes = simulation.charts()[0], simulation.stats()["city_sizes"]
    cities, zipf = chart.series
    assert [*zip(cities.x, cities.y, strict=True)] == [*enumerate(sizes, 1)]
    assert zipf.x * zipf.y == pytest.approx([max(sizes)] * len(sizes))
    assert (chart.log_x, chart.log_y) == (True, True)


def test_the_five_largest_cities_shares_of_the_last_250_newcomers_are_charted(
    simulation, distances
):
    nearest, chart = distances.argmin(axis=1), simulation.charts()[1]
    largest = sorted(range(RESOURCES), key=lambda city: -(nearest == city).sum())[:5]
    assert "250" in chart.y_label
    for rank, (line, city) in enumerate(zip(chart.series, largest, strict=True), 1):
        settled = nearest[FOUNDERS:] == city
        assert str(rank) in line.label
        assert np.array_equal(line.x, range(1, STEPS + 1))
        assert np.allclose(line.y, [settled[:step][-250:].mean() for step in line.x])


def test_resources_are_drawn_over_homes_and_homes_over_tracks():
    options = {"lattice": 41, "agents": 30, "resources": 4, "steps": 150}
    result = run_modern("cities", **options)
    resources = squares_round(finished("cities", **options).model.foragers.resources, 1, 41)
    homes = (result.fields["population"] > 0) & ~resources
    assert np.array_equal(shown_as(result, "resource"), resources)
    assert np.array_equal(shown_as(result, "home"), homes)
    tracks, rest = result.fields["tracks"], ~homes & ~resources
    assert tracks[rest].any()
    assert np.array_equal(result.pixels[rest], log_shades(tracks, 3.5)[rest])


def test_the_potential_layer_spans_three_powers_of_ten():
    result = run_modern("cities", lattice=41, steps=30, layer="potential")
    potential = result.fields["potential"]
    assert legend_ramp(result).key == "potential"
    assert np.array_equal(result.pixels, log_shades(potential, 3))
    assert legend_range(result) == pytest.approx([potential.max() / 1000, potential.max()], 1e-3)
