"""The Thames, which is drawn over the land-use city to make it look like London."""

from itertools import pairwise

import numpy as np

from bbcmode_engine.beeb.machine import Machine
from bbcmode_engine.beeb.os import graphics
from bbcmode_engine.record import Floats

# A sketch of the river from Staines to Gravesend, in screen units from the City.
BENDS = (
    (-584, -192), (-544, -290), (-464, -292), (-378, -236), (-334, -272), (-300, -234),
    (-326, -160), (-298, -136), (-318, -102), (-274, -64), (-242, -100), (-214, -62),
    (-194, -60), (-170, -108), (-134, -112), (-114, -74), (-50, -60), (-38, -10),
    (2, -12), (46, -24), (76, -10), (88, -50), (114, -60), (126, -12),
    (152, -30), (212, -30), (260, 4), (336, 4), (380, -52), (436, -62),
    (522, -110), (558, -82), (596, -122), (636, -126),
)  # fmt: skip
_PIXEL_HEIGHT = 4  # in screen units
_SMOOTHING_ROUNDS = 4
_WEST_HALF_WIDTH, _EAST_HALF_WIDTH = 1.2, 5  # in screen units


def draw_thames(machine: Machine, colour: int) -> None:
    """Draw the river on the emulated screen, two rows thick since pixels are wider than high."""
    graphics.gcol(machine, 0, colour)
    for (x, y), (to_x, to_y) in pairwise(BENDS):
        for lift in 0, _PIXEL_HEIGHT:
            graphics.plot(machine, graphics.MOVE, x, y + lift)
            graphics.plot(machine, graphics.DRAW, to_x, to_y + lift)


def thames_triangles() -> Floats:
    """Return the river as n × 3 × 2 corners of triangles, for the modern rendering.

    It is a ribbon that widens towards the sea, smoothed by Chaikin's (1974) corner cutting.
    """
    line = np.array([complex(*bend) for bend in BENDS])
    for _ in range(_SMOOTHING_ROUNDS):
        cuts = np.column_stack([3 * line[:-1] + line[1:], line[:-1] + 3 * line[1:]]) / 4
        line = np.concatenate([line[:1], cuts.ravel(), line[-1:]])
    heading = np.gradient(line)
    half_widths = np.linspace(_WEST_HALF_WIDTH, _EAST_HALF_WIDTH, len(line))
    to_left_bank = 1j * heading * (half_widths / np.sqrt(heading.real**2 + heading.imag**2))
    left, right = line + to_left_bank, line - to_left_bank
    corners = [left[:-1], right[:-1], left[1:], right[:-1], right[1:], left[1:]]
    return np.column_stack(corners).view(float).reshape(-1, 3, 2)
