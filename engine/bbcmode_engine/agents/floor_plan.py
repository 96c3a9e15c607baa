"""A building: where one may walk, its rooms, and the way to each place of interest."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from bbcmode_engine.lattice import NEIGHBOUR_OFFSETS
from bbcmode_engine.record import Bytes, Floats, Integers, Mask

# The machine's colours, in a drawn plan. The other four are floor.
WALL, EXHIBIT, ENTRANCE, DOOR = 0, 1, 2, 3
_SMALLEST_ROOM = 12  # cells; anything less is a speck
_MOST_DISTANCES, MAX_ROOMS = 60_000_000, 200


class FloorPlan(NamedTuple):
    """Every array has a wall all round."""

    rooms: Bytes  # from 1, in reading order, and 0 where nobody may go
    room_count: int
    targets: Integers  # each cell's: 1 for an entrance, more for an exhibit, or else 0
    distances: NDArray[np.float32]  # by target from 0, row and column: how far it is on foot
    target_areas: Floats  # each target's area


def _graph(free: Mask) -> Any:
    """Steps to any of the eight neighbours, but not across the corner of a wall."""
    from scipy import sparse

    cells, flat, width = np.flatnonzero(free), free.ravel(), free.shape[1]
    links = []
    for x, y in NEIGHBOUR_OFFSETS:
        open_ = cells[flat[cells + x] & flat[cells + y * width] & flat[cells + x + y * width]]
        links.append((np.full(len(open_), np.hypot(x, y)), open_, open_ + x + y * width))
    lengths, starts, ends = map(np.concatenate, zip(*links, strict=True))
    return sparse.csr_matrix(
        (lengths, (starts.astype(np.int32), ends.astype(np.int32))), (free.size,) * 2
    )


def _nearest(graph: Any, among: Mask) -> tuple[Floats, Integers]:
    """How far each cell is from these, and which of them is nearest."""
    from scipy.sparse.csgraph import dijkstra

    distances, _, sources = dijkstra(graph, True, np.flatnonzero(among), True, min_only=True)
    return distances.reshape(among.shape).round(4), sources.reshape(among.shape)


def _rooms(colours: Bytes) -> Integers:
    """Each patch of one floor colour. Doors and the rest belong to the nearest."""
    from scipy import ndimage

    patches = np.zeros(colours.shape, np.int64)
    for colour in range(DOOR + 1, 8):
        labels, _ = ndimage.label(colours == colour)
        patches += (labels + patches.max()) * (labels > 0)
    found, firsts, sizes = np.unique(patches, return_index=True, return_counts=True)
    kept = found[(found > 0) & (sizes >= _SMALLEST_ROOM)]
    if not 0 < len(kept) <= MAX_ROOMS:
        raise ValueError(f"it has {len(kept)} rooms, and needs 1 to {MAX_ROOMS}")
    numbers = np.zeros(patches.max() + 1, np.int64)
    numbers[kept[np.argsort(firsts[np.isin(found, kept)])]] = np.arange(1, len(kept) + 1)
    _, nearest = _nearest(_graph(colours != WALL), numbers[patches] > 0)
    return np.asarray(numbers[patches].ravel()[nearest.clip(0)] * (nearest >= 0))


def build_floor_plan(drawn: Bytes, closed: set[int]) -> FloorPlan:
    """Raises ValueError for a plan that nobody could walk."""
    from scipy import ndimage

    colours = np.pad(drawn, 1)
    rooms = _rooms(colours)
    room_count = int(rooms.max())
    if closed - set(range(1, room_count + 1)):
        raise ValueError(f"its rooms are numbered 1 to {room_count}, so it has no {max(closed)}")
    rooms[np.isin(rooms, list(closed))] = 0
    entrances, graph = (colours == ENTRANCE) & (rooms > 0), _graph(rooms > 0)
    if not entrances.any():
        raise ValueError("no open room has an entrance, marked in green")
    rooms[np.isinf(_nearest(graph, entrances)[0])] = 0

    exhibits, _ = ndimage.label((colours == EXHIBIT) & (rooms > 0), np.ones((3, 3)))
    if not exhibits.any():  # Then the visitors make for the heart of each room.
        depth, present = ndimage.distance_transform_cdt(rooms > 0), np.unique(rooms)[1:]
        for number, room in enumerate(present, 1):
            exhibits.flat[np.argmax(depth * (rooms == room) * ~entrances)] = number
    targets = np.where(entrances, 1, (exhibits + 1) * (exhibits > 0)).astype(np.int64)
    if targets.max() * targets.size > _MOST_DISTANCES:
        raise ValueError(f"its exhibits times its cells may not pass {_MOST_DISTANCES:,}")
    distances = np.empty((targets.max(), *targets.shape), np.float32)
    for target, plane in enumerate(distances, 1):
        plane[:] = _nearest(graph, targets == target)[0]
    return FloorPlan(
        rooms.astype(np.uint8),
        room_count,
        targets,
        distances,
        np.bincount(targets.ravel())[1:] * 1.0,
    )
