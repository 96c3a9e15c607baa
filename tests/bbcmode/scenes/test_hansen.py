import numpy as np
import pytest

from tests.helpers import finished


@pytest.mark.parametrize("noise", [0, 40])
def test_hansens_households_have_the_most_accessible_cells(noise):
    run = finished("hansen", noise=noise)
    x = np.arange(201) - 100
    plain = 101 - abs(x) - abs(x[:, None]) + 0.4 * np.hypot(x, x[:, None]) ** 0.1
    surface, housed = run.surfaces.accessibility, run.lattice() > 0
    assert (surface - plain).min() > -1e-9
    assert (surface - plain).max() == pytest.approx(noise, abs=0.01)
    assert housed.sum() == 4000
    assert surface[housed].min() >= surface[~housed].max()
