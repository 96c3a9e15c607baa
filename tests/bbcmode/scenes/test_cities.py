import numpy as np
import pytest

import bbcmode
from bbcmode_engine.agents.cities import turnover


def test_everyone_has_a_city_and_the_slope_is_that_of_their_sizes():
    result = bbcmode.run("cities", lattice=61, steps=500)
    sizes = result.stats["city_sizes"]
    assert result.stats["population"] == sum(sizes) == result.fields["population"].sum() == 600
    logs = np.log(np.arange(1, len(sizes) + 1)), np.log(sizes)
    assert result.stats["rank_size_slope"] == pytest.approx(np.cov(logs)[0, 1] / np.cov(logs[0]))


def test_turnover_is_the_share_who_must_move():
    assert turnover(np.array([6, 3, 1]), np.array([2, 3, 5])) == 0.4
