"""The glued mesh, which has no cracks: two triangles that share an edge give it the same midpoint.

Every vertex has a random ID. A midpoint's ID and position are computed from the IDs of its edge's
ends. So any part of the mesh can be made alone, and a deeper level refines the same mesh.

No triangle folds over. Each edge has a clearance, which is at most the smallest altitude of the
triangles on either side, and its midpoint leaves the edge by only a safe fraction of that.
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
_COMPLEX_CORNERS = np.array([[0, _RIM[sector], _RIM[sector + 1]] for sector in range(SECTORS)])
SECTOR_CORNERS = _COMPLEX_CORNERS.view(float).reshape(SECTORS, 3, 2)  # the city's centre is first

# Where each edge of each child gets its clearance. 0 to 2 mean half of that edge of the parent.
# 3 to 5 mean the new edge between the middle child and corner child 0, 1 or 2.
_CHILD_EDGES = (0, 3, 2), (0, 1, 4), (5, 1, 2), (4, 5, 3)
_RIM_EDGE = 1  # the edge of a sector that lies on the city's boundary
_SPOKE_CLEARANCE = 0.58 * RADIUS  # just under a sector's smallest altitude, RADIUS × sin 36°
_TINY = 1e-300  # prevents division by zero


@kernel
def _smallest_altitude(points: Floats, depth: int, corners: tuple[int, int, int]) -> float:
    """Return the height of a triangle above its longest side. `corners` index `points[depth]`."""
    a, b, c = corners
    ux, uy = points[depth, b, 0] - points[depth, a, 0], points[depth, b, 1] - points[depth, a, 1]
    vx, vy = points[depth, c, 0] - points[depth, a, 0], points[depth, c, 1] - points[depth, a, 1]
    longest_squared = max(ux * ux + uy * uy, vx * vx + vy * vy, (ux - vx) ** 2 + (uy - vy) ** 2)
    return float(abs(ux * vy - uy * vx) / math.sqrt(longest_squared + _TINY))


@kernel
def _place_midpoints(
    points: Floats, ids: Integers, clearance: Floats, depth: int, roughness: float
) -> None:
    """Place the three midpoints of the zone at `depth`, and set the clearance of each half-edge."""
    min_fraction = 0.5 - MIDPOINT_SHIFT_RANGE * roughness / 2
    for edge in range(3):
        start = edge
        end = edge + 1 if edge < 2 else 0
        midpoint_id = hash_key(ids[depth, start] + ids[depth, end])
        # Both triangles on an edge must follow it in the same direction.
        if ids[depth, start] >= ids[depth, end]:
            start, end = end, start
        x, y = points[depth, start, 0], points[depth, start, 1]
        dx, dy = points[depth, end, 0] - x, points[depth, end, 1] - y

        # The two halves of the ID give the displacements, as fractions of the edge's length.
        along_draw = (midpoint_id >> 31) * 2.0**-31  # from 0 to 1
        across_draw = (midpoint_id & 0x7FFF_FFFF) * 2.0**-30 - 1  # from -1 to 1
        along = 0.5 + MIDPOINT_SHIFT_RANGE * roughness * (along_draw - 0.5)
        length = math.sqrt(dx * dx + dy * dy + _TINY)
        max_safe_across = min_fraction / 8 * clearance[depth, edge] / length
        across = min(MIDPOINT_ANGLE_RANGE * roughness / 2 * along, max_safe_across) * across_draw

        ids[depth, 3 + edge] = midpoint_id
        points[depth, 3 + edge, 0] = x + along * dx - across * dy
        points[depth, 3 + edge, 1] = y + along * dy + across * dx
        # A corner child keeps at least this fraction of its parent's smallest altitude.
        clearance[depth, edge] *= 0.6 * min_fraction


@kernel
def _generate_triangles(
    key: int,
    level: int,
    roughness: float,
    first: int,
    stack: tuple[Floats, Integers, Floats],
    corners: Floats,
    sites: Floats,
) -> None:
    """Fill `corners` and `sites` with consecutive triangles, starting at number `first`.

    The three arrays of `stack` have a row for the current zone at each depth. Columns 0 to 2 are
    for its own corners or edges, and 3 to 5 for those that subdividing it adds.
    """
    points, ids, clearance = stack
    for n in range(len(corners)):
        number = first + n
        # In base 4, a triangle's number spells the child taken at each depth below its sector.
        # So only the zones from its last non-zero digit down differ from the previous triangle's.
        first_new_depth = level + 1 if n else 0
        while first_new_depth and not (number >> 2 * (level + 1 - first_new_depth)) & 3:
            first_new_depth -= 1
        for depth in range(first_new_depth, level + 1):
            zone = number >> 2 * (level + 1 - depth)
            for corner in range(3):
                if depth:
                    inherited = CHILDREN[zone & 3][corner]
                    points[depth, corner, 0] = points[depth - 1, inherited, 0]
                    points[depth, corner, 1] = points[depth - 1, inherited, 1]
                    ids[depth, corner] = ids[depth - 1, inherited]
                    edge = _CHILD_EDGES[zone & 3][corner]
                    clearance[depth, corner] = clearance[depth - 1, edge]
                else:
                    points[0, corner, 0] = SECTOR_CORNERS[zone, corner, 0]
                    points[0, corner, 1] = SECTOR_CORNERS[zone, corner, 1]
                    vertex = 1 + (zone + corner - 1) % SECTORS if corner else 0
                    ids[0, corner] = hash_key(key + vertex)
                    # The rim has no clearance, so it stays straight.
                    clearance[0, corner] = 0 if corner == _RIM_EDGE else _SPOKE_CLEARANCE
            _place_midpoints(points, ids, clearance, depth, roughness)
            if depth < level:
                middle_altitude = _smallest_altitude(points, depth, CHILDREN[3])
                for child in range(3):
                    altitude = _smallest_altitude(points, depth, CHILDREN[child])
                    clearance[depth, 3 + child] = min(middle_altitude, altitude)

        i, j, k = CHILDREN[number & 3]
        for axis in range(2):
            a, b, c = points[level, i, axis], points[level, j, axis], points[level, k, axis]
            corners[n, 0, axis], corners[n, 1, axis], corners[n, 2, axis] = a, b, c
            sites[n, axis] = (a + b + c) * (1 / 3)
        sites[n, 2] = uniform_from_key(key + SECTORS + 1 + number)


def glued_triangles(
    seed: int, level: int, roughness: float, first: int, count: int
) -> tuple[Floats, Floats]:
    """Return the corners and sites of `count` triangles, starting at number `first`.

    The corners are count × 3 × 2. A site is the x and y of a centroid, and a uniform random draw.
    """
    depths = level + 1
    stack = np.zeros((depths, 6, 2)), np.zeros((depths, 6), np.int64), np.zeros((depths, 6))
    corners, sites = np.empty((count, 3, 2)), np.empty((count, 3))
    _generate_triangles(hash_key(seed + 1), level, roughness, first, stack, corners, sites)
    return corners, sites


@kernel
def _inherit_draws(key: int, level: int, clustering: float, first: int, sites: Floats) -> None:
    """Give each triangle the draw of the first zone, from itself upwards, that does not inherit."""
    for n in range(len(sites)):
        depth, zone = level + 1, first + n
        # A zone has two keys: an even one decides whether it inherits, and an odd one is its draw.
        while depth and uniform_from_key(key + (depth << 48) + 2 * zone) < clustering:
            depth, zone = depth - 1, zone >> 2
        sites[n, 2] = uniform_from_key(key + (depth << 48) + 2 * zone + 1)


class GluedMesh(NamedTuple):
    """The settings of a glued mesh, from which any range of its triangles can be made."""

    seed: int
    level: int
    roughness: float
    clustering: float | None  # the probability that a zone keeps its parent's draw, if any can

    @property
    def size(self) -> int:
        """The number of triangles."""
        return triangle_count(self.level)

    def triangles(self, first: int, count: int) -> tuple[Floats, Floats]:
        """Return the corners and sites of `count` triangles, starting at number `first`."""
        corners, sites = glued_triangles(self.seed, self.level, self.roughness, first, count)
        if self.clustering is not None:
            key = derive_seed("luck", self.seed)  # This word is hashed, so results depend on it.
            _inherit_draws(key, self.level, self.clustering, first, sites)
        return corners, sites


def within_sectors(sites: Floats) -> Mask:
    """Return whether each site is inside the decagon that the ten sectors form."""
    rim_midpoints = SECTOR_CORNERS[:, 1:].mean(axis=1)
    projections = [sites[:, 0] * x + sites[:, 1] * y for x, y in rim_midpoints]
    return np.asarray(np.max(projections, axis=0) <= rim_midpoints[0] @ rim_midpoints[0])
