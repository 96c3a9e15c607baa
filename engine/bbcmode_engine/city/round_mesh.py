"""The round mesh: equilateral triangles with jittered corners, which cover the whole picture.

A zone is a triangle of the lattice at some depth, and each depth halves the side. A zone's parent
is the zone, one depth up, that lies under a random point near its centroid. So the boundaries of
large zones are ragged at every scale and favour no direction, and a deeper level keeps the same
zones above it.
"""

import math
from typing import NamedTuple

import numpy as np

from bbcmode_engine.city.geometry import RADIUS, SECTORS
from bbcmode_engine.jit import kernel
from bbcmode_engine.record import Floats, Integers
from bbcmode_engine.rng import derive_seed, hash_key, uniform_from_key
from bbcmode_engine.view import View

_ROW_HEIGHT = math.sqrt(3) / 2  # in sides
# A zone of depth 0 has the area of a sector, so that a level means the same on either mesh.
_TOP_ZONE_SIDE = round(RADIUS * math.sqrt(math.sin(2 * math.pi / SECTORS) / _ROW_HEIGHT), 6)
_MAX_REACH = 2560.0  # screen units from the centre, however long the picture is

# These three are distances along each axis, in sides.
_CORNER_JITTER = 0.2  # at roughness 1
_MAX_CORNER_JITTER = 0.3  # No triangle can fold while its corners move less than half its height.
_PARENT_JITTER = 0.6  # at roughness 1, of the point that decides a zone's parent

_CACHE_SIZE = 4096
_CACHE_MASK = _CACHE_SIZE - 1
_NO_DRAW = -1.0
_VERTEX = 2  # takes the place of a zone's orientation, to make the ID of a vertex

_DrawCache = tuple[Integers, Floats]  # a direct-mapped cache: zones' IDs, and their draws
_Zone = tuple[int, int, int]  # column, row, and orientation: 0 if it points up, or 1 if down


class _Grid(NamedTuple):
    """The block of the lattice that covers a view. Each cell holds two triangles."""

    left_column: int
    top_row: int
    columns: int
    rows: int


@kernel
def _zone_id(key: int, depth: int, zone: _Zone) -> int:
    """Return 62 random bits that identify a zone."""
    column, row, orientation = zone
    return hash_key(key + (depth << 48) + (column << 24) + (row << 2) + orientation)


@kernel
def _random_offset(bits: int) -> tuple[float, float]:
    """Split 62 random bits into an x and a y, each from -1 to 1."""
    return (bits >> 31) * 2.0**-30 - 1, (bits & 0x7FFF_FFFF) * 2.0**-30 - 1


@kernel
def _zone_at(x: float, y: float) -> _Zone:
    """Return the zone that holds a point whose coordinates are in sides."""
    up = y / _ROW_HEIGHT
    along = x - up / 2  # Each row starts half a side to the right of the row below.
    column, row = math.floor(along), math.floor(up)
    return column, row, int(along - column + up - row > 1)


@kernel
def _parent_zone(zone: _Zone, zone_id: int, roughness: float) -> _Zone:
    column, row, orientation = zone
    to_centroid = (1 + orientation) / 3
    x = column + to_centroid + (row + to_centroid) / 2
    y = (row + to_centroid) * _ROW_HEIGHT
    dx, dy = _random_offset(zone_id)
    jitter = _PARENT_JITTER * roughness
    return _zone_at((x + jitter * dx) / 2, (y + jitter * dy) / 2)


@kernel
def _inherited_draw(
    key: int, depth: int, zone: _Zone, roughness: float, clustering: float, cache: _DrawCache
) -> float:
    """Return the draw of the first zone, from this one upwards, that does not inherit its parent's.

    Neighbours soon meet in a common ancestor, so the answer is cached for the parent and the
    grandparent, if the search reaches them.
    """
    cached_ids, cached_draws = cache
    zone_id = _zone_id(key, depth, zone)
    parent_id = grandparent_id = 0
    draw = _NO_DRAW
    while draw < 0 and depth and uniform_from_key(zone_id) < clustering:
        zone = _parent_zone(zone, zone_id, roughness)
        depth -= 1
        zone_id = _zone_id(key, depth, zone)
        if not parent_id:
            parent_id = zone_id
        elif not grandparent_id:
            grandparent_id = zone_id
        if cached_ids[zone_id & _CACHE_MASK] == zone_id:
            draw = cached_draws[zone_id & _CACHE_MASK]
    if draw < 0:
        draw = uniform_from_key(zone_id + 1)
    for ancestor_id in (parent_id, grandparent_id):
        cached_ids[ancestor_id & _CACHE_MASK] = ancestor_id
        cached_draws[ancestor_id & _CACHE_MASK] = draw
    return draw


def _new_draw_cache() -> _DrawCache:
    return np.zeros(_CACHE_SIZE, np.int64), np.zeros(_CACHE_SIZE)


@kernel
def _generate_triangles(
    key: int,
    level: int,
    roughness: float,
    clustering: float,
    grid: tuple[int, int, int],
    first: int,
    corners: Floats,
    sites: Floats,
    cache: _DrawCache,
) -> None:
    """Fill `corners` and `sites` with triangles from number `first` on, in rows from the top."""
    left_column, top_row, columns = grid
    side = _TOP_ZONE_SIDE / (2 << level)
    jitter = min(_CORNER_JITTER * roughness, _MAX_CORNER_JITTER)
    for n in range(len(corners)):
        cell, orientation = (first + n) >> 1, (first + n) & 1
        rows_down, columns_across = divmod(cell, columns)
        row = top_row - rows_down
        column = left_column + columns_across - (row >> 1)
        sites[n, 0] = sites[n, 1] = 0.0
        for corner in range(3):
            # Both triangles of a cell have the corners (1, 0) and (0, 1) from its origin.
            if corner == 0:
                along, up = column + orientation, row + orientation
            elif corner == 1:
                along, up = column + 1, row
            else:
                along, up = column, row + 1
            dx, dy = _random_offset(_zone_id(key, level + 1, (along, up, _VERTEX)))
            corners[n, corner, 0] = x = side * (along + up / 2 + jitter * dx)
            corners[n, corner, 1] = y = side * (up * _ROW_HEIGHT + jitter * dy)
            sites[n, 0] += x / 3
            sites[n, 1] += y / 3
        zone = column, row, orientation
        sites[n, 2] = _inherited_draw(key, level + 1, zone, roughness, clustering, cache)


@kernel
def _inherit_draws(
    key: int, level: int, roughness: float, clustering: float, sites: Floats, cache: _DrawCache
) -> None:
    """Replace each draw that is below `clustering` by that of the site's smallest zone."""
    sides_per_unit = (2 << level) / _TOP_ZONE_SIDE
    for n in range(len(sites)):
        if sites[n, 2] < clustering:
            zone = _zone_at(sites[n, 0] * sides_per_unit, sites[n, 1] * sides_per_unit)
            sites[n, 2] = _inherited_draw(key, level + 1, zone, roughness, clustering, cache)
        else:  # The site keeps its own draw, which is stretched to run from 0 to 1 again.
            sites[n, 2] = (sites[n, 2] - clustering) / (1 - clustering)


def clip_to_mesh_extent(view: View) -> View:
    """Return the part of a view that the mesh covers. Only very long pictures are clipped."""
    left = max(view.left, -_MAX_REACH)
    right = min(view.left + view.width, _MAX_REACH)
    top = min(view.top, _MAX_REACH)
    bottom = max(view.top - view.height, -_MAX_REACH)
    return View(left, top, right - left, top - bottom)


class RoundMesh(NamedTuple):
    """The settings of a round mesh, from which any range of its triangles can be made."""

    seed: int
    level: int
    roughness: float
    clustering: float  # the probability that a zone keeps its parent's draw
    view: View  # the area to cover, in screen units from the city's centre

    def _grid(self) -> _Grid:
        side = _TOP_ZONE_SIDE / (2 << self.level)
        view = clip_to_mesh_extent(self.view)
        left = math.floor(view.left / side - 1 - _MAX_CORNER_JITTER)
        right = math.ceil((view.left + view.width) / side + _MAX_CORNER_JITTER)
        top = math.floor((view.top / side + _MAX_CORNER_JITTER) / _ROW_HEIGHT)
        bottom = math.floor(((view.top - view.height) / side - _MAX_CORNER_JITTER) / _ROW_HEIGHT)
        return _Grid(left, top, right - left, top - bottom + 1)

    @property
    def size(self) -> int:
        """The number of triangles."""
        grid = self._grid()
        return 2 * grid.columns * grid.rows

    def triangles(self, first: int, count: int) -> tuple[Floats, Floats]:
        """Return the corners and sites of `count` triangles, starting at number `first`."""
        corners, sites = np.empty((count, 3, 2)), np.empty((count, 3))
        settings = _mesh_key(self.seed), self.level, self.roughness, self.clustering
        grid = self._grid()[:3]  # numba takes a plain tuple more quickly than a named one.
        _generate_triangles(*settings, grid, first, corners, sites, _new_draw_cache())
        return corners, sites

    def inherit_draws(self, sites: Floats) -> None:
        """Change the sites' draws in place, as if each were a child of the triangle it lies in."""
        key = _mesh_key(self.seed)
        _inherit_draws(key, self.level, self.roughness, self.clustering, sites, _new_draw_cache())


def _mesh_key(seed: int) -> int:
    """Return the random key from which all the IDs in a mesh are computed."""
    return derive_seed("zones", seed)


@kernel
def _fill_ancestor_ids(key: int, points: Floats, ids: Integers) -> None:
    max_depth = ids.shape[1] - 1
    sides_per_unit = (1 << max_depth) / _TOP_ZONE_SIDE
    for n in range(len(points)):
        zone = _zone_at(points[n, 0] * sides_per_unit, points[n, 1] * sides_per_unit)
        for steps_up in range(max_depth + 1):
            ids[n, steps_up] = _zone_id(key, max_depth - steps_up, zone)
            zone = _parent_zone(zone, ids[n, steps_up], 1.0)


def ancestor_ids(seed: int, level: int, points: Floats) -> Integers:
    """Return a row for each point, with the IDs of its smallest zone, its parent, and so on.

    `points` is n × 2, in screen units from the centre. The mesh has roughness 1.
    """
    ids = np.empty((len(points), level + 2), np.int64)
    _fill_ancestor_ids(_mesh_key(seed), np.ascontiguousarray(points), ids)
    return ids
