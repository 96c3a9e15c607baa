"""Reads a file as an amount in each cell, such as a number of jobs or the room for people."""

from dataclasses import replace

import numpy as np

from bbcmode.core.console import format_count, format_significant
from bbcmode.core.errors import FileError, OptionError
from bbcmode.core.source import Source
from bbcmode.files.file_kind import detect_file_kind
from bbcmode.files.land import land_reader
from bbcmode.files.land.built import Land
from bbcmode.files.land.rasterising import rasterise_points
from bbcmode.files.land.table_input import attribute_columns, holds_numbers, is_complete_grid
from bbcmode.files.options import TABLE_ONLY_OPTIONS, LandOptions
from bbcmode.files.placement import Placement
from bbcmode.files.points import RowLocator
from bbcmode.files.projection import choose_projection
from bbcmode.files.tables.table import Table
from bbcmode.files.tables.table_reader import open_data, read_table
from bbcmode_engine.city.map_layout import detect_grid_spacing
from bbcmode_engine.record import Floats
from bbcmode_engine.view import View

MAX_CELLS = 4001**2
# The usual headings of a column of amounts, in order of preference.
_AMOUNT_NAMES = "jobs", "employment", "employees", "workers", "basic", "count", "weight", "value"
_DEFAULT_CELLS_ACROSS = 100  # the number of cells across a table's points, if --cell is not given
_FALLBACK_CELL_METRES = 100.0  # for points that are all in one place


def read_amounts(
    source: Source, options: LandOptions, reference: Land | None = None, min_side: int = 1
) -> tuple[Floats, Land]:
    """Return the amount in each cell, and the grid of those cells.

    A raster gives its values, and a picture gives 1 for each built pixel. A table's amounts are
    added up in the cells of `reference`, if that has a position on the ground. Otherwise they go
    on a new grid with at least `min_side` cells along each side.
    """
    file = open_data(source, options)
    match detect_file_kind(file):
        case "raster":
            options.reject_if_given([*TABLE_ONLY_OPTIONS, "column"], f"{source.path} is a raster")
            raster = land_reader.read_values(file, options)
            amounts: Floats = raster.values.astype(float)
            land = land_reader.land_on_raster_grid(
                raster, amounts > 0, "its values", options, source.path
            )
        case "picture":
            land = land_reader.read_land(file, options)
            amounts = land.built.astype(float)
            land.notes.append(f"In {source.path}, {land.description} counts as 1 in each cell.")
        case _:
            options.reject_if_given(["band"], f"{source.path} is not a raster")
            amounts, land = _sum_into_cells(read_table(file, options), options, reference, min_side)
    if amounts.min() < 0:
        raise FileError(
            f"{source.path} has an amount of {amounts.min():g}. If that means no data, name it "
            "with --missing."
        )
    if amounts.size > MAX_CELLS:
        raise FileError(f"{source.path} has {amounts.size:,} cells. The limit is {MAX_CELLS:,}.")
    return amounts, land


def _find_amount_column(
    table: Table, location_columns: list[int], options: LandOptions
) -> int | None:
    """Return the column of amounts: the one named, a usual one, or the only numeric one left."""
    if (named := table.select_column(options.column, _AMOUNT_NAMES)) is not None:
        return named
    candidates = [
        column
        for column in attribute_columns(table, location_columns)
        if holds_numbers(table, column)
    ]
    if len(candidates) > 1:
        raise OptionError(f"Name the amounts with --column. {table.path} has {table.column_list}.")
    return candidates[0] if candidates else None


def _sum_into_cells(
    table: Table, options: LandOptions, reference: Land | None, min_side: int
) -> tuple[Floats, Land]:
    """Add up the amounts of a table's rows in each cell. With no such column, count the rows."""
    locator = RowLocator(table, options)
    column = _find_amount_column(table, locator.columns, options)
    rows = table.rows([*locator.columns, column])
    x, y, _ = locator.read(rows)
    locator.check_any_located()
    projection = choose_projection(x, y, locator.system)
    if len(x) > 3 and is_complete_grid(x, y):
        min_side = 1  # A table with a row for every cell keeps its own size.
    x, y = projection.to_metres(x, y)

    row_amounts = np.ones(len(x)) if column is None else rows.numbers(column)
    located = ~np.isnan(x + y)
    usable = located & ~np.isnan(row_amounts)
    tally = table.tally
    tally.leave_out((~located).sum(), "with no place", rows.describe_first(~located))
    no_amount = located & ~usable
    tally.leave_out(no_amount.sum(), "with no amount", rows.describe_first(no_amount))
    if not usable.any() or row_amounts[usable].min() < 0:
        raise FileError(
            f"{table.path} needs amounts, with none below 0. If a negative value means unknown, "
            "name it with --missing."
        )

    if reference and reference.placement:
        options.reject_if_given(["cell"], "the points go on the raster's own grid")
        grid = replace(reference, known=True, notes=[])
    else:
        grid = _grid_around(x[located], y[located], options.cell, min_side, projection.crs)
    assert grid.placement
    units_per_metre = Placement.from_metres(View(1, 1, 1, 1), projection.crs).extent.width
    cell_rows, cell_columns = grid.placement.cells_at(
        grid.built.shape, x * units_per_metre, y * units_per_metre, projection.crs
    )
    outside = usable & (cell_rows < 0)
    tally.leave_out(outside.sum(), "off the grid", rows.describe_first(outside))
    usable &= ~outside
    amounts = np.zeros(grid.built.shape)
    np.add.at(amounts, (cell_rows[usable], cell_columns[usable]), row_amounts[usable])

    weight = "counts as 1" if column is None else f"counts as its value in {table.names[column]}"
    note = f"Each row of {table.path} {weight}, and is {locator.description}."
    notes = [*table.notes, note, *projection.notes, *grid.notes]
    return amounts, replace(grid, built=amounts > 0, tally=tally, notes=notes)


def _default_cell_side(x: Floats, y: Floats, min_side: int) -> float:
    """Return a cell's side in metres: the points' spacing if they form a suitable lattice.

    Otherwise return a round number that gives about 100 cells across the points.
    """
    span = float(max(np.ptp(x), np.ptp(y)))
    spacing = detect_grid_spacing(x, y)
    if spacing and (
        min_side == 1 or _DEFAULT_CELLS_ACROSS / 20 <= span / spacing <= 10 * _DEFAULT_CELLS_ACROSS
    ):
        return spacing
    return float(f"{span / _DEFAULT_CELLS_ACROSS:.1g}") or _FALLBACK_CELL_METRES


def _grid_around(x: Floats, y: Floats, cell: float | None, min_side: int, crs: str | None) -> Land:
    """Return a grid that covers the points, padded evenly to at least `min_side` cells a side."""
    side = cell or _default_cell_side(x, y, min_side)
    if (np.ptp(x) / side + 1) * (np.ptp(y) / side + 1) > MAX_CELLS:
        raise OptionError(f"The points cover over {MAX_CELLS:,} cells. Raise --cell.")
    land = rasterise_points(x, y, side, False, format_count(len(x), "point"))
    assert land.placement
    pad_rows, pad_columns = (max(0, min_side - length + 1) // 2 for length in land.built.shape)
    built = np.pad(land.built, [(pad_rows,), (pad_columns,)])
    left = land.placement.extent.left - pad_columns * side
    top = land.placement.extent.top + pad_rows * side
    extent = View(left, top, built.shape[1] * side, len(built) * side)
    notes = []
    if not cell:
        notes.append(f"A cell's side is {format_significant(side)} m. Change it with --cell.")
    placement = Placement.from_metres(extent, crs)
    return replace(land, built=built, units="metres", notes=notes, placement=placement)
