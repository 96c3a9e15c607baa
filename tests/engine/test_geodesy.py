"""The local map projection, against PROJ."""

import numpy as np
import pyproj
import pytest

from bbcmode_engine.geodesy import median_location, orthographic


@pytest.mark.parametrize("centre", [(151, -34), (-0.1, 51.5), (179.9, 0), (20, 80)])
def test_the_projection_matches_proj_to_a_millimetre(centre):
    longitude, latitude = np.random.default_rng(1).normal(centre, 0.3, (50, 2)).T
    proj = pyproj.Proj(f"+proj=ortho +lon_0={centre[0]} +lat_0={centre[1]} +datum=WGS84")
    expected = proj(longitude, latitude)
    assert np.allclose(orthographic(longitude, latitude, centre), expected, 0, 1e-3)


def test_places_more_than_a_quarter_turn_from_the_centre_are_nan():
    longitude = np.array([10, 10, 99, 101, -170, -170.0])
    latitude = np.array([-59, -61, 0, 0, 61, 59.0])
    for axis in orthographic(longitude, latitude, (10, 30)):
        assert np.isnan(axis).tolist() == [False, True] * 3


@pytest.mark.parametrize(
    ("longitude", "latitude", "expected"),
    [
        ([-0.3, -0.12345, 40], [60, 51.56789, 51], (-0.123, 51.568)),
        ([179.8, -179.9, -179.7], [-17, -16, -18], (-179.9, -17)),
        ([-179.8, 179.9, 179.7], [1, 2, 3], (179.9, 2)),
        ([np.nan, 10, 12], [5, np.nan, 7], (11, 6)),
        ([100.0], [-5.0], (100, -5)),
    ],
)
def test_the_median_location_is_rounded_and_crosses_the_date_line(longitude, latitude, expected):
    assert median_location(np.array(longitude), np.array(latitude)) == expected
