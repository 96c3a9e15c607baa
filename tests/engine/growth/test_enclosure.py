"""The search for a way out of a cluster, against scipy's labelling of regions."""

import numpy as np
from scipy import ndimage

from bbcmode_engine.growth.enclosure import reaches_outside


def test_a_cell_is_open_if_its_region_passes_the_radius_and_the_search_leaves_no_marks():
    is_empty = np.pad(np.random.default_rng(1).random((15, 17)) < 0.58, 1)
    regions, _ = ndimage.label(is_empty)
    rows, columns = np.indices(is_empty.shape)
    expected = np.isin(regions, regions[np.hypot(rows - 8, columns - 9) > 5])[is_empty]
    passable, scratch = is_empty.ravel().astype(np.uint8), np.zeros(is_empty.size, np.int64)
    cells = np.flatnonzero(is_empty)
    found = [reaches_outside(passable, scratch, 19, 8 * 19 + 9, 5.0, cell) for cell in cells]
    assert not expected.all()
    assert found == expected.tolist()
    assert np.array_equal(passable, is_empty.ravel())
