"""The automaton scene: its rules, starting patterns, fields and picture."""

import numpy as np
import pytest
from scipy import signal

import bbcmode
from tests.bbcmode.scenes.lattice_helpers import (
    arrival_shades,
    assert_refused,
    legend_range,
    painted_as,
    run_modern,
    scene_with,
    selected_ink,
    write_picture,
)
from tests.helpers import finished, started


def test_figure_1a_has_ulam_and_warburtons_counts_and_1b_is_full():
    counts = 1 + np.cumsum([0, *(4 * 3 ** (n.bit_count() - 1) for n in range(1, 101))])
    assert list(finished("automaton").table()["developed"]) == counts.tolist()
    assert bbcmode.run("automaton", most=8, steps=30).stats["developed"] == 2 * 30 * 31 + 1
    assert 100 < bbcmode.run("automaton", most=8, steps=30, noise=0.5).stats["developed"] < 1500


@pytest.mark.parametrize(
    ("options", "births", "survivals"),
    [
        ({"rule": "life", "wrap": True}, [3], [2, 3]),
        ({"rule": "B36/S125"}, [3, 6], [1, 2, 5]),
        (
            {"least": 2, "most": 3, "reversible": True, "neighbourhood": "moore", "density": 0.2},
            [2, 3],
            [2, 3],
        ),
    ],
)
def test_a_rule_is_followed(options, births, survivals):
    run = started("automaton", lattice=31, steps=20, **options)
    cells = run.draw_lattice() > 0
    for _ in range(20):
        edge = "wrap" if options.get("wrap") else "fill"
        counts = signal.convolve2d(cells, np.ones((3, 3)), "same", edge) - cells
        cells = np.where(cells, np.isin(counts, survivals), np.isin(counts, births))
    run.finish()
    assert cells.any()
    assert np.array_equal(run.draw_lattice() > 0, cells)


def test_each_cell_records_the_step_at_which_it_was_built():
    result = run_modern("automaton", lattice=11, most=4, steps=2)
    rows, columns = np.indices((11, 11))
    blocks = abs(rows - 5) + abs(columns - 5)
    assert np.array_equal(result.fields["developed"], blocks <= 2)
    assert np.array_equal(result.fields["step_built"], np.where(blocks <= 2, blocks, -1))


def test_cells_are_shaded_by_the_step_at_which_they_were_built():
    result = run_modern("automaton", lattice=21, steps=6)
    assert np.array_equal(result.pixels, arrival_shades(result.fields["step_built"] + 1, 7))
    assert legend_range(result) == (0, 6)


@pytest.mark.parametrize(
    ("options", "developed"),
    [({}, 5), ({"neighbourhood": "moore"}, 9), ({"reversible": True}, 4), ({"noise": 1}, 1)],
)
def test_the_first_step_from_one_cell(options, developed):
    assert bbcmode.run("automaton", lattice=11, steps=1, **options).stats["developed"] == developed


def test_a_cell_with_eight_neighbours_survives_unless_the_rule_is_reversible():
    result = bbcmode.run("automaton", lattice=11, steps=1, density=1, neighbourhood="moore")
    assert result.stats["developed"] == 121


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"least": 3, "most": 2}, ["least", "3", "most", "2"]),
        ({"least": 5, "most": 5}, ["5", "moore"]),
        ({"rule": "life", "most": 2}, ["rule", "most"]),
        ({"rule": "life", "least": 0}, ["rule", "least"]),
        ({"rule": "life", "reversible": True}, ["rule", "reversible"]),
        ({"rule": "B9/S1"}, ["B9/S1", "B3/S23"]),
        ({"rule": "B3/S23x"}, ["B3/S23x"]),
    ],
)
def test_a_contradictory_or_malformed_rule_is_refused(options, words):
    assert_refused("automaton", options, *words)


@pytest.mark.parametrize(
    "options", [{"least": 4, "most": 4}, {"least": 5, "most": 5, "neighbourhood": "moore"}]
)
def test_the_lower_limit_may_be_as_high_as_the_neighbourhood_allows(options):
    assert bbcmode.run("automaton", lattice=11, steps=1, **options).stats["births"] == 0


@pytest.mark.parametrize(("rule", "density"), [("B1/S", 0), ("b2s", 0.3), ("B/S23", 0.3)])
def test_a_rule_that_one_cell_cannot_start_begins_at_random(rule, density):
    options = scene_with("automaton", rule=rule).options
    assert (options["density"], options["neighbourhood"]) == (density, "moore")


def test_the_window_hides_the_options_that_a_rule_replaces():
    assert set(scene_with("automaton", rule="life").hidden_in_window) == {
        "least",
        "most",
        "reversible",
    }
    assert not scene_with("automaton").hidden_in_window


def test_a_glider_from_a_picture_moves_one_cell_diagonally_in_four_steps(folder):
    glider = np.array([[0, 1, 0], [0, 0, 1], [1, 1, 1]])
    pattern = write_picture("glider.png", 255 - 255 * glider)
    run = bbcmode.start("automaton", rule="life", pattern=pattern, lattice=11, steps=4)
    assert np.array_equal(run.result().fields["developed"], np.pad(glider, 4))
    assert np.array_equal(run.finish().fields["developed"], np.pad(glider, (5, 3)))
    assert run.result().options["density"] == 0


def test_only_dark_opaque_pixels_start_and_they_are_centred(folder):
    pixels = [[(127, 127, 127, 128), (128, 128, 128, 255), (0, 0, 0, 127), (0, 0, 255, 255)]]
    pixels.append([(0, 255, 255, 255), (255, 0, 0, 255), (255,) * 4, (255,) * 4])
    result = bbcmode.run("automaton", pattern=write_picture("p.png", pixels), lattice=11, steps=0)
    assert np.argwhere(result.fields["developed"]).tolist() == [[5, 4], [5, 7], [6, 5]]


@pytest.mark.parametrize(("shape", "lattice"), [((3, 50), 201), ((3, 51), 51), ((60, 3), 60)])
def test_a_pattern_over_50_cells_long_sets_the_size_of_the_lattice(folder, shape, lattice):
    pattern = write_picture("p.png", 255 - 255 * np.eye(*shape))
    assert scene_with("automaton", pattern=pattern).lattice == lattice


@pytest.mark.parametrize(("option", "value"), [("lattice", 11), ("density", 0.5)])
def test_a_pattern_refuses_a_smaller_lattice_and_a_density(folder, option, value):
    pattern = write_picture("p.png", 255 - 255 * np.eye(3, 12))
    assert_refused("automaton", {"pattern": pattern, option: value}, option)


def test_the_painter_shows_the_starting_cells_and_saves_them_as_a_pattern(folder):
    scene = scene_with("automaton", lattice=21, density=0.3, steps=0)
    cells, painter = scene.start().fields()["developed"], scene.painter()
    assert np.array_equal(painted_as(painter, "developed"), cells)
    assert (selected_ink(painter), painter.replaced_options) == ("developed", ("density",))
    again = bbcmode.run("automaton", lattice=21, steps=0, **{painter.option: painter.save()})
    assert np.array_equal(again.fields["developed"], cells)
