"""What every growing cluster reports, recounted from its field of arrival."""

import numpy as np
import pytest

import bbcmode
from tests.bbcmode.scenes.lattice_helpers import count_neighbours
from tests.helpers import finished

CLUSTERS = [
    ("dla", {"particles": 151}),
    ("dbm", {"lattice": 41, "eta": 0.3}),
    ("walkers", {"lattice": 41, "agents": 100}),
]


def offsets_in_order(arrival):
    """Return each cell's distance east and north of the first cell, in order of arrival."""
    rows, columns = np.nonzero(arrival)
    order = np.argsort(arrival[rows, columns])
    return columns[order] - columns[order[0]], rows[order[0]] - rows[order]


@pytest.mark.parametrize(("name", "options"), CLUSTERS)
def test_the_series_lists_the_cells_in_order_with_y_upwards(name, options):
    result = bbcmode.run(name, **options)
    arrival = result.fields["arrival"]
    assert arrival[len(arrival) // 2, len(arrival) // 2] == 1
    assert np.array_equal(result.series["order"], np.sort(arrival[arrival > 0]))
    assert np.array_equal([result.series["x"], result.series["y"]], offsets_in_order(arrival))


@pytest.mark.parametrize(("name", "options"), CLUSTERS)
def test_the_statistics_match_a_recount(name, options):
    result = bbcmode.run(name, **options)
    built = result.fields["arrival"] > 0
    radii = np.hypot(*offsets_in_order(result.fields["arrival"]))
    neighbours = count_neighbours(built)[built]
    perimeter = sum(np.diff(np.pad(built, 1), axis=axis).sum() for axis in (0, 1))
    expected = {
        "cells": built.sum(),
        "max_radius": radii.max(),
        "mean_radius": radii.mean(),
        "radius_sd": radii.std(),
        "density": built.sum() / (np.pi * radii.max() ** 2),
        "neighbours": neighbours.mean(),
        "interior_cells": (neighbours == 8).sum(),
        "boundary_cells": (neighbours < 8).sum(),
        "boundary_length": perimeter,
        "tortuosity": perimeter / (2 * np.pi * radii.max()),
        "dimension_at_edge": np.log(built.sum() / np.pi) / np.log(radii.max()),
    }
    assert {key: result.stats[key] for key in expected} == pytest.approx(expected)


def test_before_the_first_cell_every_statistic_but_the_count_is_none():
    run = bbcmode.start("dla", particles=20)
    empty = run.result().stats
    assert empty == dict.fromkeys(run.finish().stats) | {"cells": 0}


@pytest.mark.parametrize(("name", "options"), CLUSTERS)
def test_the_charts_give_the_count_and_the_signature_at_each_radius(name, options):
    simulation = finished(name, **options)
    x, y = offsets_in_order(simulation.fields()["arrival"])
    radii = np.sqrt(x**2 + y**2)
    counts, signature = simulation.charts()
    along = counts.series[0].x
    within = np.array([(radii <= radius).sum() for radius in along])
    assert (along[0], along[-1]) == pytest.approx((2, radii.max()))
    assert np.array_equal(counts.series[0].y, within)
    assert np.array_equal(signature.series[0].x, along)
    assert signature.series[0].y == pytest.approx(np.log(within / np.pi) / np.log(along))
    assert (counts.log_x, counts.log_y) == (True, True)
