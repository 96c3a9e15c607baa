import numpy as np
import pytest
from scipy import signal

import bbcmode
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
    cells = run.lattice() > 0
    for _ in range(20):
        edge = "wrap" if options.get("wrap") else "fill"
        counts = signal.convolve2d(cells, np.ones((3, 3)), "same", edge) - cells
        cells = np.where(cells, np.isin(counts, survivals), np.isin(counts, births))
    run.finish()
    assert cells.any()
    assert np.array_equal(run.lattice() > 0, cells)
