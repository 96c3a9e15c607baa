import numpy as np
import pytest
from scipy import ndimage

import bbcmode


def test_walkers_make_one_dendrite():
    result = bbcmode.run("walkers", modern=True)
    assert ndimage.label(result.pixels, np.ones((3, 3)))[1] == 1
    assert np.count_nonzero(result.pixels) == result.stats["cells"]
    assert result.stats["neighbours"] == pytest.approx(2.3, abs=0.15)
    assert result.stats["density"] < 0.1
