"""The trails scene: its counts of walkers and tracks, and its layers."""

import numpy as np
import pytest

import bbcmode
from tests.bbcmode.scenes.lattice_helpers import (
    legend_ramp,
    legend_range,
    log_shades,
    shown_as,
    squares_round,
)
from tests.helpers import finished, started


def test_trails_gather_the_walkers_onto_straight_tracks():
    run = finished("trails")
    series, land = run.table(), run.model.land
    assert (series["searching"][0], series["searching"][-1] < 150) == (1000, True)
    assert run.model.network_potential.sum() == pytest.approx(1000)
    assert (land.capacity > 0).sum() < (land.paths > 0).sum() / 5
    pair = finished("trails", origins=1, resources=1, lattice=61, agents=200)
    home, resource = pair.origins[0] @ [1, 1j], pair.model.resources[0] @ [1, 1j]
    places = np.argwhere(pair.model.land.capacity) @ [1j, 1]
    assert abs(((places - home) / (resource - home)).imag * abs(resource - home)).max() < 4


SMALL = {"lattice": 41, "agents": 60, "origins": 3, "resources": 4, "steps": 120}


def test_every_origin_is_home_to_about_as_many_walkers():
    simulation = started("trails", **SMALL | {"agents": 900})
    homes = simulation.model.homes
    counts = [(homes == origin).all(axis=1).sum() for origin in simulation.origins]
    assert sum(counts) == 900
    assert counts == pytest.approx([300] * 3, abs=60)


def test_each_walker_is_in_one_state_and_leaves_one_footstep_a_step():
    result = bbcmode.run("trails", **SMALL)
    states = np.array([result.series[key] for key in ("searching", "on_a_track", "going_home")])
    assert states[:, 0].tolist() == [60, 0, 0]
    assert (states.sum(axis=0) == 60).all()
    assert result.fields["paths"].sum() == 60 * 120


def test_each_step_homewards_adds_one_to_the_tracks():
    result = bbcmode.run("trails", **SMALL)
    assert result.fields["tracks"].sum() == result.series["going_home"].sum() > 0
    assert result.stats["track_cells"] == (result.fields["tracks"] > 0).sum()


def test_the_network_potential_shares_the_walkers_among_the_resources_by_their_finds():
    simulation = finished("trails", **SMALL)
    finds, stats = simulation.model.land.finds, simulation.stats()
    assert stats["finds"] == sum(finds) > 0
    assert stats["network_potential"] == [round(60 * n / sum(finds), 3) for n in finds.tolist()]


@pytest.mark.parametrize(
    ("layer", "step", "field", "shows_walkers"),
    [
        ("class", 119, "tracks", True),
        ("class", 120, "tracks", False),
        ("walkers", 120, "tracks", True),
        ("paths", 119, "paths", False),
    ],
)
def test_each_layer_draws_its_field_under_the_markers(layer, step, field, shows_walkers):
    result = bbcmode.start("trails", modern=True, layer=layer, **SMALL).advance(step).result()
    simulation = started("trails", **SMALL)
    simulation.finish(step)
    resources = squares_round(simulation.model.resources, 2, 41)
    origins = squares_round(simulation.origins, 1, 41) & ~resources
    walkers = (
        squares_round(simulation.model.positions, 0, 41) & ~origins & ~resources & shows_walkers
    )
    assert np.array_equal(shown_as(result, "resource"), resources)
    assert np.array_equal(shown_as(result, "origin"), origins)
    assert np.array_equal(shown_as(result, "walker"), walkers)
    amounts, rest = result.fields[field], ~(resources | origins | walkers)
    assert np.array_equal(result.pixels[rest], log_shades(amounts, 4.5)[rest])
    assert legend_range(result) == pytest.approx([amounts.max() / 10**4.5, amounts.max()], 1e-3)


def test_a_marker_is_cut_off_at_the_edge_of_the_lattice():
    options = {"lattice": 11, "resources": 3, "steps": 0}
    for seed in range(8):
        places = started("trails", seed=seed, **options).model.resources
        result = bbcmode.run("trails", modern=True, seed=seed, **options)
        assert np.array_equal(shown_as(result, "resource"), squares_round(places, 2, 11))


def test_the_legend_gives_no_numbers_before_there_is_a_track():
    result = bbcmode.start("trails", modern=True, **SMALL).result()
    assert not shown_as(result, "track").any()
    assert not any(letter.isdigit() for letter in legend_ramp(result).high)
