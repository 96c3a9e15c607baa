"""The series, statistics and charts of the scenes that record figures after each step."""

import numpy as np
import pytest

import bbcmode
from tests.helpers import finished, started


def test_the_series_has_a_row_for_the_start_and_for_each_step():
    series = bbcmode.run("automaton", lattice=11, steps=3).series
    assert {name: column.tolist() for name, column in series.items()} == {
        "step": [0, 1, 2, 3],
        "developed": [1, 5, 9, 21],
        "births": [0, 4, 4, 12],
    }


def test_the_statistics_are_those_of_the_latest_step():
    result = bbcmode.start("automaton", lattice=11, steps=3).advance(2).result()
    assert result.stats == {"steps": 2, "developed": 9, "births": 4}


@pytest.mark.parametrize(
    ("name", "options", "total"),
    [
        ("automaton", {"lattice": 11, "steps": 4}, 4),
        ("walkers", {"lattice": 41, "steps": 4}, 4),
        ("dbm", {"lattice": 20, "particles": 4}, 4),
    ],
)
def test_advancing_goes_no_further_than_the_end(name, options, total):
    simulation = started(name, **options)
    simulation.advance(3)
    assert (simulation.step, simulation.finished) == (3, False)
    simulation.advance(3)
    assert (simulation.step, simulation.total_steps) == (total, total)


@pytest.mark.parametrize(
    ("name", "options", "charted"),
    [
        ("automaton", {}, [["developed", "births"]]),
        ("schelling", {}, [["like_neighbours", "segregation", "unhappy"]]),
        ("trails", {"agents": 30}, [["searching", "on_a_track", "going_home"], ["finds"]]),
        ("cities", {}, [["turnover"]]),
        ("lowry", {"form": "diffusion"}, [["population", "employment"]]),
        ("duem", {"lattice": "20x20"}, [["housing", "industry", "services", "streets"]]),
    ],
)
def test_the_last_charts_plot_the_series_against_the_step(name, options, charted):
    simulation = finished(name, **{"lattice": 21, "steps": 6} | options)
    table = simulation.table()
    for chart, columns in zip(simulation.charts()[-len(charted) :], charted, strict=True):
        for line, column in zip(chart.series, columns, strict=True):
            assert np.array_equal([line.x, line.y], [table["step"], table[column]])
            assert line.label
            assert "_" not in line.label


def test_a_line_takes_the_colour_of_the_class_that_it_counts():
    (uses,) = started("duem", lattice="10x10").charts()
    assert [line.colour for line in uses.series] == ["housing", "industry", "services", "streets"]
    (cells,) = started("automaton", lattice=11).charts()
    assert [line.colour for line in cells.series] == [None, None]
