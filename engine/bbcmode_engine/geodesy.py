"""Projects longitude and latitude onto the plane that touches the WGS 84 ellipsoid at a point."""

import numpy as np

from bbcmode_engine.record import Floats

_SEMI_MAJOR_AXIS = 6_378_137.0  # metres
_FLATTENING = 1 / 298.257223563
_ECCENTRICITY_SQUARED = _FLATTENING * (2 - _FLATTENING)


def orthographic(
    longitude: Floats, latitude: Floats, centre: tuple[float, float]
) -> tuple[Floats, Floats]:
    """Return metres east and north of `centre`, which is a longitude and latitude in degrees.

    Lengths within 100 km of the centre are right to 1 part in 8,000. Points on the far side of
    the Earth give NaN.
    """
    delta_longitude = np.radians(longitude - centre[0])
    sine, cosine = np.sin(np.radians(latitude)), np.cos(np.radians(latitude))
    centre_sine, centre_cosine = np.sin(np.radians(centre[1])), np.cos(np.radians(centre[1]))
    # These are the radii of curvature in the prime vertical.
    radius = _SEMI_MAJOR_AXIS / np.sqrt(1 - _ECCENTRICITY_SQUARED * sine**2)
    centre_radius = _SEMI_MAJOR_AXIS / np.sqrt(1 - _ECCENTRICITY_SQUARED * centre_sine**2)
    east = radius * cosine * np.sin(delta_longitude)
    north = radius * (sine * centre_cosine - cosine * centre_sine * np.cos(delta_longitude))
    north += _ECCENTRICITY_SQUARED * (centre_radius * centre_sine - radius * sine) * centre_cosine
    is_far_side = sine * centre_sine + cosine * centre_cosine * np.cos(delta_longitude) < 0
    return np.where(is_far_side, np.nan, east), np.where(is_far_side, np.nan, north)


def median_location(longitude: Floats, latitude: Floats) -> tuple[float, float]:
    """Return the median longitude and latitude, to a thousandth of a degree, ignoring NaN.

    The result is right even for a town that lies across the 180th meridian.
    """
    reference = longitude[~np.isnan(longitude)][0]
    unwrapped = reference + (longitude - reference + 180) % 360 - 180
    median_longitude = (np.nanmedian(unwrapped) + 180) % 360 - 180
    return round(float(median_longitude), 3), round(float(np.nanmedian(latitude)), 3)
