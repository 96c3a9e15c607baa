import numpy as np
import pytest

from tests.helpers import finished


def test_trails_gather_the_walkers_onto_straight_tracks():
    run = finished("trails")
    series, land = run.table(), run.model.land
    assert (series["searching"][0], series["searching"][-1] < 150) == (1000, True)
    assert run.model.network_potential.sum() == pytest.approx(1000)
    assert (land.capacity > 0).sum() < (land.paths > 0).sum() / 5
    pair = finished("trails", origins=1, resources=1, lattice=61, agents=200)
    home, found = pair.origins[0] @ [1, 1j], pair.model.resources[0] @ [1, 1j]
    places = np.argwhere(pair.model.land.capacity) @ [1j, 1]
    assert abs(((places - home) / (found - home)).imag * abs(found - home)).max() < 4
