"""A building's floor plan: its rooms, and the walking distance to each exhibit and the exit."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from bbcmode_engine.lattice import NEIGHBOUR_OFFSETS
from bbcmode_engine.record import Bytes, Floats, Integers, Mask

# In a drawn plan, the BBC Micro's black, red, green and yellow. Its other four colours are floor.
WALL, EXHIBIT, ENTRANCE, DOOR = 0, 1, 2, 3
_MIN_ROOM_CELLS = 12  # cells; anything less is a speck
_MAX_DISTANCE_TABLE = 60_000_000  # targets times cells, which is 240 MB
MAX_ROOMS = 200


class FloorPlan(NamedTuple):
    """A building, on grids that have a wall all round.

    A target is a place that walkers head for. Target 0 is the entrances, and the rest are exhibits.
    """

    rooms: Bytes  # each cell's room, from 1 in reading order, or 0 where nobody may go
    room_count: int
    targets: Integers  # 1 plus each cell's target, or 0 if it is in none
    distances: NDArray[np.float32]  # the walking distance in cells, by target, row and column
    target_areas: Floats  # in cells


def _walking_graph(free: Mask) -> Any:
    """Return a sparse matrix of the steps between free cells, by flat index, with their lengths.

    A step may go to any of the eight neighbours, but not across the corner of a wall.
    """
    from scipy import sparse

    cells = np.flatnonzero(free)
    is_free, width = free.ravel(), free.shape[1]
    links = []
    for x, y in NEIGHBOUR_OFFSETS:
        origins = cells[
            is_free[cells + x] & is_free[cells + y * width] & is_free[cells + x + y * width]
        ]
        links.append((np.full(len(origins), np.hypot(x, y)), origins, origins + x + y * width))
    lengths, starts, ends = map(np.concatenate, zip(*links, strict=True))
    return sparse.csr_matrix(
        (lengths, (starts.astype(np.int32), ends.astype(np.int32))), (free.size,) * 2
    )


def _nearest_on_foot(graph: Any, goals: Mask) -> tuple[Floats, Integers]:
    """Return each cell's walking distance to the nearest of `goals`, and that goal's flat index.

    A cell that can reach none has an infinite distance and a negative index.
    """
    from scipy.sparse.csgraph import dijkstra

    distances, _, sources = dijkstra(graph, True, np.flatnonzero(goals), True, min_only=True)
    return distances.reshape(goals.shape).round(4), sources.reshape(goals.shape)


def _label_rooms(colours: Bytes) -> Integers:
    """Return each cell's room number, or 0 for a wall or a cell that is shut off from every room.

    A room is a patch of one floor colour. Doors, exhibits and specks belong to the nearest room.
    """
    from scipy import ndimage

    patches = np.zeros(colours.shape, np.int64)
    for colour in range(DOOR + 1, 8):
        labels, _ = ndimage.label(colours == colour)
        patches += (labels + patches.max()) * (labels > 0)
    patch_ids, first_cells, sizes = np.unique(patches, return_index=True, return_counts=True)
    kept = patch_ids[(patch_ids > 0) & (sizes >= _MIN_ROOM_CELLS)]
    if not 0 < len(kept) <= MAX_ROOMS:
        raise ValueError(f"it has {len(kept)} rooms, and needs 1 to {MAX_ROOMS}")
    room_numbers = np.zeros(patches.max() + 1, np.int64)
    in_reading_order = kept[np.argsort(first_cells[np.isin(patch_ids, kept)])]
    room_numbers[in_reading_order] = np.arange(1, len(kept) + 1)
    _, nearest = _nearest_on_foot(_walking_graph(colours != WALL), room_numbers[patches] > 0)
    return np.asarray(room_numbers[patches].ravel()[nearest.clip(0)] * (nearest >= 0))


def build_floor_plan(drawn: Bytes, closed: set[int]) -> FloorPlan:
    """Make a floor plan from a grid of colours, with the rooms numbered in `closed` shut.

    Raises ValueError, with a clause that says why, if the plan cannot be used.
    """
    colours = np.pad(drawn, 1)
    rooms = _label_rooms(colours)
    room_count = int(rooms.max())
    if closed - set(range(1, room_count + 1)):
        raise ValueError(f"its rooms are numbered 1 to {room_count}, so it has no {max(closed)}")
    rooms[np.isin(rooms, list(closed))] = 0
    entrances = (colours == ENTRANCE) & (rooms > 0)
    if not entrances.any():
        raise ValueError("no open room has an entrance, marked in green")
    graph = _walking_graph(rooms > 0)
    entrance_distances, _ = _nearest_on_foot(graph, entrances)
    rooms[np.isinf(entrance_distances)] = 0

    targets = _label_targets(colours, rooms, entrances)
    if targets.max() * targets.size > _MAX_DISTANCE_TABLE:
        raise ValueError(f"its exhibits times its cells may not pass {_MAX_DISTANCE_TABLE:,}")
    distances = np.empty((targets.max(), *targets.shape), np.float32)
    for target, plane in enumerate(distances, 1):
        plane[:] = _nearest_on_foot(graph, targets == target)[0]
    target_areas = np.bincount(targets.ravel())[1:].astype(float)
    return FloorPlan(rooms.astype(np.uint8), room_count, targets, distances, target_areas)


def _label_targets(colours: Bytes, rooms: Integers, entrances: Mask) -> Integers:
    """Return 1 at the entrances, a higher number at each exhibit, and 0 elsewhere."""
    from scipy import ndimage

    exhibits, _ = ndimage.label((colours == EXHIBIT) & (rooms > 0), np.ones((3, 3)))
    if not exhibits.any():
        # With no exhibits, visitors make for the cell of each room that is farthest from a wall.
        wall_distances = ndimage.distance_transform_cdt(rooms > 0)
        for number, room in enumerate(np.unique(rooms)[1:], 1):
            exhibits.flat[np.argmax(wall_distances * (rooms == room) * ~entrances)] = number
    return np.select([entrances, exhibits > 0], [1, exhibits + 1]).astype(np.int64)
