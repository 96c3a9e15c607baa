"""The statistics and the chart that are shown while a run plays."""

from bbcmode.viewers.live_stats import StatsSampler
from tests.bbcmode.viewers.toy_scene import Counting, Toy


class Traced(Counting):
    live_chart_stat = "cells"


def played(sampler, simulation, until):
    while simulation.step < until:
        simulation.advance(min(sampler.steps_to_next_sample(simulation), until - simulation.step))
        sampler.sample(simulation)
    return sampler.read(simulation)


def test_statistics_are_flat_with_the_dimension_first_and_unknowns_left_out():
    result = played(StatsSampler(), Toy().start(), 7)
    assert list(result.stats.items()) == [("dimension", 1.5), ("cells.built_up", 7)]
    assert (result.step, result.notes, result.failure) == (7, [], None)
    assert result.chart.series[0].y.tolist() == [0, 1, 4, 9, 16, 25, 36, 49]


def test_a_long_series_is_thinned_to_300_points_that_keep_its_ends():
    (series,) = played(StatsSampler(), Toy(steps=5000).start(), 5000).chart.series
    assert (len(series.x), series.x[0], series.x[-1]) == (300, 0, 5000)
    assert (series.y == series.x**2).all()


def test_a_traced_table_is_sampled_64_times_and_at_the_present_step():
    chart = played(StatsSampler(), Traced(Toy(steps=6400)), 350).chart
    (series,) = chart.series
    assert series.x.tolist() == series.y.tolist() == [100, 200, 300, 350]
    assert (series.label, series.colour, chart.x_label) == ("built up", "built_up", "step")


def test_a_short_run_is_sampled_at_every_step_after_its_start():
    sampler, simulation = StatsSampler(), Traced(Toy(steps=10))
    sampler.sample(simulation)
    assert played(sampler, simulation, 3).chart.series[0].x.tolist() == [1, 2, 3]


def test_going_back_hides_later_samples_and_leaves_no_extra_ones():
    sampler = StatsSampler()
    played(sampler, Traced(Toy(steps=640)), 55)
    simulation = Traced(Toy(steps=640))
    assert played(sampler, simulation, 25).chart.series[0].x.tolist() == [10, 20, 25]
    assert sampler.steps_to_next_sample(simulation) == 5
    assert played(sampler, simulation, 40).chart.series[0].x.tolist() == [10, 20, 30, 40]
