"""The geometry that every rendering of the 1986 city shares. Lengths are in screen units."""

# The city is a regular decagon, which starts as ten triangles that meet at its centre.
SECTORS = 10
RADIUS = 660.0
ORIGIN = 640, 560  # the city's centre on the screen
UNITS_PER_KM = 20.0

# At level n, each sector is subdivided n + 1 times. A zone is a triangle at any depth of that.
MAX_LEVEL, MAX_MODERN_LEVEL = 6, 10

# In a modern picture, land that no triangle has reached yet has this value plus its age class.
UNPAINTED = 8

# The width of the range of a midpoint's random displacement, at roughness 1.
MIDPOINT_SHIFT_RANGE = 0.3  # along its edge, as a fraction of the edge's length
MIDPOINT_ANGLE_RANGE = 0.08  # in radians, about the start of its edge

# The corners of a zone's four children. Points 0 to 2 are the zone's own corners, and 3 to 5 are
# the midpoints of the edges that start at them.
CHILDREN = (0, 3, 5), (3, 1, 4), (5, 4, 2), (3, 4, 5)


def triangle_count(level: int) -> int:
    """Return the number of smallest triangles in the whole city.

    >>> triangle_count(4)
    10240
    """
    return SECTORS << 2 * (level + 1)
