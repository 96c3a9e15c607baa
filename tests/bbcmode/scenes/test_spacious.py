import numpy as np
import pytest

import bbcmode
from bbcmode_engine.lattice import neighbour_counts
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
