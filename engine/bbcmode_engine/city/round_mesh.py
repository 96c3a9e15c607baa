"""The round mesh: equilateral triangles over the whole picture, with their corners shaken.

A zone is a triangle of the lattice at some depth. Its parent is the zone, one depth up, under a
point near its middle. So the edges of large zones are ragged at every scale, and lie in no
one direction, and a deeper level has the same zones above it.
"""

import math
from typing import NamedTuple

import numpy as np

from bbcmode_engine.city.geometry import RADIUS, SECTORS
from bbcmode_engine.jit import kernel
from bbcmode_engine.record import Floats, Integers
from bbcmode_engine.rng import derive_seed, hash_key, uniform_from_key
from bbcmode_engine.view import View

_HEIGHT = math.sqrt(3) / 2  # of a triangle of side 1
# With a sector's area, so that a level means the same on either mesh.
_FIRST_SIDE = round(RADIUS * math.sqrt(math.sin(2 * math.pi / SECTORS) / _HEIGHT), 6)
_FARTHEST = 2560.0  # from the centre, however long a picture is
# In sides, at roughness 1. No triangle can fold while its corners move less than half its height.
_SHAKE, _MOST_SHAKE, _STRAY = 0.2, 0.3, 0.6
_MEMO = 4096

Memo = tuple[Integers, Floats]
Zone = tuple[int, int, int]  # along the rows, the row, and 1 if it points down


@kernel
def _name(key: int, depth: int, zone: Zone) -> int:
    return hash_key(key + (depth << 48) + (zone[0] << 24) + (zone[1] << 2) + zone[2])


@kernel
def _two_fractions(name: int) -> tuple[float, float]:
    """From -1 to 1."""
    return (name >> 31) * 2.0**-30 - 1, (name & 0x7FFF_FFFF) * 2.0**-30 - 1


@kernel
def _zone_at(x: float, y: float) -> Zone:
    """Of a point that is given in sides."""
    up = y / _HEIGHT
    along = x - up / 2
    column, row = math.floor(along), math.floor(up)
    return column, row, int(along - column + up - row > 1)


@kernel
def _parent(zone: Zone, name: int, roughness: float) -> Zone:
    third, (dx, dy) = (1 + zone[2]) / 3, _two_fractions(name)
    x, y = zone[0] + third + (zone[1] + third) / 2, (zone[1] + third) * _HEIGHT
    return _zone_at((x + _STRAY * roughness * dx) / 2, (y + _STRAY * roughness * dy) / 2)


@kernel
def _luck(
    key: int, depth: int, zone: Zone, roughness: float, clustering: float, memo: Memo
) -> float:
    """Neighbours soon meet in an ancestor, so the answers for a few steps up are remembered."""
    names, lucks = memo
    name, parent, grandparent, luck = _name(key, depth, zone), 0, 0, -1.0
    while luck < 0 and depth and uniform_from_key(name) < clustering:
        depth, zone = depth - 1, _parent(zone, name, roughness)
        name = _name(key, depth, zone)
        parent, grandparent = parent or name, grandparent or (name if parent else 0)
        luck = lucks[name & _MEMO - 1] if names[name & _MEMO - 1] == name else luck
    luck = uniform_from_key(name + 1) if luck < 0 else luck
    for known in (parent, grandparent):
        names[known & _MEMO - 1], lucks[known & _MEMO - 1] = known, luck
    return luck


def _new_memo() -> Memo:
    return np.zeros(_MEMO, np.int64), np.zeros(_MEMO)


@kernel
def _make(
    key: int,
    level: int,
    roughness: float,
    clustering: float,
    grid: tuple[int, int, int],
    first: int,
    corners: Floats,
    sites: Floats,
    memo: Memo,
) -> None:
    left, top, columns = grid
    side, shake = _FIRST_SIDE / (2 << level), min(_SHAKE * roughness, _MOST_SHAKE)
    for n in range(len(corners)):
        down, across = divmod(first + n >> 1, columns)
        row = top - down
        zone = left + across - (row >> 1), row, first + n & 1
        sites[n, 0] = sites[n, 1] = 0.0
        for corner in range(3):
            along = zone[0] + (corner == 1) + zone[2] * (corner == 0)
            up = row + (corner == 2) + zone[2] * (corner == 0)
            dx, dy = _two_fractions(_name(key, level + 1, (along, up, 2)))
            corners[n, corner, 0] = x = side * (along + up / 2 + shake * dx)
            corners[n, corner, 1] = y = side * (up * _HEIGHT + shake * dy)
            sites[n, 0] += x / 3
            sites[n, 1] += y / 3
        sites[n, 2] = _luck(key, level + 1, zone, roughness, clustering, memo)


def clip_to_mesh_extent(view: View) -> View:
    left, top = max(view.left, -_FARTHEST), min(view.top, _FARTHEST)
    right, bottom = min(view.left + view.width, _FARTHEST), max(view.top - view.height, -_FARTHEST)
    return View(left, top, right - left, top - bottom)


class RoundMesh(NamedTuple):
    seed: int
    level: int
    roughness: float
    clustering: float
    view: View  # from the city's centre

    def _grid(self) -> tuple[int, int, int, int]:
        """The first column and row, and how many there are of each."""
        side, view = _FIRST_SIDE / (2 << self.level), clip_to_mesh_extent(self.view)
        left = math.floor(view.left / side - 1 - _MOST_SHAKE)
        right = math.ceil((view.left + view.width) / side + _MOST_SHAKE)
        top = math.floor((view.top / side + _MOST_SHAKE) / _HEIGHT)
        bottom = math.floor(((view.top - view.height) / side - _MOST_SHAKE) / _HEIGHT)
        return left, top, right - left, top - bottom + 1

    @property
    def size(self) -> int:
        return 2 * math.prod(self._grid()[2:])

    def triangles(self, first: int, count: int) -> tuple[Floats, Floats]:
        corners, sites = np.empty((count, 3, 2)), np.empty((count, 3))
        key, grid = derive_seed("zones", self.seed), self._grid()[:3]
        _make(
            key,
            self.level,
            self.roughness,
            self.clustering,
            grid,
            first,
            corners,
            sites,
            _new_memo(),
        )
        return corners, sites

    def inherit_draws(self, sites: Floats) -> None:
        """Makes each site a child of the smallest zone that it lies in."""
        _share(
            derive_seed("zones", self.seed),
            self.level,
            self.roughness,
            self.clustering,
            sites,
            _new_memo(),
        )


@kernel
def _share(
    key: int, level: int, roughness: float, clustering: float, sites: Floats, memo: Memo
) -> None:
    sides = (2 << level) / _FIRST_SIDE
    for n in range(len(sites)):
        if sites[n, 2] < clustering:
            zone = _zone_at(sites[n, 0] * sides, sites[n, 1] * sides)
            sites[n, 2] = _luck(key, level + 1, zone, roughness, clustering, memo)
        else:
            sites[n, 2] = (sites[n, 2] - clustering) / (1 - clustering)


@kernel
def _trace(key: int, places: Floats, names: Integers) -> None:
    deepest = names.shape[1] - 1
    sides = (1 << deepest) / _FIRST_SIDE
    for n in range(len(places)):
        zone = _zone_at(places[n, 0] * sides, places[n, 1] * sides)
        for above in range(deepest + 1):
            names[n, above] = _name(key, deepest - above, zone)
            zone = _parent(zone, names[n, above], 1.0)


def ancestor_ids(seed: int, level: int, places: Floats) -> Integers:
    """For each x and y, the name of its smallest zone, that one's parent, and so on."""
    names = np.empty((len(places), level + 2), np.int64)
    _trace(derive_seed("zones", seed), np.ascontiguousarray(places), names)
    return names
