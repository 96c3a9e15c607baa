"""Puts points and shapes on a grid of cells."""

import math
import warnings
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from bbcmode.core.console import format_count
from bbcmode.core.errors import Error
from bbcmode.core.extras import import_optional
from bbcmode.core.tally import Tally
from bbcmode.files.land.built import Land
from bbcmode.files.placement import Placement
from bbcmode.files.projection import Projection
from bbcmode.files.tables.vectors import import_shapely
from bbcmode_engine.record import Floats, Mask
from bbcmode_engine.view import View

MAX_CELLS = 2_000_000_000
_DEFAULT_CELL_METRES = 50.0  # the cells that Fractal Cities uses for Taunton and Cardiff
_MIN_TOWN_METRES = 2000  # Coordinates that span less than this may not be in metres at all.
_CELLS_ACROSS_SMALL_SPAN = 256


def land_from_points(
    x: Floats, y: Floats, cell: float | None, spacing: float | None, in_order: bool
) -> Land:
    """Put points on a grid, choosing the side of a cell if `cell` is None.

    `spacing` is the step of any lattice that the points lie on. `in_order` says that they are in
    order of arrival.
    """
    span = float(max(np.ptp(x), np.ptp(y)))
    if cell:
        side = cell
    elif spacing and (in_order or (span / spacing) ** 2 < 1000 * len(x)):
        # Surveyed points are rounded to some step too, but they fill very little of its lattice.
        side = spacing
    else:
        side = _default_cell_side(span)
    if side == 1:
        units = "cells"
    elif cell or span > _MIN_TOWN_METRES:
        units = "metres"
    else:
        units = "units"
    notes = []
    if span > 10 * max(np.ptp(np.quantile(axis, [0.05, 0.95])) for axis in (x, y)):
        notes.append("A few points lie far from the rest, and will skew every estimate.")
    if not cell:
        notes.append(_cell_note(side, "m" if units == "metres" else "in the file's units"))
    description = f"each cell that holds one of {format_count(len(x), 'point')}"
    land = rasterise_points(x, y, side, in_order, description)
    return replace(land, notes=notes, units=units)


def rasterise_points(x: Floats, y: Floats, cell: float, in_order: bool, description: str) -> Land:
    """Return the smallest grid that holds the points, in which each cell with a point is built.

    `cell` is the side of a cell. The westernmost and northernmost points are at cells' centres.
    If `in_order` is true, the land records the order in which its cells were first reached.
    """
    west, north = float(x.min()), float(y.max())
    _check_cell_count(float(x.max()) - west, north - float(y.min()), cell)
    rows = np.floor((north - y) / cell + 0.5).astype(np.int64)
    columns = np.floor((x - west) / cell + 0.5).astype(np.int64)
    built = np.zeros((rows.max() + 1, columns.max() + 1), bool)
    built[rows, columns] = True
    arrivals = None
    if in_order:
        _, first_in_cell = np.unique(rows * built.shape[1] + columns, return_index=True)
        first_in_cell.sort()
        arrivals = rows[first_in_cell], columns[first_in_cell]
    return Land(
        built,
        description,
        Tally("cell", len(x)),
        cell_size=(cell, cell),
        locate=lambda point: ((point[0] - west) / cell, (north - point[1]) / cell),
        arrivals=arrivals,
        placement=_grid_placement(west - cell / 2, north + cell / 2, cell, built),
    )


def earliest_years(land: Land, x: Floats, y: Floats, years: Floats) -> Floats:
    """Return the earliest year of the points in each cell, or infinity where there is no point."""
    positions = land.locate((x, y))  # type: ignore[arg-type]  # It works on arrays too.
    columns, rows = np.floor(np.array(positions) + 0.5).astype(int)
    earliest = np.full(land.built.shape, np.inf)
    np.minimum.at(earliest, (rows, columns), years)
    return earliest


def land_from_shapes(
    shapes: NDArray[Any], years: Floats | None, projection: Projection, cell: float | None
) -> Land:
    """Put shapes on a grid, choosing the side of a cell if `cell` is None.

    A cell is built if its centre is in a polygon, or a line crosses it. Every part of a shape
    builds at least one cell, however small it is. `years` has a year for each shape, if known.
    """
    shapely = import_shapely()
    features = import_optional("geo", "rasterio.features", "A shape")
    parts, shape_indices = _split_into_parts(shapes)
    parts = shapely.transform(
        parts, lambda points: np.column_stack(projection.to_metres(*points.T))
    )
    west, south, east, north = shapely.total_bounds(parts).tolist()
    side = cell or _default_cell_side(max(east - west, north - south))
    _check_cell_count(east - west, north - south, side)
    grid_shape = [max(1, math.ceil(span / side - 1e-6)) for span in (north - south, east - west)]

    # Convert metres to columns and rows. A line along the far edge of the grid would fall just
    # outside it, so coordinates are capped.
    far_corner = np.subtract(grid_shape[::-1], 1e-9)
    parts = shapely.transform(
        parts, lambda points: np.minimum((points - (west, north)) / (side, -side), far_corner)
    )
    with warnings.catch_warnings(action="ignore"):
        built = features.rasterize(parts, grid_shape, dtype=np.uint8).view(bool)
    columns, rows = shapely.get_coordinates(shapely.point_on_surface(parts)).astype(int).T
    built[rows, columns] = True

    earliest = None
    if years is not None:
        part_years = years[shape_indices]
        latest_first = np.argsort(-part_years)  # Earlier years are then drawn over later ones.
        dated_parts = zip(parts[latest_first], part_years[latest_first], strict=True)
        with warnings.catch_warnings(action="ignore"):
            earliest = features.rasterize(dated_parts, grid_shape, fill=np.inf, dtype=float)
        np.minimum.at(earliest, (rows, columns), part_years)
    return Land(
        built,
        f"each cell under one of {format_count(len(shapes), 'shape')}",
        Tally("shape", len(shapes)),
        [] if cell else [_cell_note(side, "m")],
        cell_size=(side, side),
        units="metres",
        locate=lambda point: ((point[0] - west) / side - 0.5, (north - point[1]) / side - 0.5),
        years=earliest,
        placement=_grid_placement(west, north, side, built),
    )


def _split_into_parts(shapes: NDArray[Any]) -> tuple[NDArray[Any], NDArray[Any]]:
    """Return the single points, lines and polygons, and the index of the shape each came from."""
    shapely = import_shapely()
    # This takes two steps, because a member of a collection may itself have several parts.
    members, shape_indices = shapely.get_parts(shapes, return_index=True)
    parts, member_indices = shapely.get_parts(members, return_index=True)
    not_empty = ~shapely.is_empty(parts)
    return parts[not_empty], shape_indices[member_indices][not_empty]


def _default_cell_side(span: float) -> float:
    if span > _MIN_TOWN_METRES:
        return _DEFAULT_CELL_METRES
    return span / _CELLS_ACROSS_SMALL_SPAN or 1


def _cell_note(side: float, unit: str) -> str:
    return f"A cell's side is {side:g} {unit}. Change it with --cell."


def _check_cell_count(width: float, height: float, cell: float) -> None:
    if (width / cell + 1) * (height / cell + 1) > MAX_CELLS:
        raise Error(
            f"The data cover over {MAX_CELLS:,} cells. Raise --cell, or remove any stray points."
        )


def _grid_placement(west: float, north: float, cell: float, built: Mask) -> Placement:
    return Placement(View(west, north, built.shape[1] * cell, len(built) * cell), None)
