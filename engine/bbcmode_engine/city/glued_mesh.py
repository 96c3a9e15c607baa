"""The glued mesh: both triangles that share an edge give it the same midpoint.

Every vertex has a random name, and a midpoint's name and place come from the names of its
edge's ends. So any part of the mesh can be made alone, and a deeper level refines the same mesh.

No triangle folds over. Each edge carries a clearance, at most the least height of the triangles
on either side, and its midpoint leaves the edge by only a safe part of that.
"""

import math
from typing import NamedTuple

import numpy as np

from bbcmode_engine.city.geometry import (
    CHILDREN,
    MIDPOINT_ANGLE_RANGE,
    MIDPOINT_SHIFT_RANGE,
    RADIUS,
    SECTORS,
    triangle_count,
)
from bbcmode_engine.jit import kernel
from bbcmode_engine.portable_maths import unit_vector
from bbcmode_engine.record import Floats, Integers, Mask
from bbcmode_engine.rng import derive_seed, hash_key, uniform_from_key

_RIM = [RADIUS * unit_vector(360 * sector / SECTORS) for sector in range(SECTORS + 1)]
SECTOR_CORNERS = np.array([[0, *_RIM[n : n + 2]] for n in range(SECTORS)]).view(float)
SECTOR_CORNERS = SECTOR_CORNERS.reshape(SECTORS, 3, 2)

# For each edge of each child: 0 to 2 for half of that edge of the parent, or else 3 plus the
# corner child that it divides from the middle one.
_CHILD_EDGES = (0, 3, 2), (0, 1, 4), (5, 1, 2), (4, 5, 3)


@kernel
def _least_height(points: Floats, depth: int, corners: tuple[int, int, int]) -> float:
    a, b, c = corners
    ux, uy = points[depth, b, 0] - points[depth, a, 0], points[depth, b, 1] - points[depth, a, 1]
    vx, vy = points[depth, c, 0] - points[depth, a, 0], points[depth, c, 1] - points[depth, a, 1]
    longest = max(ux * ux + uy * uy, vx * vx + vy * vy, (ux - vx) ** 2 + (uy - vy) ** 2)
    return float(abs(ux * vy - uy * vx) / math.sqrt(longest + 1e-300))


@kernel
def _divide(
    points: Floats, names: Integers, clearance: Floats, depth: int, roughness: float
) -> None:
    shortest_part = 0.5 - MIDPOINT_SHIFT_RANGE * roughness / 2
    for edge in range(3):
        start, end = edge, edge + 1 if edge < 2 else 0
        name = hash_key(names[depth, start] + names[depth, end])
        start, end = (start, end) if names[depth, start] < names[depth, end] else (end, start)
        x, y = points[depth, start, 0], points[depth, start, 1]
        dx, dy = points[depth, end, 0] - x, points[depth, end, 1] - y
        along = 0.5 + MIDPOINT_SHIFT_RANGE * roughness * ((name >> 31) * 2.0**-31 - 0.5)
        safe = shortest_part / 8 * clearance[depth, edge] / math.sqrt(dx * dx + dy * dy + 1e-300)
        aside = min(MIDPOINT_ANGLE_RANGE * roughness / 2 * along, safe) * (
            (name & 0x7FFF_FFFF) * 2.0**-30 - 1
        )
        names[depth, 3 + edge] = name
        points[depth, 3 + edge, 0] = x + along * dx - aside * dy
        points[depth, 3 + edge, 1] = y + along * dy + aside * dx
        # A corner child keeps at least this part of its parent's least height.
        clearance[depth, edge] *= 0.6 * shortest_part


@kernel
def _make(
    key: int,
    level: int,
    roughness: float,
    first: int,
    stack: tuple[Floats, Integers, Floats],
    corners: Floats,
    sites: Floats,
) -> None:
    points, names, clearance = stack  # by depth: a zone's corners or edges, then its children's
    for n in range(len(corners)):
        number = first + n
        # In base 4, a triangle's number spells the child taken at each depth below its sector.
        changed = level + 1 if n else 0
        while changed and not (number >> 2 * (level + 1 - changed)) & 3:
            changed -= 1
        for depth in range(changed, level + 1):
            branch = number >> 2 * (level + 1 - depth)
            for corner in range(3):
                if depth:
                    inherited = CHILDREN[branch & 3][corner]
                    points[depth, corner, 0] = points[depth - 1, inherited, 0]
                    points[depth, corner, 1] = points[depth - 1, inherited, 1]
                    names[depth, corner] = names[depth - 1, inherited]
                    edge = _CHILD_EDGES[branch & 3][corner]
                    clearance[depth, corner] = clearance[depth - 1, edge]
                else:
                    points[0, corner, 0] = SECTOR_CORNERS[branch, corner, 0]
                    points[0, corner, 1] = SECTOR_CORNERS[branch, corner, 1]
                    vertex = 1 + (branch + corner - 1) % SECTORS if corner else 0
                    names[0, corner] = hash_key(key + vertex)
                    clearance[0, corner] = 0 if corner == 1 else 0.58 * RADIUS  # a straight rim
            _divide(points, names, clearance, depth, roughness)
            if depth < level:
                middle = _least_height(points, depth, CHILDREN[3])
                for child in range(3):
                    height = _least_height(points, depth, CHILDREN[child])
                    clearance[depth, 3 + child] = min(middle, height)

        a, b, c = CHILDREN[number & 3]
        for axis in range(2):
            one, two, three = points[level, a, axis], points[level, b, axis], points[level, c, axis]
            corners[n, 0, axis], corners[n, 1, axis], corners[n, 2, axis] = one, two, three
            sites[n, axis] = (one + two + three) * (1 / 3)
        sites[n, 2] = uniform_from_key(key + SECTORS + 1 + number)


def glued_triangles(
    seed: int, level: int, roughness: float, first: int, count: int
) -> tuple[Floats, Floats]:
    """Some of the triangles: their corners, and their sites (a centroid and a random draw)."""
    depths = level + 1
    stack = np.zeros((depths, 6, 2)), np.zeros((depths, 6), np.int64), np.zeros((depths, 6))
    corners, sites = np.empty((count, 3, 2)), np.empty((count, 3))
    _make(hash_key(seed + 1), level, roughness, first, stack, corners, sites)
    return corners, sites


@kernel
def _inherit(key: int, level: int, clustering: float, first: int, sites: Floats) -> None:
    for n in range(len(sites)):
        depth, branch = level + 1, first + n
        while depth and uniform_from_key(key + (depth << 48) + 2 * branch) < clustering:
            depth, branch = depth - 1, branch >> 2
        sites[n, 2] = uniform_from_key(key + (depth << 48) + 2 * branch + 1)


class GluedMesh(NamedTuple):
    seed: int
    level: int
    roughness: float
    clustering: float | None  # the chance that a zone keeps its parent's draw

    @property
    def size(self) -> int:
        return triangle_count(self.level)

    def triangles(self, first: int, count: int) -> tuple[Floats, Floats]:
        corners, sites = glued_triangles(self.seed, self.level, self.roughness, first, count)
        if self.clustering is not None:
            _inherit(derive_seed("luck", self.seed), self.level, self.clustering, first, sites)
        return corners, sites


def within_sectors(sites: Floats) -> Mask:
    middles = SECTOR_CORNERS[:, 1:].mean(axis=1)
    furthest = np.max([sites[:, 0] * x + sites[:, 1] * y for x, y in middles], axis=0)
    return np.asarray(furthest <= middles[0] @ middles[0])
