"""Built land from a table's points or shapes."""

import math
import re
import warnings
from collections.abc import Callable
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from bbcmode.core.console import format_count
from bbcmode.core.errors import Error, OptionError
from bbcmode.core.extras import import_optional
from bbcmode.core.tally import Tally
from bbcmode.files import raster
from bbcmode.files.land.built import Land, find_built_cells
from bbcmode.files.options import LandOptions
from bbcmode.files.placement import Placement
from bbcmode.files.points import COUNT_NAMES, RowLocator
from bbcmode.files.projection import Projection, choose_projection
from bbcmode.files.raster import masked_raster
from bbcmode.files.tables.numerals import DASHES, POINT, is_number, read_number
from bbcmode.files.tables.rows import Rows
from bbcmode.files.tables.table import Table, normalise_name
from bbcmode.files.tables.vectors import import_shapely
from bbcmode_engine.city.map_layout import detect_grid_spacing
from bbcmode_engine.record import Floats, Integers, Mask
from bbcmode_engine.view import View

MAX_CELLS = 2_000_000_000
_USUAL_METRES = 50.0  # the book's cells for Taunton and Cardiff
_MOST_CLASSES = 20
_TRUTHS = {"true": 1, "false": 0}
# What people, and the programs that turn a raster into rows, call such a flag.
_OF_BUILDING = re.compile(
    r"buil[td]|urban|develop|settle|occupied|mask|^(val(ue)?|z|dn|grid_?code|band_?1|layer|v?3)$"
)


class YearReader(NamedTuple):
    columns: list[int]
    read: Callable[[Rows, Mask], Floats]  # NaN where there is no year; it accounts for these rows


def from_table(table: Table, options: LandOptions, dating: YearReader | None = None) -> Land:
    placing, order = RowLocator(table, options), table.find(["order", "arrival"])
    dated = dating.columns if dating else []
    column = _column_of_values(table, {*placing.columns, order, *dated}, options)
    order = order if order is not None and holds_numbers(table, order) else None
    rows = table.rows([*placing.columns, order, column, *dated])
    x, y, shapes = placing.read(rows)
    placing.check_any_located()
    plane, tally = choose_projection(x, y, placing.system), table.tally
    table.notes += [f"The rows are {placing.description}.", *plane.notes]
    fills_a_grid = shapes is None and is_a_whole_grid(x, y)
    x, y = plane.to_metres(x, y)
    kept = ~np.isnan(x + y)
    tally.leave_out((~kept).sum(), "with no place", rows.describe_first(~kept))
    years = dating.read(rows, kept) if dating else None
    kept &= True if years is None else ~np.isnan(years)
    if column is None and fills_a_grid and order is None and not dating:
        column = _column_of_a_grid(table, placing.columns)
        rows = rows if column is None else table.rows([column])
    if column is not None:
        kept &= _built_rows(table, rows, column, kept, fills_a_grid, options)
    if not kept.any():
        raise Error(f"No row of {table.path} is left. Left out: {' '.join(tally.reasons())}")
    chosen = np.arange(len(x)) if order is None else np.argsort(rows.numbers(order), kind="stable")
    chosen = chosen[kept[chosen]]
    years = None if years is None else years[chosen]
    if shapes is not None and (import_shapely().get_type_id(shapes[chosen]) > 0).any():
        land = _burnt(shapes[chosen], years, plane, tally, options)
    else:
        step = detect_grid_spacing(
            *(axis[~np.isnan(x + y)] if fills_a_grid else axis[chosen] for axis in (x, y))
        )
        land = _of_points(x[chosen], y[chosen], step, order is not None, tally, options)
        if years is not None:
            at = np.floor(np.array(land.locate((x[chosen], y[chosen]))) + 0.5).astype(int)  # type: ignore[arg-type]
            never = np.full(land.built.shape, np.inf)
            land = replace(land, years=_earliest(never, at[0], at[1], years))
    is_ground = placing.system.crs or placing.system.units != "metres"
    return replace(
        land,
        notes=table.notes + land.notes,
        units="metres" if is_ground else land.units,
        locate=lambda place: land.locate(plane.point(place)),
        placement=land.placement and Placement.from_metres(land.placement.extent, plane.crs),
    )


def _earliest(grid: Floats, columns: Integers, rows: Integers, years: Floats) -> Floats:
    np.minimum.at(grid, (rows, columns), years)
    return grid


def is_a_whole_grid(x: Floats, y: Floats) -> bool:
    """As when a raster is written out with a row for each cell."""
    if len(np.unique(x[:10_000])) == len(np.unique(y[:10_000])) == len(x[:10_000]):
        return False
    return len(x) >= 0.9 * len(np.unique(x)) * len(np.unique(y))


def _column_of_values(table: Table, taken: set[int | None], options: LandOptions) -> int | None:
    if options.column:
        return table.column(options.column)
    others = [
        n
        for n, name in enumerate(table.names)
        if n not in taken and normalise_name(name) not in ("", "id", "fid")
    ]
    if len(others) != 1 and options.has_value_or_threshold:
        raise OptionError(
            f"Name the column for --value or --threshold with --column. {table.path} has "
            f"{table.column_list}."
        )
    return others[0] if len(others) == 1 else table.find(COUNT_NAMES)


def _column_of_a_grid(table: Table, places: list[int]) -> int | None:
    """With a row for every cell, it is a column that tells the built ones from the rest."""
    numeric = [n for n in range(len(table.names)) if n not in places and holds_numbers(table, n)]
    rows = table.rows([*places, *numeric])
    amounts = {column: _amounts(rows, column, False) for column in numeric}
    found = [
        column
        for column, values in amounts.items()
        if (values == 0).sum() > 1 or 1 < len(np.unique(values)) <= _MOST_CLASSES
    ]
    if len(found) > 1:
        raise OptionError(
            f"{table.path} has a row for every cell of a grid. Name the column that says which "
            f"are built with --column: {', '.join(table.names[n] for n in found):.200}."
        )
    return found[0] if found else None


def _amounts(rows: Rows, column: int, is_asked: bool) -> Floats:
    values = rows.numbers(column, words_are_missing=True)
    if np.isnan(values).all():
        labels, codes = rows.categories(column)
        if set(map(str.casefold, labels)) <= _TRUTHS.keys():
            return np.array([*(_TRUTHS[label.casefold()] for label in labels), np.nan])[codes]
    return rows.numbers(column) if is_asked and np.isnan(values).any() else values


def _built_rows(
    table: Table, rows: Rows, column: int, placed: Mask, fills_a_grid: bool, options: LandOptions
) -> Mask:
    """Unasked, a column is heeded only if it is a grid's values, a count, or a flag of building."""
    name = table.names[column]
    if options.value:
        labels, codes = rows.categories(column)
        wanted = {_plain_value(text) for text in options.value}
        built = np.array([*(_plain_value(label) in wanted for label in labels), False])[codes]
        described = f"the value {' or '.join(options.value)}"
    else:
        is_asked = bool(options.column) or options.threshold is not None
        if not is_asked and not holds_numbers(table, column):
            return placed
        values = _amounts(rows, column, is_asked)
        is_flag = np.isin(values[~np.isnan(values)], (0, 1)).all() and (values == 1).any()
        says_built = is_flag and _OF_BUILDING.search(normalise_name(name))
        if not (is_asked or says_built or fills_a_grid or normalise_name(name) in COUNT_NAMES):
            if is_flag and (values == 0).any():
                table.notes.append(f"Rows with 0 in {name} count too, unless it is the --column.")
            return placed
        found = masked_raster(values[None], True)
        if options.threshold is not None or (
            fills_a_grid and len(np.unique(values)) <= _MOST_CLASSES
        ):
            (built,), described = find_built_cells(raster.mask_fill_values(found), options)
        else:
            built, described = found.values[0] != 0, "every value but 0"
    table.notes.append(
        f"Built rows are those with {described} in {name}; see --value and --column."
    )
    table.tally.leave_out((placed & ~built).sum(), f"not built, by {name}")
    return np.asarray(built)


def holds_numbers(table: Table, column: int) -> bool:
    texts = table.sample.texts(column)[0]
    words = (text for text in texts if not (is_number(text) or table.sample.is_missing(text)))
    return all(word.strip().casefold() in (*DASHES, *_TRUTHS) for word in words)


def _plain_value(text: str) -> str | float:
    number = read_number(text, POINT)
    return _TRUTHS.get(text.casefold(), text.casefold()) if number is None else number


def _usual_cell(span: float) -> float:
    return _USUAL_METRES if span > 2000 else span / 256 or 1


def _of_points(
    x: Floats, y: Floats, step: float | None, in_order: bool, tally: Tally, options: LandOptions
) -> Land:
    span, notes = float(max(np.ptp(x), np.ptp(y))), []
    # Surveyed points are rounded to some step too, but unlike a lattice's they seldom adjoin.
    is_lattice = step and (in_order or (span / step) ** 2 < 1000 * len(x))
    cell = options.cell or (step if is_lattice and step else _usual_cell(span))
    if span > 10 * max(np.ptp(np.quantile(axis, [0.05, 0.95])) for axis in (x, y)):
        notes.append("A few points lie far from the rest, and will skew every estimate.")
    if not options.cell:
        notes.append(f"A cell's side is {cell:g}; see --cell.")
    land = rasterise_points(
        x, y, cell, in_order, f"each cell that holds one of {format_count(len(x), 'point')}"
    )
    in_metres = cell != 1 and (options.cell or span > 2000)
    units = "metres" if in_metres else "cells" if cell == 1 else "units"
    return replace(land, tally=tally, notes=notes, units=units)


def _check_cover(width: float, height: float, cell: float) -> None:
    if (width / cell + 1) * (height / cell + 1) > MAX_CELLS:
        raise Error(f"The places cover over {MAX_CELLS:,} cells. Raise --cell, or remove strays.")


def rasterise_points(x: Floats, y: Floats, cell: float, in_order: bool, described: str) -> Land:
    west, north = float(x.min()), float(y.max())
    _check_cover(float(x.max()) - west, north - float(y.min()), cell)
    rows, columns = (np.floor(each / cell + 0.5).astype(np.int64) for each in (north - y, x - west))
    built = np.zeros((rows.max() + 1, columns.max() + 1), bool)
    built[rows, columns] = True
    arrivals = None
    if in_order:
        firsts = np.sort(np.unique(rows * built.shape[1] + columns, return_index=True)[1])
        arrivals = rows[firsts], columns[firsts]
    return Land(
        built,
        described,
        Tally("cell", len(x)),
        cell_size=(cell, cell),
        locate=lambda place: ((place[0] - west) / cell, (north - place[1]) / cell),
        arrivals=arrivals,
        placement=_placement(west - cell / 2, north + cell / 2, cell, built),
    )


def _placement(west: float, north: float, cell: float, built: Mask) -> Placement:
    return Placement(View(west, north, built.shape[1] * cell, len(built) * cell), None)


def _burnt(
    shapes: NDArray[Any],
    years: Floats | None,
    plane: Projection,
    tally: Tally,
    options: LandOptions,
) -> Land:
    """A cell is built if its middle is in an area, or a line crosses it. No part is too small."""
    shapely, features = import_shapely(), import_optional("geo", "rasterio.features", "A shape")
    members, owners = shapely.get_parts(shapes, return_index=True)
    parts, places = shapely.get_parts(members, return_index=True)
    owners = owners[places][~shapely.is_empty(parts)]
    parts = shapely.transform(
        parts[~shapely.is_empty(parts)], lambda points: np.column_stack(plane.to_metres(*points.T))
    )
    west, south, east, north = shapely.total_bounds(parts).tolist()
    cell = options.cell or _usual_cell(max(east - west, north - south))
    _check_cover(east - west, north - south, cell)
    shape = [max(1, math.ceil(side / cell - 1e-6)) for side in (north - south, east - west)]
    # A line along the far edge would fall just outside.
    inside = shapely.transform(
        parts,
        lambda points: np.minimum(
            (points - (west, north)) / (cell, -cell), np.subtract(shape[::-1], 1e-9)
        ),
    )
    with warnings.catch_warnings(action="ignore"):
        built = features.rasterize(inside, shape, dtype=np.uint8).view(bool)
    columns, rows = shapely.get_coordinates(shapely.point_on_surface(inside)).astype(int).T
    built[rows, columns] = True
    if years is not None:
        latest_first = np.argsort(-years[owners])
        dated = zip(inside[latest_first], years[owners][latest_first], strict=True)
        with warnings.catch_warnings(action="ignore"):
            burnt = features.rasterize(dated, shape, fill=np.inf, dtype=float)
        years = _earliest(burnt, columns, rows, years[owners])
    return Land(
        built,
        f"each cell under one of {format_count(len(shapes), 'shape')}",
        tally,
        [] if options.cell else [f"A cell's side is {cell:g}; see --cell."],
        cell_size=(cell, cell),
        units="metres",
        locate=lambda place: ((place[0] - west) / cell - 0.5, (north - place[1]) / cell - 0.5),
        years=years,
        placement=_placement(west, north, cell, built),
    )
