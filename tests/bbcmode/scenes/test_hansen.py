import numpy as np
import pytest

import bbcmode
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
