"""The schelling scene: its figures, recounted from its lattice."""

import numpy as np
import pytest
from scipy import signal

import bbcmode
from tests.bbcmode.scenes.lattice_helpers import count_neighbours, run_modern, shown_as
from tests.helpers import started


def test_mild_preferences_segregate_and_nobody_is_lost():
    run = started("schelling", alike=0.375)
    before = np.bincount(run.draw_lattice().ravel())
    run.finish()
    cells, index = run.draw_lattice(), run.table()["segregation"]
    assert np.array_equal(np.bincount(cells.ravel()), before)
    assert abs(index[0]) < 0.02
    assert index[-1] > 0.5
    first, second = (signal.convolve2d(cells == n, np.ones((3, 3)), "same", "wrap") for n in (1, 2))
    alike, everyone = np.where(cells == 1, first, second) - 1, first + second - 1
    assert (alike >= 0.375 * everyone)[cells > 0].all()


@pytest.mark.parametrize("steps", [0, 2])
def test_the_statistics_match_a_recount(steps):
    result = bbcmode.run("schelling", lattice=20, minority=0.3, alike=0.6, steps=steps)
    group = result.fields["group"]
    first, second = (count_neighbours(group == number, "wrap") for number in (1, 2))
    shares = np.where(group == 1, first, second)[group > 0] / (first + second)[group > 0]
    by_chance = 0.3 * 0.3 + 0.7 * 0.7
    assert result.stats == pytest.approx(
        {
            "steps": steps,
            "like_neighbours": shares.mean(),
            "segregation": (shares.mean() - by_chance) / (1 - by_chance),
            "unhappy": (shares < 0.6).mean(),
        }
    )


def test_the_groups_have_their_shares_of_the_cells_and_are_drawn_where_they_live():
    result = run_modern("schelling", lattice=20, vacant=0.25, minority=0.1, steps=1)
    assert np.bincount(result.fields["group"].ravel()).tolist() == [100, 270, 30]
    for number, key in enumerate(["vacant", "first_group", "second_group"]):
        assert np.array_equal(shown_as(result, key), result.fields["group"] == number)


def test_the_run_ends_at_the_first_step_when_nobody_is_unhappy():
    result = bbcmode.run("schelling", lattice=20, alike=0.3)
    *earlier, last = result.series["unhappy"]
    assert min(earlier) > 0 == last
    assert result.finished
    assert result.step == len(earlier) < 50
