import numpy as np
import pyproj

from bbcmode_engine.geodesy import orthographic


def test_the_projection_is_projs():
    longitude, latitude = np.random.default_rng(1).normal([[151.2], [-33.9]], 0.3, (2, 50))
    expected = pyproj.Proj("+proj=ortho +lon_0=151 +lat_0=-34 +datum=WGS84")(longitude, latitude)
    assert np.allclose(orthographic(longitude, latitude, (151, -34)), expected, 0, 1e-3)
