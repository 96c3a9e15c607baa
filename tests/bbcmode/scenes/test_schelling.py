import numpy as np
from scipy import signal

from tests.helpers import started


def test_mild_preferences_segregate_and_nobody_is_lost():
    run = started("schelling", alike=0.375)
    before = np.bincount(run.lattice().ravel())
    run.finish()
    cells, index = run.lattice(), run.table()["segregation"]
    assert np.array_equal(np.bincount(cells.ravel()), before)
    assert abs(index[0]) < 0.02
    assert index[-1] > 0.5
    first, second = (signal.convolve2d(cells == n, np.ones((3, 3)), "same", "wrap") for n in (1, 2))
    alike, everyone = np.where(cells == 1, first, second) - 1, first + second - 1
    assert (alike >= 0.375 * everyone)[cells > 0].all()
