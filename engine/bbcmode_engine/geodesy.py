"""Longitude and latitude as metres on the plane that touches the WGS 84 ellipsoid at a point."""

import numpy as np

from bbcmode_engine.record import Floats

_RADIUS, _FLATTENING = 6_378_137.0, 1 / 298.257223563
_ECCENTRICITY_SQUARED = _FLATTENING * (2 - _FLATTENING)


def orthographic(
    longitude: Floats, latitude: Floats, centre: tuple[float, float]
) -> tuple[Floats, Floats]:
    """Lengths within 100 km of the centre are right to 1 part in 8,000. The far side is NaN."""
    turn, up, centre_up = np.radians(longitude - centre[0]), np.radians(latitude), centre[1]
    sine, cosine = np.sin(up), np.cos(up)
    centre_sine, centre_cosine = np.sin(np.radians(centre_up)), np.cos(np.radians(centre_up))
    normal, centre_normal = (
        _RADIUS / np.sqrt(1 - _ECCENTRICITY_SQUARED * each**2) for each in (sine, centre_sine)
    )
    east = normal * cosine * np.sin(turn)
    north = normal * (sine * centre_cosine - cosine * centre_sine * np.cos(turn))
    north += _ECCENTRICITY_SQUARED * (centre_normal * centre_sine - normal * sine) * centre_cosine
    hidden = sine * centre_sine + cosine * centre_cosine * np.cos(turn) < 0
    return np.where(hidden, np.nan, east), np.where(hidden, np.nan, north)


def median_location(longitude: Floats, latitude: Floats) -> tuple[float, float]:
    """A median place, to a thousandth of a degree, even for a town on the 180th meridian."""
    first = longitude[~np.isnan(longitude)][0]
    near_first = first + (longitude - first + 180) % 360 - 180
    east = (np.nanmedian(near_first) + 180) % 360 - 180
    return round(float(east), 3), round(float(np.nanmedian(latitude)), 3)
