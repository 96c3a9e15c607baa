"""The hansen scene: its surfaces, households, distances and picture."""

import numpy as np
import pytest
import rasterio

import bbcmode
from tests.bbcmode.scenes.lattice_helpers import (
    NO_DATA,
    NORTH,
    WEST,
    arrival_shades,
    assert_refused,
    legend_ramp,
    legend_range,
    ring_means,
    run_modern,
    shown_as,
    write_geotiff,
)
from tests.helpers import finished


@pytest.mark.parametrize("noise", [0, 40])
def test_hansens_households_have_the_most_accessible_cells(noise):
    run = finished("hansen", noise=noise)
    x = np.arange(201) - 100
    plain = 101 - abs(x) - abs(x[:, None]) + 0.4 * np.hypot(x, x[:, None]) ** 0.1
    surface, housed = run.surfaces.accessibility, run.draw_lattice() > 0
    assert (surface - plain).min() > -1e-9
    assert (surface - plain).max() == pytest.approx(noise, abs=0.01)
    assert housed.sum() == 4000
    assert surface[housed].min() >= surface[~housed].max()


def test_households_gather_at_the_users_centres_and_keep_off_excluded_land(folder):
    centres, water = np.zeros((2, 30, 50))
    centres[10, 10], centres[20, 40], water[:, 12:15] = 1, 1, 1
    np.save("centres.npy", centres), np.save("water.npy", water)
    fields = bbcmode.run(
        "hansen", centres="centres.npy", excluded="water.npy", households=200
    ).fields
    y, x = np.indices((30, 50))
    blocks = np.minimum(abs(y - 10) + abs(x - 10), abs(y - 20) + abs(x - 40))
    assert np.array_equal(fields["travel"], 26 - blocks)
    housed, dry = fields["households"], water == 0
    assert (housed.sum(), housed[~dry].any()) == (200, False)
    assert fields["accessibility"][housed].min() >= fields["accessibility"][dry & ~housed].max()


def test_the_surfaces_are_those_of_equations_15_and_16():
    fields = bbcmode.run("hansen", lattice=11, households=1, xi=3, eta=0.5).fields
    y, x = np.indices((11, 11)) - 5
    assert np.array_equal(fields["travel"], 6 - abs(x) - abs(y))
    assert np.allclose(fields["space"], 3 * np.hypot(x, y) ** 0.5)
    assert np.allclose(fields["accessibility"], fields["travel"] + fields["space"])


def test_the_series_of_a_small_case_worked_by_hand():
    """With no value on space they take the centre, its four neighbours, then the cell two north."""
    result = bbcmode.run("hansen", lattice=11, households=6, xi=0, steps=4)
    assert result.series["households"].tolist() == [0, 1, 3, 4, 6]
    assert result.series["least_accessibility"].tolist() == [6, 6, 5, 5, 4]
    assert result.series["mean_distance"] == pytest.approx([0, 0, 2 / 3, 3 / 4, 1])
    assert result.stats["distance_units"] == "cells"
    assert result.fields["arrival"][3:7, 5].tolist() == [6, 2, 1, 5]


def test_households_are_shaded_by_their_order_among_all_who_will_come():
    run = bbcmode.start("hansen", lattice=21, households=61, steps=2, modern=True)
    result = run.advance().result()
    assert result.fields["households"].sum() == 30
    assert np.array_equal(result.pixels, arrival_shades(result.fields["arrival"], 61))
    assert legend_range(result) == (1, 61)


@pytest.mark.parametrize("layer", ["travel", "space", "accessibility"])
def test_a_surface_is_shaded_evenly_from_its_least_to_its_greatest(layer):
    result = run_modern("hansen", lattice=15, households=1, layer=layer, steps=0)
    surface = result.fields[layer]
    boundaries = np.linspace(surface.min(), surface.max(), 201)[:-1] - 1e-9
    assert np.array_equal(result.pixels, np.digitize(surface, boundaries))
    assert legend_ramp(result).key == layer
    assert legend_range(result) == pytest.approx((surface.min(), surface.max()), 1e-3)


def test_a_flat_surface_takes_the_first_shade():
    assert (run_modern("hansen", lattice=11, households=1, layer="space", xi=0).pixels == 1).all()


@pytest.mark.parametrize(
    ("options", "room"), [({"lattice": 11}, 121), ({"excluded": np.eye(4, 5)}, 16)]
)
def test_there_may_be_as_many_households_as_open_cells_but_no_more(options, room):
    assert bbcmode.run("hansen", households=room, steps=1, **options).stats["households"] == room
    assert_refused("hansen", options | {"households": room + 1}, "households", str(room))


def test_a_mask_alone_gives_the_grid_with_a_centre_in_its_middle():
    mask = np.zeros((7, 12))
    mask[0, :3] = 1
    result = run_modern("hansen", excluded=mask, households=5)
    assert result.fields["arrival"][3, 6] == 1
    assert np.array_equal(result.fields["excluded"], mask)
    assert np.array_equal(shown_as(result, "excluded"), mask)


def test_centres_must_include_a_cell_above_zero():
    assert_refused("hansen", {"centres": np.zeros((9, 9)), "households": 1}, "centre", "0")


def test_a_raster_of_centres_refuses_a_larger_lattice():
    assert_refused("hansen", {"centres": np.eye(12), "households": 1, "lattice": 13}, "lattice")


@pytest.mark.parametrize(("others", "excluded"), [(NO_DATA, 0), (0, 1)])
def test_no_data_among_the_centres_is_excluded_only_beside_zeros(folder, others, excluded):
    centres = np.full((6, 8), others)
    centres[2, 2], centres[0, 7] = 1, NO_DATA
    result = bbcmode.run("hansen", centres=write_geotiff("c.tif", centres), households=1)
    assert result.fields["excluded"].sum() == excluded


@pytest.fixture
def placed(folder):
    """Options for one centre on cells 400 m wide and 300 m high, and each cell's km from it."""
    centres = np.zeros((9, 12))
    centres[3, 4], centres[4, 4] = 1, NO_DATA
    rows, columns = np.indices(centres.shape)
    options = {"centres": write_geotiff("c.tif", centres, 400, 300), "households": 20, "steps": 1}
    return options, np.hypot(0.4 * (columns - 4), 0.3 * (rows - 3))


def test_distances_on_the_ground_are_in_kilometres(placed):
    options, kilometres = placed
    result = bbcmode.run("hansen", **options)
    assert result.stats["distance_units"] == "km"
    housed = result.fields["households"]
    assert result.stats["mean_distance"] == pytest.approx(kilometres[housed].mean())


def test_the_charts_give_means_over_the_open_cells_of_each_ring(placed):
    options, kilometres = placed
    simulation = finished("hansen", **options)
    fields, (homes, surfaces) = simulation.fields(), simulation.charts()
    is_open = ~fields["excluded"]
    names = "households", "accessibility", "travel", "space"
    for line, name in zip(homes.series + surfaces.series, names, strict=True):
        expected = ring_means(fields[name][is_open], kilometres[is_open] + 1e-12, 0.4)
        assert np.allclose([line.x, line.y], expected)
    assert "km" in homes.x_label


def test_a_geotiff_has_a_band_for_each_field_where_the_input_lay(placed):
    result = bbcmode.run("hansen", **placed[0])
    result.save("out.tif")
    with rasterio.open("out.tif") as saved:
        assert saved.bounds == (WEST, NORTH - 2700, WEST + 4800, NORTH)
        assert saved.descriptions == tuple(result.fields)
        assert np.allclose(saved.read(), list(result.fields.values()))
