"""The geometry that every rendering of the 1986 city shares. Lengths are in screen units."""

SECTORS = 10
RADIUS = 660.0
ORIGIN = 640, 560  # the city's centre on the screen
UNITS_PER_KM = 20.0

MAX_LEVEL, MAX_MODERN_LEVEL = 6, 10

# In a modern picture, land that no triangle has reached. Its age class is added to this.
UNPAINTED = 8

# At roughness 1, the whole range of a midpoint's place along its edge, and of its turn in radians.
MIDPOINT_SHIFT_RANGE, MIDPOINT_ANGLE_RANGE = 0.3, 0.08

# A zone's four children. 0 to 2 are its corners, and 3 to 5 the midpoints that follow them.
CHILDREN = (0, 3, 5), (3, 1, 4), (5, 4, 2), (3, 4, 5)


def triangle_count(level: int) -> int:
    """
    >>> triangle_count(4)
    10240
    """
    return SECTORS << 2 * (level + 1)
