"""The Thames, which the demonstration city wears to look like London."""

from itertools import pairwise

import numpy as np

from bbcmode_engine.beeb import graphics
from bbcmode_engine.beeb.machine import Machine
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


def draw_thames(machine: Machine, colour: int) -> None:
    """Two lines, a row apart, since a pixel is half as high as it is wide."""
    graphics.gcol(machine, 0, colour)
    for (x, y), (to_x, to_y) in pairwise(BENDS):
        for lift in 0, 4:
            graphics.plot(machine, graphics.MOVE, x, y + lift)
            graphics.plot(machine, graphics.DRAW, to_x, to_y + lift)


def thames_triangles() -> Floats:
    """A ribbon with its corners cut (Chaikin, 1974), which widens towards the sea."""
    line = np.array([complex(*bend) for bend in BENDS])
    for _ in range(4):
        cuts = np.column_stack([3 * line[:-1] + line[1:], line[:-1] + 3 * line[1:]]) / 4
        line = np.concatenate([line[:1], cuts.ravel(), line[-1:]])
    heading = np.gradient(line)
    half_width = np.linspace(1.2, 5, len(line)) / np.sqrt(heading.real**2 + heading.imag**2)
    left, right = line + 1j * heading * half_width, line - 1j * heading * half_width
    corners = [left[:-1], right[:-1], left[1:], right[:-1], right[1:], left[1:]]
    return np.column_stack(corners).view(float).reshape(-1, 3, 2)
