"""The spacious scene: its rule, its means of neighbours and its picture."""

import numpy as np
import pytest

import bbcmode
from bbcmode.runs.result import result_frame
from bbcmode_engine.lattice import neighbour_counts
from tests.bbcmode.scenes.lattice_helpers import (
    arrival_shades,
    count_neighbours,
    legend_range,
    run_modern,
)
from tests.helpers import finished


def test_spacious_growth_takes_a_least_crowded_site_and_gives_the_papers_mean():
    built = np.zeros((21, 21), bool)
    for x, y in finished("spacious", lattice=21, cells=300).cells():
        counts = neighbour_counts(built)
        assert not built.any() or counts[10 - y, 10 + x] == counts[~built & (counts > 0)].min()
        built[10 - y, 10 + x] = True
    assert bbcmode.run("spacious").stats["neighbours_where_any"] == pytest.approx(2.78, abs=0.03)


def test_both_means_are_those_of_the_lattice_even_at_its_edge():
    result = bbcmode.run("spacious", lattice=21, cells=300)
    counts = result.fields["neighbours"]
    assert result.stats["neighbours_where_any"] == pytest.approx(counts[counts > 0].mean())
    assert result.stats["neighbours"] == pytest.approx(counts[result.fields["arrival"] > 0].mean())


def test_the_cells_are_shared_evenly_among_the_steps():
    result = bbcmode.run("spacious", lattice=21, cells=11, steps=4)
    assert result.series["cells"].tolist() == [1, 3, 6, 8, 11]


def test_the_figures_of_every_step_match_a_recount():
    for result in bbcmode.start("spacious", lattice=21, cells=60, steps=5):
        built = result.fields["arrival"] > 0
        counts = count_neighbours(built)
        assert np.array_equal(result.fields["neighbours"], counts)
        assert result.stats["cells"] == built.sum()
        assert result.stats["neighbours"] == pytest.approx(counts[built].mean())
        assert result.stats["neighbours_where_any"] == pytest.approx(counts[counts > 0].mean())


def test_with_four_neighbours_each_new_cell_shares_a_side_with_an_earlier_one():
    cells = finished("spacious", lattice=21, cells=60, neighbourhood="von-neumann").cells()
    for index in range(1, 60):
        assert abs(cells[:index] - cells[index]).sum(axis=1).min() == 1


def test_the_list_of_cells_is_measured_from_the_middle_with_y_upwards():
    simulation = finished("spacious", lattice=21, cells=40)
    x, y = simulation.cells().T
    assert simulation.fields()["arrival"][10 - y, 10 + x].tolist() == list(range(1, 41))


def test_cells_are_shaded_by_their_place_in_the_finished_city():
    result = (
        bbcmode.start("spacious", lattice=21, cells=61, steps=4, modern=True).advance().result()
    )
    assert np.array_equal(result.pixels, arrival_shades(result.fields["arrival"], 61))
    assert legend_range(result) == (1, 61)


def test_the_city_and_a_margin_of_two_cells_fill_the_height_of_the_screen():
    result = run_modern("spacious", lattice=61, cells=40, steps=1)
    reach = abs(np.argwhere(result.fields["arrival"]) - 30).max()
    cell = 1024 / (2 * (reach + 2) + 1)
    expected = 640 - 30.5 * cell, 512 + 30.5 * cell, 61 * cell, 61 * cell
    assert result_frame(result).extent == pytest.approx(expected)


def test_a_city_that_fills_its_lattice_is_shown_whole():
    result = run_modern("spacious", lattice=11, cells=500, steps=1)
    assert result.stats["cells"] == 121
    assert result_frame(result).extent == (128, 1024, 1024, 1024)


def test_the_chart_sets_both_means_beside_the_papers():
    simulation = finished("spacious", lattice=21, cells=40, steps=5)
    table, (chart,) = simulation.table(), simulation.charts()
    assert [(list(line.x), list(line.y)) for line in chart.series] == [
        (list(table["cells"]), list(table["neighbours_where_any"])),
        (list(table["cells"]), list(table["neighbours"])),
        ([1, 40], [2.78, 2.78]),
    ]
