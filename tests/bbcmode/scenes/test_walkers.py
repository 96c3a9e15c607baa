"""The walkers scene: when its cells settle, and how they are drawn."""

import numpy as np
import pytest
from scipy import ndimage

import bbcmode
from tests.bbcmode.scenes.lattice_helpers import (
    arrival_shades,
    count_neighbours,
    legend_range,
    run_modern,
    shown_as,
)


def test_walkers_make_one_dendrite():
    result = bbcmode.run("walkers", modern=True)
    assert ndimage.label(result.pixels, np.ones((3, 3)))[1] == 1
    assert np.count_nonzero(result.pixels) == result.stats["cells"]
    assert result.stats["neighbours"] == pytest.approx(2.3, abs=0.15)
    assert result.stats["density"] < 0.1


SMALL = {"lattice": 41, "agents": 100}


def test_the_series_gives_the_step_at_which_each_cell_settled():
    run = bbcmode.start("walkers", **SMALL)
    halfway = run.advance(150).result().stats
    steps = run.finish().series["step"]
    assert (halfway["steps"], halfway["cells"]) == (150, (steps <= 150).sum())
    assert (steps[0], steps[-1]) == (0, run.step)


def test_the_run_ends_when_a_cell_is_nine_tenths_of_the_way_to_the_edge():
    result = bbcmode.run("walkers", **SMALL)
    *earlier, last = np.hypot(result.series["x"], result.series["y"])
    assert max(earlier) < 18 <= last
    assert result.finished


@pytest.mark.parametrize(("lattice", "middle"), [(40, 19), (41, 20)])
def test_the_finished_city_is_shaded_by_arrival(lattice, middle):
    result = run_modern("walkers", lattice=lattice, agents=100)
    arrival = result.fields["arrival"]
    assert arrival[middle, middle] == 1
    assert np.array_equal(result.pixels > 0, arrival > 0)
    # A rank on the boundary between two shades may be rounded either way.
    assert abs(result.pixels - arrival_shades(arrival, arrival.max())).max() <= 1
    assert legend_range(result) == (1, arrival.max())
    assert np.array_equal(result.fields["neighbours"], count_neighbours(arrival > 0))


def test_a_lone_walker_is_drawn_on_its_way_to_where_it_settles():
    options = {"lattice": 15, "agents": 1, "modern": True}
    series = bbcmode.run("walkers", **options).series
    for step, x, y in zip(*(series[key][1:] for key in ("step", "x", "y")), strict=True):
        just_before = bbcmode.start("walkers", **options).advance(step - 1).result()
        assert np.argwhere(shown_as(just_before, "walker")).tolist() == [[7 - y, 7 + x]]
